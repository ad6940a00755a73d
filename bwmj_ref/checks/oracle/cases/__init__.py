"""What a learner is tried on: horizons, payoffs and feedback."""
