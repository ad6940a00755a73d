(* The invariant of every state that is reached on the clean event.

   Calls are counted by their `room`, the splits that a call may still make: one for each of its
   jumps at each level below it. A split uses some up, since only unequal means are split. *)

From Bwmj Require Export CleanEvent CleanLeaves.

Lemma no_strays_are_close Q P events j α v : strays Q P events = 0 ->
  In (j, Estimated α v) events -> close Q P j α v.
Proof.
  intros Hnone (newer & older & ->)%in_split. pose proof (strays_nonnegative Q P newer).
  pose proof (strays_nonnegative Q P older). rewrite strays_app in Hnone. unfold strays in *.
  cbn [Σ] in Hnone. destruct Rle_dec in Hnone; [now apply abs_le | lra].
Qed.

Section CleanRuns.
  Set Default Proof Using "All".
  Context {Q : rule} {P : instance} (HP : valid P) (HQ : allowed Q) (Hcovered : covered (tuning Q)).
  Notation D := (IZR (deepest Q)).
  Notation near j := (2 * gap_factor (tuning Q) * Δ j + 2 * tick Q).

  Record clean_call j c : Prop := {
    plays_are_near : forall α, can_play Q (span c) α -> gap P α <= near j;
    batches_are_close : forall e, rounds (tally_at c e) = length_in Q j ->
      close Q P j (end_of c e) (estimate (tally_at c e))
  }.

  Definition call_jumps c := jumps P (span c).
  Definition room c := call_jumps c * (D + 1 - IZR (depth c)).
  Definition is_held α (cs : list call) (ls : list Leaf) :=
    Exists (fun c => contains (span c) α) cs \/
    Exists (fun leaf => contains (Leaf_interval leaf) α) ls.

  Record clean s : Prop := {
    calls_clean : Forall (clean_call (epoch s)) (pending s);
    leaves_clean : Forall (clean_leaf Q P (epoch s)) (leaves s);
    events_right : Forall (is_right Q P) (log s);
    optimal_held : forall α, optimal P α -> is_held α (pending s) (leaves s);
    jumps_shared :
      Σ call_jumps (pending s) + Σ (jumps P) (map Leaf_interval (leaves s)) <= IZR (n P) - 1;
    final_leaves :
      IZR (size (leaves s)) + Σ (fun c => 1 + room c) (pending s)
      <= 1 + IZR (epoch s) * all_room Q P;
    final_calls :
      IZR (finished s) + Σ (fun c => 1 + 2 * room c) (pending s)
      <= 1 + (IZR (epoch s) + 1) * all_room Q P
  }.

  Lemma room_nonnegative j t c : sane_call Q j t c -> 0 <= room c.
  Proof.
    intros [Hinside Hdepth _ _ _]. apply IZR_le in Hdepth. push_IZR.
    apply Rmult_le_pos; [apply jumps_nonnegative, Hinside | lra].
  Qed.

  Lemma fresh_clean j k K : (forall α, can_play Q K α -> gap P α <= near j) ->
    clean_call j (fresh k K).
  Proof. pose proof (length_positive HQ j). constructor; [auto | intros []; simpl; lia]. Qed.

  Section OneCall.
    Context {j t : Z} {c : call} {calls : list call} {ls : list Leaf} {events : list event}.
    Context (Hsane : sane_call Q j t c) (Hclean : clean_call j c).
    Context (Hgoes : proceeds Q j c calls ls events).

    Let closeness : (forall e, wants Q j c e = 0%Z) ->
      close Q P j (hi (span c)) (estimate (at_right c)) /\
      (narrow Q (span c) = false -> close Q P j (lo (span c)) (estimate (at_left c))).
    Proof.
      intros Hfull. pose proof (Hfull Left) as Hleft. specialize (Hfull Right). unfold wants in *.
      split; [apply (batches_are_close _ _ Hclean Right); lia|]. intros Hwide.
      apply (batches_are_close _ _ Hclean Left). rewrite Hwide in Hleft. lia.
    Qed.

    Lemma proceeds_cleanly : Forall (clean_call j) calls /\ Forall (clean_leaf Q P j) ls /\
      Forall (is_right Q P) (map (pair j) events).
    Proof.
      pose proof (Δ_pos j). pose proof (plays_are_near _ _ Hclean) as Hnear.
      pose proof (call_inside _ _ _ _ Hsane). destruct (errors_positive HQ).
      destruct Hgoes as [| middle Hfull Hwide Hrise Hwithin _ | Hfull Hflat]; [cbn; auto | |];
        destruct (closeness Hfull) as [Hright Hleft]; cbn [map];
        repeat apply conj; repeat apply Forall_cons; try apply Forall_nil.
      1, 2: apply fresh_clean; intros α [Hα _]; apply Hnear; (split; [|congruence]);
        unfold contains in *; simpl in *; lra.
      - specialize (Hleft Hwide). destruct (covered_suits _ Hcovered) as [_ Hhalf _].
        apply (Rmult_lt_compat_r (Δ j)) in Hhalf; [|assumption].
        unfold is_right, close, reach in *. lra.
      - constructor; assumption.
      - split; [assumption|]. intros Hwide. specialize (Hleft Hwide).
        destruct Hflat; [congruence|]. unfold close, reach in *. lra.
    Qed.

    Lemma proceeds_holding α : contains (span c) α -> is_held α calls ls.
    Proof.
      unfold is_held. destruct Hgoes; simpl; rewrite !Exists_cons; unfold contains; simpl; lra.
    Qed.

    Lemma proceeds_counting :
      Σ call_jumps calls + Σ (jumps P) (map Leaf_interval ls) = call_jumps c /\
      IZR (size ls) + Σ (fun c => 1 + room c) calls <= 1 + room c /\
      IZR (size events) + Σ (fun c => 1 + 2 * room c) calls <= 1 + 2 * room c.
    Proof.
      pose proof (room_nonnegative _ _ _ Hsane). destruct proceeds_cleanly as (_ & _ & Hright).
      pose proof (different_means_need_a_jump HP _ (call_inside _ _ _ _ Hsane)) as Hjump.
      destruct Hgoes; unfold room, call_jumps, jumps in *; cbn -[deepest] in *; try lra.
      specialize (Hjump (Forall_inv Hright)). push_IZR. lra.
    Qed.
  End OneCall.

  Lemma fills_cleanly {t s s'} : sane Q t s -> clean s -> fills (Q := Q) t s s' ->
    strays Q P (log s') = 0 -> clean s'.
  Proof.
    intros Hsane [Hcalls Hleaves Hevents Hheld Hjumps Hfinal_leaves Hfinal_calls]
      [c e new estimated Hupdates Hnew Hestimated Hlogged] Hnone.
    pose proof (fun H => no_strays_are_close _ _ _ _ _ _ Hnone (Hlogged H)) as Hclose.
    destruct (chosen_sane Hsane Hupdates) as (Hc & Hwants & _). clear Hnone Hlogged.
    destruct Hupdates as [others new_calls new_leaves searched calls Hpending _ Hgoes Horder].
    rewrite Hpending in Hcalls, Hjumps, Hfinal_leaves, Hfinal_calls. cbn [Σ] in *.
    assert (Hclean : clean_call (epoch s) (with_tally c e new)).
    { destruct (Forall_inv Hcalls) as [Hnear Hold]. constructor; [now rewrite with_tally_span|].
      intros e'. specialize (Hold e'). destruct e, e'; assumption. }
    apply (with_tally_sane _ _ _ e new Hwants Hnew) in Hc.
    destruct (proceeds_cleanly Hc Hclean Hgoes) as (? & ? & ?).
    pose proof (proceeds_counting Hc Hclean Hgoes) as Hcounts.
    pose proof (proceeds_holding Hc Hclean Hgoes) as Hstill.
    assert (room (with_tally c e new) = room c /\ call_jumps (with_tally c e new) = call_jumps c)
      by now destruct e.
    rewrite with_tally_span in Hstill.
    constructor; cbn [epoch pending finished leaves log]; unfold is_held in *;
      rewrite ?Horder, ?map_app, ?Σ_app, ?size_app, ?Forall_app; push_IZR; auto; try lra.
    - split; [assumption | exact (Forall_inv_tail Hcalls)].
    - repeat split; auto. destruct Hestimated as [-> | [-> _]]; repeat constructor.
    - intros α Hα%Hheld. specialize (Hstill α). rewrite Hpending, Exists_cons in Hα.
      rewrite Horder, !Exists_app. tauto.
  Qed.

  Lemma opening_clean j live events : Forall (is_right Q P) events ->
    (forall K α, In K live -> can_play Q K α -> gap P α <= near j) ->
    (forall α, optimal P α -> exists K, In K live /\ contains K α) ->
    Σ (jumps P) live <= IZR (n P) - 1 -> IZR (size live) <= 1 + (IZR j - 1) * all_room Q P ->
    clean (opening j live events).
  Proof.
    intros Hevents Hnear Hheld Hjumps Hcount.
    assert (Hroom : Σ room (map (fresh 1) live) <= all_room Q P).
    { rewrite Σ_map. unfold room, call_jumps, all_room. cbn [fresh span depth].
      rewrite (Σ_scale _ (jumps P)). pose proof (IZR_le _ _ (deepest_positive HQ)). nra. }
    constructor; cbn [opening epoch pending finished leaves log map Σ]; auto.
    - apply Forall_map, Forall_forall. eauto using fresh_clean.
    - intros α Hα. left. apply Exists_map, Exists_exists, Hheld, Hα.
    - rewrite Σ_map. change (Σ _ live) with (Σ (jumps P) live). lra.
    - rewrite Σ_plus, Σ_const, size_map. change (size []) with 0%Z. lra.
    - rewrite Σ_plus, Σ_const, size_map, (Σ_ext _ (fun c => room c * 2)), Σ_scale by (intros; ring).
      lra.
  Qed.

  Lemma start_clean : clean (opening 1 [make_Interval 0 1] []).
  Proof.
    apply opening_clean; auto.
    - intros K α [<- | []] [Hα _]. destruct (gap_in_unit HP α Hα), (covered_numbers _ Hcovered).
      pose proof (tick_positive HQ). rewrite Δ_one. lra.
    - intros α [Hα _]. eexists. split; [left; reflexivity | exact Hα].
    - pose proof (all_jumps HP). simpl. lra.
    - cbn. lra.
  Qed.

  Lemma moves_on_cleanly {t s s'} : (t <= horizon Q)%Z -> sane Q t s -> clean s ->
    moves_on Q (payoff P) s s' -> clean s'.
  Proof.
    intros Ht [Hj _ Hsane Hfits _] Hclean [_ | result Hnone Hresult]; [exact Hclean|].
    destruct Hclean as [_ Hleaves Hevents Hheld Hjumps Hfinal _]. rewrite Hnone in *.
    assert (Hhome : forall α, optimal P α ->
      exists leaf, In leaf (leaves s) /\ contains (Leaf_interval leaf) α).
    { intros α [H | H]%Hheld; [inversion H | apply Exists_exists, H]. }
    assert (Hside : tick Q <= Δ (epoch s)).
    { destruct (some_action_is_optimal HP) as [α (leaf & Hleaf & _)%Hhome].
      apply (side_condition_holds HQ Hcovered); [lia|].
      enough (Hsome : leaves s <> []) by (specialize (Hfits Hsome); lia). now destruct (leaves s). }
    rewrite Forall_forall in Hsane, Hleaves. apply sums_up_cleanly in Hresult; auto.
    destruct Hresult as [Hhigh Hsurvive Hnear Hfewer_jumps Hfewer]. cbn [Σ] in *.
    apply opening_clean; auto; push_IZR; try lra.
    - constructor; [|exact Hevents]. repeat apply conj; auto; [lia | | lra].
      intros α Hα Hbest. now apply Hsurvive.
    - intros K α HK Hα. rewrite Δ_next. specialize (Hnear K α HK Hα). lra.
  Qed.

  Lemma few_calls {t s} : sane Q t s -> clean s ->
    IZR (finished s + size (pending s)) <= 1 + (IZR (epoch s) + 1) * all_room Q P.
  Proof.
    intros [_ Hcalls _ _ _] Hclean. pose proof (final_calls _ Hclean) as Hfinal.
    assert (Hone : Σ (fun _ => 1) (pending s) <= Σ (fun c => 1 + 2 * room c) (pending s)).
    { apply Σ_le. rewrite Forall_forall in Hcalls. intros c Hc%Hcalls%room_nonnegative. lra. }
    rewrite Σ_const in Hone. rewrite plus_IZR. lra.
  Qed.

  Lemma room_is_small k : (1 <= k)%Z ->
    1 + IZR k * all_room Q P <= IZR (k * n P * (levels (horizon Q) + 2 * roughness Q)).
  Proof.
    intros Hk. pose proof (n_positive HP). pose proof (deepest_positive HQ). unfold all_room.
    rewrite <- minus_IZR, <- !mult_IZR, <- plus_IZR. apply IZR_le. set (most := (levels _ + _)%Z).
    assert (1 <= most /\ deepest Q <= most)%Z
      by (pose proof (roughness_is_a_bit Q HQ); unfold most, deepest, levels; lia).
    clearbody most. assert (1 + (n P - 1) * deepest Q <= n P * most)%Z by nia. nia.
  Qed.

  Context {A : learner} (HA : obeys Q (payoff P) A).

  Lemma stayed_clean_earlier {x past} : stayed_clean Q P A (x :: past) -> stayed_clean Q P A past.
  Proof.
    intros (Hall & Hfits & Hnone). inversion_clear Hall as [|? ? Hx Hpast].
    destruct (proj2 HA past x Hpast Hx) as (s & s' & Hplays & Hreuses & Hmoves).
    rewrite (moves_on_strays P Hmoves), (reuses_strays P Hreuses), (updates_strays P Hplays) in
      Hnone.
    rewrite size_cons in Hfits. split; [easy | split; [lia|]].
    rewrite Rplus_comm in Hnone. apply Rplus_eq_0_l in Hnone; auto using strays_nonnegative.
  Qed.

  (* The state is still clean just before the epoch ends, if it does. *)
  Lemma a_clean_round {x past} : stayed_clean Q P A (x :: past) -> clean (state_after A past) ->
    exists s s', plays Q (state_after A past) (next_call A past) (next_end A past) x s /\
      sane Q (size past + 1) s /\ clos_refl_trans_n1 state (reuses Q) s s' /\
      sane Q (size past + 1) s' /\ clean s' /\ moves_on Q (payoff P) s' (state_after A (x :: past)).
  Proof.
    intros (Hall & _ & Hnone) Hclean. inversion_clear Hall as [|? ? Hx Hpast].
    destruct (proj2 HA past x Hpast Hx) as (s & s' & Hplays & Hreuses & Hmoves).
    rewrite (moves_on_strays P Hmoves), (reuses_strays P Hreuses) in Hnone.
    pose proof (always_sane HQ HA past Hpast) as Hsane. destruct Hx as [Hx _].
    pose proof (plays_sanely HQ Hx Hsane Hplays) as Hs.
    destruct (after_reuses HQ (fun s => strays Q P (log s) = 0 /\ clean s) Hreuses Hs)
      as (? & _ & ?); [| | exists s, s'; auto 7].
    - split; [exact Hnone|].
      exact (fills_cleanly (still_sane _ _ Hsane) Hclean (a_play_fills HQ Hx Hsane Hplays) Hnone).
    - intros one next Hone Hreuse [Hzero Hgood].
      rewrite <- (reuses_strays P (rtn1_trans _ _ _ _ _ Hreuse (rtn1_refl _ _ _))) in Hzero.
      split; [exact Hzero | exact (fills_cleanly Hone Hgood (a_reuse_fills Hone Hreuse) Hzero)].
  Qed.

  Theorem always_clean past : stayed_clean Q P A past -> clean (state_after A past).
  Proof.
    induction past as [|x past IH]; [rewrite (proj1 HA); auto using start_clean|]. intros Hstayed.
    destruct (a_clean_round Hstayed (IH (stayed_clean_earlier Hstayed)))
      as (_ & s & _ & _ & _ & Hsane & Hclean & Hmoves).
    refine (moves_on_cleanly _ Hsane Hclean Hmoves). rewrite <- (size_cons x). apply Hstayed.
  Qed.

  Lemma play_is_near past : stayed_clean Q P A past ->
    gap P (policy_of A past) <= near (epoch (state_after A past)).
  Proof.
    intros Hstayed. pose proof (calls_clean _ (always_clean _ Hstayed)) as Hcalls.
    destruct (next_is_pending HQ HA past (proj1 Hstayed)) as
      (Hin & [Hinside _ _ Hrounds _] & Hwants).
    rewrite Forall_forall in Hcalls. apply (Hcalls _ Hin). specialize (Hrounds Left).
    unfold policy_of, can_play, contains, inside, wants in *.
    destruct next_end; simpl in *; (split; [lra|]);
      [destruct (narrow Q (span (next_call A past))); [lia|]|]; easy.
  Qed.
End CleanRuns.

Theorem family_lemmas_holds : family_lemmas.
Proof.
  intros Q P A past (HP & Hcovered & HQ & HA) Hstayed.
  pose proof (always_clean HP HQ Hcovered HA _ Hstayed) as Hclean.
  pose proof (always_sane HQ HA _ (proj1 Hstayed)) as Hsane. repeat apply conj.
  - apply Hclean.
  - apply (Forall_impl _ (call_depth _ _ _) (calls_sane _ _ _ Hsane)).
  - exact (few_calls HP HQ Hcovered Hsane Hclean).
  - exact (play_is_near HP HQ Hcovered HA _ Hstayed).
Qed.
