' iotxl puts this in place of xlwings' GetConfig, which also obeys the active workbook and files beside it.
Function GetConfig(ByVal configKey As String, Optional ByVal fallback As Variant = "") As Variant
    Dim settings As Variant
    Dim i As Long

    GetConfig = fallback
    settings = ThisWorkbook.Worksheets("iotxl.conf").UsedRange.Value2
    For i = 1 To UBound(settings, 1)
        If settings(i, 1) = configKey Then GetConfig = CStr(settings(i, 2))
    Next i
End Function
