' Questions for the user. Each returns text, or False if the user cancels.

Public Function IotAskText(ByVal prompt As String, ByVal title As String, ByVal suggestion As String) As Variant
    IotAskText = Application.InputBox(prompt, title, suggestion, Type:=2)
End Function

' Returns a reference such as 'Data'!$B$2:$D$4, or "" for cells of another workbook.
Public Function IotAskRange(ByVal prompt As String, ByVal title As String, ByVal suggestion As String) As Variant
    Dim bookName As String, reference As String
    Dim chosen As Range, part As Range

    IotAskRange = False
    bookName = ActiveWorkbook.Name
    On Error Resume Next
    Set chosen = Application.InputBox(prompt, title, suggestion, Type:=8)
    On Error GoTo 0
    If chosen Is Nothing Then Exit Function
    If chosen.Worksheet.Parent.Name = bookName Then
        For Each part In chosen.Areas
            reference = reference & "," & QuotedSheet(chosen.Worksheet.Name) & part.Address
        Next part
    End If
    IotAskRange = Mid$(reference, 2)
End Function

Public Function IotAskFile(ByVal prompt As String, ByVal title As String, ByVal suggestion As String) As Variant
#If Mac Then
    IotAskFile = Application.GetOpenFilename()
#Else
    IotAskFile = Application.GetOpenFilename(Title:=prompt)
#End If
End Function

Public Function IotAskNewFile(ByVal prompt As String, ByVal title As String, ByVal suggestion As String) As Variant
#If Mac Then
    IotAskNewFile = Application.GetSaveAsFilename(suggestion)
#Else
    IotAskNewFile = Application.GetSaveAsFilename(suggestion, "Excel Workbook (*.xlsx),*.xlsx", 1, prompt)
#End If
End Function
