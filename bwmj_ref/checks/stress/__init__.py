"""The search for the instance on which a learner loses most, and a gate on that loss."""
