(* The pseudocode is the rule with the paper's constants, no sharing and no error. *)

From Bwmj Require Export AnyFeedback.

Lemma paper_is_covered : covered paper.
Proof. unfold covered. simpl. lra. Qed.

Lemma paper_factors : radius paper = 1 / 4 /\ gap_factor paper = 7 / 2.
Proof.
  unfold gap_factor, radius, paper. cbn [Tuning_batch Tuning_wide Tuning_narrow].
  rewrite (Rmin_left (_ / 2 / 2)), Rmin_left, Rmax_left; lra.
Qed.

Section Paper.
  Context {p : Payoff} {T : Z} (HT : (1 <= T)%Z).
  Notation Q := (exactly paper T).

  Lemma paper_is_allowed : allowed Q.
  Proof. apply exactly_is_allowed; [simpl; lra | exact HT]. Qed.

  Lemma wants_is_lacks j c e : wants Q j c e = lacks T j c e.
  Proof. unfold wants, lacks. cbn [narrow exactly]. now destruct Rle_dec, e. Qed.

  Lemma proceeds_is_continues j c calls ls events :
    proceeds Q j c calls ls events <-> continues T j c calls ls events.
  Proof.
    assert (Hfull : (forall e, wants Q j c e = 0%Z) <-> (forall e, lacks T j c e = 0%Z))
      by now setoid_rewrite wants_is_lacks.
    split.
    - intros [e Hwants | middle Hall Hwide Hrise _ Hnear%abs_le | Hall Hflat];
        cbn [narrow exactly ε η] in *.
      + apply waits with e. now rewrite <- wants_is_lacks.
      + replace middle with ((lo (span c) + hi (span c)) / 2) by lra.
        apply splits; [tauto | destruct Rle_dec; easy || lra | lra].
      + apply is_a_leaf; [tauto|]. destruct Rle_dec, Hflat; easy || lra.
    - pose proof (resolution_positive T HT).
      intros [e Hlacks | middle Hall Hwide Hrise | Hall Hflat].
      + apply still_waits with e. now rewrite wants_is_lacks.
      + apply is_halved; cbn [narrow exactly ε η]; [tauto | compare; easy || lra | lra | |].
        * unfold contains, width, middle in *. lra.
        * apply abs_le. unfold middle. lra.
      + apply is_not_halved; [tauto|]. cbn [narrow exactly η]. compare; [auto | right; lra].
  Qed.

  Lemma plays_is_round s c e x s' : plays Q s c e x s' <-> round T s c e x s'.
  Proof.
    unfold plays. cbv zeta. set (new := make_tally _ _).
    assert (Hcall : with_tally c e new = sampled T (epoch s) c e x)
      by now destruct c as [? ? [] []], e.
    replace (if (wants Q (epoch s) c e =? 1)%Z then _ else _) with
      (if (lacks T (epoch s) (sampled T (epoch s) c e x) e =? 0)%Z
       then [Estimated (end_of c e) (estimate (tally_at (sampled T (epoch s) c e x) e))] else []).
    2: { rewrite <- Hcall, <- wants_is_lacks. unfold wants, new.
         destruct e; cbn [with_tally span tally_at at_left at_right rounds]; repeat compare;
           reflexivity || lia. }
    split.
    - intros [? ? ? ? ? ? Hwants Hgoes%proceeds_is_continues ?]. rewrite Hcall in Hgoes.
      rewrite wants_is_lacks in Hwants. eapply one_round; eassumption.
    - intros [? ? ? ? ? c' ? ? Hlacks Hgoes%proceeds_is_continues ?].
      eapply one_update; rewrite ?Hcall, ?wants_is_lacks; eassumption.
  Qed.

  Lemma shrinks_is_promising j best leaf kept :
    shrinks Q p j best leaf kept <-> is_set (promising p (Δ j) (1 / IZR T) best leaf) kept.
  Proof.
    unfold shrinks, is_set. cbn [η exactly]. rewrite Rplus_0_r, Rminus_0_r.
    set (K := Leaf_interval leaf).
    assert (Hsame : forall α, promising p (Δ j) (1 / IZR T) best leaf α <->
      contains K α /\ best <= hope Q p j leaf α).
    { intros α. unfold promising, hope, margin, tick. simpl. fold K. compare; intuition lra. }
    destruct kept as [K'|]; setoid_rewrite Hsame; split.
    - intros [Hkeeps Hkept]. destruct (Hkept _ eq_refl) as (Hwithin & _ & Hhope).
      split; [lra|]. split; [split; [unfold contains in *; lra | auto]|].
      intros [Hα Hbest]. now destruct (Hkeeps α Hα Hbest) as (? & [= <-] & ?).
    - intros [Hordered Hset]. split; [exists K'; split; [|apply Hset]; auto|]. intros ? [= <-].
      destruct (proj1 (Hset (lo K'))) as [Hlo Hhope], (proj1 (Hset (hi K'))) as [Hhi _];
        try (split; lra).
      unfold contains in Hlo, Hhi. split; [lra|]. split; [|apply Hset]. intros Hnarrow.
      unfold hope in Hset, Hhope. fold K in Hset, Hhope. rewrite Hnarrow in Hset, Hhope.
      pose proof (Hset (lo K)). pose proof (Hset (hi K)). unfold contains in *. clear Hset Hsame.
      destruct K', K. cbn [lo hi] in *. f_equal; lra.
    - intros [Hkeeps _] α [Hα Hbest]. now destruct (Hkeeps α Hα Hbest) as (? & ? & _).
    - intros Hnone. split; [|easy]. intros α Hα Hbest. now elim (Hnone α).
  Qed.

  Lemma moves_on_is_settles s s' : moves_on Q p s s' <-> settles p T s s'.
  Proof.
    split; intros [? | result ? (kept & Hkept & Hresult)]; constructor; auto; exists kept;
      (split; [|exact Hresult]); clear Hresult; revert Hkept;
        generalize (largest (map (peak p) (leaves s)));
      induction 1; constructor; auto; now apply shrinks_is_promising.
  Qed.

  Lemma follows_is_obeys A : follows p T A <-> obeys Q p A.
  Proof.
    split; intros [Hfirst Hnext]; (split; [exact Hfirst|]); intros past x Hpast Hx.
    - destruct (Hnext past x Hpast Hx) as (s & ?%plays_is_round & ?%moves_on_is_settles).
      exists s, s. auto using rtn1_refl.
    - destruct (Hnext past x Hpast Hx)
        as (s & s' & ?%plays_is_round & Hreuses & ?%moves_on_is_settles).
      destruct Hreuses as [|? ? [[=] _]]. eauto.
  Qed.

  Lemma strays_are_misses P events : strays Q P events = misses P events.
  Proof.
    apply Σ_ext. intros [j []] _; try reflexivity.
    replace (reach Q j) with (Δ j / 4); [reflexivity|]. unfold reach. cbn [tuning exactly ε η].
    rewrite (proj1 paper_factors). lra.
  Qed.
End Paper.

Lemma paper_in_the_family {P T A} : valid P -> (1 <= T)%Z -> follows (payoff P) T A ->
  in_the_family (exactly paper T) P A.
Proof.
  intros HP HT HA%(follows_is_obeys HT). unfold in_the_family.
  auto using paper_is_covered, paper_is_allowed.
Qed.

Lemma reached_is_stayed {P T A past} : cleanly_reached P T A past ->
  in_the_family (exactly paper T) P A /\ stayed_clean (exactly paper T) P A past.
Proof.
  intros ((HP & HT & HA & Hpast) & Hsize & Hnone). split; [now apply paper_in_the_family|].
  unfold stayed_clean. now rewrite strays_are_misses.
Qed.

Theorem paper_is_an_instance_holds : paper_is_an_instance.
Proof.
  intros p T A HT. split; [exact paper_is_covered|]. split; [apply paper_factors|].
  split; [exact (paper_is_allowed HT) | exact (follows_is_obeys HT A)].
Qed.
