@node -- "%~dp0just" %*
