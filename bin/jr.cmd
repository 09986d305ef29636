@node -- "%~dp0jr.js" %*
