"""Naming the rule that a wrong play breaks. That it is wrong has been decided before."""
