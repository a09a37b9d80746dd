VERSION 1.0 CLASS
BEGIN
  MultiUse = -1  'True
END
Attribute VB_Name = "XlwingsTransport"
' Takes the place of xlwings' DLL and COM server in LibreOffice.
Public Function XLPy()
    Set XLPy = New XlwingsTransport
End Function

Public Function GetConfig(key)
    GetConfig = Environ("IOTXL_FUNCTIONS_ON_MAC")
End Function

Public Sub KillPy()
End Sub

Public Function CallUDF(moduleName, functionName, arguments)
    Dim values(), result, answer()
    Dim k, i, j
    ReDim values(UBound(arguments))
    For k = 0 To UBound(arguments)
        If IsArray(arguments(k)) Then
            values(k) = Nested(arguments(k))
        Else
            values(k) = arguments(k)
        End If
    Next
    result = ThisComponent.getScriptProvider().getScript( _
        "vnd.sun.star.script:office.py$call?language=Python&location=user" _
    ).invoke(Array(functionName, values), Array(), Array())
    ReDim answer(1 To UBound(result) + 1, 1 To UBound(result(0)) + 1)
    For i = 0 To UBound(result)
        For j = 0 To UBound(result(0))
            answer(i + 1, j + 1) = result(i)(j)
        Next
    Next
    If UBound(answer, 1) * UBound(answer, 2) = 1 Then CallUDF = answer(1, 1) Else CallUDF = answer
End Function

Private Function Nested(block)
    Dim lines(), i
    ReDim lines(UBound(block, 1) - LBound(block, 1))
    For i = 0 To UBound(lines)
        lines(i) = LineOf(block, i + LBound(block, 1))
    Next
    Nested = lines
End Function

Private Function LineOf(block, i)
    Dim answer(), j
    ReDim answer(UBound(block, 2) - LBound(block, 2))
    For j = 0 To UBound(answer)
        answer(j) = block(i, j + LBound(block, 2))
    Next
    LineOf = answer
End Function
