@echo off
setlocal DisableDelayedExpansion
if not exist "%~dp0program\python.exe" goto still_zipped
"%~dp0program\python.exe" -B -E -P -m sanxl.bundle.double_click install
set status=%errorlevel%
echo.
pause
exit /b %status%

:still_zipped
echo Unzip the download first: right-click the zip file, and choose Extract All.
echo Then double-click Install in the new folder.
pause
exit /b 1
