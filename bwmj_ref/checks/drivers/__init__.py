"""Running a learner, wherever it lives. A driver never judges what it plays."""
