(* The first theorem. On any run, regret ≤ the limit + T·(the number of misses). *)

From Bwmj Require Export CleanRegret ClosedForm.

Theorem regret_bound_holds : regret_bound.
Proof.
  intros P T A past k Hreached Hk. pose proof Hreached as ((HP & HT & HA & _) & _).
  exact (clean_regret HP HT k Hk HA past Hreached).
Qed.

Lemma no_miss_or_one P events : misses P events = 0 \/ 1 <= misses P events.
Proof. unfold misses. induction events as [|[j []]]; cbn [Σ]; try compare; lra. Qed.

Lemma regret_is_at_most_linear P T A past : reached P T A past ->
  regret P (policy_of A) past <= IZR (size past).
Proof.
  intros (HP & HT & HA & Hpast). induction Hpast as [|x past _ Hpast IH]; [cbn; lra|].
  rewrite size_cons, plus_IZR. destruct (gap_in_unit HP _ (policy_in_unit HT HA past Hpast)).
  unfold gap in *. simpl. lra.
Qed.

Theorem upper_bound_holds : upper_bound.
Proof.
  intros P W T A k HP HW HT HA Hk. pose proof (IZR_le _ _ HT).
  replace (1 / 2) with (IZR T * (1 / (2 * IZR T))) by (field; lra).
  apply (misses_are_rare HP HT HW HA); [lra|]. intros past Hpast Hsize.
  assert (Hreached : reached P T A past) by easy.
  destruct (no_miss_or_one P (log (state_after A past))) as [Hnone | Hsome].
  - rewrite Hnone, Rmult_0_r, Rplus_0_r. apply regret_bound_holds; [|exact Hk].
    split; [exact Hreached | split; [lia | exact Hnone]].
  - apply regret_is_at_most_linear in Hreached. rewrite Hsize in Hreached.
    pose proof (early_rises T (n P) HT (n_positive HP) 0 k ltac:(lia)) as Hearly.
    rewrite early_zero in Hearly. pose proof (Δ_pos (k + 1)). unfold limit. nra.
Qed.

Theorem upper_bound_closed_form_holds : upper_bound_closed_form.
Proof.
  intros P W T A HP HW HT HA.
  destruct (some_limit_is_within_the_rate T (n P) HT (n_positive HP)) as (k & [Hk _] & Hsmall).
  exact (Rle_trans _ _ _ (upper_bound_holds P W T A k HP HW HT HA Hk) Hsmall).
Qed.
