' What a function gives when it fails: a true error, which SUM passes on and IFERROR catches, with the message below.
' Inside another function the error comes alone, since INDEX could pick out the message and SUM would count it as 0.
Private Function Failure(ByVal functionName As String, ByVal message As String) As Variant
    Dim shown(1 To 2, 1 To 1) As Variant

    shown(1, 1) = CVErr(2015) ' #VALUE!
    shown(2, 1) = Left$(message, 255)
    If IsInsideAnother(functionName) Then Failure = shown(1, 1) Else Failure = shown
End Function

Private Function IsInsideAnother(ByVal functionName As String) As Boolean
    Dim typed As String, outermost As String

    On Error GoTo NoFormula
    typed = Application.Caller.Cells(1, 1).Formula
    outermost = Left$(typed, InStr(typed, "(") - 1)
    IsInsideAnother = UCase$(Right$(outermost, Len(functionName))) <> functionName
NoFormula:
End Function
