Attribute VB_Name = "State"
' What the add-in remembers between calls.
Option Explicit
Option Private Module

' Whether a button's macro is running.
Public IsBusy As Boolean

' Why the server for the worksheet functions did not start, and when.
Public ServerFailure As String
Public ServerFailedAt As Date

' Changes after every edit and every recalculation. Empty while events are not being heard.
Public Revision As String
