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

Private pastCalls As New Collection
Private pastNumbers As Long

Public Function IotAnswerOnMac(ByVal functionName As String, ByVal values As Variant) As Variant
    Dim request() As Double, answer() As Double
    Dim past As Variant

    Encode functionName, values, request
    For Each past In pastCalls
        If AreEqual(past(0), request) Then
            IotAnswerOnMac = past(1)
            Exit Function
        End If
    Next past
    AskPython request, answer
    past = Array(request, Decoded(answer), UBound(request) + UBound(answer))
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
Private Sub AskPython(ByRef request() As Double, ByRef answer() As Double)
    Dim stem As String, outcome As String

    Randomize
    stem = Environ("HOME") & "/iotxl-" & Hex$(CLng(Timer * 1000)) & Hex$(CLng(Rnd * 16777215))
    WriteNumbers stem & ".request", request
    outcome = ScriptOutcome(stem)
    DeleteFile stem & ".request"
    If outcome <> "done" Then Err.Raise 513, "iotxl", outcome
    ReadNumbers stem & ".answer", answer
    DeleteFile stem & ".answer"
End Sub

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

Private Sub ReadNumbers(ByVal filePath As String, ByRef numbers() As Double)
    Dim handle As Integer

    handle = FreeFile
    Open filePath For Binary Access Read As #handle
    ReDim numbers(1 To LOF(handle) \ 8)
    Get #handle, 1, numbers
    Close #handle
End Sub

Private Sub DeleteFile(ByVal filePath As String)
    On Error Resume Next
    Kill filePath
End Sub

' In what follows, "used" counts the numbers that have been written, or read.
Private Sub Encode(ByVal functionName As String, ByRef values As Variant, ByRef numbers() As Double)
    Dim used As Long, i As Long

    ReDim numbers(1 To 256)
    PushValue numbers, used, functionName
    For i = 0 To UBound(values)
        PushValue numbers, used, values(i)
    Next i
    ReDim Preserve numbers(1 To used)
End Sub

Private Sub PushValue(ByRef numbers() As Double, ByRef used As Long, ByVal given As Variant)
    Dim i As Long, j As Long

    If IsObject(given) Then
        PushPair numbers, used, 1, 1
        PushPair numbers, used, KIND_AREAS, 0
    ElseIf Not IsArray(given) Then
        PushPair numbers, used, 1, 1
        PushCell numbers, used, given
    ElseIf HasTwoDimensions(given) Then
        PushPair numbers, used, UBound(given, 1) - LBound(given, 1) + 1, UBound(given, 2) - LBound(given, 2) + 1
        For j = LBound(given, 2) To UBound(given, 2)
            For i = LBound(given, 1) To UBound(given, 1)
                PushCell numbers, used, given(i, j)
            Next i
        Next j
    Else ' a constant such as {1,2,3}, which is a row
        PushPair numbers, used, 1, UBound(given) - LBound(given) + 1
        For j = LBound(given) To UBound(given)
            PushCell numbers, used, given(j)
        Next j
    End If
End Sub

Private Function HasTwoDimensions(ByRef block As Variant) As Boolean
    On Error GoTo HasOne
    HasTwoDimensions = UBound(block, 2) >= LBound(block, 2)
HasOne:
End Function

Private Sub PushCell(ByRef numbers() As Double, ByRef used As Long, ByVal one As Variant)
    Dim i As Long

    Select Case VarType(one)
        Case vbEmpty
            PushPair numbers, used, KIND_BLANK, 0
        Case vbString
            PushPair numbers, used, KIND_TEXT, Len(one)
            For i = 1 To Len(one)
                Push numbers, used, AscW(Mid$(one, i, 1)) And 65535
            Next i
        Case vbBoolean
            PushPair numbers, used, KIND_LOGICAL, Abs(CLng(one))
        Case vbError
            PushPair numbers, used, KIND_ERROR, CLng(one)
        Case Else
            PushPair numbers, used, KIND_NUMBER, CDbl(one)
    End Select
End Sub

Private Sub PushPair(ByRef numbers() As Double, ByRef used As Long, ByVal first As Double, ByVal last As Double)
    Push numbers, used, first
    Push numbers, used, last
End Sub

Private Sub Push(ByRef numbers() As Double, ByRef used As Long, ByVal amount As Double)
    If used = UBound(numbers) Then
        ReDim Preserve numbers(1 To 2 * used)
    End If
    used = used + 1
    numbers(used) = amount
End Sub

' An answer holds numbers and text only.
Private Function Decoded(ByRef numbers() As Double) As Variant
    Dim block() As Variant
    Dim used As Long, i As Long, j As Long

    ReDim block(1 To CLng(numbers(1)), 1 To CLng(numbers(2)))
    used = 2
    For j = 1 To UBound(block, 2)
        For i = 1 To UBound(block, 1)
            block(i, j) = NextCell(numbers, used)
        Next i
    Next j
    If UBound(block, 1) * UBound(block, 2) = 1 Then Decoded = block(1, 1) Else Decoded = block
End Function

Private Function NextCell(ByRef numbers() As Double, ByRef used As Long) As Variant
    Dim letters As String
    Dim letterCount As Long, i As Long

    used = used + 2
    If numbers(used - 1) = KIND_NUMBER Then
        NextCell = numbers(used)
        Exit Function
    End If
    letterCount = numbers(used)
    For i = 1 To letterCount
        letters = letters & ChrW(CLng(numbers(used + i)))
    Next i
    used = used + letterCount
    NextCell = letters
End Function
