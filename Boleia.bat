@echo off
rem Double-click to open Boleia. The first time, it installs itself.
rem No accents here: cmd reads this file in the console's code page.
setlocal
title Boleia
if not exist "%~dp0run.py" goto zipped

rem Each is tried, because Windows has a "python" that only opens its shop.
set PYTHON=py -3
%PYTHON% -c "import sys" <nul >nul 2>&1
if %errorlevel%==0 goto open
set PYTHON=python
%PYTHON% -c "import sys" <nul >nul 2>&1
if %errorlevel%==0 goto open
set PYTHON=
set "OWN=%LocalAppData%\Programs\Python"
for /l %%V in (310,1,329) do if exist "%OWN%\Python%%V\python.exe" set PYTHON="%OWN%\Python%%V\python.exe"
if defined PYTHON goto open

echo Falta o Python. Instale o Python 3.14, "Windows installer (64-bit)", e abra de novo o Boleia.
echo Python is missing. Install Python 3.14, "Windows installer (64-bit)", and open Boleia again.
echo https://www.python.org/downloads/windows/
goto failed

:zipped
echo Extraia primeiro todo o ficheiro ZIP, e abra o Boleia na nova pasta.
echo Extract the whole ZIP file first, and open Boleia in the new folder.
goto failed

:open
%PYTHON% "%~dp0run.py" open %*
if not %errorlevel%==0 goto failed
exit /b 0

:failed
pause
exit /b 1
