(* The problem: instances, laws of outcomes, and regret. No file in this folder has a proof.

   Reading Coq: `f x y` is f(x, y), and `A -> B -> C` is "if A and B, then C". `x :: earlier` is a
   list with x in front; a list of outcomes has the latest first. Z is the integers, and IZR makes
   one a real. A call that may raise gives `Some result` or `None`, and `let?` passes a `None` on.
   The names in `Names.v` are the shipped Python's, translated: `claims.play_gap` is that function
   of claims.py, `Step_result s` is `s.result`, and `is_Leaf x` is x as a Leaf in a union. An
   argument in braces, {L}, is passed on unseen. *)

From Bwmj Require Export Names.

Definition in_unit (x : R) := 0 <= x <= 1.
Definition size {A} (items : list A) : Z := Z.of_nat (length items).
Definition largest (xs : list R) := fold_right Rmax 0 xs.
Fixpoint Σ {A} (f : A -> R) (items : list A) : R :=
  match items with [] => 0 | item :: rest => f item + Σ f rest end.

(** * Instances *)

Definition line (p : Payoff) α := Payoff_at_zero p - Payoff_slope p * α.
Definition falls p := 0 <= line p 1 < line p 0 /\ line p 0 <= 1.

(* A linear payoff, each action's mean outcome, and where the n pieces start. *)
Record instance := { payoff : Payoff; μ : R -> R; starts : list R }.
Definition u P α := line (payoff P) α * μ P α.
Definition n P := size (starts P).
Definition OPT P := largest (map (u P) (starts P)).

Record valid (P : instance) : Prop := {
  payoff_falls : falls (payoff P);
  means_in_unit : forall α, in_unit α -> in_unit (μ P α);
  starts_in_unit : Forall in_unit (starts P);
  means_rise : forall α β, 0 <= α <= β -> β <= 1 -> μ P α <= μ P β;
  means_are_steps : forall α, in_unit α -> exists s, In s (starts P) /\ s <= α /\ μ P s = μ P α
}.

(** * Laws *)

(* A law on [0, 1] is given by its expectation: `draw f` is the mean of f(x). Only one thing is
   asked of it, which is true of every law with the mean m: if f lies below a line, then its
   expectation lies below that line's value at m. *)
Definition has_mean (draw : (R -> R) -> R) (m : R) := forall f a b,
  (forall x, in_unit x -> f x <= a + b * x) -> draw f <= a + b * m.

(* The law of a round may depend on the outcomes so far, so long as its mean is μ(α). *)
Definition world := list R -> R -> (R -> R) -> R.
Definition fits P (W : world) := forall past α, in_unit α -> has_mean (W past α) (μ P α).

(* A finite law is a list of pairs (probability, value), and `E d` is its expectation. *)
Definition law (A : Type) := list (R * A).
Definition E {A} (d : law A) (f : A -> R) := Σ (fun '(p, x) => p * f x) d.
Definition is_law {A} (allowed : A -> Prop) (d : law A) :=
  Forall (fun '(p, x) => 0 <= p /\ allowed x) d /\ E d (fun _ => 1) = 1.
Definition coin (p : R) : law R := [(p, 1); (1 - p, 0)].

(** * Regret *)

(* A policy picks an action from the outcomes so far. As in the paper, it is deterministic. *)
Definition policy := list R -> R.
Definition stays_in_unit (π : policy) := forall past, in_unit (π past).

Fixpoint regret P (π : policy) (past : list R) : R :=
  match past with [] => 0 | _ :: earlier => OPT P - u P (π earlier) + regret P π earlier end.

(* The expectation of f after so many more rounds. *)
Fixpoint expected (W : world) (π : policy) (more : nat) (past : list R) (f : list R -> R) : R :=
  match more with
  | O => f past
  | S fewer => W past (π past) (fun x => expected W π fewer (x :: past) f)
  end.

Definition expected_regret P W π (T : Z) := expected W π (Z.to_nat T) [] (regret P π).
