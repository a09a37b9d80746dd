-- Excel for Mac starts Python for a worksheet function through this script. Returns "done", or what went wrong.
on RunAndWait(shellLine)
	try
		do shell script shellLine
		return "done"
	on error errorText
		return errorText
	end try
end RunAndWait
