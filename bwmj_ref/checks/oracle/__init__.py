"""Judging another implementation of RJI-OS, live or from a recording."""
