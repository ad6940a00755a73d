"""The proof engine, for the project's own obligations and for users' functions alike."""
