Attribute VB_Name = "IotPython"
' The add-in's way into Python. A formula or a shape in any workbook can call any procedure of a standard module,
' so none here takes a command or a path. Those that do are methods of the class XlwingsTransport.
Option Explicit
Option Private Module

Private Const PERMISSION_DENIED As Long = 70
Private Const ACCESS_DENIED As Long = -2147024891
' Long enough for all the formulas of one recalculation to share a failure, and shorter than mending its cause.
Private Const SECONDS_TO_REMEMBER As Long = 60

Private startFailure As String
Private retryAfter As Date
Private deadServers As Long

' A worksheet function's cells, or a message that starts with "#iotxl: ".
Public Function IotAnswer(ByVal functionName As String, ByVal values As Variant) As Variant
    If Now < retryAfter Then
        IotAnswer = startFailure
        Exit Function
    End If
#If Mac Then
    On Error GoTo Failed
    IotAnswer = IotAnswerOnMac(functionName, values)
    Exit Function
Failed:
    IotAnswer = Remembered(Err.Description)
#Else
    IotAnswer = FromServer(functionName, values, True)
#End If
End Function

#If Mac Then
#Else
' xlwings' DLL notices only some of the ways in which its server can die. So a call that fails gets a new server, once.
Private Function FromServer(ByVal functionName As String, ByVal values As Variant, ByVal mayRetry As Boolean) As Variant
    Dim transport As New XlwingsTransport
    Dim server As Object

    If IsFromStore() Then
        FromServer = "#iotxl: Excel from the Microsoft Store cannot reach Python. Install Office from your Microsoft account."
        Exit Function
    End If
    On Error GoTo NotStarted
    Set server = transport.XLPy()
    On Error GoTo Died
    FromServer = server.CallUDF("iotxl.excel.udfs", functionName, values)
    Exit Function
NotStarted:
    If InStr(Err.Description, "Could not create Python process") > 0 Then
        FromServer = Remembered("Windows did not let Excel start Python, as when Defender blocks Office's child processes.")
    Else
        FromServer = Remembered("Python did not start.")
    End If
    Exit Function
Died:
    If Not mayRetry Then Err.Raise Err.Number, "iotxl", Err.Description
    transport.KillPy
    deadServers = deadServers + 1 ' COM may still hold the address of the last one
    FromServer = FromServer(functionName, values, False)
End Function

Private Function IsFromStore() As Boolean
    On Error Resume Next
    IsFromStore = InStr(1, Application.Path, "\WindowsApps\", vbTextCompare) > 0
End Function
#End If

Public Function IotServerNumber() As Long
    IotServerNumber = deadServers + 1
End Function

Private Function Remembered(ByVal cause As String) As String
    startFailure = "#iotxl: " & cause & " In a terminal, run: iotxl doctor"
    retryAfter = DateAdd("s", SECONDS_TO_REMEMBER, Now)
    Remembered = startFailure
End Function

' Whether a button can start Python. xlwings finds Excel through a workbook's window, so one is opened if there is none.
Public Function IotReady() As Boolean
#If Mac Then
#Else
    Dim transport As New XlwingsTransport

    If Not transport.FileExists(transport.GetConfig("INTERPRETER")) Then
        MsgBox "The Python that iotxl was installed with has moved or gone." & vbNewLine & _
               "Close Excel and, in a terminal, run: iotxl install", vbExclamation, "iotxl"
        Exit Function
    End If
#End If
    Application.EnableCancelKey = xlDisabled ' Esc is for Python, which stops where nothing is half done
    retryAfter = 0
    If ActiveWorkbook Is Nothing Then Workbooks.Add
    IotReady = True
End Function

' Says why a button could not start Python.
Public Sub IotExplain(ByVal errorNumber As Long, ByVal cause As String)
    If errorNumber = PERMISSION_DENIED Or errorNumber = ACCESS_DENIED Then
        MsgBox "Windows did not let Excel start Python. The usual cause is Microsoft Defender's rule " & _
               """Block all Office applications from creating child processes""." & vbNewLine & vbNewLine & _
               "Ask your administrator for an exception. Until then, use iotxl from a terminal, " & _
               "as in: iotxl project model.xlsx", vbExclamation, "iotxl"
    Else
        MsgBox "Excel could not start Python: " & cause & " (error " & errorNumber & ")" & vbNewLine & _
               "In a terminal, run: iotxl doctor", vbExclamation, "iotxl"
    End If
End Sub

' On a Mac, Python runs the macro of this name as it ends. It shows any error that Python printed.
Public Sub CleanUp()
    Dim transport As New XlwingsTransport

    transport.CleanUp
End Sub
