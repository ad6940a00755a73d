(* What stays true of each cell of `zoom-plus`, whatever its confidence bounds. *)

From Coq Require Import Classical_Prop.
From Bwmj Require Export ZoomPlusSpecifications BatchLength Instances.

Definition spread cell := Rmax (Cell_upper cell - Cell_lower cell) 0.

(* Every action that can be watched: 1, and ten midpoints for each piece at each scale. *)
Definition watchable P T : list R :=
  1 :: map (fun '(s, j, i) => (IZR (Real.ceiling (s / Δ j) + i) - 1 / 2) * Δ j)
    (list_prod (list_prod (starts P) (Py.range 0 (Z.log2_up T))) (Py.range 0 10)).

Lemma few_are_watchable P T : size (watchable P T) = (1 + 10 * n P * Z.log2_up T)%Z.
Proof.
  pose proof (size_range 0 _ (Z.log2_up_nonneg T)). unfold watchable. rewrite size_cons.
  unfold n. rewrite size_map, !size_prod. change (size (Py.range 0 10)) with 10%Z. nia.
Qed.

Section Cells.
  Set Default Proof Using "All".
  Context {P : instance} {T : Z} {limits : limits} {η : R} (HP : valid P) (HT : (1 <= T)%Z).
  Context (HZ : 0 <= shortfall limits) (HY : 0 <= overshoot limits) (Hη : 0 <= η).
  Notation p := (payoff P).
  Notation r := (1 / IZR T).
  Notation S := (shortfall limits + overshoot limits + 2 * η).

  Definition cheap cell := forall α, contains (Cell_interval cell) α -> gap P α <= 2 * S.
  Definition trusted halved cell :=
    watched P halved (right_end cell) /\ Cell_lower cell <= μ P (right_end cell) + overshoot limits.

  Record good halved cell : Prop := {
    cell_inside : inside (Cell_interval cell);
    cell_dyadic : exists j k,
      (0 <= j <= Z.log2_up T)%Z /\ width (Cell_interval cell) = Δ j /\ right_end cell = IZR k * Δ j;
    cell_bounds : 0 <= Cell_lower cell /\ 0 <= Cell_upper cell;
    cell_rounds : (0 <= Cell_rounds cell)%Z;
    cell_trusted : trusted halved cell \/ cheap cell;
    cell_narrow : IZR (Cell_rounds cell) * spread cell ^ 2 <= omega limits ^ 2
  }.

  Lemma cell_width halved cell : good halved cell -> 0 < width (Cell_interval cell).
  Proof. intros [_ (j & _ & _ & -> & _)]. apply Δ_pos. Qed.

  Lemma still_watched halved cell α : watched P halved α -> watched P (cell :: halved) α.
  Proof. intros [H | (c & Hc & H)]; [left | right; exists c]; auto using in_cons. Qed.

  Lemma still_good halved other cell : good halved cell -> good (other :: halved) cell.
  Proof.
    intros [? ? ? ? Htrusted ?]. constructor; auto. unfold trusted in *.
    intuition auto using still_watched.
  Qed.

  Lemma tightened_is_good halved cell own bounds :
    good halved cell -> (0 <= Samples_rounds own)%Z ->
    within_limits P limits halved cell (Samples_rounds own) bounds ->
    good halved (tightened cell own (zoom_plus.Bounds_lower bounds)
      (zoom_plus.Bounds_upper bounds)).
  Proof.
    intros [? ? Hbounds _ Htrusted _] Hrounds ([? ?] & [? ?] & _ & Hlower & Hnarrow).
    constructor; auto.
    - split; [apply Rmax_Rle | apply Rmin_glb]; lra.
    - destruct Htrusted as [[Hwatched Hold] | Hcheap]; [left | right; exact Hcheap].
      split; [|apply Rmax_lub]; auto.
    - eapply Rle_trans; [|exact Hnarrow]. apply Rmult_le_compat_l; [apply IZR_le, Hrounds|].
      apply pow_incr. split; [apply Rmax_r | apply Rle_max_compat_r]. simpl.
      apply Rplus_le_compat; [apply Rmin_r | apply Ropp_le_contravar, Rmax_r].
  Qed.

  (* `zoom-plus-far-is-cheap` *)
  Lemma far_is_cheap halved cell : good halved cell -> trusted halved cell ->
    may_halve p T η cell ->
    OPT P - shortfall limits - η <= score p cell -> ~ near P cell -> cheap cell.
  Proof.
    intros Hgood [_ Hlower] [_ Hwide] Hoptimism Hfar. pose proof (cell_width _ _ Hgood) as Hwidth.
    destruct Hgood as [Hinside _ [HL HU] _ _ _]. unfold inside, score, excess in *.
    destruct (means_are_steps P HP (right_end cell)) as (s & Hs & Hbefore & Hmean);
      [unfold right_end; split; lra|].
    assert (Hdistance : ~ hi (Cell_interval cell) - s < 10 * width (Cell_interval cell)).
    { intros Hnear%is_near_spec. apply Hfar. exists s. auto. }
    pose proof (start_in_unit HP s Hs) as Hstart. pose proof (u_le_OPT HP s Hstart) as Hpeak.
    unfold u in Hpeak. rewrite Hmean in Hpeak. unfold cheap, right_end, width, contains, gap in *.
    destruct (Cell_interval cell) as [a b]. cbn [lo hi] in *. destruct (slope_in_unit HP).
    destruct (line_in_unit HP s Hstart), (line_in_unit HP b), Hstart; [split; lra|].
    set (c := (line p b + line p s) / 2).
    assert (line p a + 4 * Payoff_slope p * (b - a) <= c) by (unfold c, line; nra).
    assert (Hscore : line p a * Cell_upper cell <= c * Cell_lower cell + η) by nra.
    assert (c * Cell_lower cell <= c * μ P b + overshoot limits) by (unfold c; nra).
    intros α Hα. pose proof (means_rise P HP s α). destruct (μ_in_unit HP b); [split; lra|].
    destruct (line_in_unit HP α); [split; lra|].
    pose proof (line_falls p α b (μ P b) ltac:(lra) ltac:(lra) ltac:(lra)).
    assert (line p α * μ P b <= line p α * μ P α) by (apply Rmult_le_compat_l; lra).
    unfold u. unfold c in *. lra.
  Qed.

  Lemma halves_are_good halved cell : good halved cell -> may_halve p T η cell ->
    OPT P - shortfall limits - η <= score p cell ->
    good (cell :: halved) (lower_half cell) /\ good (cell :: halved) (upper_half cell).
  Proof.
    intros Hgood Hwide Hoptimism. pose proof (far_is_cheap _ _ Hgood) as Hfar.
    destruct Hgood as [Hinside (j & k & Hj & Hwidth & Hright) Hbounds Hrounds Htrusted Hnarrow].
    assert (Hdepth : (j < Z.log2_up T)%Z).
    { apply Z.nle_gt. intros Hdeep%Δ_falls. pose proof (deepest_is_narrow T HT).
      destruct Hwide. lra. }
    assert (Hcheap : cheap cell -> cheap (lower_half cell) /\ cheap (upper_half cell)).
    { intros H. split; intros α Hα; apply H; revert Hα Hinside;
        unfold inside, contains; simpl; unfold midpoint, right_end; lra. }
    split; constructor; unfold inside, width in *; cbn [lower_half upper_half Cell_interval lo hi];
      try assumption; try (simpl; unfold midpoint, right_end; lra).
    - exists (j + 1)%Z, (2 * k - 1)%Z. rewrite Δ_next. unfold right_end at 1. push_IZR. simpl.
      unfold midpoint, right_end in *. split; [lia | lra].
    - easy.
    - destruct Htrusted as [Htrusted | ?]; [|tauto].
      destruct (classic (near P cell)); [left | tauto].
      split; [right; exists cell; auto using in_eq|]. unfold right_end. simpl.
      destruct (μ_in_unit HP (midpoint cell)); [unfold midpoint, right_end; split|]; lra.
    - pose proof (pow2_ge_0 (omega limits)). cbn [Cell_rounds lower_half]. lra.
    - exists (j + 1)%Z, (2 * k)%Z. rewrite Δ_next. unfold right_end at 2. push_IZR. simpl.
      unfold midpoint, right_end in *. split; [lia | lra].
    - destruct Htrusted as [[? ?] | ?]; [left; split; [apply still_watched|]; assumption | tauto].
  Qed.

  (* `zoom-plus-few-watched` *)
  Lemma near_midpoint_is_watchable halved cell : good halved cell -> may_halve p T η cell ->
    near P cell -> In (midpoint cell) (watchable P T).
  Proof.
    intros [_ (j & k & Hj & Hwidth & Hright)] [Hwide _] (s & Hs & Hbefore & _ & Hnear%is_near_spec).
    pose proof (Δ_pos j). pose proof (ceiling_spec (s / Δ j)). set (first := Real.ceiling _) in *.
    unfold midpoint, right_end in *. right. apply in_map_iff. exists (s, j, k - first)%Z. split.
    - fold first. push_IZR. unfold width in Hwidth. lra.
    - repeat apply in_prod; [exact Hs | apply in_range ..].
      + split; [apply Hj|]. apply Z.nle_gt. intros Hdeep%Δ_falls.
        pose proof (deepest_is_narrow T HT). lra.
      + assert (s / Δ j <= IZR k) by (apply div_le; lra).
        assert (IZR k - 10 < s / Δ j).
        { apply Rmult_lt_reg_r with (Δ j); [lra|]. replace (s / Δ j * Δ j) with s by (field; lra).
          lra. }
        enough (first - 1 < k < first + 10)%Z by lia. split; apply lt_IZR; push_IZR; lra.
  Qed.

  (* `zoom-plus-play-gap` *)
  Lemma played_gap halved cell : good halved cell -> trusted halved cell -> may_stay p T η cell ->
    OPT P - shortfall limits - η <= score p cell ->
      gap P (right_end cell) <= S + 5 / 4 * spread cell + r.
  Proof.
    intros [Hinside _ [HL HU] _ _ _] [_ Hlower] Hfine Hoptimism.
    pose proof (resolution_positive T HT).
    unfold gap, may_stay, excess, score, inside, right_end, width in *. unfold u.
    destruct (Cell_interval cell) as [a b]. cbn [lo hi] in *. destruct (slope_in_unit HP).
    destruct (line_in_unit HP a), (line_in_unit HP b); try (split; lra).
    pose proof (Rmax_l (Cell_upper cell - Cell_lower cell) 0) as Hspread.
    pose proof (Rmax_r (Cell_upper cell - Cell_lower cell) 0) as Hsign. fold (spread cell) in *.
    assert (Hnoise : line p a * (Cell_upper cell - Cell_lower cell) <= spread cell)
      by (clear Hfine; nra).
    destruct (μ_in_unit HP b); [split; lra|].
    assert (Hline : line p a = line p b + Payoff_slope p * (b - a)) by (unfold line; ring).
    destruct (Rlt_dec r (b - a)).
    - assert (line p b * Cell_lower cell <= line p b * μ P b + overshoot limits)
        by (clear Hfine; nra).
      rewrite Hline in *. lra.
    - clear Hfine.
      assert (line p a * Cell_lower cell <= line p a * μ P b + overshoot limits) by nra.
      assert (0 <= Payoff_slope p * (b - a) <= r) by nra.
      assert (line p a * μ P b <= line p b * μ P b + r) by (rewrite Hline; nra). lra.
  Qed.
End Cells.
