@echo off
setlocal DisableDelayedExpansion
if exist "%~dp0programa\python.exe" "%~dp0programa\python.exe" -m tarifas step start --folder "%~dp0." %*
if not exist "%~dp0programa\python.exe" echo Primero descomprima el programa: clic derecho en el archivo zip, "Extraer todo". Luego abra Empezar en la carpeta que resulta.
pause
exit %errorlevel%
