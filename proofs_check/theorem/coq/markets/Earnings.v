(* In a market whose rounds are those of an instance, what is lost is the regret. *)

From Bwmj Require Export Reductions.

(* The offer for α shows an outcome x with the law `d α`, and gains stake·(1 − α)·x. *)
Definition is_played_as (M : market) (offer : R -> R) stake P (d : R -> law R) :=
  payoff P = one_minus_α /\ forall α, in_unit α ->
    is_law in_unit (d α) /\ E (d α) (fun x => x) = μ P α /\
    forall f, M (offer α) f = E (d α) (fun x => f x (stake * (1 - α) * x)).

Section Earnings.
  Context {M offer stake P d} (Hplayed : is_played_as M offer stake P d).
  Notation W := (fun _ α => E (d α)).

  Lemma played_fits : fits P W.
  Proof. intros _ α (Hlaw & <- & _)%Hplayed. apply finite_law_has_mean, Hlaw. Qed.

  Lemma played_profit α : in_unit α -> profit M (offer α) = stake * u P α.
  Proof.
    intros (_ & Hmean & Hround)%Hplayed. unfold profit, u.
    rewrite Hround, E_scale, Hmean, (proj1 Hplayed). unfold line. simpl. ring.
  Qed.

  Context {π : policy} (Hπ : forall past, Forall in_unit past -> in_unit (π past)).

  Lemma earnings_and_regret t : forall past, Forall in_unit past ->
    earnings M (fun past => offer (π past)) t past
    = stake * (INR t * OPT P + regret P π past - expected W π t past (regret P π)).
  Proof.
    induction t as [|t IH]; intros past Hpast; [simpl; ring|].
    destruct (proj2 Hplayed _ (Hπ past Hpast)) as (Hlaw & Hmean & Hround).
    rewrite S_INR. cbn [earnings expected]. rewrite Hround.
    rewrite (E_same Hlaw _ (fun x => stake * (1 - π past) * x +
      (stake * (INR t * OPT P + (OPT P - u P (π past) + regret P π past))
       + - stake * expected W π t (x :: past) (regret P π))))
      by (intros x Hx; rewrite IH by auto; simpl; ring).
    rewrite E_plus, E_scale, (E_affine Hlaw), Hmean. unfold u. rewrite (proj1 Hplayed).
    unfold line. simpl. ring.
  Qed.

  Lemma loss_is_regret T other : (1 <= T)%Z ->
    loss_against M (fun past => offer (π past)) T other
    = stake * expected_regret P W π T - IZR T * (stake * OPT P - profit M other).
  Proof.
    intros HT. unfold loss_against, expected_regret.
    rewrite earnings_and_regret, INR_IZR_INZ, Z2Nat.id by (auto || lia). simpl. ring.
  Qed.
End Earnings.
