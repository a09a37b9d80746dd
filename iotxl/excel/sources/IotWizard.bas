Attribute VB_Name = "IotWizard"
' Help in Excel's function wizard. Excel forgets it, so it is given at every start.
Option Explicit
Option Private Module

Public Sub Auto_Open()
#If Mac Then
#Else
    On Error Resume Next
    Application.OnTime Now, "'" & Replace(ThisWorkbook.Name, "'", "''") & "'!IotDescribeFunctions"
#End If
End Sub

Public Sub IotDescribeFunctions()
    Dim wasSaved As Boolean

    wasSaved = ThisWorkbook.Saved
    On Error Resume Next
    DescribeAll
    If Err.Number <> 0 And ThisWorkbook.IsAddin Then ' Excel can refuse to edit the macros of a hidden workbook
        ThisWorkbook.IsAddin = False
        DescribeAll
        ThisWorkbook.IsAddin = True
    End If
    ThisWorkbook.Saved = wasSaved
End Sub

Private Sub Describe(ByVal functionName As String, ByVal summary As String, ByVal arguments As Variant)
#If Mac Then
#Else
    Application.MacroOptions Macro:="'" & Replace(ThisWorkbook.Name, "'", "''") & "'!" & functionName, _
        Description:=summary, Category:="iotxl", ArgumentDescriptions:=arguments
#End If
End Sub
