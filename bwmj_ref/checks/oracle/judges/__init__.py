"""Whether plays are right, at each level. A judge never runs a learner."""
