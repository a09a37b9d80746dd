' On the second route, xlwings' own add-in reaches Python.
Private Function IotAnswer(ByVal functionName As String, ByVal values As Variant) As Variant
#If Mac Then
    IotAnswer = "#iotxl: on a Mac, worksheet functions need the iotxl add-in. In a terminal, run: iotxl install"
#Else
    IotAnswer = XLPy.CallUDF("iotxl.excel.udfs", functionName, values)
#End If
End Function
