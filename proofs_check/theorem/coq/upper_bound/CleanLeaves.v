(* The paper's lemmas about the end of one epoch, whose estimates are all clean. *)

From Bwmj Require Export Survivors.

Definition close P δ α e := - (δ / 4) <= e - μ P α <= δ / 4.

Record clean_leaf P δ r leaf : Prop := {
  right_close : close P δ (hi (Leaf_interval leaf)) (Leaf_right_estimate leaf);
  left_close : r < width (Leaf_interval leaf) ->
    close P δ (lo (Leaf_interval leaf)) (Leaf_left_estimate leaf)
}.

(* What Find-Jumps can play in K: all of a wide interval, and the right end of a narrow one. *)
Definition can_play r K α := contains K α /\ (width K <= r -> α = hi K).

Section OneLeaf.
  Context {P : instance} (HP : valid P) {δ r : R} (Hδ : 0 < δ) (Hr : 0 < r).
  Context {leaf : Leaf} (Hsane : sane_leaf δ r leaf) (Hclean : clean_leaf P δ r leaf).
  Notation p := (payoff P).
  Notation K := (Leaf_interval leaf).
  Notation at_a := (Leaf_left_estimate leaf).
  Notation at_b := (Leaf_right_estimate leaf).

  Let within α : contains K α -> in_unit α.
  Proof. pose proof (leaf_inside _ _ _ Hsane). unfold contains, inside, in_unit in *. lra. Qed.

  Let ends : contains K (lo K) /\ contains K (hi K).
  Proof. pose proof (leaf_inside _ _ _ Hsane). unfold contains, inside in *. lra. Qed.

  Let means_between α : contains K α -> μ P (lo K) <= μ P α <= μ P (hi K).
  Proof.
    pose proof (leaf_inside _ _ _ Hsane). unfold contains, inside in *.
    split; apply (means_rise P HP); lra.
  Qed.

  (* An estimate that is at most δ/4 too high gives a reward that is, too. *)
  Let not_too_high α e : contains K α -> e <= μ P α + δ / 4 -> line p α * e <= u P α + δ / 4.
  Proof. intros Hα He. destruct (line_in_unit HP α (within α Hα)). unfold u. nra. Qed.

  Lemma peak_is_not_too_high : peak p leaf <= OPT P + δ / 4.
  Proof.
    destruct ends as [Hlo Hhi]. pose proof (u_le_OPT HP _ (within _ Hlo)).
    pose proof (u_le_OPT HP _ (within _ Hhi)). destruct (μ_in_unit HP _ (within _ Hlo)).
    pose proof (not_too_high _ at_a Hlo). pose proof (not_too_high _ at_b Hhi).
    destruct Hsane, Hclean. unfold close in *. apply Rmax_lub; lra.
  Qed.

  Lemma narrow_reward α : contains K α -> width K <= r -> u P α <= line p (hi K) * at_b + δ / 4 + r.
  Proof.
    intros Hα Hnarrow. destruct ends as [_ Hhi]. pose proof (means_between α Hα).
    destruct (line_in_unit HP _ (within _ Hhi)), (μ_in_unit HP _ (within _ Hα)).
    destruct (right_close _ _ _ _ Hclean), (slope_in_unit HP).
    assert (line p α <= line p (hi K) + r) by (unfold line, contains, width in *; nra).
    assert (line p (hi K) * μ P α <= line p (hi K) * at_b + δ / 4) by nra.
    unfold u. nra.
  Qed.

  Lemma wide_reward α : contains K α -> r < width K -> u P α <= line p α * at_a + 5 * δ / 4.
  Proof.
    intros Hα Hwide. pose proof (means_between α Hα). destruct (line_in_unit HP _ (within _ Hα)).
    destruct (right_close _ _ _ _ Hclean). pose proof (wide_rise _ _ _ Hsane Hwide).
    unfold u. nra.
  Qed.

  Lemma reward_is_below_peak α : r <= 3 * δ / 2 -> contains K α -> u P α - 7 * δ / 4 <= peak p leaf.
  Proof.
    intros Hside Hα. pose proof (narrow_reward α Hα). pose proof (wide_reward α Hα).
    pose proof (line_falls p
      (lo K) α at_a ltac:(apply slope_in_unit, HP) ltac:(apply Hα) ltac:(apply Hsane)).
    apply Rmax_Rle. lra.
  Qed.

  Lemma optimal_is_promising best α : best <= OPT P + δ / 4 -> optimal P α -> contains K α ->
    promising p δ r best leaf α.
  Proof.
    intros Hbest [_ Hoptimal] Hα. pose proof (narrow_reward α Hα). pose proof (wide_reward α Hα).
    pose proof (margin_bounds δ r Hδ Hr). split; [exact Hα|]. compare; lra.
  Qed.

  Lemma survivor_is_near_optimal best survivor α : OPT P - 7 * δ / 4 <= best ->
    is_set (promising p δ r best leaf) (Some survivor) -> can_play r survivor α ->
    gap P α <= 4 * δ + 2 * r.
  Proof.
    intros Hbest Hset [Hα Hplay]. pose proof (survivor_within _ _ _ _ _ _ Hset) as Hwithin.
    destruct Hset as [_ Hset], ends as [_ Hhi]. destruct (proj1 (Hset α) Hα) as [Hin Hpromising].
    specialize (Hset (hi K)). pose proof (means_between α Hin). unfold promising, gap in *.
    destruct Hclean as [Hright Hleft]. destruct Rle_dec as [Hnarrow | Hwide].
    - assert (α = hi K) as -> by (unfold contains, width in *; lra).
      pose proof (not_too_high _ at_b Hin). unfold close in *. clear Hset. lra.
    - pose proof (not_too_high _ at_a Hin). pose proof (margin_bounds δ r Hδ Hr).
      unfold close in *. clear Hset. lra.
  Qed.
End OneLeaf.

(* All that is later needed of an epoch's result. *)
Record clean_result P δ r (ls : list Leaf) result : Prop := {
  estimate_is_high : OPT P - 7 * δ / 4 <= EpochResult_optimum_estimate result;
  optimal_survive : forall α, optimal P α ->
    exists K, In K (EpochResult_survivors result) /\ contains K α;
  survivors_are_ordered : forall K, In K (EpochResult_survivors result) -> lo K <= hi K;
  survivors_are_near : forall K α, In K (EpochResult_survivors result) -> can_play r K α ->
    gap P α <= 4 * δ + 2 * r;
  fewer_jumps : Σ (jumps P) (EpochResult_survivors result) <= Σ (jumps P) (map Leaf_interval ls);
  fewer_intervals : IZR (size (EpochResult_survivors result)) <= IZR (size ls)
}.

Lemma concludes_cleanly P δ r ls result : valid P -> 0 < δ -> 0 < r <= 3 * δ / 2 ->
  (forall leaf, In leaf ls -> sane_leaf δ r leaf /\ clean_leaf P δ r leaf) ->
  (forall α, optimal P α -> exists leaf, In leaf ls /\ contains (Leaf_interval leaf) α) ->
  concludes (payoff P) δ r ls result -> clean_result P δ r ls result.
Proof.
  intros HP Hδ [Hr Hside] Hleaves Hheld (kept & Hkept & ->).
  set (best := largest (map (peak (payoff P)) ls)) in *.
  destruct (some_action_is_optimal HP) as [star Hstar], (Hheld _ Hstar)
    as (home & Hhome & Hcontains).
  assert (Hhigh : OPT P - 7 * δ / 4 <= best).
  { apply Rle_trans with (peak (payoff P) home); [|apply largest_bounds, Hhome].
    destruct (Hleaves _ Hhome), Hstar as [_ <-]. eapply reward_is_below_peak; eauto. }
  assert (Hlow : best <= OPT P + δ / 4).
  { subst best. clear - HP Hδ Hr Hleaves. induction ls as [|leaf ls IH]; simpl.
    - pose proof (largest_nonnegative (map (u P) (starts P))). unfold OPT. lra.
    - apply Rmax_lub; [|auto using in_cons].
      destruct (Hleaves leaf (in_eq _ _)). eapply peak_is_not_too_high; eauto. }
  constructor; simpl.
  - exact Hhigh.
  - intros α Hα. destruct (Hheld α Hα) as (leaf & Hleaf & Hin), (Hleaves _ Hleaf).
    apply (promising_survives Hkept leaf α Hleaf), optimal_is_promising; assumption.
  - intros K HK. destruct (survivor_origin Hkept K HK) as (leaf & _ & Hordered & _). exact Hordered.
  - intros K α HK Hα.
    destruct (survivor_origin Hkept K HK) as (leaf & Hleaf & Hset), (Hleaves _ Hleaf).
    eapply survivor_is_near_optimal; eauto.
  - apply (survivors_weigh_less Hkept).
    + intros leaf Hleaf. apply jumps_nonnegative, Hleaves, Hleaf.
    + intros leaf K Hset. apply survivor_within in Hset as [[Hlo _] Hhi].
      apply (rank_rises P) in Hlo, Hhi. unfold jumps. lra.
  - pose proof (survivors_weigh_less Hkept (fun _ => 1) ltac:(intros; lra) ltac:(intros; lra)) as H.
    rewrite Σ_map, !Σ_const in H. lra.
Qed.
