(* A learner that follows the rule, round by round. Each of its bounds is within δ of that of a
   stream, and the streams that matter are fixed by the instance. So while none of those has been
   wrong by more than Z or Y, its bounds are within the limits Z + δ and Y + δ. *)

From Bwmj Require Export ZoomPlusRegret Windows Printing.

Section Runs.
  Set Default Proof Using "All".
  Context {P : instance} {T : Z} {δ η : R} {A : list R -> tiling} (HP : valid P) (HT : supported T).
  Context (Hδ : 0 <= δ /\ δ ^ 2 * IZR T <= / 10 ^ 6) (Hη : 0 <= η) (HA : zooms (payoff P) T δ η A).
  Context {top : R} (Hbest : optimal P top).
  Notation π := (zoom_policy T A).

  (* The guard of the best action, at depth j, ends here. *)
  Definition guard_end j := IZR (Z.max 1 (Real.ceiling (top / Δ j))) * Δ j.
  Definition upper_streams :=
    map (fun '(j, span) => (make_Interval (guard_end j) (guard_end j + span * Δ j), μ P top))
      (list_prod (Py.range 0 (Z.log2_up T + 1)) spans).
  Definition lower_streams :=
    map (fun α => (make_Interval α α, Rmin 1 (1 - μ P α))) (watchable P T).

  Context {Z_ Y : R} (HZ : 0 <= Z_) (HY : 0 <= Y).
  Let limits := {| best := top; shortfall := Z_ + δ; overshoot := Y + δ; omega := widest T |}.

  Definition right_enough h :=
    ~ wrong_by π true T upper_streams Z_ h /\ ~ wrong_by π false T lower_streams Y h.

  Lemma some_rounds : (1 <= T)%Z.
  Proof. destruct HT. lia. Qed.

  Lemma widest_sign : 0 <= widest T.
  Proof. pose proof (sqrt_pos (top_level T)). unfold widest. lra. Qed.

  Let HZ' : 0 <= shortfall limits.
  Proof. simpl. lra. Qed.

  Let HY' : 0 <= overshoot limits.
  Proof. simpl. lra. Qed.

  Notation ready := (ready (P := P) (T := T) (limits := limits) (η := η)).
  Let has_width := cell_width (limits := limits) HP some_rounds HZ' HY' Hη.

  (* The cells hold all outcomes but those of the block in progress. *)
  Definition holds_all cell others block h :=
    forall weight value a b, (forall x, value x = a + b * x) ->
    seen π weight value h = mass weight a b (cell :: others) + weight (right_end cell) * worth a b
      block.

  Definition is_stream K h s :=
    IZR (Samples_rounds s) = count π K h /\ Samples_total s = tally_of π true K h.

  Lemma only_the_first_ends_there halved first others t lost cell :
    ready halved first others t lost ->
    In cell others -> right_end cell <> right_end first.
  Proof.
    intros [[Hgood _ _ [Hoverlap _ _]] _] Hin Hsame.
    assert (Hhas : forall c, In c (first :: others) -> has (right_end c) c = 1).
    { intros c Hc%Hgood%has_width. unfold has, width, right_end in *. repeat compare; lra. }
    assert (Hsign : forall cs, 0 <= Σ (has (right_end cell)) cs)
      by (intros; apply Σ_nonnegative; intros; unfold has; repeat compare; lra).
    pose proof (Hhas _ (in_eq _ _)) as Htop. pose proof (Hhas _ (in_cons _ _ _ Hin)).
    specialize (Hoverlap (right_end cell)). destruct (in_split _ _ Hin) as (xs & ys & Hsplit).
    rewrite Hsplit in Hoverlap. cbn [Σ] in Hoverlap. rewrite Σ_app in Hoverlap. cbn [Σ] in Hoverlap.
    rewrite <- Hsame in Htop. pose proof (Hsign xs). pose proof (Hsign ys). lra.
  Qed.

  Lemma window_is_a_stream halved cell others t lost total h span (K := Cell_interval cell)
      (own := make_Samples (Cell_rounds cell + block_of cell) (Cell_total cell + total)) :
    ready halved cell others t lost -> holds_all cell others (make_Samples (block_of cell) total) h
      ->
    In span spans -> is_stream (make_Interval (hi K) (hi K + span * width K)) h
      (window K own others span) /\
    (1 <= Samples_rounds (window K own others span))%Z.
  Proof.
    intros Hready Hall Hspan. pose proof Hready as [[Hgood _ _ _] _].
    assert (Hreach : 0 <= span * width K).
    { apply Rmult_le_pos; [simpl in Hspan; lra | left; apply (has_width halved), Hgood, in_eq]. }
    set (range := make_Interval _ _). set (s := window _ _ _ _).
    assert (Hinside : within range (right_end cell) = 1)
      by (unfold within, right_end; simpl; fold K; repeat compare; lra).
    assert (Hworth : forall a b, worth a b s
      = mass (within range) a b (cell :: others) + worth a b (make_Samples (block_of cell) total)).
    { intros a b. unfold s. rewrite window_worth by exact Hreach. unfold mass. cbn [Σ].
      rewrite (Σ_ext (fun c => past_it (hi K) _ * _) (fun c =>
        within range (right_end c) * worth a b (make_Samples (Cell_rounds c) (Cell_total c)) +
        past_it (hi K + span * width K) (right_end c)
          * worth a b (make_Samples (Cell_rounds c) (Cell_total c)))), Σ_plus.
      - rewrite Hinside. unfold worth. cbn [own Samples_rounds Samples_total]. push_IZR. lra.
      - intros c Hc%(only_the_first_ends_there _ _ _ _ _ _ Hready).
        change (right_end cell) with (hi K) in Hc. unfold past_it, within. simpl.
        repeat compare; lra. }
    split; [split|].
    - unfold count. rewrite (Hall _ _ 1 0), Hinside by (intros; ring). specialize (Hworth 1 0).
      unfold worth at 1 in Hworth. lra.
    - unfold tally_of. rewrite (Hall _ _ 0 1), Hinside by (intros; simpl; ring).
      specialize (Hworth 0 1).
      unfold worth at 1 in Hworth. lra.
    - apply le_IZR. specialize (Hworth 1 0). pose proof (IZR_le 1 (block_of cell) (Z.le_max_l _ _)).
      enough (0 <= mass (within range) 1 0 (cell :: others))
        by (unfold worth in Hworth; cbn [Samples_rounds Samples_total] in Hworth; lra).
      apply Σ_nonnegative. intros c [_ _ _ Hrounds%IZR_le _ _]%Hgood. unfold within, worth.
      cbn [Samples_rounds Samples_total]. repeat compare; lra.
  Qed.

  Lemma bound_is_right up streams K m x h s q : ~ wrong_by π up T streams x h ->
    In (K, m) streams -> m <= 1 -> 0 <= x -> is_stream K h s -> proper T s ->
    is_bound T δ (Samples_rounds s) (turned up (average s)) q -> m - (x + δ) <= q.
  Proof.
    intros Hright Hin Hm Hx [Hcount Htotal] Hproper Hbound. pose proof Hproper as [Hrounds _].
    apply (bound_is_earned HT (proj2 Hδ) Hrounds) in Hbound as (_ & root & Hroot & Hsafe);
      [|apply turned_in_unit, (average_of_proper Hproper)].
    apply Rnot_lt_le. intros Hshort. apply Hright. enough (Hnow : exists stream,
      In stream streams /\ errs π up T (fst stream) (snd stream) x h) by (destruct h; now left).
    exists (K, m). split; [exact Hin|]. exists (Samples_rounds s). split; [exact Hrounds|].
    pose proof (IZR_le _ _ (proj1 Hrounds)). cbn [fst snd].
    split; [rewrite <- Hcount; apply IZR_le, leading_is_close, Hrounds|]. exists root.
    replace (tally_of π up K h / count π K h) with (turned up (average s)); [cbv zeta; lra|].
    unfold average. destruct up; rewrite ?tally_turned, <- Hcount, <- Htotal; simpl; field; lra.
  Qed.

  Lemma guard_is_listed halved cell span (K := Cell_interval cell) :
    good (P := P) (T := T) (limits := limits) (η := η) halved cell -> is_guard K top ->
      In span spans ->
    In (make_Interval (hi K) (hi K + span * width K), μ P top) upper_streams.
  Proof.
    intros [Hinside (j & k & Hj & Hwidth & Hright) _ _ _ _] Hguard Hspan. apply in_map_iff.
    exists (j, span). split; [|apply in_prod; [apply in_range; lia | exact Hspan]].
    unfold right_end in Hright. fold K in Hinside, Hwidth, Hright. rewrite Hwidth, Hright.
    unfold guard_end. enough (Z.max 1 (Real.ceiling (top / Δ j)) = k) as -> by reflexivity.
    pose proof (Δ_pos j). unfold inside, width in *.
    assert (0 < k)%Z by (apply lt_IZR; nra). assert (top / Δ j * Δ j = top) by (field; lra).
    destruct Hguard as [Hguard | [Hleft Hzero]].
    - rewrite (ceiling_unique k); [lia | nra].
    - rewrite (ceiling_unique 0) by nra. apply eq_IZR. change (Z.max 1 0) with 1%Z. nra.
  Qed.

  Lemma bounds_are_within_limits halved cell others t lost total h L U
      (own := make_Samples (Cell_rounds cell + block_of cell) (Cell_total cell + total)) :
    ready halved cell others t lost -> holds_all cell others (make_Samples (block_of cell) total) h
      ->
    Forall in_unit h -> (size h <= T)%Z -> right_enough h ->
    are_bounds T δ (Cell_interval cell) own others L U ->
    within_limits P limits halved cell (Samples_rounds own) (zoom_plus.make_Bounds L U).
  Proof.
    intros Hready Hall Hh Hsize%IZR_le [Hupper Hlower]
      (HL & alone & short & long & HU & Halone & Hshort & Hlong).
    pose proof Hready as [[Hgood _ Hwatched _] _]. specialize (Hgood _ (in_eq _ _)).
    pose proof (fun span => window_is_a_stream _ _ _ _ _ _ _ span Hready Hall) as Hstream.
    cbv zeta in Hstream. fold own in Hstream. set (K := Cell_interval cell) in *.
    assert (Hproper : forall span, In span spans -> proper T (window K own others span)).
    { intros span [[Hcount Htotal] Hsome]%Hstream. split; [split; [exact Hsome | apply le_IZR]|].
      - rewrite Hcount. eapply Rle_trans; [apply count_bound | exact Hsize].
      - rewrite Hcount, Htotal. apply tally_bounds, Hh. }
    assert (exists span, In span spans /\ is_bound T δ (Samples_rounds (window K own others span))
      (average (window K own others span)) U) as (span & Hspan & Hleast).
    { rewrite HU. repeat apply Rmin_case; [exists 0; rewrite window_zero | exists 2 | exists 16];
        (split; [simpl; auto | assumption]). }
    pose proof (Hproper 0 (in_eq _ _)) as Hown. destruct (Hstream 0 (in_eq _ _)) as [Hat_b Hsome].
    rewrite window_zero in Hown, Hat_b, Hsome. rewrite Rmult_0_l, Rplus_0_r in Hat_b.
    unfold within_limits. cbn [zoom_plus.Bounds_lower zoom_plus.Bounds_upper limits best shortfall
      overshoot omega].
    split; [destruct HL as [[] _]; split; lra|]. split; [apply Hleast|]. split; [|split].
    - intros Hguard%guards_spec.
      apply (bound_is_right true _ _ _ _ _ _ _ Hupper (guard_is_listed _ _ _ Hgood Hguard Hspan)
        (proj2 (μ_in_unit HP _ (proj1 Hbest))) HZ (proj1 (Hstream _ Hspan))
          (Hproper _ Hspan) Hleast).
    - intros Hin%Hwatched. change (right_end cell) with (hi K) in *.
      pose proof (bound_is_right false _ _ _ _ _ _ _ Hlower (in_map _ _ _ Hin) (Rmin_l _ _) HY
        Hat_b Hown HL) as Hbound.
      destruct Hgood as [Hinside _ _ _ _ _], (μ_in_unit HP (hi K));
        [unfold inside in Hinside; fold K in Hinside; split; lra|].
      rewrite Rmin_right in Hbound; lra.
    - destruct (average_of_proper Hown).
      apply (bound_is_earned HT (proj2 Hδ) (proj1 Hown)) in HL as [HL _], Halone as [Halone _];
        try lra.
      assert (U <= alone) by (rewrite HU; eapply Rle_trans; apply Rmin_l).
      apply IZR_le in Hsome. pose proof (sqrt_pos (IZR (Samples_rounds own))).
      pose proof widest_sign.
      rewrite <- (pow2_sqrt (IZR _)), <- Rpow_mult_distr by lra. apply pow_incr.
      unfold Rmax. compare; nra.
  Qed.

  Definition described h s := exists halved t lost,
    ready halved (in_play s) (at_rest s) t lost /\ (0 <= done s < block_of (in_play s))%Z /\
    size h = (t + done s)%Z /\ regret P π h = lost + IZR (done s) * gap P (right_end (in_play s)) /\
    holds_all (in_play s) (at_rest s) (make_Samples (done s) (so_far s)) h.

  Lemma runs_are_described h : Forall in_unit h -> (size h <= T)%Z -> right_enough h ->
    described h (A h).
  Proof.
    induction 1 as [|x h Hx Hh IH]; intros Hsize Hright.
    { rewrite (proj1 HA). exists [], 0%Z, 0.
      split; [exact (ready_at_first (limits := limits) HP some_rounds HZ' HY' Hη widest_sign
        Hbest)|].
      repeat split; try easy; [simpl; lra|]. intros weight value a b _. unfold mass, worth. simpl.
      lra. }
    pose proof (size_cons x h) as Hlonger.
    destruct IH as (halved & t & lost & Hready & Hrounds & Ht & Hregret & Hall);
      [lia | split; intros Hwrong; [apply (proj1 Hright) | apply (proj2 Hright)]; now right |].
    assert (Hplay : π h = right_end (in_play (A h))) by (unfold zoom_policy; compare; easy || lia).
    pose proof (proj2 HA h x Hh Hx ltac:(lia)) as Hround. unfold zoom_round in Hround.
    destruct (A h) as [cell others rounds total]. cbn [in_play at_rest done so_far] in *.
    assert (Hregret' : regret P π (x :: h) = lost + IZR (rounds + 1) * gap P (right_end cell)).
    { cbn [regret]. rewrite Hregret, Hplay. unfold gap. push_IZR. ring. }
    assert (Hall' : holds_all cell others (make_Samples (rounds + 1) (total + x)) (x :: h)).
    { intros weight value a b Hvalue. cbn [seen]. rewrite (Hall _ _ a b Hvalue), Hplay, Hvalue.
      unfold worth. cbn [Samples_rounds Samples_total]. push_IZR. ring. }
    destruct (Z.ltb_spec (rounds + 1) (block_of cell)) as [Hmore | Hover].
    { rewrite Hround. exists halved, t, lost. cbn [in_play at_rest done so_far].
      split; [exact Hready|]. repeat split; auto; lia. }
    replace (rounds + 1)%Z with (block_of cell) in Hregret', Hall' by lia.
    unfold described. destruct Hround as (-> & -> & L & U & Hbounds & Htakes).
    apply (bounds_are_within_limits _ _ _ _ _ _ _ _ _ Hready Hall' (Forall_cons _ Hx Hh) Hsize
      Hright)
      in Hbounds.
    apply (a_block_keeps_the_invariant HP some_rounds HZ' HY' Hη widest_sign Hbest _ _ _ _ _ _ _
      Hready)
      in Hbounds; [|reflexivity].
    assert (exists halved', ready halved' (in_play (A (x :: h))) (at_rest (A (x :: h)))
      (t + block_of cell) (lost + IZR (block_of cell) * gap P (right_end cell))) as [halved' Hnext].
    { destruct Htakes as (chosen & rest & Horder & Hlargest & Hcases).
      destruct (taking_makes_ready HP some_rounds HZ' HY' Hη widest_sign Hbest
        _ _ _ _ _ _ (at_rest (A (x :: h))) Hbounds Horder Hlargest) as [Hstay Hhalve].
      destruct Hcases as [(? & -> & ?) | (? & -> & ?)]; eauto. }
    do 3 eexists. split; [exact Hnext|]. split; [unfold block_of; lia|]. split; [lia|].
    split; [lra|].
    intros weight value a b Hvalue.
    rewrite (Hall' _ _ a b Hvalue), (taking_keeps_the_mass _ _ _ Htakes), tightened_mass.
    unfold worth. simpl. lra.
  Qed.

  Lemma run_plays_on_the_grid h : Forall in_unit h -> (size h <= T)%Z -> right_enough h ->
    on_grid T (π h).
  Proof.
    intros Hh Hsize Hright.
    destruct (runs_are_described h Hh Hsize Hright) as (? & ? & ? & [[Hgood _ _ _] _] & _).
    destruct (Hgood _ (in_eq _ _)) as [Hinside (j & k & Hj & _ & Hend) _ _ _ _].
    unfold zoom_policy. compare; [|lia]. split; [unfold inside, right_end in *; split; lra|].
    exists (k * 2 ^ (Z.log2_up T - j))%Z. rewrite Hend, mult_IZR, Δ_power by lia.
    unfold Δ, Z.sub. rewrite powerRZ_add, powerRZ_neg' by lra.
    field. split; apply powerRZ_NOR; lra.
  Qed.

  Lemma run_regret h root (count := IZR (1 + 10 * n P * Z.log2_up T)) :
    Forall in_unit h -> (size h <= T)%Z -> right_enough h -> 0 < root -> count * IZR T
      <= root ^ 2 ->
    regret P π h <= 2 * (Z_ + δ + (Y + δ) + 2 * η) * IZR T + count + 1 + 25 / 8 * widest T * root.
  Proof.
    intros Hh Hsize Hright.
    destruct (runs_are_described h Hh Hsize Hright) as (? & ? & ? & Hready & ? & ? & -> & _).
    apply (ready_regret HP some_rounds HZ' HY' Hη widest_sign Hbest _ _ _ _ _ _ _ Hready); lia.
  Qed.
End Runs.
