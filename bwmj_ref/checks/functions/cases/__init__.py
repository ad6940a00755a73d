"""The calls that a function is tested on, in doubles."""
