"""From sheets to typed records. All guessing about layout happens here."""
