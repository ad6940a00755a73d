(* jumps.py gives the market `plain`, for a falling payoff and for a rising one. *)

From Bwmj Require Import Reductions.

Definition next_start later := match later with [] => 1 | p :: _ => Piece_start p end.
Definition moved p start :=
  make_Piece start (Piece_mean p) (Piece_values p) (Piece_probabilities p).

Fixpoint mirrored pieces :=
  match pieces with [] => [] | p :: later => mirrored later ++ [moved p (1 - next_start later)] end.

Lemma jumps_spec at_zero at_one pieces (money := Rmax (Rmax at_zero at_one) 1) :
  jumps.jumps at_zero at_one pieces = Some
    (if Rle_dec at_zero at_one
     then make_Problem tt
       (make_Instance (make_Payoff (at_one / money) ((at_one - at_zero) / money)) (mirrored pieces))
       (make_Units tt 1 (- (1)) money)
     else make_Problem tt
       (make_Instance (make_Payoff (at_zero / money) ((at_zero - at_one) / money)) pieces)
       (make_Units tt 0 1 money)).
Proof.
  unfold jumps.jumps, ONE. fold money. assert (1 <= money) by apply Rmax_r. cbv zeta.
  rewrite !divide_spec by lra. cbn [bind]. repeat compare; try lra.
  - now rewrite Rmax_left, Rabs_right by lra.
  - rewrite (for_each_reversed (fun done => (mirrored done, next_start done))) by now intros [].
    now rewrite Rmax_right, Rabs_minus_sym, Rabs_right by lra.
Qed.

#[global] Opaque jumps.jumps.

Lemma scaled_payoff_falls high low (money := Rmax high 1) : 0 <= low < high ->
  0 < money /\ falls (make_Payoff (high / money) ((high - low) / money)).
Proof.
  intros H. assert (1 <= money) by apply Rmax_r. assert (high <= money) by apply Rmax_l.
  assert (0 < / money) by (apply Rinv_0_lt_compat; lra).
  assert (money * / money = 1) by (field; lra).
  unfold falls, line, Rdiv. simpl. repeat split; nra.
Qed.

Theorem jumps_reduce_holds : jumps_reduce.
Proof.
  intros at_zero at_one pieces Hends Hrising Hlaws.
  rewrite jumps_spec, (Rmax_left at_zero at_one) by lra.
  compare; [lra|]. destruct (scaled_payoff_falls _ _ Hends). eexists. split; [reflexivity|].
  apply reduces_by_rounds; [now split | lra | lra | intros; split; [ring | easy] | | eauto].
  intros α [Hα _]. split.
  - apply (proj1 (Forall_forall _ _) Hlaws), (piece_is_found Hrising), Hα.
  - intros f. apply E_ext. intros x. unfold line. simpl. f_equal; field; lra.
Qed.

Section Mirror.
  Notation starts_rise := (sorted_by (fun a b => Piece_start a < Piece_start b)).

  Lemma mirrored_piece later α : starts_rise later -> 0 <= α -> forall first,
    In (falling_piece first later (1 - α)) (first :: later) /\ exists start,
    piece_for (mirrored (first :: later)) α = moved (falling_piece first later (1 - α)) start.
  Proof.
    intros Hsorted Hα. induction Hsorted as [|next later _ IH Hlater]; intros first.
    - split; [now left|]. cbn. compare; [eauto | lra].
    - change (mirrored (first :: next :: later))
        with (mirrored (next :: later) ++ [moved first (1 - Piece_start next)]).
      rewrite piece_for_is_last, last_by_last. unfold falling_piece.
      cbn [fold_left moved Piece_start].
      compare; destruct Rlt_dec; try lra; [|destruct (IH next); split; [now right | assumption]].
      replace (fold_left _ later first) with first; [eauto using in_eq|]. clear IH.
      induction Hlater; simpl; [|destruct Rlt_dec; [lra|]]; easy.
  Qed.

  Lemma mirrored_rise later : starts_rise later -> Forall (fun p => 0 <= Piece_start p < 1) later ->
    forall first, Forall (fun p => in_unit (Piece_mean p)) (first :: later) ->
    Forall (fun '(a, b) => Piece_mean b <= Piece_mean a) (Py.pairwise (first :: later)) ->
    let pieces := mirrored (first :: later) in
    hd_error (map Piece_start pieces) = Some 0 /\ sorted_by step_up pieces /\
    Forall (fun p => Piece_start p <= 1 - next_start later /\ 0 <= Piece_mean p <= Piece_mean first)
      pieces.
  Proof.
    induction 1 as [|next later _ IH Hlater]; intros Hstarts first Hmeans Hfall;
      inversion_clear Hmeans as [|? ? [Hsign _] Hothers].
    - simpl. split; [f_equal; lra|]. split; [repeat constructor|]. constructor; [simpl; lra | easy].
    - inversion_clear Hstarts as [|? ? Hnext Hrest]. inversion_clear Hfall as [|? ? Hless Hfalls].
      destruct (IH Hrest next Hothers Hfalls) as (Hfirst & Hsorted & Hall).
      assert (Piece_start next < next_start later) by (destruct Hlater; simpl; lra). cbv zeta.
      change (mirrored (first :: next :: later))
        with (mirrored (next :: later) ++ [moved first (1 - Piece_start next)]).
      split; [now destruct (mirrored (next :: later))|]. split.
      + apply sorted_last; [exact Hsorted|]. revert Hall. apply Forall_impl. unfold step_up. simpl.
        intros. lra.
      + apply Forall_app. split; [revert Hall; apply Forall_impl; simpl; intros; lra|].
        constructor; [simpl; lra | easy].
  Qed.
End Mirror.

Theorem mirror_reduces_holds : mirror_reduces.
Proof.
  intros at_zero at_one first later Hends Hlaws Hstarts Hsorted Hfall.
  apply (pairwise_sorted (fun a b => Piece_start a < Piece_start b)) in Hsorted; [|intros; lra].
  assert (Hmeans : Forall (fun p => in_unit (Piece_mean p)) (first :: later)).
  { revert Hlaws. apply Forall_impl. intros p [Hlaw <-]. apply mean_in_unit, Hlaw. }
  destruct (mirrored_rise later Hsorted Hstarts first Hmeans Hfall) as (Hfirst & Hsteps & Hall).
  assert (Hrising : rising (mirrored (first :: later))).
  { split; [exact Hfirst|]. split; [|exact (sorted_pairwise _ _ Hsteps)].
    assert (0 <= next_start later) by (destruct Hstarts; simpl; lra). destruct (Forall_inv Hmeans).
    revert Hall. apply Forall_impl. unfold in_unit. intros. lra. }
  rewrite jumps_spec, (Rmax_right at_zero at_one) by lra. compare; [|lra].
  destruct (scaled_payoff_falls _ _ Hends). eexists. split; [reflexivity|].
  apply reduces_by_rounds; [now split | lra | lra | unfold in_unit; intros; lra | |].
  - intros α [Hα _]. cbn [Instance_pieces Instance_payoff].
    destruct (mirrored_piece later α Hsorted Hα first) as (Hin & start & ->). split.
    + exact (proj1 (Forall_forall _ _) Hlaws _ Hin).
    + intros f. apply E_ext. intros x. unfold line. simpl. f_equal; field; lra.
  - intros x Hx. right. exists (1 - x). unfold in_unit in *. lra.
Qed.
