(* The expected regret of `zoom-plus`. Two fair bets stay above the errors Z and Y of its bounds.
   The regret of every run is at most 2T times their sum, plus a constant. *)

From Bwmj Require Export ZoomPlusRuns.
From Bwmj Require Import ShippedZoomPlus Corollaries.

Lemma zoom_plays_on_the_grid {p T δ η A} past : falls p -> supported T ->
  0 <= δ /\ δ ^ 2 * IZR T <= / 10 ^ 6 -> 0 <= η -> zooms p T δ η A -> Forall in_unit past ->
  on_grid T (zoom_policy T A past).
Proof.
  intros Hfalls HT Hδ Hη HA Hpast. destruct (Z.leb_spec (size past) T) as [Hsize|].
  2: { unfold zoom_policy. compare; [lia|]. split; [split; lra | exists 0%Z; lra]. }
  set (P := {| payoff := p; μ := fun _ => 0; starts := [0] |}).
  assert (HP : valid P).
  { constructor; unfold in_unit; simpl; intros; try easy; try lra;
      [repeat apply Forall_cons; [lra | constructor] | exists 0; lra]. }
  destruct (some_action_is_optimal HP) as [top Hbest].
  apply (run_plays_on_the_grid HP HT Hδ Hη HA Hbest Rle_0_1 Rle_0_1 past Hpast Hsize).
  split; apply never_wrong_by_one; auto; intros stream (item & <- & _)%in_map_iff.
  - destruct item. simpl. lra.
  - apply Rmin_l.
Qed.

Lemma zoom_plus_in_unit {F : Doubles} p T past : falls p -> supported T -> Forall in_unit past ->
  in_unit (zoom_plus_policy p T past).
Proof.
  intros Hp HT Hpast. destruct (zoom_plus_follows_holds F p T Hp HT) as (A & HA & <-).
  refine (proj1 (zoom_plays_on_the_grid past Hp HT _ _ HA Hpast)); lra.
Qed.

Theorem zoom_plus_never_fails_holds : zoom_plus_never_fails.
Proof.
  intros F p T past Hp HT Hpast Hsize. split; [|now apply zoom_plus_in_unit].
  destruct (always_in_order Hp HT past Hpast Hsize). congruence.
Qed.

Lemma a_bet_covers_the_regret {P T δ η learner} (π := zoom_policy T learner) :
  valid P -> supported T ->
  0 <= δ /\ δ ^ 2 * IZR T <= / 10 ^ 6 -> 0 <= η -> zooms (payoff P) T δ η learner ->
  exists V, fair (fun h => μ P (π h)) V /\ V [] <= zoom_plus_rate (n P) T + 4 * (δ + η) * IZR T /\
    forall h, Forall in_unit h -> size h = T -> regret P π h <= V h.
Proof.
  intros HP HT Hδ Hη Hzooms. destruct (some_action_is_optimal HP) as [top Hbest].
  pose proof (fun past H =>
    proj1 (zoom_plays_on_the_grid past (payoff_falls P HP) HT Hδ Hη Hzooms H)) as Hπ.
  fold π in Hπ.
  destruct (horizon_and_scales T HT) as [Hhorizon Hscales]. unfold zoom_plus_rate.
  fold (scales T) (top_level T) (widest T).
  set (A := 1 + 10 * _ * _). pose proof (IZR_le _ _ (n_positive HP)).
  assert (HA : IZR (1 + 10 * n P * Z.log2_up T) = A) by (push_IZR; reflexivity).
  assert (Hfew : 3 * (scales T + 1) <= 0.6 * A) by (unfold A; nra).
  set (root := sqrt (A * IZR T)). assert (Hroot : 0 < root) by (apply sqrt_lt_R0; nra).
  assert (Hsquare : root * root = A * IZR T) by (apply sqrt_sqrt; nra).
  assert (0 < sqrt (scales T)) by (apply sqrt_lt_R0; lra).
  (* The errors are of the order of this unit, √(AD/T). *)
  set (unit := sqrt (scales T) * root / IZR T).
  assert (Hunit : 0 < unit) by (apply Rdiv_lt_0_compat; nra).
  assert (Hunits : A * (scales T / IZR T) = unit * unit).
  { rewrite <- (sqrt_sqrt (scales T)) by lra.
    replace A with (root * root / IZR T) by (rewrite Hsquare; field; lra). unfold unit. field.
    lra. }
  assert (0 < scales T / IZR T) by (apply Rdiv_lt_0_compat; lra).
  destruct (errors_are_small π (fun h => μ P (π h)) true T HT
    (upper_streams (P := P) (T := T) (top := top)) (2.25 * unit)) as (Z_ & HfairZ & HstartZ & HZ).
  { lra. }
  { intros stream ([j span] & <- & _)%in_map_iff. split; [|apply (μ_in_unit HP), Hbest].
    intros h [? ?]%Hπ [Hafter _]. apply (means_rise P HP); [split; [apply Hbest|] | assumption].
    apply Rle_trans with (2 := Hafter). pose proof (Δ_pos j). pose proof (ceiling_spec (top / Δ j)).
    pose proof (IZR_le _ _ (Z.le_max_r 1 (Real.ceiling (top / Δ j)))).
    assert (top / Δ j * Δ j = top) by (field; lra). cbn [fst lo]. unfold guard_end. nra. }
  destruct (errors_are_small π (fun h => μ P (π h)) false T HT
    (lower_streams (P := P) (T := T)) (2.9 * unit)) as (Y & HfairY & HstartY & HY).
  { lra. }
  { intros stream (α & <- & _)%in_map_iff. split; [|apply Rmin_l]. intros h _ Hat.
    replace (π h) with α by (unfold contains in Hat; simpl in Hat; lra). apply Rmin_r. }
  unfold upper_streams in HstartZ. unfold lower_streams in HstartY.
  rewrite size_map, few_are_watchable, HA in HstartY. pose proof (Z.log2_up_nonneg T).
  rewrite size_map, size_prod, size_range in HstartZ by lia.
  change (size spans) with 3%Z in HstartZ.
  rewrite mult_IZR, minus_IZR, plus_IZR in HstartZ. fold (scales T) in HstartZ.
  assert (Hstart : Z_ [] + Y [] <= 10.5 * unit).
  { eenough (_ / (2.25 * unit) <= 2.25 * unit /\ _ / (2.9 * unit) <= 2.9 * unit) as [H4 H5].
    - pose proof (Rle_trans _ _ _ HstartZ (Rplus_le_compat_l _ _ _ H4)).
      pose proof (Rle_trans _ _ _ HstartY (Rplus_le_compat_l _ _ _ H5)). lra.
    - split; apply div_le; nra. }
  exists (fun h => A + 1 + 25 / 8 * widest T * root + 4 * (δ + η) * IZR T
    + 2 * IZR T * Z_ h + 2 * IZR T * Y h).
  split; [apply fair_mixture; auto; lra|]. split.
  - assert (IZR T * unit = sqrt (scales T) * root) by (unfold unit; field; lra). nra.
  - intros h Hh Hsize. destruct (HZ h Hh), (HY h Hh). eapply Rle_trans.
    + apply (run_regret HP HT Hδ Hη Hzooms Hbest (Z_ := Z_ h) (Y := Y h)) with (root := root);
        rewrite ?HA; easy || lra || lia.
    + lra.
Qed.

Theorem zoom_plus_upper_bound_holds : zoom_plus_upper_bound.
Proof.
  intros F P W T HP HW HT.
  pose proof (fun past => zoom_plus_in_unit _ T past (payoff_falls P HP) HT) as Hπ.
  destruct (zoom_plus_follows_holds F _ T (payoff_falls P HP) HT) as (A & HA & Hsame).
  destruct (a_bet_covers_the_regret (δ := 0) HP HT ltac:(lra) (Rle_refl 0) HA)
    as (V & Hfair & Hstart & Hend).
  rewrite Hsame in *. eapply Rle_trans; [apply (expected_within P W _ V _ 0 T HW) | lra];
    [destruct HT; lia | | exact Hend].
  intros h Hh _. setoid_rewrite Rplus_0_r. auto.
Qed.

Theorem zoom_rule_upper_bound_holds : zoom_rule_upper_bound.
Proof.
  intros P W T δ η A φ HP HW HT Hsign Hsmall Hη HA Hφ. pose proof (conj Hsign Hsmall) as Hδ.
  pose proof (fun past => zoom_plays_on_the_grid past (payoff_falls P HP) HT Hδ Hη HA) as Hgrid.
  pose proof (fun h Hh => printing_costs_little HP (proj1 HT) Hφ _ (Hgrid h Hh)) as Hprinted.
  destruct (a_bet_covers_the_regret (printed_is_valid HP (proj1 HT) Hφ) HT Hδ Hη HA)
    as (V & Hfair & Hstart & Hend).
  unfold n at 1 in Hstart. cbn [printed starts] in Hstart. rewrite size_map in Hstart.
  fold (n P) in Hstart.
  eapply Rle_trans; [apply (expected_within P W _ (fun h => V h + 3 / 2) _ 0 T HW) | lra];
    [destruct HT; lia | |].
  - intros h Hh _. split; [apply Hφ, Hgrid, Hh|]. destruct (Hfair h Hh) as [bet Hbet]. exists bet.
    intros x Hx%Hbet. rewrite (proj1 (Hprinted h Hh)). lra.
  - intros h Hh Hsize. eapply Rle_trans; [|apply Rplus_le_compat_r, (Hend h Hh Hsize)].
    replace (3 / 2) with (IZR (size h) * (3 / 2 * (1 / IZR T)))
      by (rewrite Hsize; field; apply IZR_nonzero; destruct HT; lia).
    clear Hsize. induction Hh as [|x h _ Hh IH]; [cbn; lra|]. destruct (Hprinted h Hh) as [_ Hgap].
    rewrite size_cons, plus_IZR. cbn [regret]. unfold gap in Hgap. lra.
Qed.

Lemma zoom_plus_guarantee {F : Doubles} T pieces : supported T ->
  guarantee (zoom_plus_policy one_minus_α T) T pieces (zoom_plus_rate pieces T).
Proof.
  intros HT. split; [destruct HT; lia|]. split.
  { intros past. apply zoom_plus_in_unit; [unfold falls, line; simpl; lra | exact HT]. }
  intros P W HP <- HW Hpieces%IZR_le.
  apply (Rle_trans _ _ _ (zoom_plus_upper_bound_holds F P W T HP HW HT)).
  destruct (horizon_and_scales T HT). unfold zoom_plus_rate. fold (scales T) (top_level T).
  pose proof (sqrt_pos (scales T)). pose proof (sqrt_pos (top_level T)).
  assert (1 + 10 * IZR (n P) * scales T <= 1 + 10 * IZR pieces * scales T) by nra.
  apply Rplus_le_compat; [lra|]. apply Rmult_le_compat_l, sqrt_le_1_alt; nra.
Qed.

Theorem zoom_plus_posted_price_holds : zoom_plus_posted_price.
Proof. intros F valuations T price. auto using selling_regret, zoom_plus_guarantee. Qed.

Theorem zoom_plus_first_price_holds : zoom_plus_first_price.
Proof. intros F value rivals T bid. auto using bidding_regret, zoom_plus_guarantee. Qed.

Theorem zoom_plus_contract_holds : zoom_plus_contract.
Proof.
  intros F rewards types most response T ρ. eauto using hiring_regret, zoom_plus_guarantee.
Qed.
