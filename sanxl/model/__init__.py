"""What a project is. Everything here is frozen, and valid by construction."""
