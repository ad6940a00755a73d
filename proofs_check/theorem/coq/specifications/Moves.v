(* The rule one batch at a time, on the Python's own values. `Specifications.v` shows that the
   generated code makes these moves, and `Shipped.v` that they are rounds of `Rule.v`. *)

From Bwmj Require Export ModelSpecifications Rule.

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
Inductive moves k p T (c : position) (e : R) : Step -> position -> Prop :=
| goes_on outcome call calls :
    resumes (Δ (number c)) (1 / IZR T) e (top c) outcome ->
    Permutation (call :: calls) (new_calls outcome ++ below c) ->
    moves k p T c e (make_Step (epoch_at p T (number c)) (top c) e outcome None)
      (make_position (number c) call calls (new_leaves outcome ++ found c))
| ends_epoch leaf result K others :
    resumes (Δ (number c)) (1 / IZR T) e (top c) (is_Leaf leaf) -> below c = [] ->
    sums_up (exactly k T) p (number c) (rev (leaf :: found c)) result ->
    EpochResult_survivors result = K :: others ->
    moves k p T c e (make_Step (epoch_at p T (number c)) (top c) e (is_Leaf leaf) (Some result))
      (first_in (number c + 1) K others).

(* The epoch can end with this leaf: Optimistic-Shrink applies, and something survives it. *)
Definition can_end k p T c e := forall leaf,
  resumes (Δ (number c)) (1 / IZR T) e (top c) (is_Leaf leaf) ->
  Forall shrinkable (leaf :: found c) /\
  forall result, sums_up (exactly k T) p (number c) (rev (leaf :: found c)) result ->
    EpochResult_survivors result <> [].

(* A batch makes its own move. While the epoch lasts, a learner that shares may go on with estimates
   that are `known`. The latest of those steps is first. *)
Inductive batch_moves k p T known c e (played : Step) : list Step -> position -> Prop :=
| own_move c' : moves k p T c e played c' -> batch_moves k p T known c e played [] c'
| shared_move reused c' v s c'' : batch_moves k p T known c e played reused c' ->
    number c' = number c -> Tuning_shared k = true ->
    In (make_Known (sampled_end (1 / IZR T) (top c')) v) known -> moves k p T c' v s c'' ->
    batch_moves k p T known c e played (s :: reused) c''.

Lemma moves_number {k p T c e s c'} : moves k p T c e s c' ->
  number c' = if Step_result s then (number c + 1)%Z else number c.
Proof. now intros []. Qed.

Lemma batch_number {k p T known c e played reused c'} :
  batch_moves k p T known c e played reused c' ->
  number c' = if Step_result (hd played reused) then (number c + 1)%Z else number c.
Proof. intros [? Hmoves | ? ? ? ? ? _ <- _ _ Hmoves]; exact (moves_number Hmoves). Qed.

(* This falls with each move within an epoch, so long as the first call is less than B deep. *)
Definition effort B call :=
  IZR ((if Call_left_estimate call then 3 else 4) * 3 ^ Z.max 0 (B - Call_depth call)).
Definition effort_left B c := Z.to_nat (Real.ceiling (Σ (effort B) (top c :: below c))).

Lemma moves_take_effort {k p T c e s c'} B : moves k p T c e s c' -> Step_result s = None ->
  (Call_depth (top c) < B)%Z -> (effort_left B c' < effort_left B c)%nat.
Proof.
  intros [outcome call calls Hresumes Horder|] Hnone Hdepth; [|easy]. unfold effort_left.
  cbn [top below].
  assert (Hpower : forall d, (0 < 3 ^ Z.max 0 d)%Z) by (intros; apply Z.pow_pos_nonneg; lia).
  assert (Hsign : 0 <= Σ (effort B) (call :: calls)).
  { apply Σ_nonnegative. intros [? d stored] _. apply IZR_le. specialize (Hpower (B - d)%Z).
    cbn [Call_left_estimate Call_depth]. destruct stored; lia. }
  assert (Hless : Σ (effort B) (call :: calls) + 1 <= Σ (effort B) (top c :: below c)).
  { rewrite Horder, Σ_app. cbn [Σ].
    enough (Σ (effort B) (new_calls outcome) + 1 <= effort B (top c)) by lra. clear Horder Hnone.
    pose proof (Hpower (B - Call_depth (top c))%Z).
    specialize (Hpower (B - (Call_depth (top c) + 1))%Z).
    assert (3 ^ Z.max 0 (B - Call_depth (top c)) = 3 * 3 ^ Z.max 0 (B - (Call_depth (top c) + 1)))%Z
      by (rewrite <- Z.pow_succ_r by lia; f_equal; lia).
    destruct Hresumes as [? ? ? [] | | |]; try subst half; unfold effort;
      cbn [new_calls Σ Split_lower Split_upper Call_left_estimate Call_depth] in *;
      rewrite <- !plus_IZR; apply IZR_le; lia. }
  pose proof (ceiling_spec (Σ (effort B) (call :: calls))).
  pose proof (ceiling_spec (Σ (effort B) (top c :: below c))).
  apply Z2Nat.inj_lt; [apply le_IZR | apply le_IZR | apply lt_IZR]; lra.
Qed.

(** * The Python values of a position *)

Definition state_at p T c :=
  make_State (epoch_at p T (number c)) (make_Stack (top c) (stacked (below c)))
    (stacked (found c)).

Definition learner_at k p T c (known : list Known) :=
  make_RjiOs T (state_at p T c)
    (make_Play (sampled_end (1 / IZR T) (top c)) (nominal_length k T (number c))) k (stacked known).
