(* Some `clean_limit` is at most (9/4)·√(A·g·T/2) − 1/2.

   Here Λ = D + 2, N·Δ² is at most b·Λ, and A = 4·g·b·n·Λ³. The first k epochs cost at most A·2ᵏ,
   and the rest g·T/2ᵏ⁺¹ + 2. Take 2ᵏ near s = √(g·T/2A), or k = 0 if that is below 2. *)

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

Section Levels.
  Context (T : Z) (HT : (1 <= T)%Z).

  Lemma levels_cover : (T <= 2 ^ levels T)%Z.
  Proof. apply Z.log2_up_le_pow2; [lia | apply Z.le_max_l]. Qed.

  Lemma levels_are_few : 1 <= IZR (levels T) <= ln (IZR T) / ln 2 + 1.
  Proof.
    split; [apply IZR_le, Z.le_max_r|].
    enough (IZR (levels T - 1) <= ln (IZR T) / ln 2) by (push_IZR; lra).
    apply le_div; [apply ln_two|]. rewrite <- ln_of_power by (unfold levels; lia).
    apply ln_rises. split; [apply IZR_lt, Z.pow_pos_nonneg; unfold levels; lia | apply IZR_le].
    unfold levels. destruct (Z.max_spec (Z.log2_up T) 1) as [[_ ->] | [H ->]]; [simpl; lia|].
    apply Z.lt_le_incl, Z.log2_up_lt_pow2; lia.
  Qed.

  Lemma level_is_small : level T <= 3 / 2 * (IZR (levels T) + 1).
  Proof.
    pose proof ln_two. pose proof (IZR_le _ _ HT). destruct levels_are_few as [? _].
    assert (ln (IZR T) <= IZR (levels T) * ln 2).
    { rewrite <- ln_of_power by (unfold levels; lia). apply ln_rises.
      split; [lra | apply IZR_le, levels_cover]. }
    replace (4 * IZR T ^ 2) with ((2 * IZR T) ^ 2) by ring. rewrite ln_pow, ln_mult by lra.
    simpl INR. nra.
  Qed.

  Lemma nominal_length_is_small k j : 0 <= Tuning_batch k -> (1 <= j)%Z ->
    IZR (nominal_length k T j) * Δ j ^ 2 <= 3 / 2 * Tuning_batch k * (IZR (levels T) + 1) + 1 / 4.
  Proof.
    intros Hbatch Hj%first_epoch_is_widest. destruct (nominal_length_spec k T j) as [Hbelow _].
    pose proof (Rmult_le_compat_l _ _ _ Hbatch level_is_small). nra.
  Qed.
End Levels.

Section ClosedForm.
  Context (g b : R) (N : Z -> Z) (D T pieces : Z) (Λ := IZR D + 2).
  Context (Hg : 1 <= g) (Hb : 2 <= b) (HT : (1 <= T)%Z) (Hpieces : (1 <= pieces)%Z).
  Context (HD : (levels T <= D)%Z).
  Context (HN : forall j, (1 <= j)%Z -> (0 <= N j)%Z /\ IZR (N j) * Δ j ^ 2 <= b * Λ).
  Let A := 4 * g * b * IZR pieces * Λ ^ 3.
  Notation early := (up_to (epoch_cost g N D pieces)).

  Let one_level : 1 <= IZR D.
  Proof. apply IZR_le. unfold levels in HD. lia. Qed.

  Lemma one_epoch j : (1 <= j <= D)%Z -> epoch_cost g N D pieces j <= A / 2 * / Δ j.
  Proof.
    intros [Hj Hlevels]. pose proof (Δ_pos j). destruct (HN j Hj) as [Hsign%IZR_le Hbatch].
    apply IZR_le in Hj, Hlevels. pose proof (IZR_le _ _ Hpieces). apply le_div; [lra|].
    assert (0 <= IZR (N j) * Δ j ^ 2) by nra.
    apply Rle_trans with (2 * g * IZR pieces * (IZR (N j) * Δ j ^ 2 * (IZR j + 2) * IZR D));
      [right; unfold epoch_cost; ring|].
    apply Rle_trans with (2 * g * IZR pieces * (b * Λ * Λ * Λ)); [|unfold A; lra].
    apply Rmult_le_compat_l; [nra|]. unfold Λ in *.
    apply Rmult_le_compat; [nra | lra | apply Rmult_le_compat; lra | lra].
  Qed.

  Lemma early_is_small k : (0 <= k)%Z -> (k <= D)%Z -> early k <= A * (/ Δ k - 1).
  Proof.
    revert k. refine (counting _ _ _).
    - intros _. change (early 0) with 0. rewrite Δ_zero, Rinv_1. lra.
    - intros k Hk IH Hlevels. specialize (IH ltac:(lia)).
      pose proof (one_epoch (k + 1) ltac:(lia)) as Hlast.
      rewrite up_to_next, Z.add_simpl_r by lia. pose proof (Δ_pos k).
      replace (/ Δ (k + 1)) with (2 * / Δ k) in * by (rewrite Δ_next; field; lra). lra.
  Qed.

  Theorem some_limit_is_small root :
    0 <= root -> root * root = 2 * g * g * b * IZR pieces * Λ ^ 3 * IZR T ->
    exists k, (0 <= k <= D)%Z /\ clean_limit g N D T pieces k + 1 / 2 <= 9 / 4 * root.
  Proof.
    intros Hroot Hsquare. pose proof (IZR_le _ _ HT). pose proof (IZR_le _ _ Hpieces).
    assert (HA : 200 * g <= A).
    { assert (27 <= Λ ^ 3) by (replace 27 with (3 ^ 3) by ring; apply pow_incr; unfold Λ; lra).
      assert (2 <= b * IZR pieces) by nra. assert (54 <= b * IZR pieces * Λ ^ 3) by nra.
      unfold A. nra. }
    replace (2 * g * _ * _ * _ * _ * _) with (A * (g * IZR T / 2)) in Hsquare by (unfold A; field).
    pose proof early_is_small as Hearly. clearbody A. clear HN. assert (1 <= g * IZR T) by nra.
    assert (10 <= root) by (apply Rsqr_incr_0_var; unfold Rsqr; nra). set (s := root / A).
    assert (Hs : root = A * s) by (unfold s; field; lra). clearbody s. assert (0 < s) by nra.
    assert (HTs : g * IZR T / 2 = root * s)
      by (apply Rmult_eq_reg_l with A; [rewrite <- Hsquare, Hs; ring | lra]).
    destruct (Rle_dec s 2) as [Hshort | Hlong].
    - exists 0%Z. split; [unfold levels in HD; lia|]. rewrite clean_limit_is, Δ_next, Δ_zero.
      change (early 0) with 0. nra.
    - destruct (power_between (3 / 2 * s) (levels T)) as (k & Hk & Hbetween);
        [unfold levels; lia | |].
      { rewrite <- Δ_power by (unfold levels; lia). pose proof (IZR_le _ _ (levels_cover T HT)).
        enough (s <= IZR T / 2) by lra. apply Rmult_le_reg_l with g; [lra|].
        assert (g <= root) by nra. nra. }
      exists k. split; [lia|]. specialize (Hearly k ltac:(lia) ltac:(lia)). pose proof (Δ_pos k).
      rewrite clean_limit_is, Δ_next. set (y := / Δ k) in *.
      assert (Hy : Δ k * y = 1) by (unfold y; field; lra).
      enough (A * y + Δ k * (g * IZR T / 2) <= 9 / 4 * root) by lra.
      apply Rmult_le_reg_r with y; [lra|].
      replace ((A * y + _) * y) with (A * y * y + g * IZR T / 2 * (Δ k * y)) by ring.
      rewrite Hy, HTs, Hs.
      assert (Hconvex : y * y + s * s <= 9 / 4 * s * y) by (clear - Hbetween; nra).
      assert (0 <= A) as Hsign by lra. clear - Hsign Hconvex. nra.
  Qed.
End ClosedForm.
