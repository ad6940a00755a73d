"""Feedback sources and the one run loop. All randomness lives here."""
