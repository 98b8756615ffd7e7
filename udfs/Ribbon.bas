Attribute VB_Name = "Ribbon"
' The ribbon's buttons. The work is done by sanxl.addin.macros.
Option Explicit
Option Private Module

Public Sub OnNewProject(control As IRibbonControl)
    OpenTemplate "three-point"
End Sub

Public Sub OnNewFullProject(control As IRibbonControl)
    OpenTemplate "full"
End Sub

Private Sub OpenTemplate(ByVal name As String)
    On Error GoTo failed
    Workbooks.Add Setting("TEMPLATES") & Application.PathSeparator & name & ".xlsx"
    Exit Sub
failed:
    MsgBox "The template could not be opened. Run sanxl doctor.", vbExclamation, "sanxl"
End Sub

Public Sub OnCheck(control As IRibbonControl)
    RunMacro "check"
End Sub

Public Sub OnSolve(control As IRibbonControl)
    RunMacro "solve"
End Sub

Public Sub OnCompare(control As IRibbonControl)
    RunMacro "compare"
End Sub

Public Sub OnFrontier(control As IRibbonControl)
    RunMacro "frontier"
End Sub

Public Sub OnSelfTest(control As IRibbonControl)
    Workbooks.Add
    RunMacro "self_test"
End Sub

Public Sub OnStop(control As IRibbonControl)
    ' Python reads the status bar before each time that it writes its progress there.
    If Left$(CStr(Application.StatusBar), 6) = "sanxl:" Then Application.StatusBar = "sanxl: stopping"
End Sub

Public Sub OnHelp(control As IRibbonControl)
    MsgBox "1. Click New project, and type over the example rows." & vbLf & _
        "2. Set the due date and costs on the Parameters sheet." & vbLf & _
        "3. Click Check to see how your table is understood." & vbLf & _
        "4. Click Solve, and read the Summary sheet." & vbLf & vbLf & _
        "On Windows, type =SANCOST() in any cell for the cost of your current plan. " & _
        "If it shows an error, =SANCHECK() says why." & vbLf & vbLf & _
        "If a button does not work, run sanxl doctor in a terminal.", vbInformation, "sanxl"
End Sub

' On macOS, xlwings calls this by name when Python ends.
Public Sub CleanUp()
    Dim bridge As xlwings
    Set bridge = New xlwings
    bridge.CleanUp
End Sub

Private Sub RunMacro(ByVal name As String)
    Dim bridge As xlwings, calculation As Long, failure As String
    If ActiveWorkbook Is Nothing Then
        MsgBox "Open a project, or click New project.", vbInformation, "sanxl"
        Exit Sub
    End If
    If Not IsSafeName(ActiveWorkbook.Name) Then
        MsgBox "Save this workbook under a name without = % $ ` | \ or quotes, and try again.", _
            vbExclamation, "sanxl"
        Exit Sub
    End If
    calculation = Application.Calculation
    Application.StatusBar = "sanxl: starting"
    On Error Resume Next
    Set bridge = New xlwings
    bridge.RunPython "import sanxl.addin.macros as macros; macros." & name & "()"
    failure = Err.Description
#If Not Mac Then
    ' Python restores these itself, unless it was killed. On macOS it is still running.
    Application.Calculation = calculation
    Application.ScreenUpdating = True
    Application.StatusBar = False
#End If
    If failure <> "" Then MsgBox failure & vbLf & "Run sanxl doctor.", vbExclamation, "sanxl"
End Sub

' xlwings puts the name on a command line, where these characters would be obeyed or lost.
Private Function IsSafeName(ByVal name As String) As Boolean
    Dim unsafe As String, position As Long
#If Mac Then
    unsafe = "=$`|\"""
#Else
    unsafe = "="
    If InStr(name, "%") <> InStrRev(name, "%") Then Exit Function
#End If
    For position = 1 To Len(unsafe)
        If InStr(name, Mid$(unsafe, position, 1)) > 0 Then Exit Function
    Next
    IsSafeName = True
End Function
