' iotxl puts this in place of xlwings' XLPyCommand, which uses /K. That keeps cmd.exe alive after Python has failed,
' and the DLL then waits two minutes for it.
Function XLPyCommand()
    XLPyCommand = Environ("ComSpec") & " /C " & GetConfig("SERVER ON WINDOWS")
End Function
