"""When activities start and finish, given how long each takes. It knows nothing of money."""
