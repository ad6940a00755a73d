(* The divergence kl of two coins: Pinsker's inequality, and where it takes a given value. *)

From Coq Require Import Ranalysis5.
From Bwmj Require Export Basics ZoomPlusStatements.
From Bwmj Require Import Calculus.

Lemma kl_same p : kl p p = 0.
Proof. unfold kl. ring. Qed.

Lemma kl_grows p q m : 0 < q -> p <= q <= m -> m < 1 -> kl p q + 2 * (m - q) ^ 2 <= kl p m.
Proof.
  intros Hq [Hp [Hqm | ->]] Hm; [|lra].
  destruct (MVT_cor2 (fun y => kl p y - 2 * ((y - q) * (y - q)))
    (fun y => (y - p) / (y * (1 - y)) - 4 * (y - q)) q m Hqm) as (c & Hmean & Hc).
  - intros y Hy. unfold kl. differentiate. field. lra.
  - enough (4 * (c - q) <= (c - p) / (c * (1 - c))) by nra. apply le_div; [nra|].
    assert (0 <= (c - q) * (2 * c - 1) ^ 2) by (apply Rmult_le_pos; [lra | apply pow2_ge_0]). lra.
Qed.

Lemma pinsker p q : 0 <= p <= q -> q < 1 -> 2 * (q - p) ^ 2 <= kl p q.
Proof.
  intros [[Hp | <-] Hpq] Hq; [pose proof (kl_grows p p q); rewrite kl_same in *; lra|].
  pose proof (coin_moment q (-4 * q) ltac:(split; lra)). pose proof (exp_pos (-4 * q)).
  pose proof (ln_rises (1 - q) (exp (-4 * q * q + -4 * q * (-4 * q) / 8)) ltac:(nra)) as Hlog.
  rewrite ln_exp in Hlog. unfold kl. rewrite !Rminus_0_r, ln_1. lra.
Qed.

Lemma kl_falls t p m : 0 < t <= p -> p <= m < 1 -> kl p m <= kl t m.
Proof.
  intros Ht Hm. pose proof (pinsker t p ltac:(lra) ltac:(lra)). pose proof (pow2_ge_0 (p - t)).
  pose proof (ln_rises p m ltac:(lra)). pose proof (ln_rises (1 - m) (1 - p) ltac:(lra)).
  assert (0 <= (p - t) * (ln m - ln p + ln (1 - p) - ln (1 - m))) by nonnegative.
  unfold kl in *. lra.
Qed.

Lemma entropy_tangent y : 0 < y -> y - 1 <= y * ln y.
Proof.
  intros Hy. pose proof (ln_tangent (/ y) (Rinv_0_lt_compat _ Hy)) as H.
  rewrite ln_Rinv in H by lra.
  assert (y * / y = 1) by (field; lra). nra.
Qed.

Lemma kl_near_zero m γ : 0 < m < 1 -> 0 < γ < kl 0 m -> exists t, 0 < t < m /\ γ < kl t m.
Proof.
  intros Hm Hγ. set (K := kl 0 m) in *. set (s := Rmin (m / 2) ((K - γ) / (4 + K))).
  assert (Hs : 0 < s) by (apply Rmin_glb_lt; [lra | apply Rdiv_lt_0_compat; lra]).
  assert (Hsmall : s <= m / 2) by apply Rmin_l.
  assert (Hloss : s * (4 + K) <= K - γ).
  { replace (K - γ) with ((K - γ) / (4 + K) * (4 + K)) by (field; lra).
    apply Rmult_le_compat_r; [lra | apply Rmin_r]. }
  clearbody s. exists (s * s). split; [nra|].
  assert (HK : ln (1 - m) = - K) by (unfold K, kl; rewrite !Rminus_0_r, ln_1; ring).
  pose proof (entropy_tangent (1 - s * s) ltac:(nra)).
  pose proof (Rmult_le_compat_l s _ _ ltac:(lra) (entropy_tangent s Hs)).
  pose proof (ln_tangent m ltac:(lra)).
  assert (0 <= s * s * - ln m) by nonnegative. assert (0 <= s * (1 - s) * K) by nonnegative.
  unfold kl. rewrite HK, ln_mult by lra. nra.
Qed.

Lemma kl_threshold p m γ : 0 <= p < m -> m < 1 -> 0 < γ < kl p m ->
  exists t, 0 < t < m /\ kl t m = γ.
Proof.
  intros [Hp Hpm] Hm Hγ. assert (exists t, 0 < t < m /\ γ < kl t m) as (low & Hlow & Habove).
  { destruct Hp as [Hp | <-]; [exists p | apply kl_near_zero]; lra. }
  destruct (IVT_interv (fun t => γ - kl t m) low m) as (t & Ht & Hroot);
    rewrite ?kl_same; try lra.
  - intros t Ht. apply derivable_continuous_pt. unfold kl. eexists. unfold derivable_pt_abs.
    slope_by_rules.
  - exists t. assert (t <> m) by (intros ->; rewrite kl_same in Hroot; lra). lra.
Qed.
