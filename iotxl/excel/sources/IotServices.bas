Attribute VB_Name = "IotServices"
' What iotxl's Python asks of Excel that xlwings cannot do in the same way on Windows and on a Mac.
' A question returns text, or False if the user cancels.
Option Explicit
Option Private Module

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

' Whether a sheet is protected or, if sheetName is "", the workbook's structure.
Public Function IotIsProtected(ByVal bookName As String, ByVal sheetName As String) As Boolean
    If sheetName = "" Then
        IotIsProtected = Workbooks(bookName).ProtectStructure
    Else
        IotIsProtected = Workbooks(bookName).Worksheets(sheetName).ProtectContents
    End If
End Function

' Replaces the cells and charts of a result sheet, which itself stays. Returns "", or what went wrong.
Public Function IotCopyCells(ByVal fromBook As String, ByVal fromSheet As String, _
                             ByVal toBook As String, ByVal toSheet As String) As String
    Dim source As Worksheet, target As Worksheet
    Dim withObjects As Boolean

    withObjects = Application.CopyObjectsWithCells
    On Error GoTo Failed
    Set source = Workbooks(fromBook).Worksheets(fromSheet)
    Set target = Workbooks(toBook).Worksheets(toSheet)
    If Not IsResult(target) Then Err.Raise 513, "iotxl", "iotxl did not make this sheet."
    If target.AutoFilterMode Then target.AutoFilterMode = False
    If target.ChartObjects.Count > 0 Then target.ChartObjects.Delete
    target.Cells.Clear
    Application.CopyObjectsWithCells = True
    source.Cells.Copy target.Range("A1")
    RelinkSeries target, "[" & fromBook & "]" & fromSheet
    If IotHasLinks(toBook) Then RelinkTheRest source.Parent, target.Parent
    Application.CopyObjectsWithCells = withObjects
    Exit Function
Failed:
    IotCopyCells = Err.Description & " (error " & Err.Number & ")"
    Application.CopyObjectsWithCells = withObjects
End Function

' Whether any formula or chart of a workbook points at another workbook.
Public Function IotHasLinks(ByVal bookName As String) As Boolean
    IotHasLinks = Not IsEmpty(Workbooks(bookName).LinkSources(xlExcelLinks))
End Function

Private Function IsResult(ByVal target As Worksheet) As Boolean
    Dim defined As Object

    For Each defined In target.Names
        If UCase$(Right$(defined.Name, 11)) = "!IOT_RESULT" Then IsResult = True
    Next defined
End Function

' A chart that is copied with cells still points at the sheet that it came from.
Private Sub RelinkSeries(ByVal target As Worksheet, ByVal origin As String)
    Dim frame As Object, plotted As Object
    Dim own As String

    own = QuotedSheet(target.Name)
    For Each frame In target.ChartObjects
        For Each plotted In frame.Chart.SeriesCollection
            plotted.Formula = Replace(Replace(plotted.Formula, QuotedSheet(origin), own), origin & "!", own)
        Next plotted
    Next frame
End Sub

' Such as data labels that show cells. Excel raises an error if the links are all to other workbooks.
Private Sub RelinkTheRest(ByVal origin As Workbook, ByVal own As Workbook)
    On Error Resume Next
    own.ChangeLink origin.FullName, own.FullName, xlLinkTypeExcelLinks
End Sub

Private Function QuotedSheet(ByVal sheetName As String) As String
    QuotedSheet = "'" & Replace(sheetName, "'", "''") & "'!"
End Function
