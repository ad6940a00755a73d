"""Judging a run that was recorded, as a trace or a table."""
