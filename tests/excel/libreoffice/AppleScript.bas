Attribute VB_Name = "AppleScript"
' Takes the place of the Mac's AppleScriptTask in LibreOffice.
Public Function AppleScriptTask(script, handler, shellLine)
    AppleScriptTask = ThisComponent.getScriptProvider().getScript( _
        "vnd.sun.star.script:office.py$run_and_wait?language=Python&location=user" _
    ).invoke(Array(shellLine), Array(), Array())
End Function
