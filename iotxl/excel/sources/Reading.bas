' Reading a workbook. Each answer is one text, of records that Chr(30) parts, with fields that Chr(31) parts.

' A record for the workbook, then one for each worksheet, and one for each defined name.
Public Function IotDescribeBook(ByVal bookName As String) As String
    Dim book As Workbook, page As Worksheet
    Dim defined As Object
    Dim records As New Collection

    Set book = Workbooks(bookName)
    AddRecord records, Array("book", book.Path, Flag(book.ProtectStructure), Flag(SavesItself(book)), _
                             CStr(book.Worksheets(1).Rows.Count))
    For Each page In book.Worksheets
        AddRecord records, Array("sheet", page.Name, page.UsedRange.Address, Flag(page.ProtectContents), _
                                 CStr(CLng(page.Visible)))
    Next page
    For Each defined In book.Names
        AddRecord records, Array("name", defined.Name, ReferenceOf(defined))
    Next defined
    IotDescribeBook = AsText(records)
End Function

' A record for each rectangle of numbers that share a format: its address, and the format.
Public Function IotNumberFormats(ByVal bookName As String, ByVal sheetName As String) As String
    Dim records As New Collection

    AddFormats records, Workbooks(bookName).Worksheets(sheetName).UsedRange
    IotNumberFormats = AsText(records)
End Function

' A record for each merged area, perhaps more than once: its address.
Public Function IotMergedAreas(ByVal bookName As String, ByVal sheetName As String) As String
    Dim records As New Collection

    AddMerged records, Workbooks(bookName).Worksheets(sheetName).UsedRange
    IotMergedAreas = AsText(records)
End Function

' A record for each file that a formula or a chart points at. A formula that calls an add-in points at the add-in.
Public Function IotLinks(ByVal bookName As String) As String
    Dim links As Variant

    links = Workbooks(bookName).LinkSources(xlExcelLinks)
    If Not IsEmpty(links) Then IotLinks = Join(links, Chr$(30))
End Function

' Excel tells a range's format only if it has just one, so the range is halved. Formats mostly run in stripes, and
' halving along them keeps the steps few.
Private Sub AddFormats(ByVal records As Collection, ByVal block As Range)
    Dim code As Variant
    Dim rowCount As Long, columnCount As Long, half As Long

    If Application.WorksheetFunction.Count(block) = 0 Then Exit Sub
    code = block.NumberFormat
    rowCount = block.Rows.Count
    columnCount = block.Columns.Count
    If Not IsNull(code) Then
        AddRecord records, Array(block.Address, code)
    ElseIf columnCount > 1 And Not IsNull(block.Resize(rowCount, 1).NumberFormat) Then
        half = columnCount \ 2
        AddFormats records, block.Resize(rowCount, half)
        AddFormats records, block.Cells(1, half + 1).Resize(rowCount, columnCount - half)
    ElseIf rowCount > 1 Then
        half = rowCount \ 2
        AddFormats records, block.Resize(half, columnCount)
        AddFormats records, block.Cells(half + 1, 1).Resize(rowCount - half, columnCount)
    End If
End Sub

' MergeCells is Null for a range in which only some cells are merged.
Private Sub AddMerged(ByVal records As Collection, ByVal block As Range)
    Dim merged As Variant
    Dim rowCount As Long, columnCount As Long, half As Long

    merged = block.MergeCells
    If Not IsNull(merged) Then
        If Not merged Then Exit Sub
    End If
    rowCount = block.Rows.Count
    columnCount = block.Columns.Count
    If rowCount > 1 Then
        half = rowCount \ 2
        AddMerged records, block.Resize(half, columnCount)
        AddMerged records, block.Cells(half + 1, 1).Resize(rowCount - half, columnCount)
    ElseIf columnCount > 1 Then
        half = columnCount \ 2
        AddMerged records, block.Resize(1, half)
        AddMerged records, block.Cells(1, half + 1).Resize(1, columnCount - half)
    Else
        records.Add block.MergeArea.Address
    End If
End Sub

' An Excel without AutoSave lacks the property.
Private Function SavesItself(ByVal book As Object) As Boolean
    On Error Resume Next
    SavesItself = book.AutoSaveOn
End Function

' Old workbooks collect damaged names, which raise an error when they are read.
Private Function ReferenceOf(ByVal defined As Object) As String
    On Error Resume Next
    ReferenceOf = defined.RefersTo
End Function

' As text, True is spelt in the user's language.
Private Function Flag(ByVal holds As Boolean) As String
    If holds Then Flag = "yes"
End Function

Private Sub AddRecord(ByVal records As Collection, ByVal fields As Variant)
    records.Add Join(fields, Chr$(31))
End Sub

Private Function AsText(ByVal records As Collection) As String
    Dim parts() As String
    Dim record As Variant
    Dim i As Long

    If records.Count = 0 Then Exit Function
    ReDim parts(1 To records.Count)
    For Each record In records
        i = i + 1
        parts(i) = record
    Next record
    AsText = Join(parts, Chr$(30))
End Function
