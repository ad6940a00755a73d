"""The paper's settings, each reduced to an instance, and its hard instances."""
