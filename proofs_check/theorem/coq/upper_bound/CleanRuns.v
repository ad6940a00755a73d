(* The invariant of every state that is reached on the clean event.

   Calls are counted by their `room`, the splits that a call may still make: one for each of its
   jumps at each level below it. A split uses some up, since only unequal means are split. *)

From Bwmj Require Export CleanEvent CleanLeaves.

Section CleanRuns.
  Set Default Proof Using "All".
  Context {P : instance} {T : Z} (HP : valid P) (HT : (1 <= T)%Z).
  Notation r := (1 / IZR T).
  Notation D := (IZR (Z.log2_up T)).

  Record clean_call j c : Prop := {
    plays_are_near : forall α, can_play r (span c) α -> gap P α <= 8 * Δ j + 2 * r;
    batches_are_close : forall e, rounds (tally_at c e) = batch_length T j ->
      close P (Δ j) (end_of c e) (estimate (tally_at c e))
  }.

  Definition call_jumps c := jumps P (span c).
  Definition room c := call_jumps c * (D + 1 - IZR (depth c)).
  Definition all_room := (IZR (n P) - 1) * D.
  Definition covered α (cs : list call) (ls : list Leaf) :=
    Exists (fun c => contains (span c) α) cs \/
    Exists (fun leaf => contains (Leaf_interval leaf) α) ls.

  (* What the lemmas say of an event. *)
  Definition is_right (logged : Z * event) :=
    let (j, what) := logged in
    match what with
    | Estimated _ _ => True
    | Searched K true => μ P (lo K) < μ P (hi K)
    | Searched K false => inside K /\ (r < width K -> μ P (hi K) - μ P (lo K) <= 3 * Δ j / 2)
    | Concluded result =>
        (1 <= j)%Z /\ r <= 3 * Δ j / 2 /\ (exists ls, clean_result P (Δ j) r ls result) /\
        IZR (size (EpochResult_survivors result)) <= 1 + IZR j * all_room
    end.

  Record clean s : Prop := {
    calls_clean : Forall (clean_call (epoch s)) (pending s);
    leaves_clean : Forall (clean_leaf P (Δ (epoch s)) r) (leaves s);
    events_right : Forall is_right (log s);
    optimal_covered : forall α, optimal P α -> covered α (pending s) (leaves s);
    jumps_shared :
      Σ call_jumps (pending s) + Σ (jumps P) (map Leaf_interval (leaves s)) <= IZR (n P) - 1;
    final_leaves :
      IZR (size (leaves s)) + Σ (fun c => 1 + room c) (pending s) <= 1 + IZR (epoch s) * all_room;
    final_calls :
      IZR (finished s) + Σ (fun c => 1 + 2 * room c) (pending s)
      <= 1 + (IZR (epoch s) + 1) * all_room
  }.

  Lemma room_nonnegative j t c : sane_call T j t c -> 0 <= room c.
  Proof.
    intros [Hinside Hdepth _ _ _]. apply IZR_le in Hdepth. push_IZR.
    apply Rmult_le_pos; [apply jumps_nonnegative, Hinside | lra].
  Qed.

  Lemma fresh_clean j k K : (forall α, can_play r K α -> gap P α <= 8 * Δ j + 2 * r) ->
    clean_call j (fresh k K).
  Proof.
    pose proof (batch_length_positive T j HT). constructor; [auto | intros []; simpl; lia].
  Qed.

  Section OneCall.
    Context {j t : Z} {c : call} {calls : list call} {ls : list Leaf} {events : list event}.
    Context (Hsane : sane_call T j t c) (Hclean : clean_call j c).
    Context (Hgoes : continues T j c calls ls events).

    Let closeness : (forall e, lacks T j c e = 0%Z) ->
      close P (Δ j) (hi (span c)) (estimate (at_right c)) /\
      (r < width (span c) -> close P (Δ j) (lo (span c)) (estimate (at_left c))).
    Proof.
      intros Hfull. pose proof (Hfull Left) as Hleft. specialize (Hfull Right). unfold lacks in *.
      split; [apply (batches_are_close _ _ Hclean Right); lia|]. intros Hwide.
      apply (batches_are_close _ _ Hclean Left). destruct Rle_dec; [lra | lia].
    Qed.

    Lemma continues_cleanly : Forall (clean_call j) calls /\ Forall (clean_leaf P (Δ j) r) ls /\
      Forall is_right (map (pair j) events).
    Proof.
      pose proof (Δ_pos j). pose proof (plays_are_near _ _ Hclean) as Hnear.
      pose proof (call_inside _ _ _ _ Hsane).
      destruct Hgoes as [| middle Hfull Hwide Hrise | Hfull Hflat]; [cbn; auto | |];
        destruct (closeness Hfull) as [Hright Hleft]; cbn [map];
        repeat split; repeat apply Forall_cons; try apply Forall_nil.
      1, 2: apply fresh_clean; intros α [Hα _]; apply Hnear;
        unfold can_play, contains, width, inside, middle in *; simpl in *; lra.
      - unfold is_right, close in *. lra.
      - constructor; assumption.
      - split; [assumption|]. unfold close in *. lra.
    Qed.

    Lemma continues_covering α : contains (span c) α -> covered α calls ls.
    Proof.
      unfold covered. destruct Hgoes; simpl; rewrite !Exists_cons; unfold contains; simpl; lra.
    Qed.

    Lemma continues_counting :
      Σ call_jumps calls + Σ (jumps P) (map Leaf_interval ls) = call_jumps c /\
      IZR (size ls) + Σ (fun c => 1 + room c) calls <= 1 + room c /\
      IZR (size events) + Σ (fun c => 1 + 2 * room c) calls <= 1 + 2 * room c.
    Proof.
      pose proof (room_nonnegative _ _ _ Hsane). destruct continues_cleanly as (_ & _ & Hright).
      pose proof (different_means_need_a_jump HP _ (call_inside _ _ _ _ Hsane)) as Hjump.
      destruct Hgoes; unfold room, call_jumps, jumps in *; cbn in *; try lra.
      specialize (Hjump (Forall_inv Hright)). push_IZR. lra.
    Qed.
  End OneCall.

  Lemma sampled_clean j t c e x (c' := sampled T j c e x) :
    sane_call T j t c -> (0 < lacks T j c e)%Z -> clean_call j c ->
    (lacks T j c' e = 0%Z -> close P (Δ j) (end_of c e) (estimate (tally_at c' e))) ->
    clean_call j c'.
  Proof.
    intros Hsane Hlacks [Hnear Hclose] Hnew. constructor; [unfold c'; now rewrite sampled_span|].
    intros e'. specialize (Hclose e'). pose proof (call_rounds _ _ _ _ Hsane e).
    destruct c as [? ? [] []], e, e'; try exact Hclose; intros Hfull; apply Hnew;
      unfold lacks in *; simpl in *; try destruct Rle_dec; lia.
  Qed.

  Lemma round_misses s c e x s' : round T s c e x s' -> misses P (log s) <= misses P (log s').
  Proof.
    intros [? ? ? searched ? ? estimated]. cbn [log]. unfold misses at 2. rewrite Σ_app.
    pose proof (misses_nonnegative P (map (pair (epoch s)) (searched ++ estimated))).
    unfold misses in *. lra.
  Qed.

  Lemma settling_misses s s' : settles (payoff P) T s s' -> misses P (log s') = misses P (log s).
  Proof. intros []; unfold misses; cbn; lra. Qed.

  Lemma round_cleanly t s c e x s' : 0 <= x -> sane T t s -> clean s -> round T s c e x s' ->
    misses P (log s') = 0 -> clean s'.
  Proof.
    intros Hx Hsane [Hcalls Hleaves Hevents Hcovered Hjumps Hfinal_leaves Hfinal_calls] Hround.
    pose proof (chosen_sane _ _ _ _ _ _ Hsane Hround) as Hc.
    destruct Hround
      as [others new_calls new_leaves searched calls c' estimated Hpending Hlacks Hgoes Horder].
    rewrite Hpending in Hcalls, Hjumps, Hfinal_leaves, Hfinal_calls. subst c'.
    cbn [log Σ] in *. intros Hnone.
    assert (Hclean : clean_call (epoch s) (sampled T (epoch s) c e x)).
    { apply (sampled_clean _ t); auto; [exact (Forall_inv Hcalls)|]. intros Hfull.
      pose proof (misses_nonnegative P (log s)).
      pose proof (searching_is_no_miss P _ _ _ _ _ _ Hgoes).
      unfold misses, estimated in *. rewrite Hfull, map_app, !Σ_app in Hnone. cbn in Hnone.
      destruct Rle_dec in Hnone; [now apply abs_le | lra]. }
    apply (sampled_sane HT _ _ _ e x Hx Hlacks) in Hc.
    destruct (continues_cleanly Hc Hclean Hgoes) as (? & ? & ?).
    pose proof (continues_counting Hc Hclean Hgoes) as Hcounts.
    pose proof (continues_covering Hc Hclean Hgoes) as Hstill.
    assert (Hsame : let c' := sampled T (epoch s) c e x in
      room c' = room c /\ call_jumps c' = call_jumps c)
      by (unfold room, call_jumps; cbv zeta; now rewrite sampled_span, sampled_depth).
    cbv zeta in Hsame. rewrite sampled_span in Hstill.
    constructor; cbn [epoch pending finished leaves log]; unfold covered in *;
      rewrite ?Horder, ?map_app, ?Σ_app, ?size_app, ?Forall_app; push_IZR; auto; try lra.
    - split; [assumption | exact (Forall_inv_tail Hcalls)].
    - repeat split; auto. unfold estimated. compare; repeat constructor.
    - intros α Hα%Hcovered. specialize (Hstill α). rewrite Hpending, Exists_cons in Hα.
      rewrite Horder, !Exists_app. tauto.
  Qed.

  Lemma opening_clean j live events : Forall is_right events ->
    (forall K α, In K live -> can_play r K α -> gap P α <= 8 * Δ j + 2 * r) ->
    (forall α, optimal P α -> exists K, In K live /\ contains K α) ->
    Σ (jumps P) live <= IZR (n P) - 1 -> IZR (size live) <= 1 + (IZR j - 1) * all_room ->
    clean (opening j live events).
  Proof.
    intros Hevents Hnear Hheld Hjumps Hcount.
    assert (Hroom : Σ room (map (fresh 1) live) <= all_room).
    { rewrite Σ_map. unfold room, call_jumps, all_room. simpl. rewrite (Σ_scale _ (jumps P)).
      pose proof (IZR_le _ _ (Z.log2_up_nonneg T)). nra. }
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
    - intros K α [<- | []] [Hα _]. destruct (gap_in_unit HP α Hα).
      pose proof (resolution_positive T HT). rewrite Δ_one. lra.
    - intros α [Hα _]. eexists. split; [left; reflexivity | exact Hα].
    - pose proof (all_jumps HP). simpl. lra.
    - cbn. lra.
  Qed.

  Lemma settles_cleanly t s s' : (t <= T)%Z -> sane T t s -> clean s ->
    settles (payoff P) T s s' -> clean s'.
  Proof.
    intros Ht [Hj _ Hsane Hfits] Hclean [_ | result Hnone Hresult]; [exact Hclean|].
    destruct Hclean as [_ Hleaves Hevents Hcovered Hjumps Hfinal _]. rewrite Hnone in *.
    assert (Hheld : forall α, optimal P α ->
      exists leaf, In leaf (leaves s) /\ contains (Leaf_interval leaf) α).
    { intros α [H | H]%Hcovered; [inversion H | apply Exists_exists, H]. }
    assert (Hside : r <= 3 * Δ (epoch s) / 2).
    { destruct (some_action_is_optimal HP) as [α (leaf & Hleaf & _)%Hheld].
      apply side_condition_holds; try lia.
      enough (leaves s <> []) by lia + (specialize (Hfits H); lia).
      now destruct (leaves s). }
    rewrite Forall_forall in Hsane, Hleaves.
    apply concludes_cleanly in Hresult; auto using Δ_pos, resolution_positive.
    pose proof Hresult as [_ Hsurvive _ Hnear Hfewer_jumps Hfewer]. cbn [Σ] in *.
    apply opening_clean; auto; push_IZR; try lra.
    - constructor; [|exact Hevents]. repeat split; eauto; lia || lra.
    - intros K α HK Hα. rewrite Δ_next. specialize (Hnear K α HK Hα). lra.
  Qed.

  Lemma room_is_small k : (1 <= k)%Z -> 1 + IZR k * all_room <= IZR (k * n P * levels T).
  Proof.
    intros Hk. pose proof (n_positive HP). pose proof (Z.log2_up_nonneg T). unfold all_room, levels.
    rewrite <- minus_IZR, <- !mult_IZR, <- plus_IZR. apply IZR_le.
    assert (1 + (n P - 1) * Z.log2_up T <= n P * Z.max (Z.log2_up T) 1)%Z by nia. nia.
  Qed.

  Lemma few_calls t s : sane T t s -> clean s ->
    (finished s + size (pending s) <= (epoch s + 1) * n P * levels T)%Z.
  Proof.
    intros [Hj Hcalls _ _] Hclean. pose proof (final_calls _ Hclean) as Hfinal.
    pose proof (room_is_small (epoch s + 1) ltac:(lia)) as Hsmall.
    assert (Hone : Σ (fun _ => 1) (pending s) <= Σ (fun c => 1 + 2 * room c) (pending s)).
    { apply Σ_le. rewrite Forall_forall in Hcalls. intros c Hc%Hcalls%room_nonnegative. lra. }
    rewrite Σ_const in Hone. apply le_IZR. rewrite plus_IZR in Hsmall |- *. lra.
  Qed.

  Context {A : learner} (HA : follows (payoff P) T A).

  Lemma cleanly_reached_earlier x past : cleanly_reached P T A (x :: past) ->
    cleanly_reached P T A past /\ in_unit x /\ exists s, misses P (log s) = 0 /\
      round T (state_after A past) (next_call A past) (next_end A past) x s /\
      settles (payoff P) T s (state_after A (x :: past)).
  Proof.
    intros ((_ & _ & _ & Hall) & Hfits & Hnone). inversion_clear Hall as [|? ? Hx Hpast].
    destruct (proj2 HA past x Hpast Hx) as (s & Hround & Hsettles). rewrite size_cons in Hfits.
    rewrite (settling_misses _ _ Hsettles) in Hnone. pose proof (round_misses _ _ _ _ _ Hround).
    pose proof (misses_nonnegative P (log (state_after A past))).
    split; [|eauto]. split; [easy | split; [lia | lra]].
  Qed.

  Theorem always_clean past : cleanly_reached P T A past -> clean (state_after A past).
  Proof.
    induction past as [|x past IH]; [rewrite (proj1 HA); auto using start_clean|]. intros Hreached.
    destruct (cleanly_reached_earlier _ _ Hreached)
      as (Hearlier & [Hx _] & s & Hnone & Hround & Hsettles).
    assert (Hsane : sane T (size past) (state_after A past)) by apply (always_sane HT HA), Hearlier.
    apply (settles_cleanly (size past + 1) s); eauto using round_sanely, round_cleanly.
    rewrite <- (size_cons x). apply Hreached.
  Qed.

  (** * What the invariant gives *)

  Lemma play_is_near past : cleanly_reached P T A past ->
    gap P (policy_of A past) <= 8 * Δ (epoch (state_after A past)) + 2 * r.
  Proof.
    intros Hreached. pose proof (calls_clean _ (always_clean _ Hreached)) as Hcalls.
    destruct Hreached as ((_ & _ & _ & Hpast) & _), (some_round HA past Hpast) as [s Hround].
    destruct (chosen_sane _ _ _ _ _ _ (always_sane HT HA past Hpast) Hround)
      as [Hinside _ _ Hrounds _].
    destruct Hround as [? ? ? ? ? ? ? Hpending Hlacks _ _]. rewrite Hpending in Hcalls.
    apply (Forall_inv Hcalls). specialize (Hrounds Left). revert Hlacks.
    unfold policy_of, can_play, contains, inside, lacks in *.
    destruct next_end; simpl in *; [compare; [lia|]|]; lra.
  Qed.
End CleanRuns.
