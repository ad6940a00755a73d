"""Learners for a live loop."""

from bwmj_ref.online.in_money import Best
from bwmj_ref.online.learner import OnlineLearner
from bwmj_ref.online.money import Bidder, Pricer, Principal

__all__ = ["Best", "Bidder", "OnlineLearner", "Pricer", "Principal"]

for _public in (Best, Bidder, OnlineLearner, Pricer, Principal):
    _public.__module__ = __name__  # Pickles find a class by this name, whatever file it is in.
