"""The command line. Only `actions` loads numerical libraries, and only when a command runs."""
