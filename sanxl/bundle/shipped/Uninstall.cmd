@echo off
setlocal DisableDelayedExpansion
set "here=%~dp0"
if not exist "%here%program\python.exe" goto no_python
rem Windows cannot delete the current folder.
cd /d "%SystemRoot%"
"%here%program\python.exe" -B -E -P -m sanxl.bundle.double_click uninstall
set status=%errorlevel%
if %status%==7 goto delete_python
pause
exit /b %status%

:no_python
echo Unzip the download, and double-click Uninstall in the new folder.
pause
exit /b 1

:delete_python
rem Python cannot delete itself.
rmdir /s /q "%here%program"
if exist "%here%program" goto not_deleted
echo sanxl has been removed. Your workbooks were not touched.
rem This file may still be open, and would then keep its folder, so it is moved out first.
rem It is all one line, because no further line could be read.
set "aside=%TEMP%\sanxl-uninstall.cmd"
move /y "%here%Uninstall.cmd" "%aside%" >nul & del "%aside%" & rmdir "%here%" 2>nul & pause & exit 0

:not_deleted
echo Some files are in use. Restart the computer, and delete the folder "%here%".
pause
exit /b 1
