(* RJI-OS as people write it: `Pseudocode.v` with other constants, shared estimates, and rounding.

   An end of an interval is the number that is played there, so an end is always played as one
   number, and 0 and 1 as themselves. The estimates are the exact means of the outcomes, and OPT(j)
   their exact maximum: what a learner loses in adding them up counts towards the error η. *)

From Coq Require Export Relation_Operators.
From Bwmj Require Export Pseudocode.

(* `Tuning` is the record in rji_os/tuning.py. Its fields are batch, wide, narrow and shared. *)
Definition nominal_length k T j : Z :=
  Real.ceiling (Tuning_batch k / Δ j ^ 2 * ln (4 * IZR T ^ 2)).

(* `roughness` is 0 for exact arithmetic, and 1 for a learner that rounds. Whether an interval is
   narrow depends on that interval alone, so the same test is never answered in two ways. *)
Record rule := {
  tuning : Tuning; horizon : Z; roughness : Z;
  length_in : Z -> Z;          (* The N of each epoch. *)
  narrow : Interval -> bool;
  ε : R;                       (* The error of a midpoint, and of a width against 1/T. *)
  η : R                        (* The error of a test for a split or for survival, and of a cut. *)
}.
Definition tick Q := 1 / IZR (horizon Q).

(* How large the errors may be. With no roughness there are none. *)
Record allowed (Q : rule) : Prop := {
  horizon_positive : (1 <= horizon Q)%Z;
  roughness_is_a_bit : (0 <= roughness Q <= 1)%Z;
  lengths_are_close : forall j, (1 <= length_in Q j /\
    Z.abs (length_in Q j - nominal_length (tuning Q) (horizon Q) j) <= roughness Q)%Z;
  widths_are_close : forall K,
    if narrow Q K then width K <= tick Q + ε Q else tick Q - ε Q < width K;
  ε_is_small : 0 <= ε Q <= IZR (roughness Q) * tick Q / 4;
  η_is_small : 0 <= η Q /\
    (ε Q + η Q) ^ 2 * IZR (horizon Q) * ln (4 * IZR (horizon Q) ^ 2) <= IZR (roughness Q) / 8
}.

Definition exactly k T := {|
  tuning := k; horizon := T; roughness := 0; length_in := nominal_length k T;
  narrow K := if Rle_dec (width K) (1 / IZR T) then true else false; ε := 0; η := 0
|}.

(** * Find-Jumps *)

Definition wants Q j c e : Z :=
  match e with
  | Left => if narrow Q (span c) then 0%Z else length_in Q j
  | Right => length_in Q j
  end - rounds (tally_at c e).

Definition with_tally c e t :=
  match e with
  | Left => make_call (span c) (depth c) t (at_right c)
  | Right => make_call (span c) (depth c) (at_left c) t
  end.

Inductive proceeds Q j (c : call) : list call -> list Leaf -> list event -> Prop :=
| still_waits e : (0 < wants Q j c e)%Z -> proceeds Q j c [c] [] []
| is_halved middle :
    (forall e, wants Q j c e = 0%Z) -> narrow Q (span c) = false ->
    Δ j - η Q <= estimate (at_right c) - estimate (at_left c) ->
    contains (span c) middle -> Rabs (middle - (lo (span c) + hi (span c)) / 2) <= ε Q ->
    proceeds Q j c
      (map (fresh (depth c + 1))
         [make_Interval (lo (span c)) middle; make_Interval middle (hi (span c))])
      [] [Searched (span c) true]
| is_not_halved :
    (forall e, wants Q j c e = 0%Z) ->
    narrow Q (span c) = true \/ estimate (at_right c) - estimate (at_left c) < Δ j + η Q ->
    proceeds Q j c []
      [make_Leaf (span c) (estimate (at_left c)) (estimate (at_right c))] [Searched (span c) false].

(** * Optimistic-Shrink *)

Definition hope Q p j leaf α :=
  let K := Leaf_interval leaf in
  if narrow Q K
  then line p (hi K) * Leaf_right_estimate leaf + Tuning_narrow (tuning Q) * Δ j + tick Q
  else line p α * Leaf_left_estimate leaf + Tuning_wide (tuning Q) * Δ j + 2 * tick Q.

(* An action must be kept if its hope passes OPT(j) by η, and may be if it falls short by η at
   most. What is kept lies within the leaf, and a narrow leaf is kept whole or not at all. *)
Definition shrinks Q p j best leaf (kept : option Interval) :=
  let K := Leaf_interval leaf in
  (forall α, contains K α -> best + η Q <= hope Q p j leaf α ->
     exists K', kept = Some K' /\ contains K' α) /\
  forall K', kept = Some K' ->
    (lo K <= lo K' <= hi K' /\ hi K' <= hi K) /\ (narrow Q K = true -> K' = K) /\
    forall α, contains K' α -> best - η Q <= hope Q p j leaf α.

(** * RJI-OS *)

Definition sums_up Q p j ls result :=
  let best := largest (map (peak p) ls) in
  exists kept,
    Forall2 (shrinks Q p j best) ls kept /\ result = make_EpochResult ls best (only_some kept).

(* The end e of the pending call c still wants rounds. It gets the tally t, and the call goes on. *)
Inductive updates Q s c e t (estimated : list event) : state -> Prop :=
| one_update others new_calls new_leaves searched calls :
    Permutation (pending s) (c :: others) -> (0 < wants Q (epoch s) c e)%Z ->
    proceeds Q (epoch s) (with_tally c e t) new_calls new_leaves searched ->
    Permutation calls (new_calls ++ others) ->
    updates Q s c e t estimated
      (make_state (epoch s) calls (finished s + size searched) (leaves s ++ new_leaves)
         (map (pair (epoch s)) (searched ++ estimated) ++ log s)).

(* That end is played once, and gives the outcome x. *)
Definition plays Q s c e x :=
  let t := make_tally (rounds (tally_at c e) + 1)
             (estimate (tally_at c e) + x / IZR (length_in Q (epoch s))) in
  updates Q s c e t
    (if (wants Q (epoch s) c e =? 1)%Z then [Estimated (end_of c e) (estimate t)] else []).

(* With shared estimates, an end may instead take one that this epoch has made at its action. *)
Definition reuses Q s s' := Tuning_shared (tuning Q) = true /\ exists c e v,
  In (epoch s, Estimated (end_of c e) v) (log s) /\
  updates Q s c e (make_tally (length_in Q (epoch s)) v) [] s'.

Inductive moves_on Q p s : state -> Prop :=
| calls_remain : pending s <> [] -> moves_on Q p s s
| next_epoch result : pending s = [] -> sums_up Q p (epoch s) (leaves s) result ->
    moves_on Q p s
      (opening (epoch s + 1) (EpochResult_survivors result) ((epoch s, Concluded result) :: log s)).

(* Each round is one play, then any number of reuses, and then perhaps the end of the epoch. *)
Definition obeys Q p A :=
  state_after A [] = opening 1 [make_Interval 0 1] [] /\
  forall past x, Forall in_unit past -> in_unit x -> exists s s',
    plays Q (state_after A past) (next_call A past) (next_end A past) x s /\
    clos_refl_trans_n1 state (reuses Q) s s' /\ moves_on Q p s' (state_after A (x :: past)).
