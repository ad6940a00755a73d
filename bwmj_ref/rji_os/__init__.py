"""The paper's Algorithms 1 to 3, as pure functions on frozen values. Comments give its lines."""
