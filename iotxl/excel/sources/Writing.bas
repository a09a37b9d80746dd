' Bringing a sheet from one workbook into another, under the same name. Each task returns "", or what went wrong.

Public Function IotAddSheet(ByVal fromBook As String, ByVal toBook As String, _
                            ByVal sheetName As String, ByVal previousSheet As String) As String
    Dim book As Workbook

    On Error GoTo Failed
    StartWriting sheetName
    Set book = Workbooks(toBook)
    If HasSheet(book, sheetName) Then Err.Raise 513, "iotxl", "A sheet of that name is in the way. Rename it."
    Workbooks(fromBook).Worksheets(sheetName).Copy After:=book.Worksheets(previousSheet)
    Exit Function
Failed:
    IotAddSheet = Err.Description & " (error " & Err.Number & ")"
End Function

' Replaces all that is on a result sheet. The sheet itself stays, so that formulas which point at it keep working.
' With the choice "keep names", names that the new sheet lacks stay. With "keep formulas", so does each formula
' whose result the new sheet holds as text.
Public Function IotRefillSheet(ByVal fromBook As String, ByVal toBook As String, _
                               ByVal sheetName As String, ByVal choice As String) As String
    Dim source As Worksheet, target As Worksheet
    Dim formulas As Collection
    Dim withObjects As Boolean

    withObjects = Application.CopyObjectsWithCells
    On Error GoTo Failed
    StartWriting sheetName
    Set source = Workbooks(fromBook).Worksheets(sheetName)
    Set target = Workbooks(toBook).Worksheets(sheetName)
    If Not HasName(target, "IOT_RESULT") Then Err.Raise 513, "iotxl", "iotxl did not make this sheet."
    If choice = "keep formulas" Then Set formulas = FormulasByResult(target)
    Application.CopyObjectsWithCells = False
    ReplaceCells source, target
    If choice = "keep formulas" Then RestoreFormulas target, formulas
    ReplaceCharts source, target
    CopyNames source, target
    If choice <> "keep names" Then DropOldNames source, target
    CopyPageSetup source.PageSetup, target.PageSetup
    CopyFrozenPanes source, target
    Application.CopyObjectsWithCells = withObjects
    Exit Function
Failed:
    IotRefillSheet = Err.Description & " (error " & Err.Number & ")"
    Application.CopyObjectsWithCells = withObjects
End Function

Public Function IotSetVisibility(ByVal bookName As String, ByVal sheetName As String, ByVal level As String) As String
    On Error GoTo Failed
    Workbooks(bookName).Worksheets(sheetName).Visible = CLng(level)
    Exit Function
Failed:
    IotSetVisibility = Err.Description & " (error " & Err.Number & ")"
End Function

' Python watches for Esc, and stops between two sheets. VBA would stop in the middle of one.
Private Sub StartWriting(ByVal sheetName As String)
    Application.EnableCancelKey = xlDisabled
    Application.StatusBar = "iotxl: Writing sheet " & sheetName & " (Esc cancels)"
End Sub

Private Function HasSheet(ByVal book As Workbook, ByVal sheetName As String) As Boolean
    On Error Resume Next
    HasSheet = Len(book.Sheets(sheetName).Name) > 0
End Function

Private Sub ReplaceCells(ByVal source As Worksheet, ByVal target As Worksheet)
    If source.FilterMode Then source.ShowAllData ' rows that a filter hides would not be copied
    If target.AutoFilterMode Then target.AutoFilterMode = False
    target.Cells.Clear
    source.Cells.Copy target.Range("A1")
    If source.AutoFilterMode And Not target.AutoFilterMode Then target.Range(source.AutoFilter.Range.Address).AutoFilter
End Sub

Private Function FormulasByResult(ByVal page As Worksheet) As Collection
    Dim found As New Collection
    Dim one As Range

    On Error Resume Next ' two formulas can give the same result, and a result can be an error
    For Each one In page.UsedRange.Cells
        If one.HasFormula Then found.Add one.Formula, CStr(one.Value2)
    Next one
    Set FormulasByResult = found
End Function

Private Sub RestoreFormulas(ByVal page As Worksheet, ByVal formulas As Collection)
    Dim one As Range

    If formulas.Count = 0 Then Exit Sub
    On Error Resume Next ' most texts have no formula
    For Each one In page.UsedRange.Cells
        If one.Row > 1 And Not IsEmpty(one.Value2) Then one.Formula = formulas(CStr(one.Value2))
    Next one
End Sub

' ChartObject.Copy and Worksheet.Paste are the way that Microsoft documents. Paste needs its sheet to be in front.
Private Sub ReplaceCharts(ByVal source As Worksheet, ByVal target As Worksheet)
    Dim original As Object, pasted As Object
    Dim visibility As Long

    If target.ChartObjects.Count > 0 Then target.ChartObjects.Delete
    If source.ChartObjects.Count = 0 Then Exit Sub
    visibility = target.Visible
    target.Visible = xlSheetVisible
    BringForward target
    For Each original In source.ChartObjects
        Set pasted = PastedChart(original, target)
        pasted.Left = original.Left
        pasted.Top = original.Top
        RelinkSeries pasted, "[" & source.Parent.Name & "]" & source.Name, QuotedSheet(target.Name)
    Next original
    target.Range("A1").Select
    Application.CutCopyMode = False
    target.Visible = visibility
    If InStr(IotLinks(target.Parent.Name), source.Parent.Name) > 0 Then RelinkTheRest source.Parent, target.Parent
End Sub

' Another program can hold the clipboard for a moment, so this tries a few times.
Private Function PastedChart(ByVal original As Object, ByVal target As Worksheet) As Object
    Dim wanted As Long, attempt As Long

    wanted = target.ChartObjects.Count + 1
    For attempt = 1 To 5
        If attempt > 1 Then Application.Wait Now + TimeSerial(0, 0, 1)
        TryToPaste original, target
        If target.ChartObjects.Count = wanted Then
            Set PastedChart = target.ChartObjects(wanted)
            Exit Function
        End If
    Next attempt
    Err.Raise 513, "iotxl", "A chart could not be pasted. Close any program that watches the clipboard, and try again."
End Function

Private Sub TryToPaste(ByVal original As Object, ByVal target As Worksheet)
    On Error GoTo Refused
    target.Range("A1").Select ' with the last chart still selected, Paste would add to that chart
    original.Copy
    target.Paste
Refused:
End Sub

' A pasted chart still points at the sheet that it came from.
Private Sub RelinkSeries(ByVal pasted As Object, ByVal origin As String, ByVal own As String)
    Dim plotted As Object

    For Each plotted In pasted.Chart.SeriesCollection
        plotted.Formula = Replace(Replace(plotted.Formula, QuotedSheet(origin), own), origin & "!", own)
    Next plotted
End Sub

' Such as data labels that show cells.
Private Sub RelinkTheRest(ByVal origin As Workbook, ByVal own As Workbook)
    On Error Resume Next
    own.ChangeLink origin.FullName, own.FullName, xlLinkTypeExcelLinks
End Sub

Private Sub CopyNames(ByVal source As Worksheet, ByVal target As Worksheet)
    Dim defined As Object

    For Each defined In source.Names
        If Left$(BareName(defined), 4) = "IOT_" Then target.Parent.Names.Add defined.Name, defined.RefersTo
    Next defined
End Sub

Private Sub DropOldNames(ByVal source As Worksheet, ByVal target As Worksheet)
    Dim bare As String
    Dim i As Long

    For i = target.Names.Count To 1 Step -1
        bare = BareName(target.Names(i))
        If Left$(bare, 4) = "IOT_" And Not HasName(source, bare) Then target.Names(i).Delete
    Next i
End Sub

Private Function HasName(ByVal page As Worksheet, ByVal bare As String) As Boolean
    Dim defined As Object

    For Each defined In page.Names
        If BareName(defined) = bare Then HasName = True
    Next defined
End Function

Private Function BareName(ByVal defined As Object) As String
    BareName = UCase$(Mid$(defined.Name, InStrRev(defined.Name, "!") + 1))
End Function

' Only what differs is set, since each change asks the printer. Without a printer it can fail.
Private Sub CopyPageSetup(ByVal source As Object, ByVal target As Object)
    On Error Resume Next
    If target.Orientation <> source.Orientation Then target.Orientation = source.Orientation
    If target.Zoom <> source.Zoom Then target.Zoom = source.Zoom
    If target.FitToPagesWide <> source.FitToPagesWide Then target.FitToPagesWide = source.FitToPagesWide
    If target.FitToPagesTall <> source.FitToPagesTall Then target.FitToPagesTall = source.FitToPagesTall
    If target.PrintArea <> source.PrintArea Then target.PrintArea = source.PrintArea
    If target.PrintTitleRows <> source.PrintTitleRows Then target.PrintTitleRows = source.PrintTitleRows
    If target.PrintTitleColumns <> source.PrintTitleColumns Then target.PrintTitleColumns = source.PrintTitleColumns
End Sub

' Panes belong to a window, so each sheet must come to the front. They are not worth failing a run for.
Private Sub CopyFrozenPanes(ByVal source As Worksheet, ByVal target As Worksheet)
    Dim frozenRows As Long, frozenColumns As Long

    If source.Visible <> xlSheetVisible Or target.Visible <> xlSheetVisible Then Exit Sub
    On Error GoTo Refused
    BringForward source
    frozenRows = ActiveWindow.SplitRow
    frozenColumns = ActiveWindow.SplitColumn
    BringForward target
    With ActiveWindow
        If .SplitRow = frozenRows And .SplitColumn = frozenColumns Then Exit Sub
        .FreezePanes = False
        .ScrollRow = 1
        .ScrollColumn = 1
        .SplitRow = frozenRows
        .SplitColumn = frozenColumns
        .FreezePanes = frozenRows + frozenColumns > 0
    End With
Refused:
End Sub

Private Sub BringForward(ByVal page As Worksheet)
    page.Parent.Activate
    page.Activate
End Sub
