(* Hoeffding's inequality, as a bet.

   After k of N outcomes whose total is ahead of its mean by `excess`, `stake` is
   e^(δ·excess − (k + N)·δ²/8), plus the same with −δ. It starts at 2·e^(−N·δ²/8), does not grow in
   expectation, and ends at 1 or more if the estimate misses by more than δ/4. *)

From Bwmj Require Import Basics Calculus.

Definition one_sided s N k excess := exp (s * excess - (k + N) * (s * s / 8)).
Definition stake δ N k excess := one_sided δ N k excess + one_sided (- δ) N k excess.

Lemma stake_positive δ N k excess : 0 < stake δ N k excess.
Proof. apply Rplus_lt_0_compat; apply exp_pos. Qed.

Lemma stake_at_first δ N : stake δ N 0 0 = 2 * exp (- (N * δ ^ 2 / 8)).
Proof.
  unfold stake, one_sided. replace (δ * 0 - _) with (- (N * δ ^ 2 / 8)) by lra.
  replace (- δ * 0 - _) with (- (N * δ ^ 2 / 8)) by lra. lra.
Qed.

Lemma stake_at_last δ N error : 0 <= δ -> 0 <= N -> δ / 4 < Rabs error ->
  1 <= stake δ N N (N * error).
Proof.
  intros Hδ HN Hfar. unfold stake, one_sided.
  match goal with |- _ <= exp ?above + exp ?under =>
    pose proof (exp_pos above); pose proof (exp_ineq1_le above);
    pose proof (exp_pos under); pose proof (exp_ineq1_le under)
  end.
  unfold Rabs in Hfar. destruct Rcase_abs.
  - assert (0 <= δ * N * (- error - δ / 4)) by nonnegative. lra.
  - assert (0 <= δ * N * (error - δ / 4)) by nonnegative. lra.
Qed.

(* The exponential lies below its chord, and at the mean Hoeffding's lemma bounds the chord. *)
Lemma one_side_is_fair s N k excess m : in_unit m -> exists bet, forall x, in_unit x ->
  one_sided s N (k + 1) (excess + (x - m)) <= one_sided s N k excess + bet * (x - m).
Proof.
  intros Hm. set (rest := s * excess - (k + N) * (s * s / 8) - (s * m + s * s / 8)).
  exists (exp rest * (exp s - 1)). intros x Hx. unfold one_sided.
  replace (s * (excess + _) - _) with (rest + s * x) by (unfold rest; lra).
  replace (s * excess - _) with (rest + (s * m + s * s / 8)) by (unfold rest; lra).
  rewrite !(exp_plus rest). pose proof (exp_pos rest). pose proof (exp_below_chord s x Hx).
  pose proof (coin_moment m s Hm). nra.
Qed.

Lemma stake_is_fair δ N k excess m : in_unit m -> exists bet, forall x, in_unit x ->
  stake δ N (k + 1) (excess + (x - m)) <= stake δ N k excess + bet * (x - m).
Proof.
  intros Hm. destruct (one_side_is_fair δ N k excess m Hm) as [up Hup].
  destruct (one_side_is_fair (- δ) N k excess m Hm) as [down Hdown]. exists (up + down).
  intros x Hx. specialize (Hup x Hx). specialize (Hdown x Hx). unfold stake. lra.
Qed.
