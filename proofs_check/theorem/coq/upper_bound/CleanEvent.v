(* The chance of a miss, over adaptive plays.

   `danger` is the number of misses so far, plus Hoeffding's stake on each batch that is under way.
   In expectation it rises only when a batch begins, by a first stake of at most q. A batch that is
   longer than the horizon can give no estimate, so nothing is staked on it. *)

From Bwmj Require Export AnyFeedback.
From Bwmj Require Import Hoeffding.

Lemma strays_nonnegative Q P events : 0 <= strays Q P events.
Proof. apply Σ_nonnegative. intros [j []] _; try compare; lra. Qed.

Lemma strays_app Q P one other : strays Q P (one ++ other) = strays Q P one + strays Q P other.
Proof. apply Σ_app. Qed.

Lemma no_stray_or_one Q P events : strays Q P events = 0 \/ 1 <= strays Q P events.
Proof. unfold strays. induction events as [|[j []]]; cbn [Σ]; try compare; lra. Qed.

Lemma updates_strays {Q s c e new estimated s'} P : updates Q s c e new estimated s' ->
  strays Q P (log s') = strays Q P (map (pair (epoch s)) estimated) + strays Q P (log s).
Proof.
  intros [? ? ? ? ? _ _ Hgoes _]. cbn [log]. rewrite map_app, !strays_app.
  enough (strays Q P (map (pair (epoch s)) searched) = 0) by lra. destruct Hgoes; cbn; lra.
Qed.

Lemma reuses_strays {Q s s'} P : clos_refl_trans_n1 state (reuses Q) s s' ->
  strays Q P (log s') = strays Q P (log s).
Proof.
  induction 1 as [|? ? (_ & ? & ? & ? & _ & ->%(updates_strays P)) _ ->]; cbn [map strays Σ]; lra.
Qed.

Lemma moves_on_strays {Q p s s'} P : moves_on Q p s s' -> strays Q P (log s') = strays Q P (log s).
Proof. intros []; unfold strays; cbn; lra. Qed.

(* 1 if the next round begins a batch that the horizon has room for, and otherwise 0. *)
Definition begins Q A past :=
  if ((rounds (tally_at (next_call A past) (next_end A past)) =? 0) &&
      (length_in Q (epoch (state_after A past)) <=? horizon Q))%Z%bool then 1 else 0.

Section CleanEvent.
  Context {Q : rule} {P : instance} (HP : valid P) (HQ : allowed Q) (q : R).
  Notation N j := (IZR (length_in Q j)).
  Context (Hq : forall j, (1 <= j)%Z -> (length_in Q j <= horizon Q)%Z ->
    0 <= reach Q j /\ 2 * exp (- (2 * N j * reach Q j ^ 2)) <= q).

  Definition staked j α t :=
    if (length_in Q j <=? horizon Q)%Z
    then stake (4 * reach Q j) (N j) (IZR (rounds t)) (N j * estimate t - IZR (rounds t) * μ P α)
    else 0.
  Definition risk j α t :=
    if ((rounds t =? 0) || (rounds t =? length_in Q j))%Z%bool then 0 else staked j α t.
  Definition risks j c := risk j (lo (span c)) (at_left c) + risk j (hi (span c)) (at_right c).
  Definition danger s := strays Q P (log s) + Σ (risks (epoch s)) (pending s).

  Lemma risk_is_staked j α t : 0 <= risk j α t <= staked j α t.
  Proof.
    assert (0 <= staked j α t) by (unfold staked; compare; [left; apply stake_positive | lra]).
    unfold risk. destruct orb; lra.
  Qed.

  Lemma risks_nonnegative j c : 0 <= risks j c.
  Proof. apply Rplus_le_le_0_compat; apply risk_is_staked. Qed.

  Lemma danger_covers s : strays Q P (log s) <= danger s.
  Proof.
    pose proof (Σ_nonnegative _ (pending s) (fun c _ => risks_nonnegative (epoch s) c)).
    unfold danger. lra.
  Qed.

  Lemma opening_is_safe j k live : Σ (risks j) (map (fresh k) live) = 0.
  Proof.
    induction live as [|K live IH]; cbn [map Σ]; [|rewrite IH; unfold risks, risk; cbn]; lra.
  Qed.

  Lemma danger_of_an_update {s c e new estimated s'} : updates Q s c e new estimated s' ->
    danger s' <= danger s + strays Q P (map (pair (epoch s)) estimated)
      + risk (epoch s) (end_of c e) new - risk (epoch s) (end_of c e) (tally_at c e).
  Proof.
    intros Hupdates. unfold danger. rewrite (updates_strays P Hupdates).
    destruct Hupdates as [others new_calls ? searched calls Hpending _ Hgoes Horder].
    assert (Hcalls : Σ (risks (epoch s)) new_calls <= risks (epoch s) (with_tally c e new)).
    { pose proof (risks_nonnegative (epoch s) (with_tally c e new)).
      destruct Hgoes; rewrite ?opening_is_safe; cbn [Σ]; lra. }
    cbn [epoch pending]. rewrite Horder, Hpending, Σ_app. cbn [Σ].
    unfold risks at 2 in Hcalls. unfold risks at 3.
    destruct e; cbn [with_tally span at_left at_right end_of tally_at] in *; lra.
  Qed.

  Lemma reusing_is_safe s s' : clos_refl_trans_n1 state (reuses Q) s s' -> danger s' <= danger s.
  Proof.
    induction 1 as [|one next (_ & c & e & v & _ & Hnext%danger_of_an_update) _ IH]; [lra|].
    destruct (risk_is_staked (epoch one) (end_of c e) (tally_at c e)).
    unfold risk at 1 in Hnext. cbn [rounds map strays Σ] in Hnext.
    rewrite Z.eqb_refl, Bool.orb_true_r in Hnext. lra.
  Qed.

  Lemma moving_on_is_safe p s s' : moves_on Q p s s' -> danger s' = danger s.
  Proof.
    intros Hmoves. unfold danger. rewrite (moves_on_strays P Hmoves).
    destruct Hmoves as [_ | result Hnone _]; [reflexivity|]. cbn [opening epoch pending].
    now rewrite Hnone, opening_is_safe.
  Qed.

  (* The stake on a batch that is over pays for its miss. *)
  Lemma stake_pays j α t : (1 <= j)%Z -> (length_in Q j <= horizon Q)%Z ->
    rounds t = length_in Q j -> strays Q P [(j, Estimated α (estimate t))] <= staked j α t.
  Proof.
    intros Hj Hfits Hfull. destruct (risk_is_staked j α t), (Hq j Hj Hfits). cbn [strays Σ].
    destruct Rle_dec; [lra|]. unfold staked. compare; [|lia].
    pose proof (IZR_le _ _ (length_positive HQ j)).
    rewrite Hfull, <- Rmult_minus_distr_l, Rplus_0_r. apply stake_at_last; lra.
  Qed.

  Lemma staked_is_fair j α t : in_unit α -> exists bet, forall x, in_unit x ->
    staked j α (make_tally (rounds t + 1) (estimate t + x / N j))
    <= staked j α t + bet * (x - μ P α).
  Proof.
    intros Hm%(μ_in_unit HP). unfold staked. compare; [|exists 0; intros; lra].
    destruct (stake_is_fair (4 * reach Q j) (N j) (IZR (rounds t))
      (N j * estimate t - IZR (rounds t) * μ P α) _ Hm) as [bet Hbet].
    exists bet. intros x Hx. pose proof (IZR_le _ _ (length_positive HQ j)).
    eapply Rle_trans; [|exact (Hbet x Hx)]. right. cbn [rounds estimate]. rewrite plus_IZR.
    f_equal. field. lra.
  Qed.

  Context {A : learner} (HA : obeys Q (payoff P) A).

  Lemma danger_at_first : danger (state_after A []) = 0.
  Proof.
    rewrite (proj1 HA). unfold danger. cbn [opening log epoch pending]. rewrite opening_is_safe.
    cbn. lra.
  Qed.

  Theorem danger_of_a_round past : Forall in_unit past -> (size past < horizon Q)%Z ->
    exists bet, forall x, in_unit x -> danger (state_after A (x :: past))
      <= danger (state_after A past) + q * begins Q A past + bet * (x - μ P (policy_of A past)).
  Proof.
    intros Hpast Hsize. destruct (next_is_pending HQ HA past Hpast) as (_ & Hc & Hwants).
    pose proof (wanted_rounds Hc Hwants) as Hwanted.
    destruct (counts_positive _ _ _ (always_sane HQ HA past Hpast)) as [Hj _].
    pose proof (call_rounds _ _ _ _ Hc (next_end A past)) as Hrounds.
    pose proof (call_estimates _ _ _ _ Hc (next_end A past)) as Hzero. unfold begins.
    set (j := epoch _) in *. set (α := policy_of A past). set (t := tally_at _ _) in *.
    destruct (staked_is_fair j α t (policy_in_unit HQ HA past Hpast)) as [bet Hbet].
    exists bet. intros x Hx. specialize (Hbet x Hx).
    destruct (proj2 HA past x Hpast Hx)
      as (s & s' & Hplays%danger_of_an_update & Hreuses%reusing_is_safe & ->%moving_on_is_safe).
    change (end_of _ _) with α in Hplays. fold j t in Hplays. set (new := make_tally _ _) in *.
    assert (Hnew : strays Q P (map (pair j)
        (if (wants Q j (next_call A past) (next_end A past) =? 1)%Z
         then [Estimated α (estimate new)] else [])) + risk j α new <= staked j α new).
    { compare; [|destruct (risk_is_staked j α new); cbn [map strays Σ]; lra].
      assert (Hfull : rounds new = length_in Q j) by (simpl; lia). unfold risk.
      rewrite Hfull, Z.eqb_refl, Bool.orb_true_r, Rplus_0_r. apply stake_pays; auto. lia. }
    enough (staked j α t <= risk j α t +
      q * if ((rounds t =? 0) && (length_in Q j <=? horizon Q))%Z%bool then 1 else 0) by lra.
    clearbody new. clear Hplays Hnew Hbet. unfold risk, staked. destruct t as [k mean].
    cbn [rounds estimate] in *. repeat compare; cbn [orb andb]; try (lia || lra).
    subst k. rewrite (proj2 Hzero eq_refl). replace (N j * 0 - _) with 0 by ring.
    rewrite stake_at_first. replace (_ / 8) with (2 * N j * reach Q j ^ 2) by field.
    destruct (Hq j); auto. lra.
  Qed.
End CleanEvent.
