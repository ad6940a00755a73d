(* What survives an epoch, on any feedback. The leaf that attains OPT(j) always does. *)

From Bwmj Require Export Instances.

(* All that the later proofs use of Optimistic-Shrink's margin. *)
Lemma margin_bounds δ r : 0 < δ -> 0 < r -> 3 * δ / 2 <= margin δ r <= 2 * δ + 2 * r.
Proof. unfold margin. lra. Qed.

Record sane_leaf δ r leaf : Prop := {
  leaf_inside : inside (Leaf_interval leaf);
  leaf_estimates : 0 <= Leaf_left_estimate leaf /\ 0 <= Leaf_right_estimate leaf;
  narrow_left : width (Leaf_interval leaf) <= r -> Leaf_left_estimate leaf = 0;
  wide_rise :
    r < width (Leaf_interval leaf) -> Leaf_right_estimate leaf - Leaf_left_estimate leaf < δ
}.

Section Survivors.
  Context {set : Leaf -> R -> Prop} {ls : list Leaf} {kept : list (option Interval)}.
  Notation shrunk := (Forall2 (fun leaf => is_set (set leaf)) ls kept).

  Lemma survivor_origin (Hkept : shrunk) K : In K (only_some kept) ->
    exists leaf, In leaf ls /\ is_set (set leaf) (Some K).
  Proof.
    induction Hkept as [|leaf [K'|] ? ? Hleaf _ IH]; simpl; [easy | intros [<- | HK] | intros HK];
      [exists leaf; auto | destruct (IH HK) as (? & ? & ?); eauto ..].
  Qed.

  Lemma promising_survives (Hkept : shrunk) leaf α : In leaf ls -> set leaf α ->
    exists K, In K (only_some kept) /\ contains K α.
  Proof.
    intros Hin Hα. induction Hkept as [|? first ? ? Hleaf _ IH]; [easy|].
    destruct Hin as [-> | Hin].
    - destruct first as [K|]; [exists K | now apply Hleaf in Hα]. split; [left|apply Hleaf]; auto.
    - destruct (IH Hin) as (K & HK & Hcontains). exists K. split; [apply in_or_app|]; auto.
  Qed.

  Lemma survivors_weigh_less (Hkept : shrunk) (weight : Interval -> R) :
    (forall leaf, In leaf ls -> 0 <= weight (Leaf_interval leaf)) ->
    (forall leaf K, is_set (set leaf) (Some K) -> weight K <= weight (Leaf_interval leaf)) ->
    Σ weight (only_some kept) <= Σ weight (map Leaf_interval ls).
  Proof.
    intros Hsign Hless. induction Hkept as [|leaf first ? ? Hleaf _ IH]; simpl; [lra|].
    specialize (IH (fun leaf H => Hsign leaf (or_intror H))). specialize (Hsign leaf (in_eq _ _)).
    destruct first as [K|]; simpl; [specialize (Hless leaf K Hleaf)|]; lra.
  Qed.
End Survivors.

Lemma survivor_within p δ r best leaf K : is_set (promising p δ r best leaf) (Some K) ->
  lo (Leaf_interval leaf) <= lo K <= hi K /\ hi K <= hi (Leaf_interval leaf).
Proof.
  intros [Hordered Hset]. unfold promising, contains in Hset.
  pose proof (Hset (lo K)). pose proof (Hset (hi K)). lra.
Qed.

Section Peak.
  Context {p : Payoff} {δ r : R} (Hp : falls p) (Hδ : 0 < δ) (Hr : 0 < r).

  Lemma peak_nonnegative leaf : sane_leaf δ r leaf -> 0 <= peak p leaf.
  Proof.
    intros [Hinside Hestimates _ _]. apply Rmax_Rle. left. apply Rmult_le_pos; [|apply Hestimates].
    apply (falling_line _ _ Hp). unfold inside, in_unit in *. lra.
  Qed.

  Lemma peak_is_promising leaf : sane_leaf δ r leaf ->
    promising p δ r (peak p leaf) leaf (lo (Leaf_interval leaf)).
  Proof.
    destruct leaf as [[a b] at_a at_b]. intros [Hinside [Ha Hb] Hnarrow Hwide].
    pose proof (margin_bounds δ r Hδ Hr). unfold promising, contains, peak, inside in *. simpl in *.
    destruct (falling_line p b Hp) as [? ?]; [split; lra|]. split; [lra|].
    compare; apply Rmax_lub; [rewrite Hnarrow by lra; nra | lra | lra |].
    pose proof (line_falls p a b at_a ltac:(apply falling_slope, Hp) ltac:(lra) Ha).
    specialize (Hwide ltac:(lra)). nra.
  Qed.

  Lemma something_survives ls result : ls <> [] -> Forall (sane_leaf δ r) ls ->
    concludes p δ r ls result -> EpochResult_survivors result <> [].
  Proof.
    rewrite Forall_forall. intros Hsome Hleaves (kept & Hkept & ->).
    destruct (largest_attained (peak p) ls) as (best & Hbest & Hpeak); auto using peak_nonnegative.
    rewrite <- Hpeak in Hkept.
    destruct (promising_survives Hkept best _ Hbest (peak_is_promising _ (Hleaves _ Hbest)))
      as (K & HK & _).
    simpl. destruct (only_some kept); easy.
  Qed.
End Peak.
