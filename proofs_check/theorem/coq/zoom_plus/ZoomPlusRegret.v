(* The regret of `zoom-plus`. Every round is charged 2S + 1/T. What a watched action loses beyond
   that in m rounds is at most 1 + (25/8)·ω·√m, and at most A cells end at a watchable action. *)

From Bwmj Require Export ZoomPlusCells.

(* A block from m to m + more ≤ 2m rounds, with m·spread² ≤ ω². *)
Lemma block_cost m more spread ω : 0 <= more <= m -> 0 <= spread -> 0 <= ω ->
  m * spread ^ 2 <= ω ^ 2 -> more * (5 / 4 * spread) <= 25 / 8 * ω * (sqrt (m + more) - sqrt m).
Proof.
  intros Hmore Hspread Hω Hnarrow. pose proof (sqrt_pos m). pose proof (sqrt_pos (m + more)).
  pose proof (sqrt_sqrt m ltac:(lra)) as Hm. pose proof (sqrt_sqrt (m + more) ltac:(lra)) as Hnext.
  set (x := sqrt m) in *. set (y := sqrt (m + more)) in *. clearbody x y. subst m.
  assert (x * spread <= ω) by (apply Rsqr_incr_0_var; unfold Rsqr; lra).
  assert (x <= y <= 3 / 2 * x) by (split; apply Rsqr_incr_0_var; unfold Rsqr; lra).
  assert ((x + y) * spread <= 5 / 2 * ω) by nra. replace more with ((y - x) * (x + y)) by lra.
  assert (0 <= (y - x) * (5 / 2 * ω - (x + y) * spread)) by nonnegative. lra.
Qed.

Section Regret.
  Set Default Proof Using "All".
  Context {P : instance} {T : Z} {limits : limits} {η : R} (HP : valid P) (HT : (1 <= T)%Z).
  Context (HZ : 0 <= shortfall limits) (HY : 0 <= overshoot limits) (Hη : 0 <= η).
  Context (Hω : 0 <= omega limits) (Hbest : optimal P (best limits)).
  Notation p := (payoff P).
  Notation r := (1 / IZR T).
  Notation good := (good (P := P) (T := T) (limits := limits) (η := η)).
  Notation S := (shortfall limits + overshoot limits + 2 * η).
  Notation charge := (2 * S + r).

  Definition rounds cell := IZR (Cell_rounds cell).
  Definition has α cell :=
    if Rle_dec α (lo (Cell_interval cell)) then 0 else if Rle_dec α (right_end cell) then 1 else 0.
  Definition ends_in actions cell := if in_dec Req_EM_T (right_end cell) actions then 1 else 0.
  Definition extra m := Rmin m 1 + 25 / 8 * omega limits * sqrt m.
  Definition cost cell := ends_in (watchable P T) cell * extra (rounds cell).

  (* The cells do not overlap, share out the t rounds, and account for the regret. *)
  Record accounts (cells : list Cell) (t : Z) (lost : R) : Prop := {
    no_overlap : forall α, Σ (has α) cells <= 1;
    all_rounds : Σ rounds cells = IZR t;
    all_cost : lost <= charge * IZR t + Σ cost cells
  }.

  Record invariant halved cells t lost : Prop := {
    all_good : forall cell, In cell cells -> good halved cell;
    some_guard : exists cell, In cell cells /\ is_guard (Cell_interval cell) (best limits) /\
      μ P (best limits) - shortfall limits <= Cell_upper cell;
    few_watched : forall α, watched P halved α -> In α (watchable P T);
    accounted : accounts cells t lost
  }.

  Lemma invariant_reordered halved xs ys t lost :
    Permutation xs ys -> invariant halved ys t lost -> invariant halved xs t lost.
  Proof.
    intros Horder [Hgood Hguard Hwatched []].
    constructor; [| | |constructor]; try setoid_rewrite Horder; auto.
  Qed.

  (* `zoom-plus-optimism` *)
  Lemma optimism halved cells t lost taken : invariant halved cells t lost ->
    (forall cell, In cell cells -> score p cell <= score p taken + η) ->
    OPT P - shortfall limits - η <= score p taken.
  Proof.
    intros [Hgood (guard & Hin & Hguard & Hupper)] Hlargest.
    enough (OPT P - shortfall limits <= score p guard) by (specialize (Hlargest _ Hin); lra).
    destruct (Hgood _ Hin) as [_ _ [_ HU]], Hbest as [Hunit <-]. destruct (line_in_unit HP _ Hunit).
    eapply Rle_trans; [|apply (line_falls p _ (best limits))]; [unfold u; nra | | | exact HU].
    - apply slope_in_unit, HP.
    - unfold is_guard in Hguard. lra.
  Qed.

  Lemma extra_rises m more : 0 <= more -> extra m <= extra (m + more).
  Proof.
    intros Hmore. pose proof (sqrt_le_1_alt m (m + more) ltac:(lra)). unfold extra, Rmin.
    repeat compare; nra.
  Qed.

  (* The first cell has been taken, and may now be played. *)
  Definition ready halved cell others t lost := invariant halved (cell :: others) t lost /\
    may_stay p T η cell /\ OPT P - shortfall limits - η <= score p cell.

  Lemma playing_is_accounted halved cell others t lost more played :
    ready halved cell others t lost -> (0 <= more <= block_of cell)%Z ->
    Cell_interval played = Cell_interval cell -> Cell_rounds played = (Cell_rounds cell + more)%Z ->
    accounts (played :: others) (t + more) (lost + IZR more * gap P (right_end cell)).
  Proof.
    intros (Hinvariant & Hfine & Hoptimism) Hmore Hinterval Hrounds. unfold block_of in Hmore.
    destruct Hinvariant as [Hgood _ Hwatched [Hoverlap Hall Hcost]].
    specialize (Hgood _ (in_eq _ _)).
    assert (Hplayed : rounds played = rounds cell + IZR more)
      by (unfold rounds; now rewrite Hrounds, plus_IZR).
    constructor; cbn [Σ] in *;
      [unfold has at 1, right_end; rewrite Hinterval; exact Hoverlap | push_IZR; lra |].
    enough (IZR more * gap P (right_end cell) <= IZR more * charge + (cost played - cost cell))
      by (push_IZR; lra).
    unfold cost, ends_in. rewrite Hplayed.
    replace (right_end played) with (right_end cell) by (unfold right_end; congruence).
    pose proof (IZR_le _ _ (proj1 Hmore)) as Hsign. pose proof (extra_rises (rounds cell) _ Hsign).
    pose proof (resolution_positive T HT).
    pose proof Hgood as [Hinside _ _ Hcount [Htrusted | Hcheap] Hnarrow].
    2: { assert (Hgap :=
      Hcheap (right_end cell) ltac:(unfold contains, right_end, inside in *; lra)).
         destruct in_dec; nra. }
    destruct in_dec as [_ | Hnot]; [|now elim Hnot; apply Hwatched, Htrusted].
    unfold extra, rounds. destruct (Z.eq_dec (Cell_rounds cell) 0) as [Hfirst | Hlater].
    - (* An action's first round costs at most 1. *)
      rewrite Hfirst in *. pose proof (IZR_le more 1 (proj2 Hmore)).
      pose proof (sqrt_pos (0 + IZR more)).
      destruct (gap_in_unit HP (right_end cell)); [unfold inside, right_end in *; split; lra|].
      rewrite sqrt_0, !Rmin_left by lra. nra.
    - assert (Hblock : (more <= Cell_rounds cell)%Z) by (Z.div_mod_to_equations; lia).
      apply IZR_le in Hblock. pose proof (IZR_le 1 (Cell_rounds cell) ltac:(lia)).
      pose proof (block_cost _ _ _ _ (conj Hsign Hblock) (Rmax_r _ _) Hω Hnarrow) as Hblock_cost.
      pose proof (played_gap HP HT HZ HY Hη _ _ Hgood Htrusted Hfine Hoptimism).
      fold (spread cell) in Hblock_cost. rewrite !Rmin_right by lra. nra.
  Qed.

  Lemma halving_keeps_the_invariant halved cell others t lost :
    invariant halved (cell :: others) t lost -> may_halve p T η cell ->
    OPT P - shortfall limits - η <= score p cell ->
    invariant (cell :: halved) (lower_half cell :: upper_half cell :: others) t lost.
  Proof.
    intros [Hgood (guard & Hin & Hguard & Hupper) Hwatched [Hoverlap Hall Hcost]] Hwide Hoptimism.
    pose proof (Hgood _ (in_eq _ _)) as Hcell.
    pose proof (cell_width HP HT HZ HY Hη _ _ Hcell) as Hwidth.
    destruct (halves_are_good HP HT HZ HY Hη _ _ Hcell Hwide Hoptimism). unfold width in Hwidth.
    constructor; [| | |constructor; cbn [Σ] in *].
    - pose proof (still_good HP HT HZ HY Hη). intros c [<- | [<- | Hc]]; auto using in_cons.
    - destruct Hin as [<- | Hin]; [|exists guard; auto using in_cons].
      destruct (Rle_dec (best limits) (midpoint cell));
        [exists (lower_half cell) | exists (upper_half cell)];
        (split; [auto using in_eq, in_cons | split; [|exact Hupper]]);
        unfold is_guard in *; simpl; unfold midpoint, right_end in *; lra.
    - intros α [Hone | (c & [<- | Hc] & Hnear & ->)].
      + apply Hwatched. now left.
      + apply (near_midpoint_is_watchable HP HT HZ HY Hη _ _ Hcell Hwide Hnear).
      + apply Hwatched. right. eauto.
    - intros α. eapply Rle_trans; [|apply (Hoverlap α)]. rewrite <- Rplus_assoc.
      apply Rplus_le_compat_r.
      unfold has, right_end. simpl. unfold midpoint, right_end. repeat compare; lra.
    - change (0 + (rounds cell + Σ rounds others) = IZR t). lra.
    - change (cost (upper_half cell)) with (cost cell).
      replace (cost (lower_half cell)) with 0; [lra|].
      unfold cost, extra, rounds. simpl Cell_rounds. rewrite sqrt_0, Rmin_left; lra.
  Qed.

  Lemma ready_at_first : ready [] (make_Cell (make_Interval 0 1) 0 1 0 0) [] 0 0.
  Proof.
    destruct Hbest as [Hunit _], (line_in_unit HP 0), (μ_in_unit HP _ Hunit), (μ_in_unit HP 1);
      try (split; lra).
    enough (Hfirst : invariant [] [make_Cell (make_Interval 0 1) 0 1 0 0] 0 0).
    { split; [exact Hfirst|]. split; [right; unfold excess; simpl; lra|].
      apply (optimism _ _ _ _ _ Hfirst). intros cell [<- | []]. lra. }
    constructor; [| | |constructor; cbn [Σ]].
    - intros cell [<- | []]. constructor; unfold inside, width, trusted, right_end; simpl; try lra.
      + exists 0%Z, 1%Z. rewrite Δ_zero. pose proof (Z.log2_up_nonneg T). split; [lia | lra].
      + lia.
      + left. split; [now left | lra].
      + nra.
    - eexists. split; [apply in_eq|]. unfold is_guard, in_unit in *. simpl. lra.
    - intros α [-> | (? & [] & _)]. apply in_eq.
    - intros α. unfold has. repeat compare; lra.
    - unfold rounds. simpl. lra.
    - unfold cost, extra, rounds. simpl Cell_rounds. rewrite sqrt_0, Rmin_left; lra.
  Qed.

  Lemma a_block_keeps_the_invariant halved cell others t lost own bounds :
    ready halved cell others t lost -> Samples_rounds own = (Cell_rounds cell + block_of cell)%Z ->
    within_limits P limits halved cell (Samples_rounds own) bounds ->
    invariant halved
      (tightened cell own (zoom_plus.Bounds_lower bounds) (zoom_plus.Bounds_upper bounds) :: others)
      (t + block_of cell) (lost + IZR (block_of cell) * gap P (right_end cell)).
  Proof.
    intros Hready Hown Hlimits.
    pose proof Hready as [[Hgood (guard & Hin & Hguard & Hupper) Hwatched _] _].
    assert (1 <= block_of cell)%Z by apply Z.le_max_l.
    constructor; [| | exact Hwatched | eapply playing_is_accounted; eauto; lia].
    - intros c [<- | Hc]; [|auto using in_cons]. specialize (Hgood _ (in_eq _ _)).
      apply (tightened_is_good (T := T)); auto. destruct Hgood. lia.
    - destruct Hin as [<- | Hin]; [eexists | exists guard; auto using in_cons].
      split; [apply in_eq|]. split; [exact Hguard|].
      apply Rmin_glb; [exact Hupper | apply Hlimits, guards_spec, Hguard].
  Qed.

  Lemma taking_makes_ready halved cells t lost chosen rest others : invariant halved cells t lost ->
    Permutation (chosen :: rest) cells -> (forall c, In c cells -> score p c <= score p chosen + η)
      ->
    (may_stay p T η chosen -> Permutation others rest -> ready halved chosen others t lost) /\
    (may_halve p T η chosen -> Permutation others (upper_half chosen :: rest) ->
     ready (chosen :: halved) (lower_half chosen) others t lost).
  Proof.
    intros Hinvariant Horder Hoptimism%(optimism _ _ _ _ _ Hinvariant).
    apply (invariant_reordered _ _ _ _ _ Horder) in Hinvariant.
    split; intros Htest Hothers;
      (split; [eapply invariant_reordered; [apply perm_skip, Hothers|]|]);
      auto using halving_keeps_the_invariant.
    split; [right | exact Hoptimism].
    destruct (all_good _ _ _ _ Hinvariant _ (in_eq _ _)) as [Hinside _ [_ HU]].
    destruct (line_in_unit HP (lo (Cell_interval chosen))); [unfold inside in Hinside; split; lra|].
    unfold excess. simpl. nra.
  Qed.

  Lemma few_cells_end_in actions cells : (forall α, Σ (has α) cells <= 1) ->
    (forall cell, In cell cells -> 0 < width (Cell_interval cell)) ->
    Σ (ends_in actions) cells <= IZR (size actions).
  Proof.
    intros Hoverlap Hwidths. induction actions as [|α actions IH].
    - change (ends_in []) with (fun _ : Cell => 0). rewrite Σ_const. cbn. lra.
    - rewrite size_cons, plus_IZR. specialize (Hoverlap α).
      apply Rle_trans with (Σ (fun c => ends_in actions c + has α c) cells); [|rewrite Σ_plus; lra].
      apply Σ_le. intros cell Hcell%Hwidths. unfold ends_in, has, width, right_end in *.
      destruct (in_dec _ _ (_ :: _)) as [[? | ?] | _], (in_dec _ _ actions); repeat compare;
        easy || lra.
  Qed.

  (* √m ≤ λ/2 + m/2λ, with λ = root/A. *)
  Lemma total_cost cells t lost root (A := IZR (size (watchable P T))) :
    accounts cells t lost -> (t <= T)%Z -> 0 < root -> A * IZR T <= root ^ 2 ->
    (forall cell, In cell cells -> 0 < width (Cell_interval cell) /\ 0 <= rounds cell) ->
    lost <= 2 * S * IZR T + A + 1 + 25 / 8 * omega limits * root.
  Proof.
    intros [Hoverlap Hall Hcost] Ht%IZR_le Hroot Hsquare Hcells.
    pose proof (few_cells_end_in (watchable P T) cells Hoverlap (fun c H => proj1 (Hcells c H)))
      as Hfew.
    fold A in Hfew.
    assert (HA : 0 < A) by (apply IZR_lt; unfold watchable, size; simpl length; lia).
    set (c := 25 / 8 * omega limits). assert (Hc : 0 <= c) by (unfold c; lra).
    set (λ := root / A). assert (Hλ : 0 < λ) by (apply Rdiv_lt_0_compat; lra).
    assert (Hsum : Σ cost cells
      <= Σ (fun x => ends_in (watchable P T) x * (1 + c * λ / 2) + rounds x * (c / (2 * λ))) cells).
    { apply Σ_le. intros x [_ Hx]%Hcells. unfold cost, extra, ends_in. fold c.
      assert (0 <= rounds x / (2 * λ)) by (apply le_div; lra).
      assert (sqrt (rounds x) - λ / 2 <= rounds x / (2 * λ)).
      { apply le_div; [lra|]. pose proof (sqrt_sqrt _ Hx).
        pose proof (pow2_ge_0 (sqrt (rounds x) - λ)). lra. }
      pose proof (Rmin_r (rounds x) 1). destruct in_dec; nra. }
    rewrite Σ_plus, !Σ_scale, Hall in Hsum.
    assert (Hpieces : A * λ = root) by (unfold λ; field; lra).
    assert (Hrounds : IZR t / (2 * λ) <= root / 2).
    { apply div_le; [lra|]. apply Rmult_le_reg_l with A; [lra|]. clearbody λ. subst root. nra. }
    apply (Rmult_le_compat_r (1 + c * λ / 2)) in Hfew; [|nra].
    apply (Rmult_le_compat_l c) in Hrounds; [|exact Hc].
    pose proof (resolution_positive T HT). apply (Rmult_le_compat_l charge) in Ht; [|lra].
    assert (r * IZR T = 1) by (field; apply IZR_nonzero; lia). rewrite <- Hpieces in *. lra.
  Qed.

  Lemma ready_regret halved top others t lost last root (A := IZR (1 + 10 * n P * Z.log2_up T)) :
    ready halved top others t lost -> (0 <= last <= block_of top)%Z -> (t + last <= T)%Z ->
    0 < root -> A * IZR T <= root ^ 2 ->
    lost + IZR last * gap P (right_end top) <= 2 * S * IZR T + A + 1 + 25 / 8 * omega limits * root.
  Proof.
    intros Hready Hlast Hfits Hroot. subst A. rewrite <- few_are_watchable. intros Hsquare.
    pose proof (playing_is_accounted _ _ _ _ _ _
      (make_Cell (Cell_interval top) 0 0 (Cell_rounds top + last) 0)
      Hready Hlast eq_refl eq_refl) as Haccounts.
    destruct Hready as [Hinvariant _].
    apply (total_cost _ _ _ root Haccounts Hfits Hroot Hsquare).
    assert (Hproper : forall c, In c (top :: others) ->
      0 < width (Cell_interval c) /\ (0 <= Cell_rounds c)%Z).
    { intros c Hc%(all_good _ _ _ _ Hinvariant).
      split; [apply (cell_width HP HT HZ HY Hη _ _ Hc) | apply Hc]. }
    intros c [<- | Hc];
      [destruct (Hproper top (in_eq _ _)) | destruct (Hproper c (in_cons _ _ _ Hc))];
      (split; [assumption | apply IZR_le; simpl; lia]).
  Qed.
End Regret.

Theorem zoom_plus_regret_holds : zoom_plus_regret.
Proof.
  intros P T limits cells halved t lost last HP Hunit Hoptimal HZ HY Hω Hzoomed Hlast HT Hfits.
  pose proof (conj Hunit Hoptimal : optimal P _) as Hbest. pose proof (Rle_refl 0) as Hη.
  assert (ordered (score (payoff P)) (Some cells) /\
    ready (P := P) (T := T) (limits := limits) (η := 0) halved
      (Heap_top cells) (under cells) t lost)
    as [Hordered Hready].
  { clear Hlast Hfits. induction Hzoomed
      as [cells Hstart | cells halved t lost total bounds next look own _ [Hordered IH] Hlimits
        Hadvance].
    - pose proof (zoom_start_spec (payoff P)) as Hspec. rewrite Hstart in Hspec.
      destruct Hspec as [Hordered Hitems]. rewrite items_are in Hitems. injection Hitems as -> ->.
      split; [exact Hordered | now apply ready_at_first].
    - apply (a_block_keeps_the_invariant HP HT HZ HY Hη Hω Hbest _ _ _ _ _ own bounds) in IH;
        [|unfold own; now rewrite sampled_spec | exact Hlimits].
      rewrite zoom_plus_advance_spec in Hadvance. set (cell := tightened _ _ _ _) in *.
      pose proof (settle_spec cells cell _ T (proj1 (slope_in_unit HP)) Hordered) as Hspec.
      rewrite Hadvance in Hspec.
      destruct Hspec as (Hnext & taken & others & Hsame%same_is_permutation & Htaken & Hcases).
      { intros c Hc. destruct (all_good _ _ _ _ IH c Hc) as [Hinside _ [_ HU]].
        split; [apply Hinside | exact HU]. }
      split; [exact Hnext|]. unfold loss, block. rewrite next_play_spec.
      destruct (taking_makes_ready HP HT HZ HY Hη Hω Hbest _ _ _ _ _ _ (under next) IH Hsame)
        as [Hstay Hhalve]; [intros c ?%Htaken; lra|].
      destruct Hcases as [(? & -> & -> & <-) | (? & -> & Htop & Hhalves%same_is_permutation)];
        [now apply Hstay|].
      rewrite items_are, Htop in *. apply Hhalve; eauto using Permutation_cons_inv. }
  split.
  - intros own bounds Hfails. rewrite zoom_plus_advance_spec in Hfails.
    eassert (Hspec := settle_spec cells _ _ T (proj1 (slope_in_unit HP)) Hordered).
    rewrite Hfails in Hspec. exact Hspec.
  - destruct (returns_value _ _ (zoom_plus_claims_regret_bound_spec T (n P) (omega limits)
      (shortfall limits + overshoot limits) HT (size_nonnegative _)))
      as (bound & Hbound & root & Hroot & Hsquare & ->).
    eexists. split; [exact Hbound|]. unfold loss, block in *. rewrite next_play_spec in *.
    pose proof (ready_regret HP HT HZ HY Hη Hω Hbest _ _ _ _ _ _ _ Hready Hlast Hfits Hroot
      Hsquare).
    unfold gap in *. cbn [Play_action]. lra.
Qed.
