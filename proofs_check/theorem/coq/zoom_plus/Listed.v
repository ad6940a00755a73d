(* Rounded down to a list, the actions form an instance with a piece for each mean. It promises
   each listed offer's own profit at that offer's action, and never more than is really earned. *)

From Bwmj Require Export ListedStatements.
From Bwmj Require Import ZoomPlusBound Auctions.

Lemma index_last (items : list R) : items <> [] ->
  Py.index items (Py.len items - 1) = Some (last items 0).
Proof.
  intros (others & final & ->)%exists_last. unfold Py.index, Py.len.
  rewrite last_last, length_of_app. simpl. compare; [lia|].
  replace (Z.to_nat _) with (length others) by lia. now rewrite nth_error_app2, Nat.sub_diag.
Qed.

Section Menu.
  Context {stake discounts} (Hmenu : is_menu stake discounts).
  Let span := last discounts 0.
  Let Hspan : 0 < span <= stake := proj2 (proj2 Hmenu).

  Definition down α := last_by (fun c => c) (α * span) discounts 0.
  Definition menu_payoff := make_Payoff 1 (span / stake).

  Lemma menu_sorted : sorted_by Rlt discounts.
  Proof. apply pairwise_sorted; [exact Rlt_trans | apply Hmenu]. Qed.

  Lemma menu_first : exists rest, discounts = 0 :: rest.
  Proof. generalize (proj1 Hmenu). case discounts; [easy|]. intros ? ? [= ->]. eauto. Qed.

  Lemma within_span c : In c discounts -> 0 <= c <= span.
  Proof.
    pose proof menu_sorted as Hsorted. destruct menu_first as [rest Hrest]. intros Hc. split.
    - rewrite Hrest in Hsorted, Hc. apply StronglySorted_inv in Hsorted as [_ Hlater].
      destruct Hc as [|?%(proj1 (Forall_forall _ _) Hlater)]; lra.
    - destruct (@exists_last _ discounts) as (others & final & Hfinal); [now rewrite Hrest|].
      unfold span. rewrite Hfinal in Hsorted, Hc |- *. rewrite last_last.
      apply sorted_middle in Hsorted as [Hearlier _].
      apply in_app_or in Hc as [?%(proj1 (Forall_forall _ _) Hearlier) | [| []]]; lra.
  Qed.

  Lemma down_spec α : 0 <= α -> In (down α) discounts /\ down α <= α * span /\
    forall c, In c discounts -> c <= α * span -> c <= down α.
  Proof.
    intros Hα. pose proof (fun c => last_by_sorted (fun c => c) (α * span) _ _ c menu_sorted) as H.
    destruct menu_first as [rest Hrest].
    destruct (H 0) with (default := 0) as (Hin & Hbelow & _); [rewrite Hrest; apply in_eq | nra |].
    do 2 (split; [assumption|]). intros c Hc Hle. unfold down.
    destruct (H c Hc Hle 0) as (_ & _ & [|]); lra.
  Qed.

  Lemma down_listed c : In c discounts -> in_unit (c / span) /\ down (c / span) = c.
  Proof.
    intros Hc. pose proof (within_span c Hc). assert (c / span * span = c) by (field; lra).
    assert (Hunit : in_unit (c / span)) by (split; nra). split; [exact Hunit|].
    destruct (down_spec _ (proj1 Hunit)) as (_ & ? & Hlast). specialize (Hlast c Hc). lra.
  Qed.

  Lemma menu_line α : stake * line menu_payoff α = stake - α * span.
  Proof. unfold line. simpl. field. lra. Qed.

  Lemma menu_falls : falls menu_payoff.
  Proof. pose proof (menu_line 0). pose proof (menu_line 1). unfold falls. repeat split; nra. Qed.

  Lemma payoff_of_spec : listed.payoff_of stake discounts = Some menu_payoff.
  Proof.
    destruct menu_first as [rest Hrest]. unfold listed.payoff_of.
    rewrite index_last by now rewrite Hrest. cbn [bind]. now rewrite divide_spec by lra.
  Qed.

  Lemma place_of_spec α : 0 <= α ->
    exists place, listed.place_of discounts α = Some place /\
      Py.index discounts place = Some (down α).
  Proof.
    intros Hα. destruct menu_first as [rest Hrest]. unfold listed.place_of, down.
    rewrite index_last by now rewrite Hrest. cbn [bind]. fold span. unfold Real.mul.
    destruct (bisect_spec (fun c => c) (α * span) 0 rest 0) as (count & Hcount & Hfound); [|nra|].
    - rewrite <- Hrest. apply (sorted_weaken _ _ _ menu_sorted). intros. lra.
    - rewrite map_id, <- Hrest in *. unfold Real.F. rewrite Hcount. cbn [bind]. eauto.
  Qed.

  Context {F : Doubles} {T} (HT : supported T).
  Notation π := (zoom_plus_policy menu_payoff T).

  Lemma picked_spec past : Forall in_unit past ->
    picked stake discounts T past = Some (down (π past)).
  Proof.
    intros [Hα _]%(zoom_plus_in_unit _ T past menu_falls HT). unfold picked.
    rewrite payoff_of_spec. cbn [bind]. now destruct (place_of_spec _ Hα) as (place & -> & ?).
  Qed.

  Context (M : market) (offer : R -> R) (d : R -> law R) (means : list R).
  Notation mean c := (E (d c) (fun x => x)).
  Hypothesis Hrounds : forall c, In c discounts -> is_law in_unit (d c) /\ In (mean c) means /\
    forall f, M (offer c) f = E (d c) (fun x => f x ((stake - c) * x)).
  Hypothesis Hrise : forall b c, In b discounts -> In c discounts -> b <= c -> mean b <= mean c.

  Definition first_with m :=
    match find (fun c => Real.eqb (mean c) m) discounts with Some c => c | None => 0 end.

  Lemma first_with_listed m : In (first_with m) discounts.
  Proof.
    unfold first_with. destruct find eqn:Hfound; [apply (find_some _ _ Hfound)|].
    destruct menu_first as [rest ->]. apply in_eq.
  Qed.

  Lemma first_with_spec c : In c discounts ->
    first_with (mean c) <= c /\ mean (first_with (mean c)) = mean c.
  Proof.
    unfold first_with. generalize menu_sorted. generalize discounts. clear.
    induction 1 as [|b rest _ IH Hlater]; [easy|]. rewrite Forall_forall in Hlater. simpl.
    intros [-> | Hc]; compare; auto; try lra. specialize (Hlater c Hc). lra.
  Qed.

  Let P := {|
    payoff := menu_payoff;
    μ := fun α => mean (down α);
    starts := map (fun m => first_with m / span) means
  |}.
  Let W : world := fun _ α => E (d (down α)).

  Lemma rounded_is_valid : valid P.
  Proof.
    constructor; cbn [P payoff μ starts].
    - exact menu_falls.
    - intros α [[Hin _]%down_spec _]. apply mean_in_unit, Hrounds, Hin.
    - apply Forall_map, Forall_forall. intros m _. apply down_listed, first_with_listed.
    - intros α β Hα _. destruct (down_spec α) as (Hb & ? & _), (down_spec β) as (Hc & _ & Hlast);
        try lra. apply (Hrise _ _ Hb Hc), (Hlast _ Hb). nra.
    - intros α [(Hin & ? & _)%down_spec _]. destruct (first_with_spec _ Hin) as [? Hsame].
      exists (first_with (mean (down α)) / span). split; [|split].
      + apply (in_map (fun m => first_with m / span)), Hrounds, Hin.
      + apply div_le; lra.
      + now rewrite (proj2 (down_listed _ (first_with_listed _))).
  Qed.

  Lemma earns_at_least t : forall past, Forall in_unit past ->
    stake * (INR t * OPT P + regret P π past - expected W π t past (regret P π))
    <= earnings M (fun past => offer (listed_policy stake discounts T past)) t past.
  Proof.
    induction t as [|t IH]; intros past Hpast; [simpl; lra|].
    pose proof (zoom_plus_in_unit _ T past menu_falls HT Hpast) as [Hα _].
    destruct (down_spec _ Hα) as (Hin & Hbelow & _), (Hrounds _ Hin) as (Hlaw & _ & Hround).
    rewrite S_INR. cbn [earnings expected]. unfold listed_policy at 1.
    rewrite (picked_spec past Hpast), Hround.
    eapply Rle_trans; [|apply (E_le Hlaw (fun x => stake * line menu_payoff (π past) * x +
      (stake * (INR t * OPT P + (OPT P - u P (π past) + regret P π past))
       + - stake * expected W π t (x :: past) (regret P π))))].
    - rewrite E_plus, E_scale, (E_affine Hlaw). unfold u. right. cbn [P payoff μ]. unfold W. ring.
    - intros x Hx. specialize (IH (x :: past) (Forall_cons x Hx Hpast)). cbn [regret] in IH.
      rewrite menu_line. destruct Hx. nra.
  Qed.

  Lemma menu_regret other : In other discounts ->
    loss_against M (fun past => offer (listed_policy stake discounts T past)) T (offer other)
    <= stake * zoom_plus_rate (size means) T.
  Proof.
    intros Hother. assert (HW : fits P W).
    { intros past α [[Hin _]%down_spec _]. apply finite_law_has_mean, Hrounds, Hin. }
    pose proof (zoom_plus_upper_bound_holds F P W T rounded_is_valid HW HT) as Hbound.
    unfold expected_regret, n in Hbound. cbn [P payoff starts] in Hbound. rewrite size_map in Hbound.
    pose proof (earns_at_least (Z.to_nat T) [] (Forall_nil _)) as Hearns. destruct HT as [Hleast _].
    rewrite INR_IZR_INZ, Z2Nat.id in Hearns by lia. cbn [regret] in Hearns. apply IZR_le in Hleast.
    assert (Hprofit : profit M (offer other) <= stake * OPT P).
    { destruct (down_listed _ Hother) as [Hbest%(u_le_OPT rounded_is_valid) Hdown].
      unfold u in Hbest. cbn [P payoff μ] in Hbest. rewrite Hdown in Hbest. unfold profit.
      rewrite (proj2 (proj2 (Hrounds _ Hother))), E_scale.
      replace (stake - other) with (stake * line menu_payoff (other / span)); [nra|].
      rewrite menu_line. field. lra. }
    unfold loss_against. nra.
  Qed.
End Menu.

Theorem listed_never_fails_holds : listed_never_fails.
Proof.
  intros F stake discounts T past Hmenu HT Hpast. eexists. split; [now apply picked_spec|].
  apply (down_spec Hmenu), (zoom_plus_in_unit _ T past (menu_falls Hmenu) HT Hpast).
Qed.

Theorem listed_regret_holds : listed_regret.
Proof. intros F M offer stake discounts d means T other mean **. eapply menu_regret; eauto. Qed.

Theorem listed_price_regret_holds : listed_price_regret.
Proof.
  intros F valuations cost high discounts rates T other Hlaw Hmenu HT Hother Hrates.
  set (rate := chance valuations (fun v => high - v)).
  pose proof (chance_rises Hlaw (fun v => high - v)) as Hrise. fold rate in Hrise.
  assert (Hsold : forall c a b,
    E valuations (fun v => if Rle_dec (high - c) v then a else b) = b + (a - b) * rate c).
  { intros c a b. unfold rate, chance. rewrite <- (E_affine Hlaw). apply E_ext.
    intros v. repeat compare; lra. }
  apply (listed_regret_holds F _ (fun c => high - c) _ _ (fun c => coin (rate c))); auto.
  - intros c Hc%(proj1 (Forall_forall _ _) Hrates). pose proof (Hrise c c (Rle_refl c)).
    split; [apply coin_is_law; split; lra|]. split.
    + unfold selling in Hc. rewrite Hsold in Hc. rewrite E_coin.
      now replace (_ + _) with (0 + (1 - 0) * rate c) by ring.
    + intros f. unfold selling_at. rewrite Hsold, E_coin, Rmult_0_r.
      replace ((high - cost - c) * 1) with (high - c - cost); ring.
  - intros b c _ _ ?%Hrise. rewrite !E_coin. lra.
Qed.
