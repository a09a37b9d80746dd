Attribute VB_Name = "IotMac"
' Worksheet functions on a Mac. The arguments go into a file, a new Python answers in another, and VBA waits for it.
' Both files hold only Doubles, so no digit is lost and no locale matters. mac_functions.py describes their layout.
Option Explicit
Option Private Module

Private Const KIND_BLANK As Long = 0
Private Const KIND_NUMBER As Long = 1
Private Const KIND_TEXT As Long = 2
Private Const KIND_LOGICAL As Long = 3
Private Const KIND_ERROR As Long = 4
Private Const KIND_AREAS As Long = 5
' Excel often repeats a call. Those remembered take at most about 40 MB, and are few enough to search in an instant.
Private Const MOST_CALLS As Long = 200
Private Const MOST_NUMBERS As Long = 5000000

Private stream() As Double
Private position As Long
Private pastCalls As New Collection
Private pastNumbers As Long

Public Function IotAnswerOnMac(ByVal functionName As String, ByVal values As Variant) As Variant
    Dim request() As Double
    Dim past As Variant

    request = Encoded(functionName, values)
    For Each past In pastCalls
        If AreEqual(past(0), request) Then
            IotAnswerOnMac = past(1)
            Exit Function
        End If
    Next past
    stream = FromPython(request)
    past = Array(request, Decoded(), UBound(request) + UBound(stream))
    Remember past
    IotAnswerOnMac = past(1)
End Function

Private Function AreEqual(ByRef past As Variant, ByRef request() As Double) As Boolean
    Dim i As Long

    If UBound(past) <> UBound(request) Then Exit Function
    For i = 1 To UBound(request)
        If past(i) <> request(i) Then Exit Function
    Next i
    AreEqual = True
End Function

' A call is its request, its answer and their size. The oldest are forgotten first.
Private Sub Remember(ByRef newest As Variant)
    Dim oldest As Variant

    pastCalls.Add newest
    pastNumbers = pastNumbers + newest(2)
    Do While pastCalls.Count > MOST_CALLS Or pastNumbers > MOST_NUMBERS
        oldest = pastCalls(1)
        pastNumbers = pastNumbers - oldest(2)
        pastCalls.Remove 1
    Loop
End Sub

' HOME is Excel's own container, where it may write without asking.
Private Function FromPython(ByRef request() As Double) As Variant
    Dim stem As String, outcome As String

    Randomize
    stem = Environ("HOME") & "/iotxl-" & Hex$(CLng(Timer * 1000)) & Hex$(CLng(Rnd * 16777215))
    WriteNumbers stem & ".request", request
    outcome = ScriptOutcome(stem)
    DeleteFile stem & ".request"
    If outcome <> "done" Then Err.Raise 513, "iotxl", outcome
    FromPython = ReadNumbers(stem & ".answer")
    DeleteFile stem & ".answer"
End Function

Private Function ScriptOutcome(ByVal stem As String) As String
    Dim transport As New XlwingsTransport
    Dim shellLine As String

    shellLine = transport.GetConfig("FUNCTIONS ON MAC") & " '" & Replace(stem, "'", "'\''") & "'"
    On Error GoTo Refused
#If Mac Then
    ScriptOutcome = AppleScriptTask("iotxl.applescript", "RunAndWait", shellLine)
#End If
    If ScriptOutcome <> "done" Then ScriptOutcome = "Python did not answer (" & Right$(ScriptOutcome, 120) & ")."
    Exit Function
Refused:
    ScriptOutcome = "Excel did not run iotxl's AppleScript from a cell (error " & Err.Number & "). " & _
                    "Functions are experimental on a Mac, and the buttons do not need them."
End Function

Private Sub WriteNumbers(ByVal filePath As String, ByRef numbers() As Double)
    Dim handle As Integer

    handle = FreeFile
    Open filePath For Binary Access Write As #handle
    Put #handle, 1, numbers
    Close #handle
End Sub

Private Function ReadNumbers(ByVal filePath As String) As Variant
    Dim numbers() As Double
    Dim handle As Integer

    handle = FreeFile
    Open filePath For Binary Access Read As #handle
    ReDim numbers(1 To LOF(handle) \ 8)
    Get #handle, 1, numbers
    Close #handle
    ReadNumbers = numbers
End Function

Private Sub DeleteFile(ByVal filePath As String)
    On Error Resume Next
    Kill filePath
End Sub

Private Function Encoded(ByVal functionName As String, ByRef values As Variant) As Variant
    Dim i As Long

    ReDim stream(1 To 256)
    position = 0
    PushValue functionName
    For i = 0 To UBound(values)
        PushValue values(i)
    Next i
    ReDim Preserve stream(1 To position)
    Encoded = stream
End Function

Private Sub PushValue(ByVal given As Variant)
    Dim one As Variant

    If IsObject(given) Then
        PushPair 1, 1
        PushPair KIND_AREAS, 0
    ElseIf IsArray(given) Then
        PushShape given
        For Each one In given ' down each column in turn
            PushCell one
        Next one
    Else
        PushPair 1, 1
        PushCell given
    End If
End Sub

' Excel passes a constant such as {1,2,3} with one dimension only. It is a row.
Private Sub PushShape(ByRef block As Variant)
    Dim firstLength As Long, secondLength As Long

    firstLength = UBound(block, 1) - LBound(block, 1) + 1
    On Error Resume Next
    secondLength = UBound(block, 2) - LBound(block, 2) + 1
    On Error GoTo 0
    If secondLength = 0 Then PushPair 1, firstLength Else PushPair firstLength, secondLength
End Sub

Private Sub PushCell(ByRef one As Variant)
    Dim i As Long

    Select Case VarType(one)
        Case vbEmpty
            PushPair KIND_BLANK, 0
        Case vbString
            PushPair KIND_TEXT, Len(one)
            For i = 1 To Len(one)
                Push AscW(Mid$(one, i, 1)) And 65535
            Next i
        Case vbBoolean
            PushPair KIND_LOGICAL, Abs(CLng(one))
        Case vbError
            PushPair KIND_ERROR, CLng(one)
        Case Else
            PushPair KIND_NUMBER, CDbl(one)
    End Select
End Sub

Private Sub PushPair(ByVal first As Double, ByVal last As Double)
    Push first
    Push last
End Sub

Private Sub Push(ByVal amount As Double)
    If position = UBound(stream) Then ReDim Preserve stream(1 To 2 * position)
    position = position + 1
    stream(position) = amount
End Sub

' The answer, which holds numbers and text only.
Private Function Decoded() As Variant
    Dim block() As Variant
    Dim i As Long, j As Long

    ReDim block(1 To CLng(stream(1)), 1 To CLng(stream(2)))
    position = 2
    For j = 1 To UBound(block, 2)
        For i = 1 To UBound(block, 1)
            block(i, j) = NextCell()
        Next i
    Next j
    If UBound(block, 1) * UBound(block, 2) = 1 Then Decoded = block(1, 1) Else Decoded = block
End Function

Private Function NextCell() As Variant
    Dim letters As String
    Dim letterCount As Long, i As Long

    position = position + 2
    If stream(position - 1) = KIND_NUMBER Then
        NextCell = stream(position)
        Exit Function
    End If
    letterCount = stream(position)
    For i = 1 To letterCount
        letters = letters & ChrW(CLng(stream(position + i)))
    Next i
    position = position + letterCount
    NextCell = letters
End Function
