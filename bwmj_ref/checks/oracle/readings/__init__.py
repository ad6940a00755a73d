"""Following plays as runs of the pseudocode, which is how level `steps` decides."""
