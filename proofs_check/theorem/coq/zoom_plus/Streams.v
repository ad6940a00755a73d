(* The confidence bounds of `zoom-plus` are seldom far wrong.

   A stream is all the outcomes so far within a fixed range of actions. By Chernoff's bound, in its
   maximal form, and a sum over the rounded counts, the chance that a stream's bound is ever wrong
   by more than x is at most 8.2·D/(T·x²). A lower bound is an upper bound on 1 − x. *)

From Coq Require Import Classical_Prop.
From Bwmj Require Export Chances Counts.
From Bwmj Require Import Calculus.

Definition within K α := if Rle_dec (lo K) α then if Rle_dec α (hi K) then 1 else 0 else 0.
Definition turned (up : bool) x := if up then x else 1 - x.

Lemma turned_in_unit up x : in_unit x -> in_unit (turned up x).
Proof. destruct up; unfold in_unit; simpl; lra. Qed.

Section Streams.
  Context (π : policy).

  (* The sum over the rounds of a weight of the action, times a function of the outcome. *)
  Fixpoint seen (weight value : R -> R) (h : list R) :=
    match h with
    | [] => 0
    | x :: earlier => weight (π earlier) * value x + seen weight value earlier
    end.

  Definition count K := seen (within K) (fun _ => 1).
  Definition tally_of up K := seen (within K) (turned up).

  Lemma tally_bounds up K h : Forall in_unit h -> 0 <= tally_of up K h <= count K h.
  Proof.
    unfold tally_of, count. induction 1 as [|x h [? ?]%(turned_in_unit up)]; simpl; [lra|].
    unfold within at 1 3 5. repeat compare; lra.
  Qed.

  Lemma count_bound K h : count K h <= IZR (size h).
  Proof.
    unfold count. induction h; [cbn; lra|]. rewrite size_cons, plus_IZR. simpl.
    unfold within at 1. repeat compare; lra.
  Qed.

  Lemma tally_turned K h : tally_of false K h = count K h - tally_of true K h.
  Proof. unfold tally_of, count. induction h; simpl; lra. Qed.

  Lemma average_in_unit up K h : Forall in_unit h -> 0 < count K h ->
    in_unit (tally_of up K h / count K h).
  Proof. intros H%(tally_bounds up K) Hcount. split; [apply le_div | apply div_le]; lra. Qed.

  Context (mean : list R -> R) (up : bool).

  (* Each round that is played in K has at least the mean m. *)
  Definition has_at_least K m := forall h, Forall in_unit h -> contains K (π h) ->
    m <= turned up (mean h).

  (* The bet multiplies by t/m for a 1, and by (1 − t)/(1 − m) for a 0. *)
  Lemma tilt_is_fair K m t c : has_at_least K m -> 0 < t < m -> m < 1 ->
    fair mean (fun h => exp (c + (ln t - ln m) * tally_of up K h
      + (ln (1 - t) - ln (1 - m)) * (count K h - tally_of up K h))).
  Proof.
    intros Hmean Ht Hm h Hh. set (one := ln t - ln m). set (zero := ln (1 - t) - ln (1 - m)).
    set (so_far := c + one * tally_of up K h + zero * (count K h - tally_of up K h)).
    assert (Hnext : forall x, c + one * tally_of up K (x :: h)
      + zero * (count K (x :: h) - tally_of up K (x :: h))
      = so_far + within K (π h) * (zero + (one - zero) * turned up x))
      by (intros; unfold so_far, tally_of, count; simpl; ring).
    setoid_rewrite Hnext. specialize (Hmean h Hh). unfold within, contains in *.
    repeat compare; try (exists 0; intros; rewrite Rmult_0_l, Rplus_0_r; lra).
    set (slope := (m - t) / (m * (1 - m))). assert (0 <= slope) by (apply le_div; nra).
    exists (exp so_far * slope * (if up then -1 else 1)). intros x Hx%(turned_in_unit up).
    assert (Hchord : exp (zero + (one - zero) * turned up x) <= 1 - slope * (turned up x - m)).
    { rewrite exp_plus. eapply Rle_trans;
        [apply Rmult_le_compat_l; [left; apply exp_pos | apply exp_below_chord, Hx]|].
      unfold one, zero, slope, Rminus. repeat rewrite ?exp_plus, ?exp_Ropp.
      rewrite !exp_ln by lra. right. field. lra. }
    assert (0 <= slope * (turned up (mean h) - m)) by (apply Rmult_le_pos; lra).
    rewrite Rmult_1_l, exp_plus. pose proof (exp_pos so_far).
    apply Rle_trans with (exp so_far * (1 - slope * (turned up x - turned up (mean h))));
      [nra | destruct up; simpl; lra].
  Qed.

  Lemma chernoff K m M γ : has_at_least K m -> m < 1 -> 0 < M ->
    chance mean (fun h => let p := tally_of up K h / count K h in
      M <= count K h /\ p < m /\ γ < kl p m) (exp (- (M * γ))).
  Proof.
    intros Hmean Hm HM. destruct (Rle_dec γ 0).
    { apply chance_certain. rewrite <- exp_0. apply exp_rises. nra. }
    destruct (classic (exists p, 0 <= p < m /\ γ < kl p m)) as [(p & Hp & Hfar) | Hnone].
    2: { apply chance_impossible; [left; apply exp_pos|]. intros h Hh (Hcount & Hp & Hfar).
         apply Hnone. destruct (average_in_unit up K h Hh); [lra | eauto]. }
    destruct (kl_threshold p m γ) as (t & Ht & Hγ); try lra. clear p Hp Hfar.
    eexists. split; [apply (tilt_is_fair K m t (- (M * γ))); assumption|].
    split; [apply exp_rises; cbn; lra|]. intros h Hh. split; [left; apply exp_pos|].
    set (p := tally_of up K h / count K h). intros (Hcount & Hp & Hfar).
    replace (tally_of up K h) with (p * count K h) by (unfold p; field; lra).
    assert (p <= t) by (pose proof (kl_falls t p m); lra).
    pose proof (ln_rises t m ltac:(lra)). pose proof (ln_rises (1 - m) (1 - t) ltac:(lra)).
    assert (0 <= count K h * (t - p) * (ln m - ln t + ln (1 - t) - ln (1 - m))) by nonnegative.
    assert (0 <= (count K h - M) * γ) by nonnegative.
    rewrite <- exp_0 at 1. apply exp_rises. subst γ. unfold kl in *. lra.
  Qed.

  Context (T : Z) (HT : supported T).

  (* The stream allows a bound q at the level of M samples, though q is over x below the mean. *)
  Definition errs_at M K m x h := IZR M <= count K h /\ exists q,
    let p := tally_of up K h / count K h in
    p < q /\ q + x < m /\ least_level T M <= IZR M * kl p q.

  Definition errs K m x h := exists k, (1 <= k <= T)%Z /\ errs_at (leading k) K m x h.

  (* Chernoff's bound is taken a hundredth of x below m, as m may be 1. *)
  Lemma errs_at_one_count M K m x : has_at_least K m -> m <= 1 -> 0 < x -> (1 <= M)%Z ->
    chance mean (errs_at M K m x)
      (1.001 * scales T / IZR T * (IZR M * exp (- (1.96 * x ^ 2 * IZR M)))).
  Proof using HT.
    intros Hmean Hm Hx HM%IZR_le. destruct (horizon_and_scales T HT).
    eapply chance_weaken;
      [apply (chernoff K (m - x / 100) (IZR M) (least_level T M / IZR M + 1.96 * x ^ 2));
        try lra| |].
    - intros h Hh HK. specialize (Hmean h Hh HK). lra.
    - intros h Hh (Hcount & q & Hp & Hq & Hlevel). destruct (average_in_unit up K h Hh); [lra|].
      set (p := tally_of up K h / count K h) in *. split; [exact Hcount|]. split; [lra|].
      pose proof (kl_grows p q (m - x / 100) ltac:(lra) ltac:(lra) ltac:(lra)).
      assert (least_level T M / IZR M <= kl p q) by (apply div_le; lra). nra.
    - set (ratio := IZR T / (IZR M * scales T)).
      assert (0 < ratio) by (apply Rdiv_lt_0_compat; nra).
      replace (- (IZR M * _)) with (slack + - ln ratio + - (1.96 * x ^ 2 * IZR M))
        by (unfold least_level, ratio; field; lra).
      rewrite !exp_plus, (exp_Ropp (ln _)), exp_ln, <- Rmult_assoc by assumption.
      apply Rmult_le_compat_r; [left; apply exp_pos|].
      replace (1.001 * _ / _ * _) with (1.001 * / ratio) by (unfold ratio; field; lra).
      apply Rmult_le_compat_r; [left; now apply Rinv_0_lt_compat|].
      pose proof (exp_ineq1_le (- slack)) as Hsmall. pose proof (exp_pos slack).
      assert (exp slack * exp (- slack) = 1) by (now rewrite <- exp_plus, Rplus_opp_r, exp_0).
      unfold slack at 1 in Hsmall. nra.
  Qed.

  (* The sum over the counts is below 16 times an integral. *)
  Lemma errs_seldom K m x : has_at_least K m -> m <= 1 -> 0 < x ->
    chance mean (errs K m x) (8.2 * scales T / IZR T / x ^ 2).
  Proof using HT.
    intros Hmean Hm Hx. destruct (horizon_and_scales T HT). set (a := 1.96 * x ^ 2).
    assert (Ha : 0 < a) by (unfold a; nra). set (c := 1.001 * scales T / IZR T / a).
    assert (Hc : 0 < c) by (repeat apply Rdiv_lt_0_compat; lra).
    assert (Hsum : forall last, (0 <= last)%Z ->
      chance mean (fun h => exists k, (1 <= k <= last)%Z /\ errs_at (leading k) K m x h)
        (16 * c * (1 - exp (- (a * IZR (leading last)))))).
    { apply counting.
      { apply chance_impossible; [|intros h _ (k & ? & _); lia].
        change (leading 0) with 0%Z. rewrite Rmult_0_r, Ropp_0, exp_0. lra. }
      intros last Hlast IH. pose proof (leading_is_close (last + 1) ltac:(lia)) as Hclose.
      destruct (leading_steps last Hlast) as [Hsame | Hstep%IZR_le].
      - rewrite Hsame in *. apply (chance_weaken _ _ _ _ _ IH); [|lra]. intros h _ (k & Hk & Herrs).
        destruct (Z.eq_dec k (last + 1)) as [-> | ?]; [exists last | exists k; split; [lia | easy]].
        rewrite Hsame in Herrs. split; [|exact Herrs].
        destruct (Z.eq_dec last 0) as [-> | ?]; [easy | lia].
      - pose proof (errs_at_one_count _ K m x Hmean Hm Hx (proj1 (proj1 Hclose))) as Hnew.
        apply (chance_weaken _ _ _ _ _ (chance_or _ _ _ _ _ IH Hnew)).
        + intros h _ (k & Hk & Herrs).
          destruct (Z.eq_dec k (last + 1)) as [-> | ?]; [auto | left; exists k; split;
            [lia | easy]].
        + push_IZR. fold a. replace (1.001 * _ / _) with (c * a) by (unfold c; field; lra).
          set (M := IZR (leading (last + 1))) in *. set (before := IZR (leading last)) in *.
          replace (- (a * before)) with (- (a * M) + a * (M - before)) by ring. rewrite exp_plus.
          pose proof (exp_ineq1_le (a * (M - before))). pose proof (exp_pos (- (a * M))).
          assert (0 <= c * exp (- (a * M)) * (16 * (exp (a * (M - before)) - 1) - a * M))
            by (apply Rmult_le_pos; nra). lra. }
    apply (chance_weaken _ _ _ _ _ (Hsum T ltac:(destruct HT; lia))); [auto|].
    replace (8.2 * _ / _ / _) with (8.2 * 1.96 / 1.001 * c) by (unfold c, a; field; lra).
    pose proof (exp_pos (- (a * IZR (leading T)))). nra.
  Qed.

  (* Of these streams, each with its least mean, one has had a bound that was wrong by over x. *)
  Definition wrong_by (streams : list (Interval * R)) x :=
    ever (fun h => exists stream, In stream streams /\ errs (fst stream) (snd stream) x h).

  Lemma never_wrong_by_one streams h : (forall stream, In stream streams -> snd stream <= 1) ->
    Forall in_unit h -> ~ wrong_by streams 1 h.
  Proof.
    intros Hmeans. assert (Hnow : forall h, Forall in_unit h ->
      ~ exists stream, In stream streams /\ errs (fst stream) (snd stream) 1 h).
    { intros past Hpast
        (stream & Hm%Hmeans & k & [Hk%leading_is_close _] & Hcount & q & Hp & Hq & _).
      pose proof (IZR_le _ _ (proj1 (proj1 Hk))).
      destruct (average_in_unit up (fst stream) past Hpast); lra. }
    induction 1; intros [Hwrong | Hwrong]; try easy; revert Hwrong; apply Hnow; auto.
  Qed.

  Lemma errors_are_small streams x : 0 < x ->
    (forall stream, In stream streams -> has_at_least (fst stream) (snd stream) /\
      snd stream <= 1) ->
    exists V, fair mean V /\
      V [] <= x + 1.02 * (IZR (size streams) * (8.2 * scales T / IZR T)) / x /\
      forall h, Forall in_unit h -> x <= V h /\ ~ wrong_by streams (V h) h.
  Proof using HT.
    intros Hx Hstreams. destruct (horizon_and_scales T HT). apply mean_of_tails; [| | | |exact Hx].
    - apply Rmult_le_pos; [apply IZR_le, size_nonnegative | apply le_div; lra].
    - intros y z h Hyz. apply ever_weaken. intros past (stream & Hin & k & Hk & Hcount & q & Hq).
      exists stream. split; [exact Hin|]. exists k. do 2 (split; [assumption|]). exists q.
      cbv zeta in *. lra.
    - intros h. apply never_wrong_by_one, Hstreams.
    - intros y Hy. apply chance_ever. unfold Rdiv at 1. rewrite Rmult_assoc. apply chance_any.
      intros stream []%Hstreams. now apply errs_seldom.
  Qed.
End Streams.
