(* The specifications of `claims.regret_bound`, which is the least `clean_limit` over the number of
   early epochs, and of lemmas/family.py. *)

From Bwmj Require Export ModelSpecifications BatchSize Limit.

Section RegretBound.
  Context (k : Tuning) (ρ shortfall G : R) (x T pieces : Z).
  Context (Hk : is_ratio (Tuning_batch k)) (HG : 0 <= G) (Hx : (0 <= x)%Z).
  Context (HT : (1 <= T)%Z) (Hpieces : (1 <= pieces)%Z).
  Notation f := (claims.make_Factors (Tuning_batch k) ρ shortfall G).
  Notation D := (levels T + 2 * x)%Z.
  Notation N := (fun j => nominal_length k T j + x)%Z.
  Notation early := (up_to (epoch_cost (2 * G) N D pieces)).
  Notation limit := (clean_limit (2 * G) N D T pieces).

  Lemma regret_limit_spec i : claims.regret_limit (early i) (Δ i / 2) T f = limit i.
  Proof.
    unfold claims.regret_limit, claims.epoch_cost. rewrite clean_limit_is, Δ_next.
    cbn [claims.Factors_gap]. lra.
  Qed.

  Lemma epoch_cost_spec j :
    claims.epoch_cost (Δ j) (claims.epoch_rounds j (nominal_length k T j + x) pieces D) f
    = epoch_cost (2 * G) N D pieces j.
  Proof.
    unfold claims.epoch_cost, claims.epoch_rounds, epoch_cost. cbn [claims.Factors_gap]. push_IZR.
    lra.
  Qed.

  Lemma regret_bound_spec {L : Logarithm} : is_least limit D (claims.regret_bound T pieces f x).
  Proof.
    set (least upto bound := (exists i, (0 <= i <= upto)%Z /\ bound = limit i) /\
      forall i, (0 <= i <= upto)%Z -> bound <= limit i).
    assert (HD : (1 <= D)%Z) by (unfold levels; lia).
    enough (returns (claims.regret_bound T pieces f x) (least D))
      as (? & -> & (i & Hi & ->) & Hleast)%returns_value by (exists i; auto).
    unfold claims.regret_bound. rewrite halvings_spec by exact HT. fold (levels T).
    apply returns_bind with (fun '(_, best) => least D best); [|now intros []].
    apply for_each_rule with (fun later '(cost, best) => exists i, (0 <= i <= D)%Z /\
      later = Py.range (i + 1) (D + 1) /\ cost = early i /\ least i best).
    - exists 0%Z. unfold ONE, ZERO. rewrite <- Δ_zero. change 0 with (early 0).
      rewrite regret_limit_spec. repeat split; [lia | lia | exists 0%Z; easy |].
      intros i Hi. replace i with 0%Z by lia. lra.
    - intros j later [cost best] (last & Hlast & Hrange & -> & Hattained & Hleast).
      assert (Hj : (last + 1 <= j < D + 1)%Z) by (apply in_range; rewrite <- Hrange; apply in_eq).
      rewrite range_first in Hrange by lia. injection Hrange as -> ->. set (j := (last + 1)%Z) in *.
      pose proof (Δ_pos j). rewrite power_spec by lia. cbn [bind].
      rewrite Δ_power, divide_spec by (lia || apply Rinv_neq_0_compat; lra).
      cbn [bind claims.Factors_batch].
      replace (1 / / Δ j) with (Δ j) by (field; lra).
      rewrite batch_size_spec by (assumption || lia).
      cbn [bind]. rewrite epoch_cost_spec. replace (early last + _) with (early j)
        by (rewrite up_to_next by lia; unfold j; now rewrite Z.add_simpl_r).
      rewrite regret_limit_spec.
      assert (Hlater : forall i, (j <= i)%Z -> early j < limit i).
      { intros i Hi. apply early_is_below; try (lra || lia). intros each.
        pose proof (nominal_length_positive k T each (ratio_is_positive _ Hk) HT). lia. }
      destruct Hattained as (found & Hwithin & Hbest). compare; cbn [returns].
      + (* The early epochs alone cost more than the best so far. *)
        split; [exists found; split; [lia | exact Hbest]|].
        intros i Hi. destruct (Z.le_gt_cases i last); [apply Hleast; lia|].
        specialize (Hlater i ltac:(lia)). lra.
      + exists j. repeat split; try lia.
        * apply Rmin_case; [exists found | exists j]; (split; [lia | easy]).
        * intros i Hi. destruct (Z.eq_dec i j) as [-> | Hother]; [apply Rmin_r|].
          eapply Rle_trans; [apply Rmin_l | apply Hleast; lia].
    - intros [cost best] (i & Hi & Hrange & _ & Hleast). replace D with i; [exact Hleast|].
      apply (f_equal size) in Hrange. rewrite size_range in Hrange by lia.
      change (size []) with 0%Z in Hrange. lia.
  Qed.
End RegretBound.

#[global] Opaque claims.regret_bound.

Lemma paper_is_runnable : runnable paper.
Proof. split; [exists 8%Z, 1%Z; split; [lia|]|]; simpl; lra. Qed.

Lemma paper_bound_spec {L : Logarithm} T pieces : (1 <= T)%Z -> (1 <= pieces)%Z ->
  is_least (limit T pieces) (levels T) (claims.regret_bound T pieces claims.PRINTED 0).
Proof.
  intros HT Hpieces. destruct (regret_bound_spec paper (1 / 4) (7 / 4) 4 0 T pieces
    (proj1 paper_is_runnable) ltac:(lra) ltac:(lia) HT Hpieces) as (k & Hk & Hbound & Hleast).
  assert (Hsame : forall i, limit T pieces i
    = clean_limit (2 * 4) (fun j => nominal_length paper T j + 0)%Z (levels T + 2 * 0) T pieces i).
  { intros i. replace (2 * 4) with 8 by lra. unfold limit, clean_limit. do 2 f_equal.
    apply Σ_ext. intros j _. now rewrite !Z.add_0_r. }
  exists k. rewrite Hsame. split; [lia|]. split; [exact Hbound|]. intros i Hi. rewrite Hsame.
  apply Hleast. lia.
Qed.

(** * lemmas/family.py *)

Lemma family_is_covered_spec k : family.is_covered k = true <-> covered k.
Proof.
  destruct k. unfold family.is_covered, family.splits_only_jumps, family.keeps_narrow_optimum,
    family.keeps_wide_optimum, covered. cbn [Tuning_batch Tuning_wide Tuning_narrow].
  repeat compare; split; easy || lra.
Qed.

Lemma family_radius_spec k : covered k -> family.radius k = Some (radius k).
Proof.
  destruct k. intros [Hbatch _]. unfold family.radius. now rewrite divide_spec by (simpl in *; lra).
Qed.

Lemma family_factors_spec k : family.factors k (radius k)
  = claims.make_Factors (Tuning_batch k) (radius k) (1 + radius k) (gap_factor k).
Proof. reflexivity. Qed.

Lemma family_expected_regret_spec {L : Logarithm} k x T pieces :
  covered k -> is_ratio (Tuning_batch k) -> (0 <= x)%Z -> (1 <= T)%Z -> (1 <= pieces)%Z ->
  is_least (family_limit k x T pieces) (levels T + 2 * x) (family.expected_regret k T pieces x).
Proof.
  intros Hcovered Hk Hx HT Hpieces. destruct (covered_numbers k Hcovered).
  destruct (regret_bound_spec k (radius k) (1 + radius k) (gap_factor k) x T pieces Hk ltac:(lra)
    Hx HT Hpieces) as (i & Hi & Hbound & Hleast).
  exists i. split; [exact Hi|]. split; [|intros j Hj%Hleast; now apply Rplus_le_compat_r].
  unfold family.expected_regret. rewrite (family_radius_spec k Hcovered). cbn [bind].
  now rewrite family_factors_spec, Hbound, halvings_spec.
Qed.

Theorem verify_has_the_condition_holds : verify_has_the_condition.
Proof. exact family_is_covered_spec. Qed.

Theorem verify_has_the_bound_holds : verify_has_the_bound.
Proof.
  intros L k x T pieces Hcovered Hk [Hx _] HT Hpieces.
  auto using family_radius_spec, family_factors_spec, family_expected_regret_spec.
Qed.
