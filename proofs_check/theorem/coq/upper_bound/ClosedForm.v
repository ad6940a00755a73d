(* Some `limit` is at most 90·√(nT·Λ³) − 1/2, with Λ = ⌈log₂T⌉ + 2.

   With A = 400·n·Λ³, the first k epochs cost at most A·2ᵏ and the rest 4T/2ᵏ + 2. Take 2ᵏ between
   1.5 and 3 times √(T/A), or k = 0 if that is below 1. *)

From Bwmj Require Export Limit.

Lemma ln_two : 0 < ln 2 <= 3 / 4.
Proof.
  pose proof ln_lt_2. split; [lra|].
  apply Rle_trans with (ln ((35 / 32) ^ 8)); [apply ln_rises; lra|].
  rewrite ln_pow by lra. pose proof (ln_tangent (35 / 32)). simpl INR. lra.
Qed.

Lemma ln_of_power k : (0 <= k)%Z -> ln (IZR (2 ^ k)) = IZR k * ln 2.
Proof.
  intros Hk. rewrite <- (Z2Nat.id k Hk), <- pow_IZR, ln_pow, INR_IZR_INZ by lra. reflexivity.
Qed.

Lemma power_between x upto : (0 <= upto)%Z -> 1 <= x <= / Δ upto ->
  exists k, (0 <= k <= upto)%Z /\ x / 2 <= / Δ k <= x.
Proof.
  revert upto. refine (counting _ _ _).
  - exists 0%Z. rewrite Δ_zero in *. split; [lia | lra].
  - intros upto Hupto IH Hx. destruct (Rle_dec x (/ Δ upto)).
    + destruct IH as (k & ? & ?); [lra|]. exists k. split; [lia | lra].
    + exists upto. split; [lia|]. pose proof (Δ_pos upto).
      replace (/ Δ (upto + 1)) with (2 * / Δ upto) in Hx by (rewrite Δ_next; field; lra). lra.
Qed.

Section ClosedForm.
  Context (T pieces : Z) (HT : (1 <= T)%Z) (Hpieces : (1 <= pieces)%Z).
  Let Λ := IZR (levels T) + 2.
  Let A := 400 * IZR pieces * Λ ^ 3.

  Let one_level : 1 <= IZR (levels T).
  Proof. apply IZR_le, Z.le_max_r. Qed.

  Lemma levels_cover : (T <= 2 ^ levels T)%Z.
  Proof. apply Z.log2_up_le_pow2; [lia | apply Z.le_max_l]. Qed.

  Lemma levels_are_few : Λ <= ln (IZR T) / ln 2 + 3.
  Proof.
    enough (IZR (levels T - 1) <= ln (IZR T) / ln 2) by (unfold Λ; push_IZR; lra).
    apply le_div; [apply ln_two|]. rewrite <- ln_of_power by (unfold levels; lia).
    apply ln_rises. split; [apply IZR_lt, Z.pow_pos_nonneg; unfold levels; lia | apply IZR_le].
    unfold levels. destruct (Z.max_spec (Z.log2_up T) 1) as [[_ ->] | [H ->]]; [simpl; lia|].
    apply Z.lt_le_incl, Z.log2_up_lt_pow2; lia.
  Qed.

  Lemma level_is_small : ln (4 * IZR T ^ 2) <= 3 / 2 * Λ.
  Proof.
    pose proof ln_two. pose proof (IZR_le _ _ HT).
    assert (ln (IZR T) <= IZR (levels T) * ln 2).
    { rewrite <- ln_of_power by (unfold levels; lia). apply ln_rises.
      split; [lra | apply IZR_le, levels_cover]. }
    replace (4 * IZR T ^ 2) with ((2 * IZR T) ^ 2) by ring. rewrite ln_pow, ln_mult by lra.
    simpl INR. unfold Λ. nra.
  Qed.

  Lemma one_epoch j : (1 <= j <= levels T)%Z -> 8 * Δ j * longest T pieces j <= A / 2 * / Δ j.
  Proof.
    intros [Hj Hlevels]. pose proof (Δ_pos j). pose proof (Δ_falls 1 j Hj) as Hhalf.
    rewrite Δ_one in Hhalf.
    apply IZR_le in Hj, Hlevels. pose proof (IZR_le _ _ Hpieces). set (N := IZR (batch_length T j)).
    assert (Hbatch : 0 <= N * Δ j ^ 2 <= 25 / 2 * Λ).
    { pose proof level_is_small. pose proof (level_is_large T HT).
      pose proof (batch_length_is_enough T j).
      assert (Hceiling : N - 1 < 8 / Δ j ^ 2 * ln (4 * IZR T ^ 2)) by apply ceiling_spec.
      apply (Rmult_lt_compat_r (Δ j ^ 2)) in Hceiling; [|nra].
      replace (8 / _ * _ * _) with (8 * ln (4 * IZR T ^ 2)) in Hceiling by (field; lra).
      unfold N, Λ in *. nra. }
    apply le_div; [lra|].
    apply Rle_trans with (16 * IZR pieces * (N * Δ j ^ 2 * (IZR j + 2) * IZR (levels T)));
      [right; unfold longest, N; ring|].
    apply Rle_trans with (16 * IZR pieces * (25 / 2 * Λ * Λ * Λ)); [|unfold A; lra].
    apply Rmult_le_compat_l; [lra|]. unfold Λ in *.
    apply Rmult_le_compat; [nra | lra | apply Rmult_le_compat; lra | lra].
  Qed.

  Lemma early_is_small k : (0 <= k)%Z -> (k <= levels T)%Z -> early T pieces k <= A * (/ Δ k - 1).
  Proof.
    revert k. refine (counting _ _ _).
    - intros _. rewrite early_zero, Δ_zero, Rinv_1. lra.
    - intros k Hk IH Hlevels. specialize (IH ltac:(lia)).
      pose proof (one_epoch (k + 1) ltac:(lia)) as Hlast.
      rewrite early_next, Z.add_simpl_r by lia. pose proof (Δ_pos k).
      replace (/ Δ (k + 1)) with (2 * / Δ k) in * by (rewrite Δ_next; field; lra). lra.
  Qed.

  Lemma some_limit_is_small root : 0 < root -> root * root = A * IZR T ->
    exists k, (0 <= k <= levels T)%Z /\ limit T pieces k + 1 / 2 <= 9 / 2 * root.
  Proof.
    intros Hroot Hsquare. pose proof (IZR_le _ _ HT). pose proof (IZR_le _ _ Hpieces).
    assert (HA : 400 <= A) by (pose proof (pow_R1_Rle Λ 3); unfold A, Λ in *; nra).
    assert (20 <= root) by nra. set (s := root / A).
    assert (Hs : root = A * s) by (unfold s; field; lra). clearbody s. assert (0 < s) by nra.
    assert (HTs : IZR T = root * s)
      by (apply Rmult_eq_reg_l with A; [rewrite <- Hsquare, Hs; ring | lra]).
    destruct (Rle_dec s 1) as [Hshort | Hlong].
    - exists 0%Z. split; [unfold levels; lia|]. unfold limit. rewrite early_zero, Δ_next, Δ_zero.
      nra.
    - destruct (power_between (3 * s) (levels T)) as (k & Hk & Hbetween); [unfold levels; lia | |].
      { rewrite <- Δ_power by (unfold levels; lia). pose proof (IZR_le _ _ levels_cover). nra. }
      exists k. split; [exact Hk|]. pose proof (early_is_small k (proj1 Hk) (proj2 Hk)).
      pose proof (Δ_pos k).
      unfold limit. rewrite Δ_next. set (y := / Δ k) in *.
      assert (Hy : Δ k * y = 1) by (unfold y; field; lra).
      enough (A * y + 4 * Δ k * IZR T <= 9 / 2 * root) by lra.
      apply Rmult_le_reg_r with y; [lra|].
      replace ((A * y + 4 * Δ k * IZR T) * y) with (A * y * y + 4 * IZR T * (Δ k * y)) by ring.
      rewrite Hy, HTs, Hs.
      assert (Hconvex : y * y + 4 * s * s <= 9 / 2 * s * y) by (clear - Hbetween; nra).
      clear - HA Hconvex. nra.
  Qed.

  Theorem some_limit_is_within_the_rate :
    exists k, (0 <= k <= levels T)%Z /\ limit T pieces k + 1 / 2 <= rate pieces T.
  Proof.
    pose proof (IZR_le _ _ HT). pose proof (IZR_le _ _ Hpieces).
    assert (HΛ : 0 < Λ) by (unfold Λ; lra). pose proof (pow_lt Λ 3 HΛ).
    assert (Hinner : 0 < IZR pieces * IZR T * Λ ^ 3) by (apply Rmult_lt_0_compat; nra).
    pose proof (sqrt_lt_R0 _ Hinner). pose proof (sqrt_sqrt _ (Rlt_le _ _ Hinner)).
    destruct (some_limit_is_small (20 * sqrt (IZR pieces * IZR T * Λ ^ 3))) as (k & Hk & Hsmall);
      [lra | unfold A; lra |].
    exists k. split; [exact Hk|].
    apply Rle_trans with (90 * sqrt (IZR pieces * IZR T * Λ ^ 3)); [lra|].
    apply Rmult_le_compat_l, sqrt_le_1_alt, Rmult_le_compat_l, pow_incr; [lra | nra |].
    split; [lra | apply levels_are_few].
  Qed.
End ClosedForm.
