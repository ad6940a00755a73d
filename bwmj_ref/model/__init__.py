"""Numbers, intervals, payoffs, instances and the learner interface."""
