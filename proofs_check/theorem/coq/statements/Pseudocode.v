(* The paper's Algorithms 1 to 3, one round at a time, with every choice that they leave open.

   In each round a learner picks a pending call of Find-Jumps, and an end of it that still lacks
   rounds. It may do so by any function of the outcomes so far. So it may search in any order, play
   the two ends of a call in turn, and even work on several calls at once. *)

From Coq Require Export Permutation.
From Bwmj Require Export Model.

Notation lo := Interval_left.
Notation hi := Interval_right.
Definition width K := hi K - lo K.
Definition contains K α := lo K <= α <= hi K.

(* Δⱼ = 1/2ʲ, and the N of epoch j. *)
Definition Δ (j : Z) := / powerRZ 2 j.
Definition batch_length T j : Z := Real.ceiling (8 / Δ j ^ 2 * ln (4 * IZR T ^ 2)).

(** * Find-Jumps *)

(* Each end of a call has had so many rounds. Its estimate is their total so far, divided by N. *)
Inductive side := Left | Right.
Record tally := make_tally { rounds : Z; estimate : R }.
Record call := make_call { span : Interval; depth : Z; at_left : tally; at_right : tally }.

Definition fresh k K := make_call K k (make_tally 0 0) (make_tally 0 0).
Definition end_of c e := match e with Left => lo (span c) | Right => hi (span c) end.
Definition tally_at c e := match e with Left => at_left c | Right => at_right c end.

(* The left end of a narrow interval is never played, so its estimate stays 0. *)
Definition lacks T j c e : Z :=
  match e with
  | Left => if Rle_dec (width (span c)) (1 / IZR T) then 0%Z else batch_length T j
  | Right => batch_length T j
  end - rounds (tally_at c e).

Definition sampled T j c e x :=
  let (k, mean) := tally_at c e in
  let more := make_tally (k + 1) (mean + x / IZR (batch_length T j)) in
  match e with
  | Left => make_call (span c) (depth c) more (at_right c)
  | Right => make_call (span c) (depth c) (at_left c) more
  end.

(* The lemmas speak of these events. *)
Inductive event :=
| Estimated (α e : R)
| Searched (K : Interval) (is_split : bool)
| Concluded (result : EpochResult).

(* What becomes of a call: the calls that take its place, a leaf, and an event once it is over. *)
Inductive continues T j (c : call) : list call -> list Leaf -> list event -> Prop :=
| waits e : (0 < lacks T j c e)%Z -> continues T j c [c] [] []
| splits (middle := (lo (span c) + hi (span c)) / 2) :
    (forall e, lacks T j c e = 0%Z) -> 1 / IZR T < width (span c) ->
    Δ j <= estimate (at_right c) - estimate (at_left c) ->
    continues T j c
      (map (fresh (depth c + 1))
         [make_Interval (lo (span c)) middle; make_Interval middle (hi (span c))])
      [] [Searched (span c) true]
| is_a_leaf :
    (forall e, lacks T j c e = 0%Z) ->
    width (span c) <= 1 / IZR T \/ estimate (at_right c) - estimate (at_left c) < Δ j ->
    continues T j c []
      [make_Leaf (span c) (estimate (at_left c)) (estimate (at_right c))] [Searched (span c) false].

(** * Optimistic-Shrink, with δ for Δⱼ, r for 1/T, and `best` for OPT(j) *)

Definition margin δ r := 2 * δ + 2 * r.

Definition promising p δ r best leaf α :=
  let K := Leaf_interval leaf in
  contains K α /\
  best <= if Rle_dec (width K) r then line p (hi K) * Leaf_right_estimate leaf + δ / 2 + r
          else line p α * Leaf_left_estimate leaf + margin δ r.

(* What is kept of a leaf is exactly the set of its promising actions. *)
Definition is_set (set : R -> Prop) (kept : option Interval) :=
  match kept with
  | Some K => lo K <= hi K /\ forall α, contains K α <-> set α
  | None => forall α, ~ set α
  end.

(** * RJI-OS *)

Definition peak p leaf :=
  Rmax (line p (lo (Leaf_interval leaf)) * Leaf_left_estimate leaf)
       (line p (hi (Leaf_interval leaf)) * Leaf_right_estimate leaf).

Definition only_some {A} (items : list (option A)) : list A :=
  flat_map (fun item => match item with Some value => [value] | None => [] end) items.

(* The result of an epoch is its leaves, OPT(j), and the survivors. *)
Definition concludes p δ r ls result :=
  let best := largest (map (peak p) ls) in
  exists kept,
    Forall2 (fun leaf => is_set (promising p δ r best leaf)) ls kept /\
    result = make_EpochResult ls best (only_some kept).

(* `finished` counts the calls of this epoch that are over. Each event is logged with its epoch. *)
Record state := make_state {
  epoch : Z; pending : list call; finished : Z; leaves : list Leaf; log : list (Z * event)
}.
Definition opening j live past_events := make_state j (map (fresh 1) live) 0 [] past_events.

(* The end e of the call c is played once, and gives the outcome x. *)
Inductive round T s c e x : state -> Prop :=
| one_round others new_calls new_leaves searched calls (c' := sampled T (epoch s) c e x)
    (estimated := if (lacks T (epoch s) c' e =? 0)%Z
                  then [Estimated (end_of c e) (estimate (tally_at c' e))] else []) :
    Permutation (pending s) (c :: others) -> (0 < lacks T (epoch s) c e)%Z ->
    continues T (epoch s) c' new_calls new_leaves searched ->
    Permutation calls (new_calls ++ others) ->
    round T s c e x
      (make_state (epoch s) calls (finished s + size searched) (leaves s ++ new_leaves)
         (map (pair (epoch s)) (searched ++ estimated) ++ log s)).

(* Once no call is pending, the next epoch opens with the survivors. *)
Inductive settles p T s : state -> Prop :=
| epoch_goes_on : pending s <> [] -> settles p T s s
| epoch_ends result : pending s = [] -> concludes p (Δ (epoch s)) (1 / IZR T) (leaves s) result ->
    settles p T s
      (opening (epoch s + 1) (EpochResult_survivors result) ((epoch s, Concluded result) :: log s)).

(* A learner's state and its two choices, after any outcomes. It knows only ℓ and T. *)
Record learner := {
  state_after : list R -> state; next_call : list R -> call; next_end : list R -> side
}.
Definition policy_of A : policy := fun past => end_of (next_call A past) (next_end A past).

Definition follows p T A :=
  state_after A [] = opening 1 [make_Interval 0 1] [] /\
  forall past x, Forall in_unit past -> in_unit x -> exists s,
    round T (state_after A past) (next_call A past) (next_end A past) x s /\
    settles p T s (state_after A (x :: past)).
