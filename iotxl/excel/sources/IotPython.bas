Attribute VB_Name = "IotPython"
' The add-in's way into Python. A formula or a shape in any workbook can call any procedure of a standard module,
' so none here takes a command or a path. Those that do are methods of the class XlwingsTransport.
Option Explicit
Option Private Module

Public Function IotCalculate(ByVal functionName As String, ByVal arguments As Variant) As Variant
#If Mac Then
    IotCalculate = "#iotxl: worksheet functions need Excel for Windows. On a Mac, use the buttons."
#Else
    Dim transport As XlwingsTransport
    Dim values() As Variant
    Dim i As Long

    On Error GoTo Failed
    ReDim values(0 To UBound(arguments))
    For i = 0 To UBound(arguments)
        If IsMissing(arguments(i)) Then
            values(i) = Empty
        ElseIf Not IsObject(arguments(i)) Then
            values(i) = arguments(i)
        ElseIf arguments(i).Areas.Count = 1 Then
            values(i) = arguments(i).Value2
        Else
            Set values(i) = arguments(i) ' Python refuses it by name
        End If
    Next i
    Set transport = New XlwingsTransport
    IotCalculate = transport.XLPy().CallUDF("iotxl.excel.udfs", functionName, values)
    Exit Function
Failed:
    IotCalculate = Left$("#iotxl: Python did not answer. In a terminal, run: iotxl doctor. " & Err.Description, 255)
#End If
End Function

' Whether Python can be started. xlwings finds Excel through a workbook's window, so one is opened if there is none.
Public Function IotReady() As Boolean
#If Mac Then
#Else
    Dim transport As XlwingsTransport

    Set transport = New XlwingsTransport
    If Not transport.FileExists(transport.GetConfig("INTERPRETER")) Then
        MsgBox "The Python that iotxl was installed with has moved or gone." & vbNewLine & _
               "Close Excel and, in a terminal, run: iotxl install", vbExclamation, "iotxl"
        Exit Function
    End If
#End If
    If ActiveWorkbook Is Nothing Then Workbooks.Add
    IotReady = True
End Function

' On a Mac, xlwings runs the macro of this name when Python ends.
Public Sub CleanUp()
    Dim transport As XlwingsTransport

    Set transport = New XlwingsTransport
    transport.CleanUp
End Sub
