(* The shipped `ZoomPlus`, round by round. Each of its bounds is that of a stream, and the streams
   that matter are fixed by the instance. So while none of those has been wrong by more than Z or Y,
   the run is one of those that `zoomed` describes. *)

From Bwmj Require Export ZoomPlusRegret ConfidenceBounds.

Definition past_it a α := if Rle_dec α a then 0 else 1.

(* The sum of a + b·x over some outcomes x; and over those of all cells, weighted by action. *)
Definition worth a b s := a * IZR (Samples_rounds s) + b * Samples_total s.
Definition mass weight a b :=
  Σ (fun cell => weight (right_end cell)
    * worth a b (make_Samples (Cell_rounds cell) (Cell_total cell))).

Section Runs.
  Set Default Proof Using "All".
  Context {F : Doubles} {P : instance} {T : Z} (HP : valid P) (HT : supported T).
  Context {top : R} (Hbest : optimal P top).
  Notation p := (payoff P).
  Notation π := (zoom_plus_policy p T).

  (* The guard of the best action, at depth j, ends here. *)
  Definition guard_end j := IZR (Z.max 1 (Real.ceiling (top / Δ j))) * Δ j.
  Definition upper_streams :=
    map (fun '(j, span) => (make_Interval (guard_end j) (guard_end j + span * Δ j), μ P top))
      (list_prod (Py.range 0 (Z.log2_up T + 1)) spans).
  Definition lower_streams :=
    map (fun α => (make_Interval α α, Rmin 1 (1 - μ P α))) (watchable P T).

  Context {Z_ Y : R} (HZ : 0 <= Z_) (HY : 0 <= Y).
  Let limits := {| best := top; shortfall := Z_; overshoot := Y; omega := widest T |}.

  Definition right_enough h :=
    ~ wrong_by π true T upper_streams Z_ h /\ ~ wrong_by π false T lower_streams Y h.

  Lemma some_rounds : (1 <= T)%Z.
  Proof. destruct HT. lia. Qed.

  Lemma widest_sign : 0 <= widest T.
  Proof. pose proof (sqrt_pos (top_level T)). unfold widest. lra. Qed.

  Let kept := zoomed_keeps_the_invariant (limits := limits) HP some_rounds HZ HY widest_sign Hbest.

  (* The cells hold all outcomes but those of the block in progress, and so does the pool. *)
  Definition holds_all cells block h := forall weight value a b, (forall x, value x = a + b * x) ->
    seen π weight value h
    = mass weight a b (items cells) + weight (right_end (Heap_top cells)) * worth a b block.
  Definition pools cells pool :=
    forall α a b, worth a b (later α pool) = mass (past_it α) a b (items cells).

  Definition is_stream K h s :=
    IZR (Samples_rounds s) = count π K h /\ Samples_total s = tally_of π true K h.

  Lemma only_the_top_ends_there cells halved t lost cell : zoomed P T limits cells halved t lost ->
    In cell (under cells) -> right_end cell <> right_end (Heap_top cells).
  Proof.
    intros (_ & [Hgood _ _ [Hoverlap _ _]] & _)%kept Hin Hsame. rewrite items_are in *.
    assert (Hhas : forall c, In c (Heap_top cells :: under cells) -> has (right_end c) c = 1).
    { intros c Hc%Hgood%(cell_width (limits := limits) HP some_rounds HZ HY).
      unfold has, width, right_end in *. repeat compare; lra. }
    assert (Hsign : forall cs, 0 <= Σ (has (right_end cell)) cs)
      by (intros; apply Σ_nonnegative; intros; unfold has; repeat compare; lra).
    pose proof (Hhas _ (in_eq _ _)) as Htop. pose proof (Hhas _ (in_cons _ _ _ Hin)).
    specialize (Hoverlap (right_end cell)). destruct (in_split _ _ Hin) as (xs & ys & Hsplit).
    rewrite Hsplit in Hoverlap. cbn [Σ] in Hoverlap. rewrite Σ_app in Hoverlap. cbn [Σ] in Hoverlap.
    rewrite <- Hsame in Htop. pose proof (Hsign xs). pose proof (Hsign ys). lra.
  Qed.

  Lemma window_is_a_stream cells halved t lost pool total h span
      (K := Cell_interval (Heap_top cells)) :
    zoomed P T limits cells halved t lost -> pools cells pool ->
    holds_all cells (make_Samples (block cells) total) h -> In span spans ->
    is_stream (make_Interval (hi K) (hi K + span * width K)) h
      (window K (zoom_plus.sampled cells total) pool span) /\
    (1 <= Samples_rounds (window K (zoom_plus.sampled cells total) pool span))%Z.
  Proof.
    intros Hzoomed Hpool Hall Hspan. destruct (kept _ _ _ _ Hzoomed) as (_ & [Hgood _ _ _] & _).
    assert (Hreach : 0 <= span * width K).
    { apply Rmult_le_pos; [simpl in Hspan; lra|]. left.
      apply (cell_width (limits := limits) HP some_rounds HZ HY halved), Hgood.
      rewrite items_are. apply in_eq. }
    set (range := make_Interval _ _). set (s := window _ _ _ _).
    assert (Hinside : within range (hi K) = 1) by (unfold within; simpl; repeat compare; lra).
    assert (Hworth : forall a b, worth a b s
      = mass (within range) a b (items cells) + worth a b (make_Samples (block cells) total)).
    { intros a b. transitivity (worth a b (zoom_plus.sampled cells total)
        + worth a b (later (hi K) pool) - worth a b (later (hi K + span * width K) pool)).
      { unfold worth, s, window. cbn [Samples_rounds Samples_total]. push_IZR. ring. }
      rewrite !Hpool, sampled_spec, items_are. unfold mass. cbn [Σ].
      rewrite (Σ_ext (fun c => past_it (hi K) _ * _) (fun c =>
        within range (right_end c) * worth a b (make_Samples (Cell_rounds c) (Cell_total c)) +
        past_it (hi K + span * width K) (right_end c)
          * worth a b (make_Samples (Cell_rounds c) (Cell_total c)))), Σ_plus.
      - change (right_end (Heap_top cells)) with (hi K). rewrite Hinside.
        assert (Hnot_past : forall α, hi K <= α -> past_it α (hi K) = 0)
          by (intros; unfold past_it; now compare).
        rewrite !Hnot_past by lra. unfold worth. cbn [Samples_rounds Samples_total]. push_IZR. lra.
      - intros c Hc%(only_the_top_ends_there _ _ _ _ _ Hzoomed).
        change (right_end (Heap_top cells)) with (hi K) in Hc.
        unfold past_it, within. simpl. repeat compare; lra. }
    split; [split|].
    - unfold count. rewrite (Hall _ _ 1 0) by (intros; ring). specialize (Hworth 1 0).
      change (right_end _) with (hi K). rewrite Hinside. unfold worth at 1 in Hworth. lra.
    - unfold tally_of. rewrite (Hall _ _ 0 1) by (intros; simpl; ring). specialize (Hworth 0 1).
      change (right_end _) with (hi K). rewrite Hinside. unfold worth at 1 in Hworth. lra.
    - apply le_IZR. specialize (Hworth 1 0). pose proof (IZR_le _ _ (block_positive cells)).
      enough (0 <= mass (within range) 1 0 (items cells))
        by (unfold worth in Hworth; cbn [Samples_rounds Samples_total] in Hworth; lra).
      apply Σ_nonnegative. intros c [_ _ _ Hrounds%IZR_le _ _]%Hgood. unfold within, worth.
      cbn [Samples_rounds Samples_total]. repeat compare; lra.
  Qed.

  Lemma earned_is_right up streams K m x h s q : ~ wrong_by π up T streams x h ->
    In (K, m) streams -> m <= 1 -> 0 <= x -> is_stream K h s -> proper (T := T) s ->
    earned (T := T) up s q -> m - x <= q.
  Proof.
    intros Hright Hin Hm Hx [Hcount Htotal] [Hrounds _] (_ & Hsafe & _). apply Rnot_lt_le.
    intros Hshort. apply Hright. enough (Hnow : exists stream,
      In stream streams /\ errs π up T (fst stream) (snd stream) x h) by (destruct h; now left).
    exists (K, m). split; [exact Hin|]. exists (Samples_rounds s). split; [exact Hrounds|].
    pose proof (IZR_le _ _ (proj1 Hrounds)). cbn [fst snd].
    split; [rewrite <- Hcount; apply IZR_le, leading_is_close, Hrounds|]. exists q.
    replace (tally_of π up K h / count π K h) with (turned up (average s)); [cbv zeta; lra|].
    unfold average. destruct up; rewrite ?tally_turned, <- Hcount, <- Htotal; simpl; field; lra.
  Qed.

  Lemma guard_is_listed halved cell span (K := Cell_interval cell) :
    good (P := P) (T := T) (limits := limits) halved cell -> is_guard K top -> In span spans ->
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

  Lemma bounds_are_within_limits cells halved t lost pool total h
      (own := zoom_plus.sampled cells total) :
    zoomed P T limits cells halved t lost -> pools cells pool ->
    holds_all cells (make_Samples (block cells) total) h ->
    Forall in_unit h -> (size h <= T)%Z -> right_enough h ->
    returns (zoom_plus.confidence_bounds (Cell_interval (Heap_top cells)) own pool T)
      (within_limits P limits halved (Heap_top cells) (Samples_rounds own)).
  Proof.
    intros Hzoomed Hpool Hall Hh Hsize%IZR_le [Hupper Hlower].
    destruct (kept _ _ _ _ Hzoomed) as (_ & [Hgood _ Hwatched _] & _).
    rewrite items_are in Hgood. specialize (Hgood _ (in_eq _ _)).
    pose proof (fun span => window_is_a_stream _ _ _ _ _ _ _ span Hzoomed Hpool Hall) as Hstream.
    cbv zeta in Hstream. fold own in Hstream. set (K := Cell_interval (Heap_top cells)) in *.
    assert (Hproper : forall span, In span spans -> proper (T := T) (window K own pool span)).
    { intros span [[Hcount Htotal] Hsome]%Hstream. split; [split; [exact Hsome | apply le_IZR]|].
      - rewrite Hcount. eapply Rle_trans; [apply count_bound | exact Hsize].
      - rewrite Hcount, Htotal. apply tally_bounds, Hh. }
    apply (returns_weaken _ _ _ (confidence_bounds_spec HT _ _ _ Hproper)).
    intros [L U] (HL & (alone & Halone & Hleast) & span & Hspan & HU).
    cbn [zoom_plus.Bounds_lower zoom_plus.Bounds_upper] in *.
    pose proof (Hproper 0 (in_eq _ _)) as Hown. destruct (Hstream 0 (in_eq _ _)) as [Hat_b Hsome].
    rewrite window_zero in Hown, Hat_b, Hsome. rewrite Rmult_0_l, Rplus_0_r in Hat_b.
    destruct (average_of_proper HT _ Hown), (average_of_proper HT _ (Hproper _ Hspan)).
    unfold within_limits. cbn [zoom_plus.Bounds_lower zoom_plus.Bounds_upper limits best shortfall
      overshoot omega].
    split; [destruct HL as [HL _]; cbn [turned] in HL; split; lra|].
    split; [destruct HU as [HU _]; cbn [turned] in HU; split; lra|]. split; [|split].
    - intros Hguard%guards_spec.
      apply (earned_is_right true _ _ _ _ _ _ _ Hupper (guard_is_listed _ _ _ Hgood Hguard Hspan)
        (proj2 (μ_in_unit HP _ (proj1 Hbest))) HZ (proj1 (Hstream _ Hspan)) (Hproper _ Hspan) HU).
    - intros Hin%Hwatched. change (right_end (Heap_top cells)) with (hi K) in *.
      pose proof (earned_is_right false _ _ _ _ _ _ _ Hlower (in_map _ _ _ Hin) (Rmin_l _ _) HY
        Hat_b Hown HL) as Hbound.
      destruct Hgood as [Hinside _ _ _ _ _], (μ_in_unit HP (hi K));
        [unfold inside in Hinside; fold K in Hinside; split; lra|].
      rewrite Rmin_right in Hbound; lra.
    - destruct HL as (_ & _ & HL), Halone as (_ & _ & Halone). cbn [turned] in *.
      apply IZR_le in Hsome. pose proof (sqrt_pos (IZR (Samples_rounds own))).
      pose proof widest_sign.
      rewrite <- (pow2_sqrt (IZR _)), <- Rpow_mult_distr by lra. apply pow_incr.
      unfold Rmax. compare; nra.
  Qed.

  Lemma advance_keeps_the_samples cells halved t lost total bounds :
    zoomed P T limits cells halved t lost -> 0 <= zoom_plus.Bounds_upper bounds ->
    returns (zoom_plus.advance cells (zoom_plus.sampled cells total) bounds p (1 / IZR T))
      (fun '(next, _) => forall weight a b, mass weight a b (items next)
        = mass weight a b (items cells)
          + weight (right_end (Heap_top cells)) * worth a b (make_Samples (block cells) total)).
  Proof.
    intros (Hordered & [Hgood _ _ _] & _)%kept Hupper.
    rewrite zoom_plus_advance_spec, items_are in *.
    eapply returns_weaken; [apply (settle_spec _ _ _ _ (proj1 (slope_in_unit HP)) Hordered)|].
    set (cell := tightened _ _ _). intros [next look] (_ & Hsettles) weight a b.
    destruct Hsettles as (taken & others & [Hsame _] & _ & Hcases).
    { intros c [<- | Hc]; [destruct (Hgood _ (in_eq _ _)) as [Hinside _ [_ HU] _ _ _]
                          | destruct (Hgood c (in_cons _ _ _ Hc)) as [Hinside _ [_ HU] _ _ _]];
        (split; [apply Hinside | try apply Rmin_glb; assumption]). }
    transitivity (mass weight a b (taken :: others)); unfold mass.
    - destruct Hcases as [(_ & _ & <- & <-) | (_ & _ & _ & [-> _])]; [now rewrite items_are|].
      cbn [Σ]. change (right_end (upper_half taken)) with (right_end taken). unfold worth. simpl.
      lra.
    - rewrite Hsame. cbn [Σ]. change (right_end cell) with (right_end (Heap_top cells)).
      unfold cell. rewrite sampled_spec. unfold worth.
      cbn [tightened Cell_rounds Cell_total Samples_rounds Samples_total]. push_IZR. lra.
  Qed.

  Inductive described (h : list R) : Prop :=
  | so_far cells pool halved t lost rounds total :
      driven p T h = Some (zoom_plus.make_ZoomPlus T p cells pool, rounds, total) ->
      zoomed P T limits cells halved t lost -> (0 <= rounds < block cells)%Z ->
      size h = (t + rounds)%Z -> regret P π h = lost + loss P cells rounds ->
      holds_all cells (make_Samples rounds total) h -> pools cells pool -> described h.

  Lemma plays_the_top h cells pool rounds total : (size h <= T)%Z ->
    driven p T h = Some (zoom_plus.make_ZoomPlus T p cells pool, rounds, total) ->
    π h = right_end (Heap_top cells).
  Proof.
    intros Hsize Hdriven. unfold zoom_plus_policy. rewrite Hdriven. compare; [|lia].
    now rewrite ZoomPlus_play_spec, next_play_spec.
  Qed.

  Lemma runs_are_described h : Forall in_unit h -> (size h <= T)%Z -> right_enough h -> described h.
  Proof.
    induction 1 as [|x h Hx Hh IH]; intros Hsize Hright.
    { destruct (returns_value _ _ (zoom_start_spec p)) as (cells & Hstart & _ & Hsame & _).
      apply (so_far _ cells None [] 0 0 0 0).
      - cbn [driven]. now rewrite zoom_plus_spec, Hstart.
      - now apply at_first.
      - pose proof (block_positive cells). lia.
      - reflexivity.
      - unfold loss. simpl. lra.
      - intros weight value a b _. unfold mass. rewrite Hsame. unfold worth. simpl. lra.
      - intros α a b. unfold mass. rewrite Hsame. unfold worth. simpl. lra. }
    pose proof (size_cons x h) as Hlonger.
    destruct IH
      as [cells pool halved t lost rounds total Hdriven Hzoomed Hrounds Ht Hregret Hall Hpool];
      [lia | split; intros Hwrong; [apply (proj1 Hright) | apply (proj2 Hright)]; now right |].
    pose proof (plays_the_top h _ _ _ _ ltac:(lia) Hdriven) as Hplay.
    assert (Hregret' : regret P π (x :: h) = lost + loss P cells (rounds + 1)).
    { cbn [regret]. rewrite Hregret, Hplay. unfold loss. rewrite next_play_spec. push_IZR.
      cbn [Play_action]. ring. }
    assert (Hall' : holds_all cells (make_Samples (rounds + 1) (total + x)) (x :: h)).
    { intros weight value a b Hvalue. cbn [seen]. rewrite (Hall _ _ a b Hvalue), Hplay, Hvalue.
      unfold worth. cbn [Samples_rounds Samples_total]. push_IZR. ring. }
    destruct (Z.ltb_spec (rounds + 1) (block cells)) as [Hmore | Hover].
    { apply (so_far _ cells pool halved t lost (rounds + 1) (total + x)); auto; try lia.
      cbn [driven]. rewrite Hdriven. cbn [bind]. rewrite ZoomPlus_play_spec.
      fold (block cells). compare; [reflexivity | lia]. }
    replace (rounds + 1)%Z with (block cells) in Hregret', Hall' by lia.
    destruct (returns_value _ _ (bounds_are_within_limits _ _ _ _ _ _ _ Hzoomed Hpool Hall'
      (Forall_cons _ Hx Hh) Hsize Hright)) as (bounds & Hbounds & Hlimits).
    destruct (returns_value _ _ (advance_keeps_the_samples _ _ _ _ (total + x) bounds Hzoomed
      (proj1 (proj1 (proj2 Hlimits))))) as ([next look] & Hadvance & Hmass).
    destruct (returns_value _ _ (add_spec pool (right_end (Heap_top cells)) (block cells)
      (total + x)))
      as (fuller & Hadd & Hfuller).
    eapply (so_far _ next (Some fuller) _ _ _ 0 0);
      [| exact (one_block _ _ _ _ _ _ _ _ _ _ _ Hzoomed Hlimits Hadvance) | | lia | | |].
    - cbn [driven]. rewrite Hdriven. cbn [bind]. rewrite ZoomPlus_play_spec. fold (block cells).
      compare; [lia|]. rewrite (ZoomPlus_observe_spec _ _ _ _ _ some_rounds), Hbounds. cbn [bind].
      rewrite Hadvance. cbn [bind]. now rewrite Hadd.
    - pose proof (block_positive next). lia.
    - rewrite Hregret'. unfold loss. lra.
    - intros weight value a b Hvalue. rewrite (Hall' _ _ a b Hvalue), Hmass. unfold worth. simpl.
      lra.
    - intros α a b. rewrite Hfuller, Hmass, <- Hpool. unfold past_it, worth, joined.
      compare; cbn [Samples_rounds Samples_total]; push_IZR; lra.
  Qed.

  Lemma run_plays_in_unit h : Forall in_unit h -> (size h <= T)%Z -> right_enough h ->
    driven p T h <> None /\ in_unit (π h).
  Proof.
    intros Hh Hsize Hright.
    destruct (runs_are_described h Hh Hsize Hright)
      as [cells ? ? ? ? ? ? Hdriven Hzoomed _ _ _ _ _].
    rewrite (plays_the_top _ _ _ _ _ Hsize Hdriven). split; [congruence|].
    destruct (kept _ _ _ _ Hzoomed) as (_ & [Hgood _ _ _] & _). rewrite items_are in Hgood.
    destruct (Hgood _ (in_eq _ _)) as [Hinside _ _ _ _ _]. unfold inside, right_end in *.
    split; lra.
  Qed.

  Lemma run_regret h root (A := IZR (1 + 10 * n P * Z.log2_up T)) :
    Forall in_unit h -> (size h <= T)%Z -> right_enough h -> 0 < root -> A * IZR T <= root ^ 2 ->
    regret P π h <= 2 * (Z_ + Y) * IZR T + A + 1 + 25 / 8 * widest T * root.
  Proof.
    intros Hh Hsize Hright.
    destruct (runs_are_described h Hh Hsize Hright) as [? ? ? ? ? ? ? _ Hzoomed ? ? -> _ _].
    apply (zoomed_regret (limits := limits) HP some_rounds HZ HY widest_sign Hbest
      _ _ _ _ _ _ Hzoomed); lia.
  Qed.
End Runs.
