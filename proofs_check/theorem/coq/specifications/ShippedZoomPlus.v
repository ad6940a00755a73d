(* The shipped `ZoomPlus` follows its rule with no error. Its heap is read as the list of cells, and
   its pool holds the same samples as those. *)

From Coq Require Import FunctionalExtensionality.
From Bwmj Require Export ZoomPlusSpecifications ConfidenceBounds Instances.

Definition tidy cell := lo (Cell_interval cell) <= right_end cell /\ 0 <= Cell_upper cell /\
  0 <= Cell_total cell <= IZR (Cell_rounds cell).

Lemma taking_is_tidy {p T η cells taken others} : takes p T η cells taken others ->
  Forall tidy cells -> Forall tidy (taken :: others).
Proof.
  intros (chosen & rest & <- & _ & [(_ & -> & ->) | (_ & -> & ->)]); [easy|].
  intros [Hchosen Hrest]%Forall_cons_iff. repeat apply Forall_cons; try exact Hrest;
    unfold tidy, right_end in *; simpl; unfold midpoint, right_end; lra.
Qed.

Lemma window_is_within K own others span (s := window K own others span) : Forall tidy others ->
  0 <= Samples_total own <= IZR (Samples_rounds own) ->
  0 <= Samples_total s <= IZR (Samples_rounds s) /\ IZR (Samples_rounds own)
    <= IZR (Samples_rounds s)
  <= IZR (Samples_rounds own) + mass (fun _ => 1) 1 0 others.
Proof.
  intros Hothers Hown. subst s. unfold mass, worth.
  induction Hothers as [|cell others (_ & _ & Hcell) _ IH]; cbn [window Σ]; repeat compare;
    cbn [Samples_rounds Samples_total] in *; push_IZR; lra.
Qed.

Section Shipped.
  Context {F : Doubles} {p : Payoff} {T : Z} (Hp : falls p) (HT : supported T).

  Definition zoom_reading past :=
    match driven p T past with
    | Some (z, rounds, total) =>
        let cells := zoom_plus.ZoomPlus_cells z in make_tiling
          (Heap_top cells) (under cells) rounds total
    | None => make_tiling (make_Cell (make_Interval 0 0) 0 0 0 0) [] 0 0
    end.

  Lemma zoom_reading_plays : zoom_policy T zoom_reading = zoom_plus_policy p T.
  Proof.
    apply functional_extensionality. intros past.
    unfold zoom_policy, zoom_plus_policy, zoom_reading.
    compare; [|reflexivity]. destruct (driven p T past) as [[[[] ?] ?]|]; [|reflexivity].
    now rewrite ZoomPlus_play_spec, next_play_spec.
  Qed.

  Inductive in_order (h : list R) : Prop :=
  | is_in_order cells pool rounds total :
      driven p T h = Some (zoom_plus.make_ZoomPlus T p cells pool, rounds, total) ->
      ordered (score p) (Some cells) -> Forall tidy (items cells) ->
      (rounds < block_of (Heap_top cells))%Z -> 0 <= total <= IZR rounds ->
      mass (fun _ => 1) 1 0 (items cells) + IZR rounds = IZR (size h) ->
      (forall α a b, worth a b (later α pool) = mass (past_it α) a b (items cells)) -> in_order h.

  Lemma in_order_at_first : in_order [] /\
    zoom_reading [] = make_tiling (make_Cell (make_Interval 0 1) 0 1 0 0) [] 0 0.
  Proof.
    destruct (returns_value _ _ (zoom_start_spec p)) as (cells & Hstart & Hordered & Hsame).
    assert (Hdriven : driven p T [] = Some (zoom_plus.make_ZoomPlus T p cells None, 0%Z, 0))
      by (cbn [driven]; now rewrite zoom_plus_spec, Hstart).
    pose proof Hsame as Hitems. rewrite items_are in Hitems. injection Hitems as Htop Hunder. split.
    - apply (is_in_order _ _ _ _ _ Hdriven Hordered); rewrite ?Hsame, ?Htop; try easy;
        try (intros; unfold mass, worth, size; simpl; lra).
      constructor; [unfold tidy, right_end; simpl; lra | constructor].
    - unfold zoom_reading. rewrite Hdriven. simpl. now rewrite Htop, Hunder.
  Qed.

  Lemma in_order_next h x : in_unit x -> (size h < T)%Z -> in_order h ->
    in_order (x :: h) /\ zoom_round p T 0 0 (zoom_reading h) x (zoom_reading (x :: h)).
  Proof.
    intros [? ?] Hsize [cells pool rounds total Hdriven Hordered Htidy Hrounds Htotal Hmass Hpool].
    assert (Hnext : driven p T (x :: h) = if (rounds + 1 <? block_of (Heap_top cells))%Z
      then Some (zoom_plus.make_ZoomPlus T p cells pool, (rounds + 1)%Z, total + x)
      else let? (next, _) := zoom_plus.ZoomPlus_observe (zoom_plus.make_ZoomPlus T p cells pool)
        (total + x) in
        Some (next, 0%Z, 0)).
    { cbn [driven]. rewrite Hdriven. cbn [bind]. now rewrite ZoomPlus_play_spec, next_play_spec. }
    unfold zoom_round, zoom_reading. rewrite Hdriven.
    cbn [in_play at_rest done so_far zoom_plus.ZoomPlus_cells].
    revert Hnext. compare; intros Hnext.
    { rewrite Hnext. split; [|reflexivity].
      apply (is_in_order _ _ _ _ _ Hnext); auto; rewrite ?size_cons; push_IZR; lra. }
    rewrite (ZoomPlus_observe_spec T p cells pool _ ltac:(destruct HT; lia)), sampled_spec in Hnext.
    rewrite items_are in *. apply Forall_cons_iff in Htidy as [(Hends & Hupper & Hsamples) Hothers].
    set (cell := Heap_top cells) in *. set (own := make_Samples _ _) in *.
    assert (Hblock : IZR (block_of cell) = IZR rounds + 1) by (rewrite <- plus_IZR; f_equal; lia).
    assert (Hown : 0 <= Samples_total own <= IZR (Samples_rounds own)) by (simpl; push_IZR; lra).
    assert (Hpools : pools_from (hi (Cell_interval cell)) (under cells) pool).
    { intros α a b Hα. rewrite Hpool. unfold mass, past_it, right_end. cbn [Σ]. compare; lra. }
    assert (Hproper : forall span, proper T (window (Cell_interval cell) own (under cells) span)).
    { intros span. destruct (window_is_within (Cell_interval cell) own _ span Hothers Hown)
        as [? Hcount].
      split; [|assumption]. pose proof (IZR_le (size h + 1) T ltac:(lia)).
      unfold mass, worth in Hmass, Hcount.
      cbn [Σ Samples_rounds Samples_total own] in Hmass, Hcount.
      pose proof (IZR_le 1 (block_of cell) (Z.le_max_l _ _)). push_IZR. split; apply le_IZR; lra. }
    destruct (returns_value _ _ (confidence_bounds_spec HT (Cell_interval cell) own pool
      (under cells)
      ltac:(unfold width, right_end in *; lra) Hpools Hproper)) as ([L U] & Hbounds & Hare).
    cbn [zoom_plus.Bounds_lower zoom_plus.Bounds_upper] in Hare.
    assert (Htidy : Forall tidy (tightened cell own L U :: under cells)).
    { constructor; [|exact Hothers]. split; [exact Hends | split; [|exact Hown]].
      destruct Hare as (_ & ? & ? & ? & -> & [[? _] _] & [[? _] _] & [[? _] _]).
      now repeat apply Rmin_glb. }
    destruct (returns_value _ _ (settle_spec cells (tightened cell own L U) p T
      (proj1 (falling_slope p Hp)) Hordered))
      as ([next look] & Hsettle & Hstill & Hsettles).
    apply settling_is_taking in Hsettles as Htakes;
      [|rewrite Forall_forall in Htidy; intros c (? & ? & _)%Htidy; auto].
    destruct (returns_value _ _ (add_spec pool (right_end cell) (block_of cell) (total + x)))
      as (fuller & Hadd & Hfuller).
    rewrite Hbounds in Hnext. cbn [bind] in Hnext. rewrite zoom_plus_advance_spec in Hnext.
    cbn [zoom_plus.Bounds_lower zoom_plus.Bounds_upper] in Hnext. fold cell in Hnext.
    rewrite Hsettle, Hadd in Hnext. cbn [bind] in Hnext. rewrite Hnext. split; [|simpl; eauto 6].
    apply (is_in_order _ _ _ _ _ Hnext Hstill); rewrite ?items_are; try intros α a b;
      rewrite ?(taking_keeps_the_mass _ _ _ Htakes); unfold own; rewrite ?tightened_mass.
    - exact (taking_is_tidy Htakes Htidy).
    - unfold block_of. lia.
    - lra.
    - rewrite size_cons, plus_IZR. unfold worth. simpl. lra.
    - rewrite Hfuller, <- Hpool. unfold past_it, worth, joined.
      compare; cbn [Samples_rounds Samples_total]; push_IZR; lra.
  Qed.

  Lemma always_in_order h : Forall in_unit h -> (size h <= T)%Z -> in_order h.
  Proof.
    induction 1 as [|x h Hx _ IH]; [intros; apply in_order_at_first|]. rewrite size_cons.
    intros Hsize.
    apply in_order_next; [exact Hx | lia | apply IH; lia].
  Qed.

  Lemma zoom_reading_zooms : zooms p T 0 0 zoom_reading.
  Proof.
    split; [apply in_order_at_first|]. intros past x Hpast Hx Hsize.
    apply in_order_next; auto. apply always_in_order; [exact Hpast | lia].
  Qed.
End Shipped.

Theorem zoom_plus_follows_holds : zoom_plus_follows.
Proof.
  intros F p T Hp HT. eexists. split; [exact (zoom_reading_zooms Hp HT) | apply zoom_reading_plays].
Qed.
