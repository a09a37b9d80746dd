' iotxl puts this in place of xlwings' XLPyCommand, which uses /K. That keeps cmd.exe alive after Python has failed,
' and the DLL then waits two minutes for it. Python ignores the number, but for the DLL it makes a server of its own.
Function XLPyCommand()
    XLPyCommand = Environ("ComSpec") & " /C """ & GetConfig("SERVER ON WINDOWS") & " " & IotServerNumber() & """"
End Function
