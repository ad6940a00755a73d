"""The saved state of a live learner."""
