(* The specification of `claims.regret_bound`: the least of `limit k`, over k up to ⌈log₂T⌉. *)

From Bwmj Require Export ModelSpecifications BatchSize Limit.

Section RegretBound.
  Context (T pieces : Z) (HT : (1 <= T)%Z) (Hpieces : (1 <= pieces)%Z).
  Notation levels := (levels T).
  Notation longest := (longest T pieces).
  Notation early := (early T pieces).
  Notation limit := (limit T pieces).
  Notation least_limit := (least_limit T pieces).

  Lemma regret_limit_spec k : claims.regret_limit (early k) (Δ k / 2) T = limit k.
  Proof. unfold claims.regret_limit, claims.epoch_cost, Statements.limit. rewrite Δ_next. lra. Qed.

  Lemma epoch_cost_spec j :
    claims.epoch_cost (Δ j) (claims.epoch_rounds j (batch_length T j) pieces levels)
    = 8 * Δ j * longest j.
  Proof. unfold claims.epoch_cost, claims.epoch_rounds, Statements.longest. push_IZR. lra. Qed.

  Lemma regret_bound_spec {L : Logarithm} :
    returns (claims.regret_bound T pieces) (least_limit levels).
  Proof.
    unfold claims.regret_bound. rewrite halvings_spec by exact HT. change (Z.max _ 1) with levels.
    apply returns_bind with (fun '(_, best) => least_limit levels best); [|now intros []].
    apply for_each_rule with (fun later '(cost, best) => exists k, (0 <= k <= levels)%Z /\
      later = Py.range (k + 1) (levels + 1) /\ cost = early k /\ least_limit k best).
    - exists 0%Z. unfold ONE, ZERO. rewrite <- Δ_zero. change 0 with (early 0).
      rewrite regret_limit_spec.
      repeat split; [lia | unfold Statements.levels; lia | exists 0%Z; easy |].
      intros k Hk. replace k with 0%Z by lia. lra.
    - intros j later [cost best] (k & Hk & Hrange & -> & Hattained & Hleast).
      assert (Hj : (k + 1 <= j < levels + 1)%Z) by (apply in_range; rewrite <- Hrange; apply in_eq).
      rewrite range_first in Hrange by lia. injection Hrange as -> ->. set (j := (k + 1)%Z) in *.
      pose proof (Δ_pos j). rewrite power_spec by lia. cbn [bind].
      rewrite Δ_power, divide_spec by (lia || apply Rinv_neq_0_compat; lra). cbn [bind].
      replace (1 / / Δ j) with (Δ j) by (field; lra). rewrite batch_size_spec by lia. cbn [bind].
      rewrite epoch_cost_spec. replace (early k + _) with (early j)
        by (rewrite early_next by lia; unfold j; now rewrite Z.add_simpl_r).
      rewrite regret_limit_spec.
      assert (Hlater : forall i, (j <= i)%Z -> early j < limit i).
      { intros i Hi. pose proof (early_rises T pieces HT Hpieces j i ltac:(lia)).
        pose proof (Δ_pos (i + 1)).
        apply IZR_le in HT. unfold Statements.limit. nra. }
      destruct Hattained as (least & Hwithin & Hbest). compare; cbn [returns].
      + (* The early epochs alone cost more than the best so far. *)
        split; [exists least; split; [lia | exact Hbest]|].
        intros i Hi. destruct (Z.le_gt_cases i k); [apply Hleast; lia|].
        specialize (Hlater i ltac:(lia)). lra.
      + exists j. repeat split; try lia.
        * apply Rmin_case; [exists least | exists j]; (split; [lia | easy]).
        * intros i Hi. destruct (Z.eq_dec i j) as [-> | Hother]; [apply Rmin_r|].
          eapply Rle_trans; [apply Rmin_l | apply Hleast; lia].
    - intros [cost best] (k & Hk & Hrange & _ & Hleast). replace levels with k; [exact Hleast|].
      apply (f_equal size) in Hrange. rewrite size_range in Hrange by lia. cbn in Hrange. lia.
  Qed.
End RegretBound.

#[global] Opaque claims.regret_bound.
