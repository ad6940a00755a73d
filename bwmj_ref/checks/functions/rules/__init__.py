"""What one call must do. Tests, proofs and contracts all run these same rules."""
