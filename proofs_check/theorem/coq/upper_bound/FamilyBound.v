(* The expected regret of the whole family.

   A run that stays clean loses at most `clean_limit`, and any other at most T. Until the first
   miss, each batch that begins adds at most 3/T to the chance of one, and few batches begin. *)

From Bwmj Require Export CleanRegret ClosedForm.

Lemma regret_is_at_most_linear P π past : valid P ->
  (forall past, Forall in_unit past -> in_unit (π past)) -> Forall in_unit past ->
  regret P π past <= IZR (size past).
Proof.
  intros HP Hπ. induction 1 as [|x past _ Hpast IH]; [cbn; lra|].
  rewrite size_cons, plus_IZR. destruct (gap_in_unit HP _ (Hπ past Hpast)).
  unfold gap in *. simpl. lra.
Qed.

Section Family.
  Context {Q : rule} {P : instance} {A : learner} {W : world}.
  Context (Hfamily : in_the_family Q P A) (HW : fits P W).
  Notation T := (horizon Q).
  Notation D := (levels T + 2 * roughness Q)%Z.
  Notation missed past := (strays Q P (log (state_after A past))).
  Let HP := proj1 Hfamily.
  Let Hcovered := proj1 (proj2 Hfamily).
  Let HQ := proj1 (proj2 (proj2 Hfamily)).
  Let HA := proj2 (proj2 (proj2 Hfamily)).

  Lemma regret_of_any_run k past : (0 <= k)%Z -> Forall in_unit past -> size past = T ->
    regret P (policy_of A) past
    <= clean_limit (2 * gap_factor (tuning Q)) (length_in Q) D T (n P) k
       + IZR T * Rmin (missed past) 1.
  Proof.
    intros Hk Hpast Hsize.
    destruct (no_stray_or_one Q P (log (state_after A past))) as [Hnone | Hsome].
    - rewrite Hnone, Rmin_left, Rmult_0_r, Rplus_0_r by lra. apply (clean_regret Hfamily _ _ Hk).
      split; [exact Hpast | split; [lia | exact Hnone]].
    - pose proof (regret_is_at_most_linear P _ past HP (policy_in_unit HQ HA) Hpast) as Hlinear.
      rewrite Hsize in Hlinear. rewrite Rmin_right by exact Hsome.
      enough (0 < clean_limit (2 * gap_factor (tuning Q)) (length_in Q) D T (n P) k) by lra.
      destruct (covered_numbers _ Hcovered). pose proof (roughness_is_a_bit Q HQ).
      pose proof (horizon_positive Q HQ). pose proof (n_positive HP).
      refine (early_is_below _ _ _ _ _ 0%Z k _);
        try (lra || (unfold levels; lia)).
      intros j. pose proof (length_positive HQ j). lia.
  Qed.

  (* The batches that began before the first miss. *)
  Let Fixpoint begun_cleanly past :=
    match past with
    | [] => 0
    | _ :: earlier =>
        (if Rle_dec 1 (missed earlier) then 0 else begins Q A earlier) + begun_cleanly earlier
    end.

  Lemma few_begin_cleanly past : Forall in_unit past -> (size past <= T)%Z ->
    begun_cleanly past <= IZR (2 * n P * D * D * (D + 2)) + 1.
  Proof.
    assert (Hbit : forall h, 0 <= begins Q A h <= 1) by (intros; unfold begins; destruct andb; lra).
    assert (Hfewer : forall h, begun_cleanly h <= begun Q A h).
    { induction h as [|x h IH]; cbn [begun_cleanly begun]; [|specialize (Hbit h); compare]; lra. }
    induction 1 as [|x past _ Hpast IH]; rewrite ?size_cons; intros Hsize; cbn [begun_cleanly].
    - pose proof (few_batches_begin Hfamily []) as Hnone. cbn [begun] in Hnone.
      enough (Hclean : stayed_clean Q P A []) by (specialize (Hnone Hclean); lra).
      split; [constructor | split; [exact Hsize | now rewrite (proj1 HA)]].
    - compare; [specialize (IH ltac:(lia)); lra|].
      destruct (no_stray_or_one Q P (log (state_after A past))) as [Hnone|]; [|lra].
      pose proof (few_batches_begin Hfamily past ltac:(repeat split; auto; lia)).
      specialize (Hbit past). specialize (Hfewer past). lra.
  Qed.

  Lemma a_miss_stays x past : Forall in_unit past -> in_unit x -> missed past <= missed (x :: past).
  Proof.
    intros Hpast Hx. destruct (proj2 HA past x Hpast Hx) as (s & s' & Hplays & Hreuses & Hmoves).
    rewrite (moves_on_strays P Hmoves), (reuses_strays P Hreuses), (updates_strays P Hplays).
    rewrite <- Rplus_0_l at 1. apply Rplus_le_compat_r, strays_nonnegative.
  Qed.

  Lemma family_regret k : (0 <= k)%Z ->
    expected_regret P W (policy_of A) T <= family_limit (tuning Q) (roughness Q) T (n P) k.
  Proof.
    intros Hk. pose proof (horizon_positive Q HQ) as HT. pose proof (IZR_le _ _ HT).
    pose proof (danger_covers (Q := Q) (P := P)) as Hcovers.
    set (clean := clean_limit (2 * gap_factor (tuning Q)) (length_in Q) D T (n P) k).
    set (most := IZR (2 * n P * D * D * (D + 2)) + 1).
    set (stopped h := if Rle_dec 1 (missed h)
      then 1 else danger (Q := Q) (P := P) (state_after A h)).
    eapply Rle_trans; [apply (expected_within P W _
      (fun h => clean + IZR T * stopped h + 3 * (most - begun_cleanly h)) _ 0 T HW); [lia | |]|].
    - intros h Hh Hsize. split; [exact (policy_in_unit HQ HA h Hh)|]. cbn [begun_cleanly].
      unfold stopped. destruct (Rle_dec 1 (missed h)).
      { exists 0. intros x Hx%(a_miss_stays x h Hh). compare; lra. }
      destruct (danger_of_a_round HP HQ _ (a_miss_is_unlikely HQ Hcovered) HA h Hh Hsize)
        as [bet Hbet].
      exists (IZR T * bet). intros x Hx%Hbet. specialize (Hcovers (state_after A (x :: h))).
      assert (IZR T * (3 / IZR T * begins Q A h) = 3 * begins Q A h) by (field; lra). compare; nra.
    - intros h Hh Hsize. apply (Rle_trans _ _ _ (regret_of_any_run k h Hk Hh Hsize)).
      pose proof (few_begin_cleanly h Hh ltac:(lia)). specialize (Hcovers (state_after A h)).
      fold clean. unfold most, stopped, Rmin. repeat compare; nra.
    - assert (Hfirst : stopped [] = 0).
      { unfold stopped. specialize (Hcovers (state_after A [])).
        rewrite (danger_at_first HA) in *. compare; lra. }
      destruct (covered_numbers _ Hcovered). pose proof (n_positive HP).
      assert (HD : (1 <= D)%Z) by (pose proof (roughness_is_a_bit Q HQ); unfold levels; lia).
      rewrite Hfirst, !Rmult_0_r, !Rplus_0_r. apply Rplus_le_compat.
      + apply clean_limit_rises; try (lra || lia); [|apply (length_at_most HQ)].
        intros j. pose proof (length_positive HQ j). lia.
      + cbn [begun_cleanly]. unfold most. rewrite Rminus_0_r, <- plus_IZR, <- mult_IZR.
        apply IZR_le. generalize dependent D. intros. nia.
  Qed.

  Lemma regret_is_at_most_T : expected_regret P W (policy_of A) T <= IZR T.
  Proof.
    pose proof (horizon_positive Q HQ).
    eapply Rle_trans; [apply (expected_within P W _ (fun _ => IZR T) _ 0 T HW); [lia | |] | lra].
    - intros h Hh _. split; [exact (policy_in_unit HQ HA h Hh) | exists 0; intros; lra].
    - intros h Hh <-. exact (regret_is_at_most_linear P _ h HP (policy_in_unit HQ HA) Hh).
  Qed.
End Family.

Theorem family_upper_bound_holds : family_upper_bound.
Proof. intros Q P A W i Hfamily HW. now apply family_regret. Qed.

(* Where the charge for misses is not within the root, the root is above T. *)
Theorem family_closed_form_holds : family_closed_form.
Proof.
  intros Q P A W Hfamily HW. pose proof Hfamily as (HP & [Hc HG]%covered_numbers & HQ & _).
  pose proof (horizon_positive Q HQ) as HT. pose proof (n_positive HP) as Hn.
  destruct (roughness_is_a_bit Q HQ) as [Hx Hx'], (levels_are_few _ HT).
  pose proof (IZR_le _ _ HT). pose proof (IZR_le _ _ Hn).
  pose proof (conj (IZR_le _ _ Hx) (IZR_le _ _ Hx')) as Hbit.
  pose proof (regret_is_at_most_T Hfamily HW) as Hlinear.
  pose proof (family_regret Hfamily HW) as Hbound. unfold family_limit, family_rate in *.
  set (T := horizon Q) in *. set (c := Tuning_batch _) in *. set (G := gap_factor _) in *.
  set (D := (levels T + _)%Z) in *. set (Λ := IZR D + 2).
  assert (HΛ : Λ = IZR (levels T) + 2 * IZR (roughness Q) + 2) by (unfold Λ, D; push_IZR; lra).
  set (cube := IZR (n P) * Λ ^ 3). assert (0 < cube) by (apply Rmult_lt_0_compat, pow_lt; lra).
  assert (Hinner : cube * IZR T <= c * cube * IZR T) by (apply Rmult_le_compat_r; nra).
  set (root := sqrt (c * cube * IZR T)). pose proof (sqrt_pos _ : 0 <= root).
  assert (Hsquare : root * root = c * cube * IZR T) by (apply sqrt_sqrt; nra).
  apply Rle_trans with (12 * G * root).
  2: { apply Rmult_le_compat_l, sqrt_le_1_alt; [lra|].
       apply Rle_trans with (c * IZR (n P) * IZR T * Λ ^ 3); [unfold cube; lra|].
       apply Rmult_le_compat_l, pow_incr; [nonnegative | lra]. }
  destruct (Rle_dec cube (IZR T)).
  2: { assert (IZR T <= root) by (apply Rsqr_incr_0_var; unfold Rsqr; nra). nra. }
  assert (cube <= root) by (apply Rsqr_incr_0_var; unfold Rsqr; nra).
  destruct (some_limit_is_small (2 * G) (2 * c)
    (fun j => nominal_length (tuning Q) T j + roughness Q)%Z D T (n P)) with (root := 4 * G * root)
    as (i & [Hi _] & Hsmall); try (lra || (unfold D; lia)).
  - intros j Hj. pose proof (nominal_length_positive (tuning Q) T j ltac:(fold c; lra) HT).
    split; [lia|].
    pose proof (nominal_length_is_small T HT (tuning Q) j ltac:(fold c; lra) Hj) as Hshort.
    apply first_epoch_is_widest in Hj. fold c Λ in Hshort |- *. rewrite plus_IZR, HΛ.
    assert (IZR (roughness Q) * Δ j ^ 2 <= 1 / 4) by (clear - Hj Hbit; nra). nra.
  - nra.
  - fold Λ. transitivity (16 * G * G * (root * root)); [ring|]. rewrite Hsquare. unfold cube. ring.
  - specialize (Hbound i Hi). cbv zeta in Hbound.
    replace (IZR (6 * _ * _)) with (6 * cube) in Hbound; [nra|].
    replace ((D + 2) ^ 3)%Z with ((D + 2) * (D + 2) * (D + 2))%Z by ring.
    rewrite !mult_IZR, (plus_IZR D). unfold cube, Λ. ring.
Qed.

Theorem doubles_are_allowed_holds : doubles_are_allowed.
Proof.
  intros Q [HT Hmost] Hrough Hε Hη Hlengths Hwidths. pose proof (level_is_large _ HT).
  pose proof (level_is_small _ HT). pose proof (Z.log2_up_le_mono _ _ Hmost) as Hlevels.
  assert (IZR (levels (horizon Q)) <= 45)
    by (apply IZR_le; change (Z.log2_up (2 ^ 45)) with 45%Z in Hlevels; unfold levels; lia).
  constructor; rewrite ?Hrough; try easy; apply IZR_le in HT, Hmost;
    change (2 ^ 45)%Z with 35184372088832%Z in Hmost.
  - enough (/ 2 ^ 45 <= tick Q) by lra. apply le_div; lra.
  - split; [lra|]. apply Rle_trans with ((3 / 2 / 2 ^ 28) ^ 2 * 2 ^ 45 * 69); [|lra].
    pose proof (pow2_ge_0 (ε Q + η Q)).
    apply Rmult_le_compat; [nra | lra | apply Rmult_le_compat; try apply pow_incr; lra | lra].
Qed.
