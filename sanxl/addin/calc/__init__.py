"""The LibreOffice Calc extension: building and installing it, and the process behind it."""
