"""The command line. It loads numerical libraries only when a command runs."""
