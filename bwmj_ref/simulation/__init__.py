"""Feedback sources, the one run loop, and runs on several cores."""
