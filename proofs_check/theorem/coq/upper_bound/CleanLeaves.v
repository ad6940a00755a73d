(* The lemmas about the end of one epoch, whose estimates are all clean. *)

From Bwmj Require Export Survivors.

Definition close Q P j α e := - reach Q j <= e - μ P α <= reach Q j.

Record clean_leaf Q P j leaf : Prop := {
  right_close : close Q P j (hi (Leaf_interval leaf)) (Leaf_right_estimate leaf);
  left_close : narrow Q (Leaf_interval leaf) = false ->
    close Q P j (lo (Leaf_interval leaf)) (Leaf_left_estimate leaf)
}.

Section OneLeaf.
  Set Default Proof Using "All".
  Context {Q : rule} {P : instance} (HP : valid P) (HQ : allowed Q) (Hcovered : covered (tuning Q)).
  Context {j : Z} {leaf : Leaf} (Hsane : sane_leaf Q j leaf) (Hclean : clean_leaf Q P j leaf).
  Notation p := (payoff P).
  Notation ρ := (radius (tuning Q)).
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

  Let signs : 0 <= reach Q j /\ 0 < Δ j /\ 0 < tick Q /\ 0 <= ε Q /\ 0 <= η Q.
  Proof.
    destruct (right_close _ _ _ _ Hclean). split; [lra|].
    auto using Δ_pos, tick_positive, errors_positive.
  Qed.

  (* An estimate that is too high by at most the reach gives a reward that is, too. *)
  Let not_too_high α e : contains K α -> e <= μ P α + reach Q j ->
    line p α * e <= u P α + reach Q j.
  Proof. intros Hα He. destruct (line_in_unit HP α (within α Hα)). unfold u. nra. Qed.

  Lemma peak_is_not_too_high : peak p leaf <= OPT P + reach Q j.
  Proof.
    destruct ends as [Hlo Hhi]. pose proof (u_le_OPT HP _ (within _ Hlo)).
    pose proof (u_le_OPT HP _ (within _ Hhi)). destruct (μ_in_unit HP _ (within _ Hlo)).
    pose proof (not_too_high _ at_a Hlo). pose proof (not_too_high _ at_b Hhi).
    pose proof (narrow_left _ _ _ Hsane) as Hzero. pose proof Hclean as [Hright Hleft].
    unfold close in *. apply Rmax_lub; [|lra].
    destruct (narrow Q K); [specialize (Hzero eq_refl) | specialize (Hleft eq_refl)]; lra.
  Qed.

  Lemma reward_is_estimated α : contains K α ->
    u P α <= reach Q j + if narrow Q K then line p (hi K) * at_b + (tick Q + ε Q)
                         else line p α * at_a + (Δ j + η Q).
  Proof.
    intros Hα. destruct ends as [_ Hhi]. pose proof (means_between α Hα).
    pose proof (widths_are_close Q HQ K). pose proof (wide_rise _ _ _ Hsane) as Hrise.
    destruct (right_close _ _ _ _ Hclean). unfold u. destruct (narrow Q K).
    - destruct (line_in_unit HP _ (within _ Hhi)), (μ_in_unit HP _ (within _ Hα)),
        (slope_in_unit HP).
      assert (line p α <= line p (hi K) + (tick Q + ε Q))
        by (unfold line, contains, width in *; nra).
      assert (line p (hi K) * μ P α <= line p (hi K) * at_b + reach Q j) by nra. nra.
    - destruct (line_in_unit HP _ (within _ Hα)). specialize (Hrise eq_refl). nra.
  Qed.

  Lemma reward_is_below_peak α : tick Q <= Δ j -> contains K α ->
    u P α - (1 + ρ) * Δ j <= peak p leaf.
  Proof.
    intros Hside Hα. pose proof (reward_is_estimated α Hα).
    pose proof (line_falls p
      (lo K) α at_a ltac:(apply slope_in_unit, HP) ltac:(apply Hα) ltac:(apply Hsane)).
    apply Rmax_Rle. unfold reach in *. destruct (narrow Q K); lra.
  Qed.

  Lemma optimal_is_promising best α : best <= OPT P + reach Q j -> optimal P α -> contains K α ->
    best + η Q <= hope Q p j leaf α.
  Proof.
    intros Hbest [_ Hoptimal] Hα%reward_is_estimated.
    destruct (covered_suits _ Hcovered) as [_ _ [Hnarrow Hwide]].
    apply (Rmult_le_compat_r (Δ j)) in Hnarrow, Hwide; try lra.
    unfold hope, reach in *. destruct (narrow Q K); lra.
  Qed.

  Lemma survivor_is_near_optimal best survivor α : OPT P - (1 + ρ) * Δ j <= best ->
    shrinks Q p j best leaf (Some survivor) -> can_play Q survivor α ->
    gap P α <= gap_factor (tuning Q) * Δ j + 2 * tick Q.
  Proof.
    intros Hbest [_ Hkept] [Hα Hplay]. destruct (Hkept _ eq_refl) as (Hwithin & Hwhole & Hhope).
    specialize (Hhope α Hα). assert (Hin : contains K α) by (unfold contains in *; lra).
    pose proof (means_between α Hin). pose proof Hclean as [Hright Hleft].
    pose proof (Rmax_l (Tuning_wide (tuning Q)) (Tuning_narrow (tuning Q))) as Hwide.
    pose proof (Rmax_r (Tuning_wide (tuning Q)) (Tuning_narrow (tuning Q))) as Hnarrow.
    apply (Rmult_le_compat_r (Δ j)) in Hnarrow, Hwide; try lra.
    unfold hope, gap, gap_factor, close in *. destruct (narrow Q K) eqn:Hkind.
    - rewrite (Hwhole eq_refl) in Hplay. rewrite (Hplay Hkind) in *.
      pose proof (not_too_high _ at_b Hin). unfold reach in *. lra.
    - specialize (Hleft eq_refl). pose proof (not_too_high _ at_a Hin). unfold reach in *. lra.
  Qed.
End OneLeaf.

(* All that is later needed of an epoch's result. *)
Record clean_result Q P j (ls : list Leaf) result : Prop := {
  estimate_is_high : OPT P - (1 + radius (tuning Q)) * Δ j <= EpochResult_optimum_estimate result;
  optimal_survive : forall α, optimal P α ->
    exists K, In K (EpochResult_survivors result) /\ contains K α;
  survivors_are_near : forall K α, In K (EpochResult_survivors result) -> can_play Q K α ->
    gap P α <= gap_factor (tuning Q) * Δ j + 2 * tick Q;
  fewer_jumps : Σ (jumps P) (EpochResult_survivors result) <= Σ (jumps P) (map Leaf_interval ls);
  fewer_intervals : IZR (size (EpochResult_survivors result)) <= IZR (size ls)
}.

Lemma sums_up_cleanly Q P j ls result : valid P -> allowed Q -> covered (tuning Q) ->
  tick Q <= Δ j -> (forall leaf, In leaf ls -> sane_leaf Q j leaf /\ clean_leaf Q P j leaf) ->
  (forall α, optimal P α -> exists leaf, In leaf ls /\ contains (Leaf_interval leaf) α) ->
  sums_up Q (payoff P) j ls result -> clean_result Q P j ls result.
Proof.
  intros HP HQ Hcovered Hside Hleaves Hheld (kept & Hkept & ->).
  set (best := largest (map (peak (payoff P)) ls)) in *.
  destruct (some_action_is_optimal HP) as [star Hstar], (Hheld _ Hstar)
    as (home & Hhome & Hcontains).
  assert (Hhigh : OPT P - (1 + radius (tuning Q)) * Δ j <= best).
  { apply Rle_trans with (peak (payoff P) home); [|apply largest_bounds, Hhome].
    destruct (Hleaves _ Hhome), Hstar as [_ <-]. eapply reward_is_below_peak; eauto. }
  assert (Hlow : best <= OPT P + reach Q j).
  { destruct (Hleaves _ Hhome) as [_ [[Hbelow Habove] _]].
    subst best. clear - HP HQ Hcovered Hleaves Hbelow Habove. induction ls as [|leaf ls IH]; simpl.
    - pose proof (largest_nonnegative (map (u P) (starts P))). unfold OPT. lra.
    - apply Rmax_lub; [|auto using in_cons].
      destruct (Hleaves leaf (in_eq _ _)). eapply peak_is_not_too_high; eauto. }
  constructor; simpl.
  - exact Hhigh.
  - intros α Hα. destruct (Hheld α Hα) as (leaf & Hleaf & Hin), (Hleaves _ Hleaf).
    apply (promising_survives Hkept leaf α Hleaf Hin), optimal_is_promising; assumption.
  - intros K α HK Hα.
    destruct (survivor_origin Hkept K HK) as (leaf & Hleaf & Hset), (Hleaves _ Hleaf).
    eapply survivor_is_near_optimal; eauto.
  - apply (survivors_weigh_less Hkept).
    + intros leaf Hleaf. apply jumps_nonnegative, Hleaves, Hleaf.
    + intros K K' Hlo%(rank_rises P) Hhi%(rank_rises P). unfold jumps. lra.
  - pose proof (survivors_weigh_less Hkept (fun _ => 1) ltac:(intros; lra) ltac:(intros; lra)) as H.
    rewrite Σ_map, !Σ_const in H. lra.
Qed.
