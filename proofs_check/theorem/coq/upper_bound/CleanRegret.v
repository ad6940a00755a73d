(* On the clean event, regret is at most `limit k` for every k.

   Each round costs at most 8Δⱼ + 2/T. Every round is allowed the gap of epoch k + 1, and the rounds
   of epochs up to k, which last at most `longest j`, are charged 8Δⱼ on top. *)

From Bwmj Require Export CleanRuns Limit.

Section CleanRegret.
  Context {P : instance} {T : Z} (HP : valid P) (HT : (1 <= T)%Z) (k : Z) (Hk : (0 <= k)%Z).
  Notation early := (early T (n P)).
  Notation N j := (IZR (batch_length T j)).

  (* At least the rounds of this epoch so far: 2N for each call, less what the pending ones lack. *)
  Let used j c := 2 * N j - IZR (lacks T j c Left + lacks T j c Right).
  Let spent s := 2 * N (epoch s) * IZR (finished s) + Σ (used (epoch s)) (pending s).

  Let allowance := 8 * Δ (k + 1) + 2 * (1 / IZR T).
  Let charged j count := if (j <=? k)%Z then early (j - 1) + 8 * Δ j * count else early k.

  Lemma fresh_calls_use j level live : 0 <= Σ (used j) (map (fresh level) live).
  Proof.
    rewrite Σ_map. apply Σ_nonnegative. intros K _. unfold used, lacks. cbn [fresh tally_at].
    pose proof (IZR_le _ _ (batch_length_positive T j HT)). compare; push_IZR; simpl; lra.
  Qed.

  Lemma round_is_spent s c e x s' :
    round T s c e x s' -> epoch s' = epoch s /\ spent s + 1 <= spent s'.
  Proof.
    intros [others new_calls ? searched calls c' ? Hpending _ Hgoes Horder].
    subst c'. split; [reflexivity|].
    unfold spent. cbn [epoch finished pending]. rewrite Horder, Hpending, Σ_app. cbn [Σ].
    assert (Hone : used (epoch s) (sampled T (epoch s) c e x) = used (epoch s) c + 1)
      by (unfold used; rewrite sampled_lacks, minus_IZR; lra).
    destruct Hgoes as [| ? Hfull _ _ | Hfull _].
    2: match goal with |- context [map (fresh ?level) ?halves] =>
      pose proof (fresh_calls_use (epoch s) level halves) end.
    2, 3: unfold used at 1 in Hone; rewrite !Hfull in Hone; change (0 + 0)%Z with 0%Z in Hone.
    all: rewrite plus_IZR, ?size_cons; change (size []) with 0%Z; push_IZR; cbn [Σ]; lra.
  Qed.

  Lemma epoch_is_short t s : sane T t s -> clean (P := P) (T := T) s ->
    spent s <= longest T (n P) (epoch s).
  Proof.
    intros Hsane Hclean. pose proof (few_calls HP HT _ _ Hsane Hclean) as Hfew.
    assert (Hall : Σ (used (epoch s)) (pending s) <= Σ (fun _ => 2 * N (epoch s)) (pending s)).
    { apply Σ_le. intros c Hc. eapply Forall_forall in Hc; [|apply Hsane].
      destruct Hc as [_ _ _ Hrounds _]. unfold used. rewrite plus_IZR.
      pose proof (IZR_le _ _ (proj1 (Hrounds Left))).
      pose proof (IZR_le _ _ (proj1 (Hrounds Right))).
      lra. }
    pose proof (n_positive HP). pose proof (IZR_le _ _ (batch_length_positive T (epoch s) HT)).
    assert (Hloose : (finished s + size (pending s) <= (epoch s + 2) * n P * levels T)%Z)
      by (unfold levels in *; nia).
    apply IZR_le in Hloose. rewrite Σ_const in Hall. push_IZR. unfold spent, longest. nra.
  Qed.

  Lemma charged_rises j count more : count <= more -> charged j count <= charged j more.
  Proof. pose proof (Δ_pos j). unfold charged. compare; nra. Qed.

  Lemma charged_for_a_round j count g : g <= 8 * Δ j + 2 * (1 / IZR T) ->
    charged j count + g <= charged j (count + 1) + allowance.
  Proof.
    intros Hg. pose proof (Δ_pos (k + 1)). unfold charged, allowance. compare; [lra|].
    pose proof (Δ_falls (k + 1) j ltac:(lia)). lra.
  Qed.

  Lemma charged_at_the_end t s : sane T t s -> clean (P := P) (T := T) s ->
    charged (epoch s) (spent s) <= charged (epoch s + 1) 0 <= early k.
  Proof.
    intros Hsane Hclean. pose proof (epoch_is_short _ _ Hsane Hclean).
    destruct Hsane as [[Hj _] _ _ _]. set (j := epoch s) in *.
    pose proof (Δ_pos j). pose proof (early_next T (n P) j Hj).
    pose proof (early_rises T (n P) HT (n_positive HP) j k) as Hrises.
    unfold charged. rewrite Z.add_simpl_r.
    repeat compare; try lia; try specialize (Hrises ltac:(lia)); nra.
  Qed.

  Lemma opening_is_charged j live events : charged j 0 <= charged j (spent (opening j live events)).
  Proof.
    apply charged_rises. pose proof (fresh_calls_use j 1 live). unfold spent.
    cbn [opening epoch finished pending]. lra.
  Qed.

  Context {A : learner} (HA : follows (payoff P) T A).

  Lemma regret_so_far past (s := state_after A past) : cleanly_reached P T A past ->
    regret P (policy_of A) past <= charged (epoch s) (spent s) + IZR (size past) * allowance.
  Proof.
    subst s. induction past as [|x past IH]; intros Hreached.
    - rewrite (proj1 HA). pose proof (opening_is_charged 1 [make_Interval 0 1] []).
      pose proof (early_rises T (n P) HT (n_positive HP) 0 k ltac:(lia)).
      pose proof (early_zero T (n P)). enough (0 <= charged 1 0) by (cbn -[spent] in *; lra).
      unfold charged. change (1 - 1)%Z with 0%Z. compare; lra.
    - destruct (cleanly_reached_earlier HP HT HA _ _ Hreached)
        as (Hearlier & [Hx _] & s & Hnone & Hround & Hsettles).
      specialize (IH Hearlier). destruct (round_is_spent _ _ _ _ _ Hround) as [Hsame Hmore].
      apply (charged_rises (epoch s)) in Hmore.
      pose proof (charged_for_a_round _ (spent (state_after A past)) _
        (play_is_near HP HT HA _ Hearlier)) as Hone.
      assert (Hsane : sane T (size past) (state_after A past))
        by apply (always_sane HT HA), Hearlier.
      destruct (charged_at_the_end _ s (round_sanely HT _ _ _ _ _ _ Hx Hsane Hround)
        (round_cleanly HP HT _ _ _ _ _ _ Hx Hsane (always_clean HP HT HA _ Hearlier) Hround Hnone)).
      rewrite <- Hsame in IH, Hone. rewrite size_cons, plus_IZR. cbn [regret]. unfold gap in Hone.
      destruct Hsettles; [lra|]. cbn [opening epoch].
      eapply Rle_trans; [|apply Rplus_le_compat_r, opening_is_charged]. lra.
  Qed.

  Theorem clean_regret past : cleanly_reached P T A past ->
    regret P (policy_of A) past <= limit T (n P) k.
  Proof.
    intros Hreached. pose proof (regret_so_far past Hreached) as Hregret. cbv zeta in Hregret.
    pose proof Hreached as ((_ & _ & _ & Hpast) & Hfits%IZR_le & _).
    pose proof (charged_at_the_end _ _ (always_sane HT HA _ Hpast)
      (always_clean HP HT HA _ Hreached)).
    assert (IZR (size past) * allowance <= 8 * Δ (k + 1) * IZR T + 2).
    { pose proof (Δ_pos (k + 1)). pose proof (resolution_positive T HT). pose proof (IZR_le _ _ HT).
      apply Rle_trans with (IZR T * allowance); unfold allowance; [nra | right; field; lra]. }
    unfold limit. lra.
  Qed.
End CleanRegret.
