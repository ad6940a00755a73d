(* The paper's first theorem. Its batches are so long that an estimate misses with a chance of at
   most 1/(2T²), so a union bound over T rounds does in place of the family's count of batches. *)

From Bwmj Require Export FamilyBound Paper.

Section UpperBound.
  Context {P : instance} {T : Z} {A : learner}.
  Context (HP : valid P) (HT : (1 <= T)%Z) (HA : follows (payoff P) T A).
  Notation Q := (exactly paper T).

  Lemma paper_limit k :
    clean_limit (2 * gap_factor paper) (length_in Q) (levels T + 2 * 0) T (n P) k
      <= limit T (n P) k.
  Proof.
    rewrite Z.add_0_r, (proj2 paper_factors). pose proof (n_positive HP).
    apply (clean_limit_rises (N := batch_length T)); try (lra || (unfold levels; lia)).
    intros j. pose proof (length_positive (paper_is_allowed HT) j : (1 <= batch_length T j)%Z). lia.
  Qed.

  Lemma a_miss_is_rare j : 0 <= reach Q j /\
    2 * exp (- (2 * IZR (length_in Q j) * reach Q j ^ 2)) <= 1 / (2 * IZR T ^ 2).
  Proof.
    unfold reach. cbn [tuning length_in exactly ε η]. rewrite (proj1 paper_factors).
    pose proof (Δ_pos j). split; [lra|]. destruct (nominal_length_spec paper T j) as [_ Henough].
    change (Tuning_batch paper) with 8 in Henough.
    apply Rle_trans with (2 * exp (- level T)); [apply Rmult_le_compat_l, exp_rises; lra|].
    pose proof (IZR_le _ _ HT). rewrite exp_Ropp, exp_ln by nra. right. field. lra.
  Qed.

  (* Whatever ends below a + b·(the number of misses) is at most a + b/2T in expectation. *)
  Lemma misses_are_rare W f a b : fits P W -> 0 <= b ->
    (forall past, Forall in_unit past -> size past = T ->
       f past <= a + b * strays Q P (log (state_after A past))) ->
    expected W (policy_of A) (Z.to_nat T) [] f <= a + b * (1 / (2 * IZR T)).
  Proof.
    destruct (paper_in_the_family HP HT HA) as (_ & _ & HQ & Hobeys). intros HW Hb Hend.
    pose proof (IZR_le _ _ HT). set (q := 1 / (2 * IZR T ^ 2)).
    assert (0 <= q) by (apply le_div; nra).
    eapply Rle_trans; [apply (expected_within P W _
      (fun past => a + b * danger (Q := Q) (P := P) (state_after A past)) f (b * q) T HW); [lia |
        |]|].
    - intros past Hpast Hsize. split; [exact (policy_in_unit HQ Hobeys past Hpast)|].
      destruct (danger_of_a_round HP HQ q (fun j _ _ => a_miss_is_rare j) Hobeys past Hpast Hsize)
        as [bet Hbet].
      exists (b * bet). intros x Hx%Hbet.
      assert (q * begins Q A past <= q) by (unfold begins; destruct andb; lra). nra.
    - intros past Hpast Hsize. specialize (Hend past Hpast Hsize).
      pose proof (danger_covers (Q := Q) (P := P) (state_after A past)). nra.
    - cbv beta. rewrite (danger_at_first Hobeys). right. unfold q. field. lra.
  Qed.
End UpperBound.

Theorem clean_event_holds : clean_event.
Proof.
  intros P W T A HP HW HT HA.
  eapply Rle_trans; [apply (misses_are_rare HP HT HA W _ 0 1 HW)|]; intros;
    rewrite ?strays_are_misses; lra.
Qed.

Theorem regret_bound_holds : regret_bound.
Proof.
  intros P T A past k Hreached Hk. pose proof Hreached as ((HP & HT & _) & _).
  apply reached_is_stayed in Hreached as [Hfamily Hstayed].
  exact (Rle_trans _ _ _ (clean_regret Hfamily k past Hk Hstayed) (paper_limit HP HT k)).
Qed.

Theorem upper_bound_holds : upper_bound.
Proof.
  intros P W T A k HP HW HT HA Hk. pose proof (IZR_le _ _ HT).
  replace (1 / 2) with (IZR T * (1 / (2 * IZR T))) by (field; lra).
  apply (misses_are_rare HP HT HA W _ _ _ HW); [lra|]. intros past Hpast Hsize.
  apply (Rle_trans _ _ _ (regret_of_any_run (paper_in_the_family HP HT HA) k past Hk Hpast Hsize)).
  apply Rplus_le_compat; [apply (paper_limit HP HT) | apply Rmult_le_compat_l, Rmin_l; simpl; lra].
Qed.

Lemma some_limit_is_within_the_rate T pieces : (1 <= T)%Z -> (1 <= pieces)%Z ->
  exists k, (0 <= k <= levels T)%Z /\ limit T pieces k + 1 / 2 <= rate pieces T.
Proof.
  intros HT Hpieces. pose proof (IZR_le _ _ HT). pose proof (IZR_le _ _ Hpieces).
  destruct (levels_are_few T HT). set (Λ := IZR (levels T) + 2).
  assert (Hinner : 0 <= IZR pieces * IZR T * Λ ^ 3) by (unfold Λ; nonnegative).
  pose proof (sqrt_pos (IZR pieces * IZR T * Λ ^ 3)). pose proof (sqrt_sqrt _ Hinner).
  destruct (some_limit_is_small 8 (25 / 2) (batch_length T) (levels T) T pieces)
    with (root := 40 * sqrt (IZR pieces * IZR T * Λ ^ 3)) as (k & Hk & Hsmall);
    try (fold Λ; lra || lia).
  - intros j Hj. pose proof (length_positive (paper_is_allowed HT) j : (1 <= batch_length T j)%Z).
    split; [lia|].
    apply (Rle_trans _ _ _ (nominal_length_is_small T HT paper j ltac:(simpl; lra) Hj)).
    simpl. lra.
  - exists k. split; [exact Hk|]. apply (Rle_trans _ _ _ Hsmall).
    apply Rle_trans with (90 * sqrt (IZR pieces * IZR T * Λ ^ 3)); [lra|].
    apply Rmult_le_compat_l, sqrt_le_1_alt, Rmult_le_compat_l, pow_incr; unfold Λ; nra.
Qed.

Theorem upper_bound_closed_form_holds : upper_bound_closed_form.
Proof.
  intros P W T A HP HW HT HA.
  destruct (some_limit_is_within_the_rate T (n P) HT (n_positive HP)) as (k & [Hk _] & Hsmall).
  exact (Rle_trans _ _ _ (upper_bound_holds P W T A k HP HW HT HA Hk) Hsmall).
Qed.
