(* How large N is. *)

From Bwmj Require Export Basics.

Lemma level_is_large T : (1 <= T)%Z -> 1 <= ln (4 * IZR T ^ 2).
Proof.
  intros HT. apply IZR_le in HT. rewrite <- (ln_exp 1) at 1. apply ln_rises.
  pose proof (exp_pos 1). pose proof exp_le_3. nra.
Qed.

Lemma batch_length_is_enough T j : 8 * ln (4 * IZR T ^ 2) <= IZR (batch_length T j) * Δ j ^ 2.
Proof.
  pose proof (Δ_pos j). eapply Rle_trans; [|apply Rmult_le_compat_r; [nra | apply ceiling_spec]].
  right. field. lra.
Qed.

Lemma batch_length_positive T j : (1 <= T)%Z -> (1 <= batch_length T j)%Z.
Proof.
  intros HT. pose proof (level_is_large T HT). pose proof (batch_length_is_enough T j).
  assert (0 < Δ j ^ 2) by apply pow_lt, Δ_pos. enough (0 < batch_length T j)%Z by lia. apply lt_IZR.
  nra.
Qed.

(* The condition that the paper omits. It holds in each epoch that can finish a batch. *)
Lemma side_condition_holds T j : (1 <= T)%Z -> (1 <= j)%Z -> (batch_length T j <= T)%Z ->
  1 / IZR T <= 3 * Δ j / 2.
Proof.
  intros HT Hj Hfits. pose proof (level_is_large T HT). pose proof (batch_length_is_enough T j).
  pose proof (Δ_pos j). apply Δ_falls in Hj. rewrite Δ_one in Hj. apply IZR_le in HT, Hfits.
  assert (8 <= IZR T * Δ j * Δ j) by nra. assert (0 < IZR T * Δ j) by nra. apply div_le; nra.
Qed.
