"""Running a user's function on solver terms, down every path."""
