(* The pseudocode one batch at a time, on the Python's own values. `Specifications.v` shows that the
   generated code makes these moves, and `Shipped.v` that they are rounds of `Pseudocode.v`. *)

From Bwmj Require Export ModelSpecifications.

(** * Find-Jumps, with δ for Δⱼ and r for 1/T *)

Definition fresh_call K := make_Call K 1 None.

Definition sampled_end r call :=
  let K := Call_interval call in
  if Rle_dec (width K) r then hi K else if Call_left_estimate call then hi K else lo K.

(* A call is given the estimate e at its `sampled_end`. *)
Inductive resumes (δ r e : R) : Call -> Call_or_Leaf_or_Split -> Prop :=
| narrow_leaf a b depth stored (K := make_Interval a b) :
    b - a <= r -> resumes δ r e (make_Call K depth stored) (is_Leaf (make_Leaf K 0 e))
| left_end a b depth (K := make_Interval a b) :
    r < b - a -> resumes δ r e (make_Call K depth None) (is_Call (make_Call K depth (Some e)))
| halved a b depth at_a (half := fun a b => make_Call (make_Interval a b) (depth + 1) None) :
    r < b - a -> δ <= e - at_a ->
    resumes δ r e (make_Call (make_Interval a b) depth (Some at_a))
      (is_Split (make_Split (half a ((a + b) / 2)) (half ((a + b) / 2) b)))
| wide_leaf a b depth at_a (K := make_Interval a b) :
    r < b - a -> e - at_a < δ ->
    resumes δ r e (make_Call K depth (Some at_a)) (is_Leaf (make_Leaf K at_a e)).

Definition new_calls outcome :=
  match outcome with
  | is_Call call => [call]
  | is_Leaf _ => []
  | is_Split halves => [Split_lower halves; Split_upper halves]
  end.
Definition new_leaves outcome := match outcome with is_Leaf leaf => [leaf] | _ => [] end.

(** * RJI-OS *)

(* What Optimistic-Shrink needs of a leaf. *)
Definition shrinkable leaf :=
  lo (Leaf_interval leaf) <= hi (Leaf_interval leaf) /\ 0 <= Leaf_left_estimate leaf.

(* The state, with lists for its stacks. The latest leaf is first. *)
Record position := make_position { number : Z; top : Call; below : list Call; found : list Leaf }.

Definition first_in j K others := make_position j (fresh_call K) (map fresh_call others) [].
Definition first_position := first_in 1 (make_Interval 0 1) [].

Definition epoch_at p T j := make_Epoch j (Δ j) (1 / IZR T) p.

(* The pending calls may come in any order. *)
Inductive moves p T (c : position) (e : R) : Step -> position -> Prop :=
| goes_on outcome call calls :
    resumes (Δ (number c)) (1 / IZR T) e (top c) outcome ->
    Permutation (call :: calls) (new_calls outcome ++ below c) ->
    moves p T c e (make_Step (epoch_at p T (number c)) (top c) e outcome None)
      (make_position (number c) call calls (new_leaves outcome ++ found c))
| ends_epoch leaf result K others :
    resumes (Δ (number c)) (1 / IZR T) e (top c) (is_Leaf leaf) -> below c = [] ->
    concludes p (Δ (number c)) (1 / IZR T) (rev (leaf :: found c)) result ->
    EpochResult_survivors result = K :: others ->
    moves p T c e (make_Step (epoch_at p T (number c)) (top c) e (is_Leaf leaf) (Some result))
      (first_in (number c + 1) K others).

(* The epoch can end with this leaf: Optimistic-Shrink applies, and something survives it. *)
Definition can_end p T c e := forall leaf,
  resumes (Δ (number c)) (1 / IZR T) e (top c) (is_Leaf leaf) ->
  Forall shrinkable (leaf :: found c) /\
  forall result, concludes p (Δ (number c)) (1 / IZR T) (rev (leaf :: found c)) result ->
    EpochResult_survivors result <> [].

(** * The Python values of a position *)

Definition state_at p T c :=
  make_State (epoch_at p T (number c)) (make_Stack (top c) (stacked (below c)))
    (stacked (found c)).

Definition learner_at p T c :=
  make_RjiOs T (state_at p T c)
    (make_Play (sampled_end (1 / IZR T) (top c)) (batch_length T (number c))).
