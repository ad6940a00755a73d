"""The claims, each stated once as a pure predicate, and the monitors that check them in a run."""
