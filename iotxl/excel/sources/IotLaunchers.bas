Attribute VB_Name = "IotLaunchers"
' This workbook's buttons and formulas only pass the work on to the iotxl add-in.
Option Explicit

Private Const ADDIN_FILE As String = "iotxl.xlam"
Private Const IN_ADDIN As String = "'iotxl.xlam'!"
Private Const NO_ADDIN As String = "#iotxl: the add-in is not installed. Close Excel and, in a terminal, run: iotxl install"

' Asked first, because Application.Run would otherwise open any file of that name in the current folder.
Private Function HasAddin() As Boolean
    On Error Resume Next
    HasAddin = Len(Workbooks(ADDIN_FILE).Name) > 0
End Function

Private Sub Launch(ByVal macroName As String)
    If HasAddin() Then
        Application.Run IN_ADDIN & macroName
    Else
        MsgBox "This button needs the iotxl add-in. To install it, once:" & vbNewLine & vbNewLine & _
               "1. Close Excel." & vbNewLine & _
               "2. In a terminal, in the folder of iotxl, run: pip install ." & vbNewLine & _
               "3. Then run: iotxl install" & vbNewLine & vbNewLine & _
               "If you have done so already, run: iotxl doctor", vbInformation, "iotxl"
    End If
End Sub
