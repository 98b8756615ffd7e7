"""The SAN worksheet functions: one implementation for Excel and for headless runs."""
