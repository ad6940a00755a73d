"""Proofs about the shipped code, checked by CrossHair. Run them with `python -m proofs_check`."""
