Attribute VB_Name = "Descriptions"
' What the function wizard says about each function and argument.
Option Explicit
Option Private Module

Private Const TABLE_HELP As String = "The activity table, with its header row. Leave out to use the workbook's own."
Private Const TERMS_HELP As String = "Two columns: labels and values. Leave out to use the workbook's own."
Private Const PLAN_HELP As String = "A row or column with a number for each activity. Leave out to use the Allocation column."
Private Const RESOURCES_HELP As String = "Optional: the table of resources with its headers, to go with the parameters."
Private Const ACTIVITY_HELP As String = "Optional: the ID of an activity. Leave out for the whole project."
Private Const HOLIDAYS_HELP As String = "Optional: dates under the header Holidays, to go with the parameters."
Private Const RISKS_HELP As String = "Optional: the risk register with its header row, to go with the parameters."

Public Sub DescribeFunctions()
    Describe "SANCOST", "The expected present-value cost of a plan.", _
        Array(TABLE_HELP, TERMS_HELP, PLAN_HELP, """total"" (the default), ""resource"" or ""tardiness"".", HOLIDAYS_HELP, RISKS_HELP, RESOURCES_HELP)
    Describe "SANSOLVE", "The allocations with the least expected cost, as a column.", _
        Array(TABLE_HELP, TERMS_HELP, "The name of a method. Leave out to use the Method parameter.", HOLIDAYS_HELP, RISKS_HELP, RESOURCES_HELP)
    Describe "SANFINISH", "When the project finishes, in periods from its start.", _
        Array(TABLE_HELP, TERMS_HELP, PLAN_HELP, "0.8 gives the time that is met 80% of the time. Leave out for the mean.", ACTIVITY_HELP, HOLIDAYS_HELP, RISKS_HELP, RESOURCES_HELP)
    Describe "SANONTIME", "The chance of finishing by the due date.", _
        Array(TABLE_HELP, TERMS_HELP, PLAN_HELP, ACTIVITY_HELP, HOLIDAYS_HELP, RISKS_HELP, RESOURCES_HELP)
    Describe "SANCRITICALITY", "How often each activity is critical, as a column.", _
        Array(TABLE_HELP, TERMS_HELP, PLAN_HELP, HOLIDAYS_HELP, RISKS_HELP, RESOURCES_HELP)
    Describe "SANCHECK", "OK, or the reason why the other SAN functions show an error.", _
        Array(TABLE_HELP, TERMS_HELP, PLAN_HELP, HOLIDAYS_HELP, RISKS_HELP, RESOURCES_HELP)
End Sub

Private Sub Describe(ByVal name As String, ByVal summary As String, ByVal arguments As Variant)
#If Mac Then
#Else
    ' Help is a nicety: its failure must not get in the way of opening a workbook.
    On Error Resume Next
    Application.MacroOptions Macro:="'" & ThisWorkbook.Name & "'!" & name, Description:=summary, _
        Category:="sanxl", ArgumentDescriptions:=arguments
#End If
End Sub
