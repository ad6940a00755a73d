"""Proofs about the shipped code, checked by CrossHair. Run them with `python -m proofs_check`.

That fails unless all of this is so:

- Every path ran to its end, with no time-out or exception.
- Every hypothesis and conclusion is a bool or a lemma's statement, so that nothing is true by
  accident.
- For every conclusion, some rationals meet the hypotheses and reach it. So no obligation is empty.
- Every twin is refuted. A twin is a false version of an obligation, with a tighter constant or a
  missing hypothesis.
- Those rationals and counterexamples give the same result when they are run again without the
  solver.
- No obligation is missing, and those on which each one rests exist and form no cycle. It is not
  checked that their statements fit together.
"""
