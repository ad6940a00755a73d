(* The specifications of the confidence bounds of `zoom-plus`, given `Doubles`. *)

From Bwmj Require Export Pools Streams.

Lemma rounded_spec m : (1 <= m)%Z -> zoom_plus.rounded m = Some (leading m).
Proof.
  intros Hm. unfold zoom_plus.rounded, Py.bit_length, zoom_plus.BITS, leading, grain.
  destruct (Z.eqb_spec m 0); [lia|]. rewrite Z.abs_eq by lia.
  replace (Z.log2 m + 1 - 4)%Z with (Z.log2 m - 3)%Z by lia.
  unfold Py.shift_right, Py.shift_left. compare; [lia|]. cbn [bind].
  now rewrite Z.shiftl_mul_pow2, Z.shiftr_div_pow2.
Qed.

#[global] Opaque zoom_plus.rounded.

(* The samples in [b, b + span·w]. `own` are those at b, and the pool has the others. *)
Definition window K own pool span :=
  let (all, outside) := (later (hi K) pool, later (hi K + span * width K) pool) in
  make_Samples (Samples_rounds own + Samples_rounds all - Samples_rounds outside)
    (Samples_total own + Samples_total all - Samples_total outside).
Definition spans := [0; 2; 16].

Lemma window_zero K own pool : window K own pool 0 = own.
Proof. destruct own. unfold window. rewrite Rmult_0_l, Rplus_0_r. same_samples. Qed.

Lemma pooled_spec K own pool :
  zoom_plus.pooled K own pool = Some [window K own pool 2; window K own pool 16].
Proof.
  unfold zoom_plus.pooled, zoom_plus.windows, window, width. cbn [flat_map app Py.collect hi].
  rewrite !beyond_spec. cbn [bind flat_map app]. unfold zoom_plus.SHORT_SPAN, zoom_plus.LONG_SPAN.
  now destruct (later (_ + 2 * _) _), (later (_ + 16 * _) _).
Qed.

#[global] Opaque zoom_plus.pooled.

Definition widest T := 3 / 2 * sqrt (top_level T) + 1 / 64.

Section Bounds.
  Set Default Proof Using "All".
  Context {F : Doubles} {T : Z} (HT : supported T).

  Definition is_budget m b := / (2 * 10 ^ 18) <= b <= 128 /\
    least_level T (leading m) <= IZR (leading m) * b <= top_level T + slack.

  Lemma budget_spec m : (1 <= m <= T)%Z -> returns (zoom_plus.budget m T) (is_budget m).
  Proof.
    intros [Hm HmT]. destruct (horizon_and_scales T HT) as [HTs HD].
    destruct (leading_is_close m Hm) as [[Hlow%IZR_le Hhigh%IZR_le] _]. apply IZR_le in HmT.
    unfold zoom_plus.budget. rewrite rounded_spec, halvings_spec by (destruct HT; lia). cbn [bind].
    rewrite Z.max_r, mult_IZR by apply le_IZR, HD. fold (scales T). unfold is_budget, least_level.
    set (M := IZR (leading m)) in *. rewrite divide_spec by nra. cbn [bind].
    set (ratio := IZR T / (M * scales T)).
    assert (Hlarge : / 64 <= ratio) by (apply le_div; nra).
    assert (Hsmall : ratio <= IZR T / scales T).
    { apply le_div; [lra|].
      replace (ratio * scales T) with (IZR T / M) by (unfold ratio; field; lra).
      apply div_le; nra. }
    assert (IZR T / scales T <= IZR T) by (apply div_le; nra).
    destruct (log_is_close ratio) as (y & -> & Hy%abs_le); [lra|]. cbn [bind].
    rewrite divide_spec by lra. cbn [bind returns].
    replace (M * (_ / M)) with (Rmax (1 / 2) y) by (unfold zoom_plus.LEAST_LEVEL; field; lra).
    pose proof (ln_rises ratio (IZR T / scales T) ltac:(lra)).
    pose proof (ln_rises ratio (2 ^ 60) ltac:(lra)) as Hmost. rewrite ln_pow in Hmost by lra.
    replace (INR 60) with 60 in Hmost by (now rewrite INR_IZR_INZ). pose proof (ln_tangent 2).
    unfold zoom_plus.LEAST_LEVEL, top_level, slack, Rmax in *.
    split; [split; [apply le_div | apply div_le]|]; repeat compare; lra.
  Qed.

  Definition proper s :=
    (1 <= Samples_rounds s <= T)%Z /\ 0 <= Samples_total s <= IZR (Samples_rounds s).
  Definition average s := Samples_total s / IZR (Samples_rounds s).

  Lemma average_of_proper s : proper s -> in_unit (average s).
  Proof. intros [[Hm%IZR_le _] Htotal]. split; [apply le_div | apply div_le]; lra. Qed.

  (* q is an upper bound that m samples with the mean p allow, and is not far from p. *)
  Definition allowed m p q := p <= q <= 1 /\
    (q < 1 -> p < q /\ least_level T (leading m) <= IZR (leading m) * kl p q) /\
    sqrt (IZR m) * (q - p) <= widest T / 2.

  Lemma root_is_allowed m p b q : (1 <= m <= T)%Z -> 0 <= p -> is_budget m b -> is_root p b q ->
    allowed m p q.
  Proof.
    intros [Hm HmT%IZR_le] Hp [_ Hlevel] (Hq & Hsafe & Hclose). destruct (horizon_and_scales T HT).
    destruct (leading_is_close m Hm) as [[Hlow%IZR_le _] Hninth%IZR_le]. push_IZR.
    split; [exact Hq|]. split; [intros []%Hsafe; split; nra|]. apply IZR_le in Hm.
    pose proof (Rmax_l _ _ : 1 / 2 <= top_level T). unfold widest.
    pose proof (sqrt_pos (top_level T)). pose proof (sqrt_sqrt (top_level T) ltac:(lra)).
    pose proof (sqrt_pos (IZR m)). pose proof (sqrt_sqrt (IZR m) ltac:(lra)) as Hsquare.
    set (l := sqrt (top_level T)) in *. set (s := sqrt (IZR m)) in *.
    assert (s <= 10 ^ 9) by (apply Rsqr_incr_0_var; unfold Rsqr; lra).
    enough (s * (q - slack - p) <= 3 / 4 * l + 1 / 1000) by (unfold slack in *; lra).
    destruct (Rlt_dec p (q - slack)) as [Hfar|]; [specialize (Hclose Hfar) | nra].
    pose proof (pinsker p (q - slack) ltac:(lra) ltac:(unfold slack; lra)).
    set (d := q - slack - p) in *. pose proof (pow2_ge_0 d).
    assert (IZR (leading m) * (2 * d ^ 2) <= top_level T + slack) by nra.
    assert (s * s * d ^ 2 <= 9 / 8 * IZR (leading m) * d ^ 2) by nra.
    apply Rsqr_incr_0_var; unfold Rsqr, slack in *; lra.
  Qed.

  Definition earned up s q := allowed (Samples_rounds s) (turned up (average s)) q.

  Lemma roots_spec s : proper s -> exists b upper lower,
    Real.divide (Samples_total s) (IZR (Samples_rounds s)) = Some (average s) /\
    zoom_plus.budget (Samples_rounds s) T = Some b /\
    Py.upper_root (average s) b = Some upper /\ Py.lower_root (average s) b = Some lower /\
    earned true s upper /\ earned false s (1 - lower).
  Proof.
    intros Hs. pose proof (average_of_proper s Hs) as Hp. destruct Hs as [Hm _].
    destruct (returns_value _ _ (budget_spec _ Hm)) as (b & ? & Hb).
    destruct (roots_are_close _ b Hp (proj1 Hb)) as (upper & lower & ? & ? & ? & ?), Hp.
    exists b, upper, lower. split; [apply divide_spec, IZR_nonzero; lia|].
    do 3 (split; [assumption|]). split; apply (root_is_allowed _ _ b); auto. simpl. lra.
  Qed.

  (* U′ is the bound of some window, and is at most that of b alone. *)
  Definition are_bounds K own pool bounds :=
    earned false own (1 - zoom_plus.Bounds_lower bounds) /\
    (exists alone, earned true own alone /\ zoom_plus.Bounds_upper bounds <= alone) /\
    exists span, In span spans /\
      earned true (window K own pool span) (zoom_plus.Bounds_upper bounds).

  Lemma confidence_bounds_spec K own pool :
    (forall span, In span spans -> proper (window K own pool span)) ->
    returns (zoom_plus.confidence_bounds K own pool T) (are_bounds K own pool).
  Proof.
    intros Hproper. unfold zoom_plus.confidence_bounds. rewrite pooled_spec.
    destruct (roots_spec own) as (b & alone & lower & -> & -> & Hupper & Hlower & Halone & Hearned).
    { rewrite <- (window_zero K own pool). apply Hproper, in_eq. }
    cbn [bind]. rewrite Hupper, Hlower. cbn [bind].
    set (least := fun upper => upper <= alone /\
      exists span, In span spans /\ earned true (window K own pool span) upper).
    apply returns_bind with least; [|intros upper []; split; simpl; eauto].
    apply for_each_rule with (fun rest upper => least upper /\
      Forall (fun s => exists span, In span spans /\ s = window K own pool span) rest); [| |easy].
    - split; [split; [lra | exists 0; rewrite window_zero; split; [apply in_eq | exact Halone]]|].
      repeat apply Forall_cons; [exists 2 | exists 16 | constructor]; simpl; auto.
    - intros [rounds total] rest upper [[Hleast Hsome] [(span & Hspan & Hs) Hrest]%Forall_cons_iff].
      destruct (roots_spec _ (Hproper _ Hspan)) as (b' & root & ? & Hmean & Hb & Hroot & _ & ? & _).
      rewrite <- Hs in Hmean, Hb, Hroot. cbn [Samples_rounds Samples_total] in Hmean, Hb.
      rewrite Hmean, Hb. cbn [bind]. rewrite Hroot. split; [|exact Hrest].
      unfold Rmin. compare; (split; [lra | eauto]).
  Qed.
End Bounds.

#[global] Opaque zoom_plus.budget zoom_plus.confidence_bounds.
