"""Tests, proofs and run-time contracts for a user's own Optimistic-Shrink or Find-Jumps."""
