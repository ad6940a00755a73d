"""The paper's theorems in Coq, about code that is generated from the shipped Python.

These are in `coq/`:

- `statements/` has the model, the pseudocode, the two rules that allow other constants and
  rounding, and the theorems' statements.
- `code/` has the generated file, and the loops and numbers that it runs on.
- `specifications/` has for each function `f` a lemma `f_spec`, and from those that the shipped
  learner follows the pseudocode.
- `markets/` has the same for the reductions, and the corollaries.
- `mathematics/` has lists, laws, chances, the inequalities of Hoeffding, Pinsker and Ville, and
  irrationality.
- `upper_bound/`, `lower_bound/` and `zoom_plus/` have the proofs. Each file opens with its idea.
- `Examples.v` has the examples.
"""
