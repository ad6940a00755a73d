(* The expected regret of `zoom-plus`. Two fair bets stay above the errors Z and Y of its bounds.
   The regret of every run is at most 2T times their sum, plus a constant. *)

From Bwmj Require Import ZoomPlusRuns Corollaries.

Theorem zoom_plus_never_fails_holds : zoom_plus_never_fails.
Proof.
  intros F p T past Hfalls HT Hpast Hsize.
  set (P := {| payoff := p; μ := fun _ => 0; starts := [0] |}).
  assert (HP : valid P).
  { constructor; unfold in_unit; simpl; intros; try easy; try lra;
      [repeat apply Forall_cons; [lra | constructor] | exists 0; lra]. }
  destruct (some_action_is_optimal HP) as [top Hbest].
  apply (run_plays_in_unit HP HT Hbest Rle_0_1 Rle_0_1 past Hpast Hsize).
  split; apply never_wrong_by_one; auto; intros stream (item & <- & _)%in_map_iff.
  - destruct item. simpl. lra.
  - apply Rmin_l.
Qed.

Lemma zoom_plus_in_unit {F : Doubles} p T past : falls p -> supported T -> Forall in_unit past ->
  in_unit (zoom_plus_policy p T past).
Proof.
  intros Hp HT Hpast. destruct (Z.leb_spec (size past) T); [now apply zoom_plus_never_fails_holds|].
  unfold zoom_plus_policy. compare; [lia | split; lra].
Qed.

Theorem zoom_plus_upper_bound_holds : zoom_plus_upper_bound.
Proof.
  intros F P W T HP HW HT. destruct (some_action_is_optimal HP) as [top Hbest].
  pose proof (fun past => zoom_plus_in_unit _ T past (payoff_falls P HP) HT) as Hπ.
  destruct (horizon_and_scales T HT) as [Hhorizon Hscales]. unfold zoom_plus_rate.
  fold (scales T) (top_level T) (widest T). set (π := zoom_plus_policy _ _) in *.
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
  set (V h := A + 1 + 25 / 8 * widest T * root + 2 * IZR T * Z_ h + 2 * IZR T * Y h).
  eapply Rle_trans; [apply (expected_below P W π V _ 0 HW); [| constructor |]|].
  - intros h Hh. split; [apply Hπ, Hh|]. setoid_rewrite Rplus_0_r. revert h Hh.
    apply fair_mixture; auto; lra.
  - intros h Hh Hlength. destruct (HZ h Hh), (HY h Hh). eapply Rle_trans.
    + apply (run_regret HP HT Hbest (Z_ := Z_ h) (Y := Y h)) with (root := root);
        rewrite ?HA; try (easy || lra).
      unfold size. destruct HT. simpl in Hlength. lia.
    + unfold V. lra.
  - assert (IZR T * unit = sqrt (scales T) * root) by (unfold unit; field; lra). unfold V. nra.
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
