(* The specifications of the confidence bounds of `zoom-plus`, given `Doubles`. *)

From Bwmj Require Export Pools Windows.

Lemma rounded_spec m : (1 <= m)%Z -> zoom_plus.rounded m = Some (leading m).
Proof.
  intros Hm. unfold zoom_plus.rounded, Py.bit_length, zoom_plus.BITS, leading, grain.
  destruct (Z.eqb_spec m 0); [lia|]. rewrite Z.abs_eq by lia.
  replace (Z.log2 m + 1 - 4)%Z with (Z.log2 m - 3)%Z by lia.
  unfold Py.shift_right, Py.shift_left. compare; [lia|]. cbn [bind].
  now rewrite Z.shiftl_mul_pow2, Z.shiftr_div_pow2.
Qed.

#[global] Opaque zoom_plus.rounded.

(* From b on, the pool has the samples of these cells. *)
Definition pools_from b cells pool :=
  forall α x y, b <= α -> worth x y (later α pool) = mass (past_it α) x y cells.

Lemma pooled_spec K own pool others : 0 <= width K -> pools_from (hi K) others pool ->
  zoom_plus.pooled K own pool = Some [window K own others 2; window K own others 16].
Proof.
  intros Hwidth Hpool. assert (Hwindow : forall span, 0 <= span -> window K own others span =
    let (all, outside) := (later (hi K) pool, later (hi K + span * width K) pool) in
    make_Samples (Samples_rounds own + Samples_rounds all - Samples_rounds outside)
      (Samples_total own + Samples_total all - Samples_total outside)).
  { intros span Hspan. apply same_worth. intros a b. rewrite window_worth, <- !Hpool by nra.
    unfold worth. cbn [Samples_rounds Samples_total]. push_IZR. ring. }
  rewrite !Hwindow by lra. unfold zoom_plus.pooled, zoom_plus.windows, width.
  cbn [flat_map app Py.collect hi].
  rewrite !beyond_spec. cbn [bind flat_map app]. unfold zoom_plus.SHORT_SPAN, zoom_plus.LONG_SPAN.
  now destruct (later (_ + 2 * _) _), (later (_ + 16 * _) _).
Qed.

#[global] Opaque zoom_plus.pooled.

Section Bounds.
  Context {F : Doubles} {T : Z} (HT : supported T).

  Lemma budget_spec m : (1 <= m <= T)%Z -> returns (zoom_plus.budget m T) (fun b =>
    / (2 * 10 ^ 18) <= b <= 128 /\ Rabs (IZR (leading m) * b - level_of T (leading m)) <= slack).
  Proof.
    intros [Hm HmT]. destruct (horizon_and_scales T HT) as [HTs HD].
    destruct (leading_is_close m Hm) as [[Hlow%IZR_le Hhigh%IZR_le] _]. apply IZR_le in HmT.
    unfold zoom_plus.budget. rewrite rounded_spec, halvings_spec by (destruct HT; lia). cbn [bind].
    rewrite Z.max_r, mult_IZR by apply le_IZR, HD. unfold level_of. fold (scales T).
    set (M := IZR (leading m)) in *. rewrite divide_spec by nra. cbn [bind].
    set (ratio := IZR T / (M * scales T)).
    assert (Hlarge : / 64 <= ratio) by (apply le_div; nra).
    assert (Hsmall : ratio <= IZR T) by (assert (1 <= M * scales T) by nra; apply div_le; nra).
    destruct (log_is_close ratio) as (y & -> & Hy%abs_le); [lra|]. cbn [bind].
    rewrite divide_spec by lra. cbn [bind returns].
    replace (M * (_ / M)) with (Rmax (1 / 2) y) by (unfold zoom_plus.LEAST_LEVEL; field; lra).
    pose proof (ln_rises ratio (2 ^ 60) ltac:(lra)) as Hmost. rewrite ln_pow in Hmost by lra.
    replace (INR 60) with 60 in Hmost by (now rewrite INR_IZR_INZ). pose proof (ln_tangent 2).
    unfold zoom_plus.LEAST_LEVEL, slack, Rmax in *.
    split; [split; [apply le_div | apply div_le] | apply abs_le]; repeat compare; lra.
  Qed.

  Lemma roots_spec s : proper T s -> exists b upper lower,
    Real.divide (Samples_total s) (IZR (Samples_rounds s)) = Some (average s) /\
    zoom_plus.budget (Samples_rounds s) T = Some b /\
    Py.upper_root (average s) b = Some upper /\ Py.lower_root (average s) b = Some lower /\
    is_bound T 0 (Samples_rounds s) (average s) upper /\
    is_bound T 0 (Samples_rounds s) (1 - average s) (1 - lower).
  Proof.
    intros Hs. pose proof (average_of_proper Hs) as Hp. destruct Hs as [Hm _].
    destruct (returns_value _ _ (budget_spec _ Hm)) as (b & ? & Hb & Hlevel).
    destruct (roots_are_close _ b Hp Hb) as (upper & lower & ? & Hupper & ? & Hlower), Hp.
    exists b, upper, lower. split; [apply divide_spec, IZR_nonzero; lia|].
    do 3 (split; [assumption|]). pose proof (proj1 Hupper). pose proof (proj1 Hlower).
    split; (split; [split; lra|]); exists b; eexists; repeat (split; [eassumption|]); apply abs_le;
      lra.
  Qed.

  Lemma confidence_bounds_spec K own pool others : 0 <= width K -> pools_from (hi K) others pool ->
    (forall span, proper T (window K own others span)) ->
    returns (zoom_plus.confidence_bounds K own pool T) (fun bounds =>
      are_bounds T 0 K own others (zoom_plus.Bounds_lower bounds) (zoom_plus.Bounds_upper bounds)).
  Proof.
    intros Hwidth Hpool Hproper. unfold zoom_plus.confidence_bounds, are_bounds.
    rewrite (pooled_spec _ _ _ _ Hwidth Hpool).
    destruct (roots_spec own) as (b & alone & lower & -> & -> & Hupper & Hlower & Halone & Hearned).
    { rewrite <- (window_zero K own others). apply Hproper. }
    cbn [bind]. rewrite Hupper, Hlower. cbn [bind Py.for_each].
    destruct (roots_spec _ (Hproper 2)) as (? & short & _ & Hmean & Hb & Hroot & _ & ? & _).
    destruct (roots_spec _ (Hproper 16)) as (? & long & _ & Hmean' & Hb' & Hroot' & _ & ? & _).
    destruct (window K own others 2), (window K own others 16).
    cbn [Samples_rounds Samples_total] in *.
    rewrite Hmean, Hb. cbn [bind]. rewrite Hroot. cbn [bind]. rewrite Hmean', Hb'. cbn [bind].
    rewrite Hroot'. split; [exact Hearned|]. now exists alone, short, long.
  Qed.
End Bounds.

#[global] Opaque zoom_plus.budget zoom_plus.confidence_bounds.
