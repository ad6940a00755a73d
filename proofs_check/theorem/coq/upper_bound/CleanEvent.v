(* The union bound over adaptive plays.

   `danger` is the number of misses so far, plus Hoeffding's stake on each batch that is under way.
   In expectation it rises only when a batch begins, by a first stake of at most 1/(2T²). *)

From Bwmj Require Export AnyFeedback.
From Bwmj Require Import Hoeffding.

Lemma misses_nonnegative P events : 0 <= misses P events.
Proof. apply Σ_nonnegative. intros [j []] _; try compare; lra. Qed.

Lemma searching_is_no_miss P T j c calls ls events :
  continues T j c calls ls events -> misses P (map (pair j) events) = 0.
Proof. intros []; cbn; lra. Qed.

Section CleanEvent.
  Context {P : instance} {T : Z} (HP : valid P) (HT : (1 <= T)%Z).
  Notation N j := (IZR (batch_length T j)).
  Notation ε := (1 / (2 * IZR T ^ 2)).

  Definition staked j c e :=
    let (k, mean) := tally_at c e in
    stake (Δ j) (N j) (IZR k) (N j * mean - IZR k * μ P (end_of c e)).
  Definition risk j c e :=
    if ((rounds (tally_at c e) =? 0) || (lacks T j c e =? 0))%Z%bool then 0 else staked j c e.
  Definition risks j c := risk j c Left + risk j c Right.
  Definition danger s := misses P (log s) + Σ (risks (epoch s)) (pending s).

  Lemma staked_positive j c e : 0 < staked j c e.
  Proof. unfold staked. destruct tally_at. apply stake_positive. Qed.

  Lemma risks_nonnegative j c : 0 <= risks j c.
  Proof.
    pose proof (staked_positive j c Left). pose proof (staked_positive j c Right).
    unfold risks, risk. do 2 destruct orb; lra.
  Qed.

  Lemma fresh_calls_are_safe j k live : Σ (risks j) (map (fresh k) live) = 0.
  Proof.
    induction live as [|K live IH]; cbn [map Σ]; [|rewrite IH; unfold risks, risk; cbn]; lra.
  Qed.

  Lemma first_stake j : stake (Δ j) (N j) 0 0 <= ε.
  Proof.
    rewrite stake_at_first. pose proof (batch_length_is_enough T j).
    apply Rle_trans with (2 * exp (- ln (4 * IZR T ^ 2)));
      [apply Rmult_le_compat_l, exp_rises; lra|].
    pose proof (IZR_le _ _ HT). rewrite exp_Ropp, exp_ln by nra. right. field. lra.
  Qed.

  Lemma stake_is_covered j t c e : sane_call T j t c -> (0 < lacks T j c e)%Z ->
    staked j c e <= risk j c e + ε.
  Proof.
    intros Hc Hlacks. pose proof (call_estimates _ _ _ _ Hc e) as Hzero. pose proof (first_stake j).
    pose proof (stake_positive (Δ j) (N j) 0 0). unfold risk, staked.
    destruct tally_at as [k mean]. cbn [rounds]. repeat compare; cbn [orb]; try (lia || lra).
    subst k. rewrite (proj2 Hzero eq_refl). replace (N j * 0 - _) with 0 by ring. lra.
  Qed.

  (* The new stake pays for the miss if the batch is over, and is still at risk if not. *)
  Lemma stake_pays j t c e x (c' := sampled T j c e x) : sane_call T j t c ->
    (0 < lacks T j c e)%Z ->
    misses P (map (pair j) (if (lacks T j c' e =? 0)%Z
                            then [Estimated (end_of c e) (estimate (tally_at c' e))] else []))
    + risks j c' <= risks j c - risk j c e + staked j c' e.
  Proof.
    intros Hc Hlacks. pose proof (staked_positive j c' e). pose proof (call_rounds _ _ _ _ Hc e).
    assert (Hother : risks j c' - risk j c' e = risks j c - risk j c e).
    { destruct c as [? ? [] []], e; unfold risks, risk, staked, lacks; simpl; lra. }
    unfold risk at 1 in Hother. destruct (Z.eqb_spec (lacks T j c' e) 0) as [Hfull|].
    - rewrite Bool.orb_true_r in Hother. cbn [map misses Σ]. destruct Rle_dec as [|Hfar]; [lra|].
      enough (1 <= staked j c' e) by lra.
      assert (Hend : end_of c' e = end_of c e)
        by (destruct e; cbn; unfold c'; now rewrite sampled_span).
      assert (Hrounds : rounds (tally_at c' e) = batch_length T j).
      { revert Hfull Hlacks H0. destruct c as [? ? [] []], e; unfold lacks; simpl; try compare; lia.
        }
      unfold staked. destruct (tally_at c' e) as [k mean]. simpl in Hrounds, Hfar.
      rewrite Hrounds, Hend, <- Rmult_minus_distr_l. pose proof (Δ_pos j).
      pose proof (IZR_le _ _ (batch_length_positive T j HT)). apply stake_at_last; lra.
    - cbn [map misses Σ]. destruct orb; lra.
  Qed.

  Lemma staked_is_fair j c e : inside (span c) -> exists bet, forall x, in_unit x ->
    staked j (sampled T j c e x) e <= staked j c e + bet * (x - μ P (end_of c e)).
  Proof.
    intros Hm%(end_in_unit c e)%(μ_in_unit HP). set (m := μ P (end_of c e)) in *.
    destruct (stake_is_fair (Δ j) (N j) (IZR (rounds (tally_at c e)))
      (N j * estimate (tally_at c e) - IZR (rounds (tally_at c e)) * m) m Hm) as [bet Hbet].
    exists bet. intros x Hx. specialize (Hbet x Hx).
    pose proof (IZR_le _ _ (batch_length_positive T j HT)).
    destruct c as [? ? [] []], e; (eapply Rle_trans; [|exact Hbet]); right; unfold staked, m; simpl;
      rewrite plus_IZR; f_equal; field; lra.
  Qed.

  Lemma round_adds_a_stake t s c e x s' : sane T t s -> round T s c e x s' ->
    danger s' <= danger s + ε + staked (epoch s)
      (sampled T (epoch s) c e x) e - staked (epoch s) c e.
  Proof.
    intros Hs Hround. pose proof (chosen_sane _ _ _ _ _ _ Hs Hround) as Hc.
    destruct Hround as [others new_calls ? searched calls c' ? Hpending Hlacks Hgoes Horder].
    subst c'.
    pose proof (stake_is_covered _ _ _ _ Hc Hlacks). pose proof (stake_pays _ _ _ _ x Hc Hlacks).
    pose proof (searching_is_no_miss P _ _ _ _ _ _ Hgoes).
    assert (Σ (risks (epoch s)) new_calls <= risks (epoch s) (sampled T (epoch s) c e x)).
    { pose proof (risks_nonnegative (epoch s) (sampled T (epoch s) c e x)).
      destruct Hgoes; rewrite ?fresh_calls_are_safe; cbn [Σ]; lra. }
    unfold danger, misses, estimated in *. cbn [log epoch pending].
    rewrite Horder, Hpending, map_app, !Σ_app. cbn [Σ]. lra.
  Qed.

  Lemma settling_is_safe p s s' : settles p T s s' -> danger s' = danger s.
  Proof.
    intros [_ | result Hnone _]; [reflexivity|]. unfold danger. cbn [opening log epoch pending].
    rewrite Hnone, fresh_calls_are_safe. cbn [misses Σ]. unfold misses. lra.
  Qed.

  Context {W : world} {A : learner} (HW : fits P W) (HA : follows (payoff P) T A).

  (* Whatever ends below a + b·(the number of misses) is at most a + b/2T in expectation. *)
  Theorem misses_are_rare f a b : 0 <= b ->
    (forall past, Forall in_unit past -> size past = T ->
       f past <= a + b * misses P (log (state_after A past))) ->
    expected W (policy_of A) (Z.to_nat T) [] f <= a + b * (1 / (2 * IZR T)).
  Proof.
    intros Hb Hend. eapply Rle_trans.
    - apply (expected_below P W _ (fun past => a + b * danger (state_after A past)) f (b * ε) HW);
        [intros past Hpast | constructor | intros past Hpast Hlength].
      + split; [exact (policy_in_unit HT HA past Hpast)|].
        pose proof (always_sane HT HA past Hpast) as Hs.
        destruct (some_round HA past Hpast) as [s0 [Hinside]%(chosen_sane _ _ _ _ _ _ Hs)].
        destruct (staked_is_fair (epoch (state_after A past)) _ (next_end A past) Hinside)
          as [bet Hbet].
        exists (b * bet). intros x Hx. specialize (Hbet x Hx).
        destruct (proj2 HA past x Hpast Hx) as (s & Hround & ->%settling_is_safe).
        apply (round_adds_a_stake _ _ _ _ _ _ Hs) in Hround. unfold policy_of. nra.
      + specialize (Hend past Hpast ltac:(unfold size; simpl in Hlength; lia)). unfold danger.
        pose proof (Σ_nonnegative _ (pending (state_after A past))
          (fun c _ => risks_nonnegative (epoch (state_after A past)) c)).
        nra.
    - pose proof (IZR_le _ _ HT). rewrite (proj1 HA), INR_IZR_INZ, Z2Nat.id by lia. unfold danger.
      cbn [opening log epoch pending]. rewrite fresh_calls_are_safe. cbn [misses Σ]. right. field.
      lra.
  Qed.
End CleanEvent.

Theorem clean_event_holds : clean_event.
Proof.
  intros P W T A HP HW HT HA.
  eapply Rle_trans; [apply (misses_are_rare HP HT HW HA _ 0 1)|]; intros; lra.
Qed.
