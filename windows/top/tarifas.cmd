@"%~dp0programa\python.exe" -m tarifas %*
