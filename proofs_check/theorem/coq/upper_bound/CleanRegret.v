(* On the clean event, regret is at most `clean_limit` for every k, and few batches begin.

   Both are charges on the rounds of the epochs up to k. The rounds of one end cost φ(their number)
   times their epoch's price, so an epoch costs at most 2·φ(N) of that for each of its calls. *)

From Bwmj Require Export CleanRuns Limit.

Section Charges.
  Set Default Proof Using "All".
  Context {Q : rule} {P : instance} {A : learner}.
  Context (HP : valid P) (HQ : allowed Q) (Hcovered : covered (tuning Q))
    (HA : obeys Q (payoff P) A).
  Context (φ price : Z -> R) (k : Z) (Hk : (0 <= k)%Z).
  Context (Hzero : φ 0%Z = 0) (Hrises : forall a b, (a <= b)%Z -> φ a <= φ b).
  Context (Hprice : forall j, 0 <= price j).
  Notation D := (levels (horizon Q) + 2 * roughness Q)%Z.
  Notation full j := (φ (length_in Q j)).

  Fixpoint charges past :=
    match past with
    | [] => 0
    | _ :: earlier =>
        let j := epoch (state_after A earlier) in
        let m := rounds (tally_at (next_call A earlier) (next_end A earlier)) in
        (if (j <=? k)%Z then price j * (φ (m + 1)%Z - φ m) else 0) + charges earlier
    end.

  Let dearest j := 2 * full j * (IZR j + 2) * IZR (n P) * IZR D.
  Let early := up_to (fun j => price j * dearest j).
  Let used c := φ (rounds (at_left c)) + φ (rounds (at_right c)).
  Let spent s := 2 * full (epoch s) * IZR (finished s) + Σ used (pending s).
  Let charged j count := if (j <=? k)%Z then early (j - 1) + price j * count else early k.

  Lemma fresh_calls_use level live : Σ used (map (fresh level) live) = 0.
  Proof. rewrite Σ_map. unfold used. cbn [fresh at_left at_right rounds]. rewrite Σ_const. nra. Qed.

  Lemma call_uses_little j t c : sane_call Q j t c -> used c <= 2 * full j.
  Proof.
    intros Hc. assert (Hend : forall e, φ (rounds (tally_at c e)) <= full j).
    { intros e. apply Hrises. pose proof (call_rounds _ _ _ _ Hc e).
      pose proof (length_positive HQ j). unfold wants in *. destruct (narrow Q (span c)), e; lia. }
    pose proof (Hend Left). specialize (Hend Right). unfold used. simpl in *. lra.
  Qed.

  Lemma update_is_spent {t s c e new estimated s'} : sane Q t s ->
    updates Q s c e new estimated s' -> (rounds new <= length_in Q (epoch s))%Z ->
    spent s + (φ (rounds new) - φ (rounds (tally_at c e))) <= spent s'.
  Proof.
    intros Hs Hupdates Hnew%Hrises. destruct (chosen_sane Hs Hupdates) as (Hc & _).
    destruct Hupdates as [others new_calls ? searched calls Hpending _ Hgoes Horder].
    unfold spent. cbn [epoch finished pending]. rewrite Horder, Hpending, Σ_app. cbn [Σ].
    assert (Hone : used (with_tally c e new) = used c +
      (φ (rounds new) - φ (rounds (tally_at c e))))
      by (unfold used; destruct e; simpl; lra).
    assert (Hover : (forall e', wants Q (epoch s) (with_tally c e new) e' = 0%Z) ->
      used (with_tally c e new) <= 2 * full (epoch s)).
    { intros Hfull. pose proof (Hfull Left). specialize (Hfull Right). unfold used, wants in *.
      pose proof (length_positive HQ (epoch s)). cbn [tally_at] in *.
      replace (2 * full _) with (full (epoch s) + full (epoch s)) by ring.
      apply Rplus_le_compat; apply Hrises; destruct (narrow Q (span (with_tally c e new))); lia. }
    destruct Hgoes as [| ? Hfull%Hover _ _ _ _ | Hfull%Hover _];
      rewrite ?fresh_calls_use, plus_IZR, ?size_cons; change (size []) with 0%Z; push_IZR;
      cbn [Σ]; lra.
  Qed.

  Lemma reuses_are_spent {t s s'} : clos_refl_trans_n1 state (reuses Q) s s' -> sane Q t s ->
    epoch s' = epoch s /\ spent s <= spent s'.
  Proof.
    intros Hreuses Hs.
    apply (after_reuses HQ (fun s' => epoch s' = epoch s /\ spent s <= spent s') Hreuses Hs);
      [split; [reflexivity | lra]|].
    intros one next Hone [c e new ? Hupdates [Hnew _] _ _]%(a_reuse_fills Hone) [<- Hmore].
    split; [apply (chosen_sane Hone Hupdates)|].
    pose proof (update_is_spent Hone Hupdates ltac:(lia)).
    pose proof (Hrises (rounds (tally_at c e)) (rounds new) ltac:(lia)). lra.
  Qed.

  Lemma full_nonnegative j : 0 <= full j.
  Proof. rewrite <- Hzero. apply Hrises. pose proof (length_positive HQ j). lia. Qed.

  Lemma epoch_is_short {t s} : sane Q t s -> clean (Q := Q) (P := P) s -> spent s
    <= dearest (epoch s).
  Proof.
    intros Hsane Hclean. pose proof (few_calls HP HQ Hcovered Hsane Hclean) as Hfew.
    assert (Hall : Σ used (pending s) <= Σ (fun _ => 2 * full (epoch s)) (pending s)).
    { apply Σ_le. intros c Hc. eapply call_uses_little, Forall_forall, Hc. apply Hsane. }
    destruct Hsane as [[Hj _] _ _ _ _]. pose proof (full_nonnegative (epoch s)).
    pose proof (room_is_small HP HQ Hcovered (epoch s + 2) ltac:(lia)) as Hsmall.
    assert (0 <= all_room Q P).
    { pose proof (IZR_le _ _ (n_positive HP)). pose proof (IZR_le _ _ (deepest_positive HQ)).
      apply Rmult_le_pos; lra. }
    rewrite !mult_IZR, (plus_IZR _ 2) in Hsmall. rewrite plus_IZR in Hfew. rewrite Σ_const in Hall.
    assert (IZR (finished s) + IZR (size (pending s)) <= (IZR (epoch s) + 2) * IZR (n P) * IZR D)
      by lra.
    unfold spent, dearest. clear Hfew Hsmall. nra.
  Qed.

  Lemma early_grows i : (0 <= i <= k)%Z -> early i <= early k.
  Proof.
    apply up_to_rises. intros j Hj. pose proof (full_nonnegative j). pose proof (Hprice j).
    pose proof (n_positive HP). pose proof (roughness_is_a_bit Q HQ). unfold dearest, levels.
    rewrite <- plus_IZR. nonnegative; apply IZR_le; lia.
  Qed.

  Lemma charged_at_the_end {t s} : sane Q t s -> clean (Q := Q) (P := P) s ->
    charged (epoch s) (spent s) <= charged (epoch s + 1) 0 <= early k.
  Proof.
    intros Hsane Hclean. pose proof (epoch_is_short Hsane Hclean).
    destruct Hsane as [[Hj _] _ _ _ _]. set (j := epoch s) in *. pose proof (Hprice j).
    pose proof (up_to_next (fun j => price j * dearest j) j Hj) as Hnext. fold early in Hnext.
    pose proof (early_grows j) as Hgrows. unfold charged. rewrite Z.add_simpl_r.
    repeat compare; try lia; try specialize (Hgrows ltac:(lia)); nra.
  Qed.

  Lemma opening_spends_nothing j live events : spent (opening j live events) = 0.
  Proof. unfold spent. cbn [opening epoch finished pending]. rewrite fresh_calls_use. lra. Qed.

  Lemma charges_so_far past (s := state_after A past) : stayed_clean Q P A past ->
    charges past <= charged (epoch s) (spent s).
  Proof.
    subst s. induction past as [|x past IH]; intros Hstayed.
    { rewrite (proj1 HA), opening_spends_nothing. pose proof (early_grows 0 ltac:(lia)).
      unfold charged. cbn [opening epoch charges]. change (early (1 - 1)) with 0.
      change (early 0) with 0 in *. compare; lra. }
    pose proof (stayed_clean_earlier HP HQ Hcovered HA Hstayed) as Hearlier.
    destruct (a_clean_round HP HQ Hcovered HA Hstayed (always_clean HP HQ Hcovered HA _ Hearlier))
      as (s & s' & Hplays & Hs & Hreuses & Hsane & Hclean & Hmoves).
    pose proof (always_sane HQ HA _ (proj1 Hearlier)) as Hbefore. specialize (IH Hearlier).
    destruct (chosen_sane Hbefore Hplays) as (Hc & Hwants & Hsame).
    pose proof (wanted_rounds Hc Hwants).
    pose proof (update_is_spent Hbefore Hplays ltac:(simpl; lia)) as Hmore. cbn [rounds] in Hmore.
    destruct (reuses_are_spent Hreuses Hs) as [Hstill Hlater].
    apply Rle_trans with (charged (epoch s') (spent s')).
    - cbn [charges]. rewrite Hstill, Hsame. pose proof (Hprice (epoch (state_after A past))).
      revert IH. unfold charged. compare; nra.
    - destruct Hmoves; [lra|]. rewrite opening_spends_nothing.
      apply (charged_at_the_end Hsane Hclean).
  Qed.

  Theorem charges_are_bounded past : stayed_clean Q P A past ->
    charges past <= up_to (fun j => price j * (2 * full j * (IZR j + 2) * IZR (n P) * IZR D)) k.
  Proof.
    intros Hstayed. apply (Rle_trans _ _ _ (charges_so_far past Hstayed)).
    destruct (charged_at_the_end (always_sane HQ HA _ (proj1 Hstayed))
      (always_clean HP HQ Hcovered HA _ Hstayed)) as [Hnow Hlast].
    exact (Rle_trans _ _ _ Hnow Hlast).
  Qed.
End Charges.

Fixpoint begun Q A past :=
  match past with [] => 0 | _ :: earlier => begins Q A earlier + begun Q A earlier end.

Section CleanRegret.
  Context {Q : rule} {P : instance} {A : learner} (Hfamily : in_the_family Q P A).
  Notation T := (horizon Q).
  Notation D := (levels T + 2 * roughness Q)%Z.
  Notation g := (2 * gap_factor (tuning Q)).

  (* Every round is allowed the gap of epoch k + 1, and earlier rounds are charged g·Δ on top. *)
  Theorem clean_regret k past : (0 <= k)%Z -> stayed_clean Q P A past ->
    regret P (policy_of A) past <= clean_limit g (length_in Q) D T (n P) k.
  Proof.
    destruct Hfamily as (HP & Hcovered & HQ & HA). intros Hk Hstayed.
    destruct (covered_numbers _ Hcovered) as [_ Hg]. pose proof (tick_positive HQ).
    assert (Hprice : forall j, 0 <= g * Δ j) by (intros j; pose proof (Δ_pos j); nra).
    pose proof (charges_are_bounded HP HQ Hcovered HA IZR _ k Hk eq_refl IZR_le Hprice _ Hstayed).
    set (allowance := g * Δ (k + 1) + 2 * tick Q). pose proof (Hprice (k + 1)%Z).
    assert (Hall : IZR (size past) * allowance <= g * Δ (k + 1) * IZR T + 2).
    { destruct Hstayed as (_ & Hfits%IZR_le & _). pose proof (IZR_le _ _ (horizon_positive Q HQ)).
      apply Rle_trans with (IZR T * allowance); unfold allowance; [nra|].
      right. unfold tick. field. lra. }
    enough (regret P (policy_of A) past
      <= charges (A := A) IZR (fun j => g * Δ j) k past + IZR (size past) * allowance)
      by (unfold clean_limit, up_to in *; lra).
    clear H0 Hall. induction past as [|x past IH]; [cbn; lra|].
    apply (stayed_clean_earlier HP HQ Hcovered HA) in Hstayed. specialize (IH Hstayed).
    pose proof (play_is_near HP HQ Hcovered HA _ Hstayed) as Hnear. unfold gap, allowance in *.
    rewrite size_cons. cbn [regret charges]. rewrite !plus_IZR. compare; [lra|].
    pose proof (Δ_falls (k + 1) (epoch (state_after A past)) ltac:(lia)) as Hlate.
    apply (Rmult_le_compat_l g) in Hlate; lra.
  Qed.

  Theorem few_batches_begin past : stayed_clean Q P A past ->
    begun Q A past <= IZR (2 * n P * D * D * (D + 2)).
  Proof.
    destruct Hfamily as (HP & Hcovered & HQ & HA). intros Hstayed.
    assert (HD : (1 <= D /\ Z.log2_up T <= D)%Z)
      by (pose proof (roughness_is_a_bit Q HQ); unfold levels; lia).
    set (φ m := IZR (Z.min m 1)).
    apply Rle_trans with (charges (A := A) φ (fun _ => 1) D past).
    - induction past as [|x past IH]; [cbn; lra|].
      apply (stayed_clean_earlier HP HQ Hcovered HA) in Hstayed. cbn [begun charges].
      apply Rplus_le_compat; [|auto]. unfold begins, φ. rewrite Rmult_1_l, <- minus_IZR.
      destruct (counts_positive _ _ _ (always_sane HQ HA _ (proj1 Hstayed))) as [Hj _].
      set (j := epoch _) in *. repeat compare; cbn [andb]; apply IZR_le; try lia. exfalso.
      pose proof (side_condition_holds HQ Hcovered j Hj ltac:(assumption)).
      pose proof (deepest_is_narrow T (horizon_positive Q HQ)). pose proof (Δ_pos j).
      pose proof (Δ_falls (Z.log2_up T + 1) j ltac:(lia)) as Hlate. rewrite Δ_next in Hlate.
      unfold tick in *. lra.
    - eapply Rle_trans; [apply (charges_are_bounded HP HQ Hcovered HA); auto; intros;
        try apply IZR_le; lia|].
      eapply Rle_trans; [apply (Σ_le _ (fun _ => IZR (2 * n P * D * (D + 2))))|].
      + intros j Hj%in_range. pose proof (length_positive HQ j). pose proof (n_positive HP).
        unfold φ. rewrite Z.min_r, <- plus_IZR, <- !mult_IZR by lia. apply IZR_le.
        assert (0 <= n P * D * (D - j))%Z by (repeat apply Z.mul_nonneg_nonneg; lia). lia.
      + rewrite Σ_const, size_range, <- mult_IZR by lia. apply IZR_le. lia.
  Qed.
End CleanRegret.
