Attribute VB_Name = "Descriptions"
' Gives the function wizard its help. The build fills in the texts from function_help.py.
Option Explicit
Option Private Module

Public Sub DescribeFunctions()
    ' (each function)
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
