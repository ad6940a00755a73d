(* auctions.py gives the markets `selling` and `bidding`. *)

From Bwmj Require Export Reductions.
Import auctions.

(* The chance of a trade at α, where each amount in d trades from its `threshold` on. *)
Definition chance (d : law R) (threshold : R -> R) α :=
  E d (fun x => if Rle_dec (threshold x) α then 1 else 0).

Definition trades_as d threshold I :=
  well_formed I /\ Instance_payoff I = one_minus_α /\ (Instance_size I <= size d + 1)%Z /\
  forall α, in_unit α -> let piece := piece_for (Instance_pieces I) α in
    Piece_values piece = [] /\ Piece_mean piece = chance d threshold α.

Lemma chance_rises {allowed d} (Hd : is_law allowed d) threshold α β : α <= β ->
  0 <= chance d threshold α <= chance d threshold β /\ chance d threshold β <= 1.
Proof.
  intros H. rewrite <- (E_const Hd 0), <- (E_const Hd 1) at 1.
  repeat split; apply (E_le Hd); intros; repeat compare; lra.
Qed.

Lemma _trades_spec {allowed d} (Hd : is_law allowed d) origin stride money : stride <> 0 ->
  returns (_trades (make_Units tt origin stride money) (map snd d) (map fst d))
    (trades_as d (fun x => (x - origin) / stride)).
Proof.
  intros Hstride. set (threshold := fun x => (x - origin) / stride). unfold _trades, ZERO, Py.copy.
  rewrite zip_spec by (apply same_length; now rewrite !size_map). cbn [bind].
  set (trader := fun '(x, p) =>
    if Real.ltb 0 p then [make_Trader (Rmax (threshold x) 0) p] else []).
  rewrite (collect_spec trader)
    by (intros [x p] _; now rewrite Units_to_model_spec; [simpl; compare|]).
  cbn [bind]. set (traders := flat_map trader _).
  assert (Htraders :
    Forall (fun t => 0 <= Trader_threshold t) traders /\ (size traders <= size d)%Z /\
    forall α, 0 <= α ->
      total_by Trader_threshold Trader_probability α traders = chance d threshold α).
  { pose proof (proj1 Hd) as Hentries. subst traders. unfold chance, total_by.
    clear - Hentries. induction Hentries as [|[p x] rest [Hp _] _ (Hsigns & Hsize & Htotal)];
      [repeat split; [constructor | easy]|].
    cbn [map combine flat_map trader fst snd]. compare; cbn [app]; rewrite !size_cons;
      (split; [auto using Rmax_r, Forall_cons | split; [lia|]]);
        try (constructor; [apply Rmax_r | easy]);
      intros α Hα; rewrite E_cons, <- Htotal by exact Hα; simpl; unfold Rmax;
      repeat destruct Rle_dec; lra. }
  destruct (sorted_spec Trader_threshold traders) as [Hsame Hsorted].
  destruct Htraders as (Hsigns & Hsize & Htotal). rewrite <- Hsame in Hsigns.
  eapply returns_bind.
  - apply (for_each_so_far (fun done '(mean, steps) =>
      mean = Σ Trader_probability done /\ size steps = (size done + 1)%Z /\
      Exists (fun p => Piece_start p = 0) steps /\
      Forall (fun p => 0 <= Piece_start p /\ Piece_values p = []) steps /\
      forall α, mean_at steps α = total_by Trader_threshold Trader_probability α done)).
    + repeat split; auto; [constructor; simpl; auto using Rle_refl|]. intros α.
      unfold mean_at, piece_for. simpl. now compare.
    + intros done [t p] later [mean steps] Hitems (-> & Hcount & Hzero & Hsteps & Hmeans).
      rewrite Hitems in Hsorted, Hsigns. apply Forall_elt in Hsigns.
      cbn [returns goes_on_with]. rewrite Σ_app, !size_app, Exists_app, Forall_app.
      repeat split; auto; [simpl; lra | rewrite !size_cons; change (size []) with 0%Z; lia |].
      intros α. eapply (running_total _ _ Piece_mean);
        [exact Hsorted | apply Hmeans | reflexivity|].
      rewrite Σ_app. simpl. lra.
  - intros [mean steps] (_ & Hcount & Hzero & [Hstarts Hcoins]%Forall_and_inv & Hmeans).
    rewrite staircase_spec, (size_permuted _ _ Hsame) in *.
    assert (Hchance : forall α, 0 <= α -> mean_at steps α = chance d threshold α).
    { intros α Hα. rewrite Hmeans. unfold total_by. rewrite Hsame. now apply Htotal. }
    destruct (staircase_is_well_formed steps Hstarts Hzero) as (HI & Hfew & Hpieces).
    { intros α β Hα _. rewrite !Hchance by lra. apply (chance_rises Hd), Hα. }
    split; [exact HI|]. split; [reflexivity|]. split; [lia|]. intros α Hα. cbn [Instance_pieces].
    rewrite (Hpieces α Hα). split; [|apply Hchance, Hα]. rewrite piece_for_is_last.
    destruct (last_by_cases Piece_start α steps no_piece) as [-> | [Hin _]]; [reflexivity|].
    exact (proj1 (Forall_forall _ _) Hcoins _ Hin).
Qed.

#[global] Opaque _trades.

(* A trade is seen as 1, and earns 1 − α of the money. *)
Lemma trades_reduce {amounts d} (Hd : is_law amounts d) M (allowed :
  R -> Prop) offer money origin stride I :
  trades_as d (fun x => (x - origin) / stride) I -> 0 < money -> stride <> 0 ->
  (forall α, in_unit α -> offer α = origin + stride * α /\ allowed (offer α)) ->
  (forall α f, M (offer α) f
     = E d (fun x => if Rle_dec ((x - origin) / stride) α then f 1 (money * (1 - α)) else f 0 0)) ->
  (forall other, allowed other -> profit M other <= 0 \/ exists α, in_unit α /\ other = offer α) ->
  reduces M allowed offer money 1 (make_Problem tt I (make_Units tt origin stride money)).
Proof.
  intros (HI & Hpayoff & _ & Hpieces) Hmoney Hstride Hoffers Hrounds. apply reduces_by_rounds; auto.
  intros α [Hcoin Hmean]%Hpieces. unfold has_its_mean, law_of. rewrite Hcoin, Hmean, Hpayoff.
  pose proof (chance_rises Hd (fun x => (x - origin) / stride) α α (Rle_refl α)).
  split; [split; [apply coin_is_law; split; lra | rewrite E_coin; ring]|].
  intros f. rewrite Hrounds, E_coin, !Rmult_0_r, !Rmult_1_r.
  replace (line one_minus_α α) with (1 - α) by (unfold line; simpl; ring).
  transitivity (f 0 0 + (f 1 (money * (1 - α)) - f 0 0) * chance d (fun x =>
    (x - origin) / stride) α);
    [|ring].
  unfold chance. rewrite <- (E_affine Hd). apply E_ext. intros x. compare; ring.
Qed.

Lemma posted_price_spec valuations cap cost : is_law (Rle 0) valuations -> 0 <= cost ->
  let highest := match cap with Some price => price | None => largest (map snd valuations) end in
  let stake := or_one (highest - cost) in
  returns (posted_price (map snd valuations) (map fst valuations) cap cost) (fun problem =>
    Instance_payoff (Problem_instance problem) = one_minus_α /\
    reduces (selling_at cost valuations)
      (fun price => 0 <= price /\ (cap = None \/ price <= cost + stake))
      (fun α => cost + stake * (1 - α)) stake 1 problem /\
    (size_of problem <= size valuations + 1)%Z).
Proof.
  intros Hd Hcost highest stake.
  destruct (or_one_bounds (highest - cost)) as [Hstake Hhighest]. fold stake in Hstake, Hhighest.
  unfold posted_price. apply returns_bind with (eq highest).
  { destruct cap; [reflexivity|]. rewrite max_spec; [reflexivity | |].
    - destruct (law_is_inhabited _ _ Hd) as (? & ? & ? & _). now destruct valuations.
    - apply Forall_map. generalize (proj1 Hd). apply Forall_impl. now intros []. }
  intros ? <-. rewrite scale_of_spec. unfold Real.sub, Real.add. fold stake.
  eapply returns_bind; [apply (_trades_spec Hd); lra|]. intros I HI.
  split; [apply HI|]. split; [|apply HI]. apply (trades_reduce Hd); auto; try lra.
  - intros α []. repeat split; [ring | nra | right; nra].
  - intros α f. apply E_ext. intros v.
    assert ((v - (cost + stake)) / - stake * stake = cost + stake - v) by (field; lra).
    repeat compare; reflexivity || nra || (f_equal; ring).
  - intros price [Hprice Hcap]. destruct (Rle_dec cost price).
    2: { left. rewrite <- (E_const Hd 0). apply (E_le Hd). intros. compare; lra. }
    destruct (Rle_dec price (cost + stake)); [right | left].
    + exists (1 - (price - cost) / stake).
      assert ((price - cost) / stake * stake = price - cost) by (field; lra).
      unfold in_unit. split; nra.
    + destruct Hcap as [-> | ?]; [|easy]. right. unfold profit, selling_at, E.
      rewrite (Σ_ext _ (fun _ => 0)), Σ_const; [ring|].
      intros [p v] Hv%(largest_bounds snd). fold highest in Hv. simpl in Hv. compare; lra.
Qed.

Lemma first_price_spec value rivals : 0 < value -> is_law (Rle 0) rivals ->
  returns (first_price value (map snd rivals) (map fst rivals)) (fun problem =>
    Instance_payoff (Problem_instance problem) = one_minus_α /\
    reduces (bidding value rivals) (Rle 0) (fun α => value * α) value 1 problem /\
    (size_of problem <= size rivals + 1)%Z).
Proof.
  intros Hvalue Hd. unfold first_price, ZERO.
  eapply returns_bind; [apply (_trades_spec Hd); lra|]. intros I HI.
  split; [apply HI|]. split; [|apply HI]. apply (trades_reduce Hd); auto; try lra.
  - intros α []. split; nra.
  - intros α f. apply E_ext. intros m. assert ((m - 0) / value * value = m) by (field; lra).
    repeat compare; reflexivity || nra || (f_equal; ring).
  - intros bid Hbid. destruct (Rle_dec bid value); [right | left].
    + exists (bid / value). assert (bid / value * value = bid) by (field; lra).
      unfold in_unit. split; nra.
    + rewrite <- (E_const Hd 0). apply (E_le Hd). intros. compare; lra.
Qed.

#[global] Opaque posted_price first_price.

Theorem posted_price_reduces_holds : posted_price_reduces.
Proof.
  intros valuations cap cost Hd Hcost.
  destruct (returns_value _ _ (posted_price_spec valuations cap cost Hd Hcost))
    as (problem & ? & _ & ?).
  cbv zeta. eauto.
Qed.

Theorem first_price_reduces_holds : first_price_reduces.
Proof.
  intros value rivals Hvalue Hd.
  destruct (returns_value _ _ (first_price_spec value rivals Hvalue Hd)) as (problem & ? & _ & ?).
  eauto.
Qed.
