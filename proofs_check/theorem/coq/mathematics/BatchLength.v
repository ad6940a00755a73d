(* How large N is, and what `allowed` and `covered` say of the numbers in a rule. *)

From Bwmj Require Export FamilyStatements Basics.

Notation level T := (ln (4 * IZR T ^ 2)).

Lemma level_is_large T : (1 <= T)%Z -> 1 <= level T.
Proof.
  intros HT. apply IZR_le in HT. rewrite <- (ln_exp 1) at 1. apply ln_rises.
  pose proof (exp_pos 1). pose proof exp_le_3. nra.
Qed.

Lemma resolution_positive T : (1 <= T)%Z -> 0 < 1 / IZR T.
Proof. intros HT. apply IZR_le in HT. apply Rdiv_lt_0_compat; lra. Qed.

Lemma deepest_is_narrow T : (1 <= T)%Z -> Δ (Z.log2_up T) <= 1 / IZR T.
Proof.
  intros HT.
  assert (Hcovers : (T <= 2 ^ Z.log2_up T)%Z) by (apply Z.log2_up_le_pow2; lia).
  apply IZR_le in Hcovers. rewrite Δ_power in Hcovers by apply Z.log2_up_nonneg.
  rewrite <- (Rinv_inv (Δ _)). unfold Rdiv. rewrite Rmult_1_l.
  apply Rinv_le_contravar; [apply IZR_lt; lia | exact Hcovers].
Qed.

Lemma first_epoch_is_widest j : (1 <= j)%Z -> 0 < Δ j <= 1 / 2.
Proof. intros Hj. rewrite <- Δ_one. auto using Δ_pos, Δ_falls. Qed.

Lemma nominal_length_spec k T j (N := IZR (nominal_length k T j)) :
  (N - 1) * Δ j ^ 2 < Tuning_batch k * level T <= N * Δ j ^ 2.
Proof.
  pose proof (Δ_pos j). pose proof (ceiling_spec (Tuning_batch k / Δ j ^ 2 * level T)) as Hceiling.
  replace (Tuning_batch k * level T) with (Tuning_batch k / Δ j ^ 2 * level T * Δ j ^ 2)
    by (field; lra).
  split; [apply Rmult_lt_compat_r | apply Rmult_le_compat_r]; apply Hceiling || nra.
Qed.

Lemma nominal_length_positive k T j : 0 < Tuning_batch k -> (1 <= T)%Z ->
  (1 <= nominal_length k T j)%Z.
Proof.
  intros Hbatch HT. pose proof (level_is_large T HT). pose proof (nominal_length_spec k T j).
  assert (0 < Δ j ^ 2) by apply pow_lt, Δ_pos. cbv zeta in *.
  enough (0 < nominal_length k T j)%Z by lia. apply lt_IZR. nra.
Qed.

Lemma exactly_is_allowed k T : 0 < Tuning_batch k -> (1 <= T)%Z -> allowed (exactly k T).
Proof.
  intros Hbatch HT. constructor; unfold tick; cbn [exactly tuning horizon roughness length_in
    narrow ε η]; try (lia || lra).
  - intros j. pose proof (nominal_length_positive k T j Hbatch HT). lia.
  - intros K. compare; lra.
Qed.

(* All that the proofs use of `covered`. *)
Record suits k ρ : Prop := {
  radius_is_likely : 0 < ρ /\ 1 <= 4 * Tuning_batch k * ρ ^ 2;
  radius_splits_nothing : 2 * ρ < 1;
  radius_within_margins : 2 * ρ <= Tuning_narrow k /\ 1 + 2 * ρ <= Tuning_wide k
}.

Lemma covered_suits k : covered k -> suits k (radius k).
Proof.
  destruct k as [c w v shared]. intros (Hc & Hv & Hnarrow & Hw & Hwide).
  cbn [Tuning_batch Tuning_wide Tuning_narrow] in *.
  assert (Hinverse : c * (1 / c) = 1) by (field; lra). assert (0 < 1 / c < 1) by nra.
  assert (1 <= 4 * c * ((1 + 1 / c) / 4) ^ 2) by (pose proof (pow2_ge_0 (1 - 1 / c)); nra).
  constructor; unfold radius, Rmin; cbn [Tuning_batch Tuning_wide Tuning_narrow];
    repeat destruct Rle_dec; lra.
Qed.

Lemma covered_numbers k : covered k -> 1 <= Tuning_batch k /\ 2 <= gap_factor k.
Proof.
  intros [[? ?] ? [? ?]]%covered_suits. pose proof (Rmax_l (Tuning_wide k) (Tuning_narrow k)).
  unfold gap_factor. split; [|lra]. assert (0 < radius k ^ 2 < 1 / 4) by nra. nra.
Qed.

Section Lengths.
  Context {Q : rule} (HQ : allowed Q).
  Notation N j := (IZR (length_in Q j)).
  Notation T := (horizon Q).

  Lemma tick_positive : 0 < tick Q.
  Proof. apply resolution_positive, HQ. Qed.

  Lemma errors_positive : 0 <= ε Q /\ 0 <= η Q.
  Proof. split; apply HQ. Qed.

  Lemma length_positive j : (1 <= length_in Q j)%Z.
  Proof. apply HQ. Qed.

  Lemma length_at_most j : (length_in Q j <= nominal_length (tuning Q) T j + roughness Q)%Z.
  Proof. pose proof (lengths_are_close Q HQ j). lia. Qed.

  Lemma length_is_enough j : Tuning_batch (tuning Q) * level T <= (N j + 1) * Δ j ^ 2.
  Proof.
    eapply Rle_trans; [apply nominal_length_spec | apply Rmult_le_compat_r; [apply pow2_ge_0|]].
    rewrite <- plus_IZR. apply IZR_le. pose proof (lengths_are_close Q HQ j).
    pose proof (roughness_is_a_bit Q HQ). lia.
  Qed.

  (* Past this depth even a rounded interval is narrow. *)
  Lemma deepest_is_small : Δ (deepest Q) + 3 * ε Q <= tick Q.
  Proof.
    pose proof (deepest_is_narrow T (horizon_positive Q HQ)). pose proof (ε_is_small Q HQ).
    pose proof (roughness_is_a_bit Q HQ). unfold deepest, tick in *.
    assert (roughness Q = 0 \/ roughness Q = 1)%Z as [Hx | Hx] by lia; rewrite Hx in *.
    - rewrite Z.add_0_r. lra.
    - change (2 * 1)%Z with (1 + 1)%Z. rewrite Z.add_assoc, !Δ_next. lra.
  Qed.

  Lemma deepest_positive : (0 <= deepest Q)%Z.
  Proof.
    pose proof (roughness_is_a_bit Q HQ). pose proof (Z.log2_up_nonneg T). unfold deepest. lia.
  Qed.

  Context (Hcovered : covered (tuning Q)).

  (* The condition that the paper omits. It holds in each epoch that can finish a batch. *)
  Lemma side_condition_holds j : (1 <= j)%Z -> (length_in Q j <= T)%Z -> tick Q <= Δ j.
  Proof.
    intros Hj%first_epoch_is_widest Hfits%IZR_le. pose proof (horizon_positive Q HQ) as HT.
    pose proof (level_is_large T HT). pose proof (length_is_enough j).
    destruct (covered_numbers _ Hcovered). apply IZR_le in HT.
    assert (1 <= (IZR T + 1) * Δ j * Δ j) by nra. assert (0 < IZR T * Δ j) by nra.
    apply div_le; nra.
  Qed.

  (* Hoeffding's bound on the chance of a miss is 1/T without rounding, and e/T at most with it. *)
  Lemma a_miss_is_unlikely j : (1 <= j)%Z -> (length_in Q j <= T)%Z ->
    0 <= reach Q j /\ 2 * exp (- (2 * N j * reach Q j ^ 2)) <= 3 / IZR T.
  Proof.
    intros Hj%first_epoch_is_widest Hfits%IZR_le. pose proof (horizon_positive Q HQ) as HT.
    pose proof (level_is_large T HT) as HL. pose proof (length_is_enough j) as Henough.
    pose proof (IZR_le _ _ (length_positive j)) as HN. apply IZR_le in HT.
    destruct (covered_suits _ Hcovered) as [[Hρ Hlikely] Hhalf _], errors_positive.
    pose proof (proj2 (η_is_small Q HQ)) as Hsmall. unfold reach.
    pose proof (IZR_le _ _ (proj2 (roughness_is_a_bit Q HQ))).
    set (ρ := radius _) in *. set (L := level T) in *. set (a := ρ * Δ j).
    set (b := ε Q + η Q) in *.
    assert (Hsigns : 0 < a <= 1 / 4 /\ 0 <= b) by (unfold a, b; nra).
    assert (Ha : L / 4 - 1 / 16 <= N j * a ^ 2).
    { assert (L / 4 <= (N j + 1) * a ^ 2); [|nra].
      apply (Rmult_le_compat_r (ρ ^ 2)) in Henough; [unfold a; nra | apply pow2_ge_0]. }
    assert (Hb : N j * b ^ 2 * L <= 1 / 8).
    { assert (0 <= (IZR T - N j) * b ^ 2 * L) by (pose proof (pow2_ge_0 b); nonnegative). lra. }
    clearbody a b. clear Henough Hsmall Hlikely. assert (0 <= N j * b ^ 2) by nra. split.
    - enough (b <= a) by lra. apply Rsqr_incr_0_var; [|lra].
      apply Rmult_le_reg_l with (N j); unfold Rsqr; nra.
    - assert (Hexponent : L / 2 - 1 <= 2 * N j * (a - b) ^ 2).
      { apply Rmult_le_reg_l with L; [lra|].
        assert (0 <= N j * (a - L * b) ^ 2) by (apply Rmult_le_pos; [lra | apply pow2_ge_0]).
        assert (0 <= (L - 1) * (N j * a ^ 2 - (L / 4 - 1 / 16))) by (apply Rmult_le_pos; lra).
        assert (0 <= (L - 1) * (1 / 8 - N j * b ^ 2 * L)) by (apply Rmult_le_pos; lra). lra. }
      replace (L / 2) with (ln (2 * IZR T)) in Hexponent.
      2: { unfold L. replace (4 * IZR T ^ 2) with ((2 * IZR T) ^ 2) by ring.
           rewrite ln_pow by lra. simpl. lra. }
      apply Rle_trans with (2 * exp (1 + - ln (2 * IZR T)));
        [apply Rmult_le_compat_l, exp_rises; lra|].
      rewrite exp_plus, exp_Ropp, exp_ln by lra. apply le_div; [lra|]. pose proof exp_le_3.
      replace (2 * _ * _) with (exp 1) by (field; lra). lra.
  Qed.
End Lengths.
