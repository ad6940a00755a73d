"""Learners for a live loop."""

from bwmj_ref.online.learner import OnlineLearner

__all__ = ["OnlineLearner"]

OnlineLearner.__module__ = __name__  # Pickles find the class by this name, whatever file it is in.
