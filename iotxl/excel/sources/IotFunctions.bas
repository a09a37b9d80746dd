Attribute VB_Name = "IotFunctions"
' The worksheet functions. Failure.bas, and a few lines for each function, complete this module.
Option Explicit

Private Function Calculated(ByVal functionName As String, ByVal arguments As Variant) As Variant
    Dim answer As Variant

    On Error GoTo Failed
    answer = IotAnswer(functionName, ValuesOf(arguments))
    If VarType(answer) = vbString Then
        If Left$(answer, 8) = "#iotxl: " Then answer = Failure(functionName, answer)
    End If
    Calculated = answer
    Exit Function
Failed:
    Calculated = Failure(functionName, "#iotxl: Python did not answer. In a terminal, run: iotxl doctor. " & Err.Description)
End Function

Private Function ValuesOf(ByVal arguments As Variant) As Variant
    Dim values() As Variant
    Dim i As Long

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
    ValuesOf = values
End Function
