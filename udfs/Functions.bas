Attribute VB_Name = "Functions"
' The worksheet functions. Each passes plain values to its namesake in functions.py.
Option Explicit

Public Function SANCOST(Optional activities As Variant, Optional parameters As Variant, _
        Optional allocation As Variant, Optional part As Variant) As Variant
    SANCOST = CallPython("sancost", Array(TableValues(activities), TableValues(parameters), _
        Values(allocation), Values(part), Origins(activities, parameters)))
End Function

Public Function SANSOLVE(Optional activities As Variant, Optional parameters As Variant, _
        Optional method As Variant) As Variant
    SANSOLVE = CallPython("sansolve", Array(TableValues(activities), TableValues(parameters), _
        Values(method), Origins(activities, parameters)))
End Function

Public Function SANFINISH(Optional activities As Variant, Optional parameters As Variant, _
        Optional allocation As Variant, Optional percentile As Variant) As Variant
    SANFINISH = CallPython("sanfinish", Array(TableValues(activities), TableValues(parameters), _
        Values(allocation), Values(percentile), Origins(activities, parameters)))
End Function

Public Function SANONTIME(Optional activities As Variant, Optional parameters As Variant, _
        Optional allocation As Variant) As Variant
    SANONTIME = CallPython("sanontime", Array(TableValues(activities), TableValues(parameters), _
        Values(allocation), Origins(activities, parameters)))
End Function

Public Function SANCRITICALITY(Optional activities As Variant, Optional parameters As Variant, _
        Optional allocation As Variant) As Variant
    SANCRITICALITY = CallPython("sancriticality", Array(TableValues(activities), TableValues(parameters), _
        Values(allocation), Origins(activities, parameters)))
End Function

Public Function SANCHECK(Optional activities As Variant, Optional parameters As Variant, _
        Optional allocation As Variant) As Variant
    SANCHECK = CallPython("sancheck", Array(TableValues(activities), TableValues(parameters), _
        Values(allocation), Origins(activities, parameters)))
End Function

Private Function CallPython(ByVal name As String, ByVal arguments As Variant) As Variant
#If Mac Then
    ' xlwings has no worksheet functions on macOS.
    CallPython = CVErr(xlErrNA)
#Else
    Dim bridge As xlwings, answer As Variant
    On Error GoTo failed
    ' The function wizard would call us at every keystroke.
    If Not Application.CommandBars("Standard").Controls(1).Enabled Then Exit Function
    Set bridge = New xlwings
    ' ThisWorkbook, because xlwings looks for code in the workbook that it is given.
    answer = bridge.XLPy.CallUDF("sanxl.udfs.functions", name, arguments, ThisWorkbook, Application.Caller)
    If VarType(answer) = vbString And name <> "sancheck" Then answer = CVErr(xlErrValue)
    CallPython = answer
    Exit Function
failed:
    If name = "sancheck" Then
        CallPython = "Python could not be reached. Run sanxl doctor. " & Right$(Err.Description, 300)
    Else
        CallPython = CVErr(xlErrNA)
    End If
#End If
End Function

Private Function Values(Optional argument As Variant) As Variant
    If TypeName(argument) <> "Range" Then
        Values = argument
    ElseIf argument.Areas.Count > 1 Then
        Values = CVErr(xlErrRef)
    Else
        ' Value2 would pass a date off as a number.
        Values = Trimmed(argument).Value
    End If
End Function

Private Function TableValues(Optional argument As Variant) As Variant
    ' Excel cannot see what we read from the workbook ourselves, so it must ask every time.
    If IsMissing(argument) Then Application.Volatile
    TableValues = Values(argument)
End Function

' Whole columns, cut off below the last row in use.
Private Function Trimmed(ByVal cells As Range) As Range
    Dim used As Range
    Set Trimmed = cells
    If cells.Rows.Count = cells.Worksheet.Rows.Count Then
        Set used = cells.Worksheet.UsedRange
        Set Trimmed = cells.Resize(used.Row + used.Rows.Count - 1)
    End If
End Function

Private Function Origins(Optional activities As Variant, Optional parameters As Variant) As String
    Dim book As String
    If TypeName(Application.Caller) = "Range" Then
        book = Application.Caller.Worksheet.Parent.Name
    Else
        book = ActiveWorkbook.Name
    End If
    Origins = book & vbLf & Origin(activities) & vbLf & Origin(parameters)
End Function

Private Function Origin(Optional argument As Variant) As String
    If TypeName(argument) = "Range" Then
        Origin = argument.Row & "," & argument.Column & "," & argument.Worksheet.Name
    End If
End Function
