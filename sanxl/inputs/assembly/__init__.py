"""From typed records to a Project. Nothing here knows what format they came from."""
