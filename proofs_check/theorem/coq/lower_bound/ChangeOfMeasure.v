(* No policy behaves very differently on two instances whose coins are close.

   This is the Donsker–Varadhan inequality, with the divergence of each round bounded by χ². It
   takes the place of the paper's Bretagnolle–Huber inequality: being linear in the expected plays,
   it passes through a mixture, and it gives a better constant. *)

From Bwmj Require Export ReductionStatements Laws.
From Bwmj Require Import Calculus.

(* The sum of f over the actions played, and its expectation in T rounds. *)
Fixpoint over_plays (f : R -> R) (π : policy) (past : list R) : R :=
  match past with [] => 0 | _ :: earlier => f (π earlier) + over_plays f π earlier end.
Definition plays P π T f := expected (coins P) π (Z.to_nat T) [] (over_plays f π).

Lemma expected_ext P π f g t : (forall h, f h = g h) ->
  forall past, expected (coins P) π t past f = expected (coins P) π t past g.
Proof. intros H. induction t; intros; simpl; [|apply E_ext]; auto. Qed.

Lemma expected_plus P π f g t : forall past,
  expected (coins P) π t past (fun h => f h + g h)
  = expected (coins P) π t past f + expected (coins P) π t past g.
Proof.
  induction t; intros; simpl; [|unfold coins at 1 3 5; rewrite <- E_plus; apply E_ext]; auto.
Qed.

Lemma expected_scale P π c f t : forall past,
  expected (coins P) π t past (fun h => c * f h) = c * expected (coins P) π t past f.
Proof.
  induction t; intros; simpl; [|unfold coins at 1 3; rewrite <- E_scale; apply E_ext]; auto.
Qed.

Lemma regret_as_plays P π T :
  expected_regret P (coins P) π T = plays P π T (fun α => OPT P - u P α).
Proof. apply expected_ext. induction h; simpl; lra. Qed.

Lemma plays_plus P π T f g : plays P π T (fun α => f α + g α) = plays P π T f + plays P π T g.
Proof. unfold plays. rewrite <- expected_plus. apply expected_ext. induction h; simpl; lra. Qed.

Lemma plays_scale P π T c f : plays P π T (fun α => c * f α) = c * plays P π T f.
Proof.
  unfold plays. rewrite <- expected_scale. apply expected_ext.
  induction h; simpl; rewrite ?IHh; ring.
Qed.

Lemma over_plays_le π f g past : stays_in_unit π -> (forall α, in_unit α -> f α <= g α) ->
  over_plays f π past <= over_plays g π past.
Proof. intros Hπ H. induction past; simpl; [lra|]. apply Rplus_le_compat; auto. Qed.

Lemma over_plays_const π c past : over_plays (fun _ => c) π past = INR (length past) * c.
Proof. induction past; [simpl; lra|]. cbn [length over_plays]. rewrite S_INR. lra. Qed.

Section Rounds.
  Context {P : instance} {π : policy} (HP : valid P) (Hπ : stays_in_unit π).
  Let tosses past := coin_is_law _ (means_in_unit P HP _ (Hπ past)).

  Lemma expected_le f g t : forall past, Forall in_unit past ->
    (forall h, Forall in_unit h -> length h = (t + length past)%nat -> f h <= g h) ->
    expected (coins P) π t past f <= expected (coins P) π t past g.
  Proof.
    induction t; intros past Hpast H; simpl; [auto|].
    apply (E_le (tosses past)). intros x Hx. apply IHt; [auto|].
    intros h Hh Hlength. apply H; simpl in *; [assumption | lia].
  Qed.
End Rounds.

Lemma expected_const P π c t : forall past, expected (coins P) π t past (fun _ => c) = c.
Proof. induction t; intros; simpl; [|unfold coins at 1; rewrite E_coin, !IHt]; ring. Qed.

Lemma plays_le {P π} T f g : valid P -> stays_in_unit π -> (forall α, in_unit α -> f α <= g α) ->
  plays P π T f <= plays P π T g.
Proof. intros HP Hπ H. apply (expected_le HP Hπ); auto using over_plays_le. Qed.

Lemma plays_const {P π} T c :
  valid P -> stays_in_unit π -> (0 <= T)%Z -> plays P π T (fun _ => c) = IZR T * c.
Proof.
  intros HP Hπ HT.
  rewrite <- (expected_const P π (IZR T * c) (Z.to_nat T) []).
  apply Rle_antisym; apply (expected_le HP Hπ); auto; intros h _ Hlength;
    rewrite over_plays_const, Hlength, Nat.add_0_r, INR_IZR_INZ, Z2Nat.id by exact HT; lra.
Qed.

(* The coins are equal, or their χ² divergence is at most `cost`. *)
Definition coins_within cost p q :=
  0 <= cost /\
    (p = q /\ in_unit p \/ 0 < p < 1 /\ 0 < q < 1 /\ (p - q) ^ 2 <= cost * (q * (1 - q))).

Lemma exp_above_parabola m y w : 0 < w -> exp m * (w * (2 + y - m - w)) <= exp y.
Proof.
  intros Hw. replace y with (m + (ln w + (y - m - ln w))) at 2 by ring.
  rewrite (exp_plus m), (exp_plus (ln w)), exp_ln by exact Hw.
  apply Rmult_le_compat_l, Rmult_le_compat_l; [left; apply exp_pos | lra |].
  pose proof (exp_ineq1_le (y - m - ln w)). pose proof (ln_tangent w Hw). lra.
Qed.

Lemma one_toss cost p q a b : coins_within cost p q ->
  exp (p * a + (1 - p) * b - cost) <= q * exp a + (1 - q) * exp b.
Proof.
  intros [Hcost Hclose]. set (m := p * a + (1 - p) * b - cost).
  (* The likelihood ratios of heads and of tails. *)
  assert (exists heads tails, 0 < heads /\ 0 < tails /\ 0 <= q <= 1 /\ p = q * heads /\
    1 - p = (1 - q) * tails /\ p * heads + (1 - p) * tails <= 1 + cost)
    as (heads & tails & Hheads & Htails & Hq & Hp & Hp' & Hsecond_moment).
  { destruct Hclose as [[<- [? ?]] | (Hp & Hq & Hsquare)]; [exists 1, 1; lra|].
    exists (p / q), ((1 - p) / (1 - q)).
    repeat split; try apply Rdiv_lt_0_compat; try field; try lra.
    replace (_ + _) with (1 + (p - q) ^ 2 / (q * (1 - q))) by (field; lra).
    apply Rplus_le_compat_l, div_le; [nra | exact Hsquare]. }
  pose proof (Rmult_le_compat_l q _ _ ltac:(lra) (exp_above_parabola m a heads Hheads)).
  pose proof (Rmult_le_compat_l (1 - q) _ _ ltac:(lra) (exp_above_parabola m b tails Htails)).
  apply Rle_trans
    with (exp m * (q * heads * (2 + a - m - heads) + (1 - q) * tails * (2 + b - m - tails)));
    [|lra].
  rewrite <- Hp, <- Hp', <- (Rmult_1_r (exp m)) at 1.
  apply Rmult_le_compat_l; [left; apply exp_pos | unfold m; lra].
Qed.

Section TwoInstances.
  Context {P Q : instance} {π : policy} (cost : R -> R) (HQ : valid Q) (Hπ : stays_in_unit π).
  Context (Hcoins : forall α, in_unit α -> coins_within (cost α) (μ P α) (μ Q α)).

  Lemma change_of_measure g t : forall past,
    exp (expected (coins P) π t past g - expected (coins P) π t past (over_plays cost π)
         + over_plays cost π past)
    <= expected (coins Q) π t past (fun h => exp (g h)).
  Proof.
    induction t; intros past; simpl; [apply exp_rises; lra|].
    pose proof (Hcoins _ (Hπ past)) as Hwithin. unfold coins at 1 3 5. rewrite !E_coin.
    set (q := μ Q (π past)) in *.
    assert (0 <= q <= 1) by (unfold coins_within, in_unit in Hwithin; lra).
    pose proof (Rmult_le_compat_l q _ _ ltac:(lra) (IHt (1 :: past))) as Hheads.
    pose proof (Rmult_le_compat_l (1 - q) _ _ ltac:(lra) (IHt (0 :: past))) as Htails.
    eapply Rle_trans; [|apply Rplus_le_compat; [exact Hheads | exact Htails]].
    eapply Rle_trans; [|apply one_toss, Hwithin]. apply exp_rises. simpl. lra.
  Qed.

  (* With x the share of rounds that f counts, take g = 2x, and use e^(2x) ≤ 1 + 8x. *)
  Theorem plays_are_similar T f : (1 <= T)%Z -> (forall α, in_unit (f α)) ->
    2 * plays P π T f - IZR T * plays P π T cost <= 8 * plays Q π T f.
  Proof.
    intros HT Hf. pose proof (IZR_le _ _ HT).
    pose proof (change_of_measure (fun h => 2 / IZR T * over_plays f π h) (Z.to_nat T) [])
      as Hchange.
    rewrite expected_scale in Hchange. apply (Rle_trans _ _ _ (exp_ineq1_le _)) in Hchange.
    assert (Hchord : expected (coins Q) π (Z.to_nat T) [] (fun h =>
      exp (2 / IZR T * over_plays f π h))
                     <= expected (coins Q) π (Z.to_nat T) [] (fun h =>
                       1 + 8 / IZR T * over_plays f π h)).
    { apply (expected_le HQ Hπ); [auto|]. intros h _ Hlength.
      pose proof (over_plays_le π (fun _ => 0) f h Hπ (fun α _ => proj1 (Hf α))) as Hlow.
      pose proof (over_plays_le π f (fun _ => 1) h Hπ (fun α _ => proj2 (Hf α))) as Hhigh.
      rewrite over_plays_const, Hlength, Nat.add_0_r, INR_IZR_INZ, Z2Nat.id in Hlow, Hhigh by lia.
      assert (Hshare : in_unit (over_plays f π h / IZR T))
        by (split; [apply le_div | apply div_le]; lra).
      assert (exp 2 <= 9).
      { replace 2 with (1 + 1) by lra. rewrite exp_plus. pose proof (exp_pos 1).
        pose proof exp_le_3. nra. }
      replace (2 / IZR T * _) with (2 * (over_plays f π h / IZR T)) by lra.
      eapply Rle_trans; [apply exp_below_chord, Hshare|]. destruct Hshare. nra. }
    rewrite expected_plus, expected_scale, expected_const in Hchord.
    unfold plays. simpl over_plays in Hchange.
    apply Rmult_le_reg_r with (/ IZR T); [apply Rinv_0_lt_compat; lra|].
    rewrite Rmult_minus_distr_r, Rinv_r_simpl_m; lra.
  Qed.
End TwoInstances.
