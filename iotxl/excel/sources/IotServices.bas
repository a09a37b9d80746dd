Attribute VB_Name = "IotServices"
' What iotxl's Python asks of Excel. A call from Python is slow, and a step here is not, so each does a whole task.
' Dialogs.bas, Reading.bas and Writing.bas complete this module.
Option Explicit
Option Private Module

' Python checks this before it calls anything else here. See VERSION in services.py.
Public Function IotServicesVersion() As String
    IotServicesVersion = "2"
End Function

Private Function QuotedSheet(ByVal sheetName As String) As String
    QuotedSheet = "'" & Replace(sheetName, "'", "''") & "'!"
End Function
