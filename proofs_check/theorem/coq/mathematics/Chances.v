(* Chances, as bets. V is `fair` if each round adds to it at most a bet on the outcome against its
   mean, so that it does not grow in expectation. An event has a chance of at most c if a fair V
   starts at c, is never negative, and is at least 1 whenever the event holds. *)

From Coq Require Import Classical_Prop.
From Bwmj Require Export Basics.

(* The event held after some of the first rounds. *)
Fixpoint ever (event : list R -> Prop) (h : list R) : Prop :=
  event h \/ match h with [] => False | _ :: earlier => ever event earlier end.

Lemma ever_weaken (one other : list R -> Prop) h :
  (forall h, one h -> other h) -> ever one h -> ever other h.
Proof. intros H. induction h; simpl; intuition. Qed.

Section Chances.
  Context (mean : list R -> R).

  Definition fair (V : list R -> R) := forall h, Forall in_unit h ->
    exists bet, forall x, in_unit x -> V (x :: h) <= V h + bet * (x - mean h).

  Definition chance (event : list R -> Prop) c := exists V,
    fair V /\ V [] <= c /\ forall h, Forall in_unit h -> 0 <= V h /\ (event h -> 1 <= V h).

  Lemma fair_constant c : fair (fun _ => c).
  Proof. exists 0. intros. lra. Qed.

  Lemma fair_mixture a b c V V' : 0 <= b -> 0 <= c -> fair V -> fair V' ->
    fair (fun h => a + b * V h + c * V' h).
  Proof.
    intros Hb Hc HV HV' h Hh. destruct (HV h Hh) as [bet Hbet], (HV' h Hh) as [bet' Hbet'].
    exists (b * bet + c * bet'). intros x Hx. specialize (Hbet x Hx). specialize (Hbet' x Hx). nra.
  Qed.

  Lemma chance_weaken (event other : list R -> Prop) c c' : chance other c ->
    (forall h, Forall in_unit h -> event h -> other h) -> c <= c' -> chance event c'.
  Proof.
    intros (V & Hfair & Hstart & HV) Hother Hc. exists V. split; [exact Hfair|]. split; [lra|].
    intros h Hh. destruct (HV h Hh). auto.
  Qed.

  Lemma chance_impossible (event : list R -> Prop) c : 0 <= c ->
    (forall h, Forall in_unit h -> ~ event h) -> chance event c.
  Proof.
    intros Hc Hnever. exists (fun _ => 0). split; [apply fair_constant|]. split; [exact Hc|].
    intros h Hh%Hnever. split; [lra | easy].
  Qed.

  Lemma chance_certain event c : 1 <= c -> chance event c.
  Proof. exists (fun _ => 1). split; [apply fair_constant|]. repeat split; intros; lra. Qed.

  Lemma chance_or one other c c' :
    chance one c -> chance other c' -> chance (fun h => one h \/ other h) (c + c').
  Proof.
    intros (V & Hfair & Hstart & HV) (V' & Hfair' & Hstart' & HV').
    exists (fun h => 0 + 1 * V h + 1 * V' h). split; [apply fair_mixture; auto; lra|].
    split; [lra|]. intros h Hh. destruct (HV h Hh) as [? H1], (HV' h Hh) as [? H2].
    split; [|intros [?%H1 | ?%H2]]; lra.
  Qed.

  Lemma chance_any {A} (event : A -> list R -> Prop) c items :
    (forall item, In item items -> chance (event item) c) ->
    chance (fun h => exists item, In item items /\ event item h) (IZR (size items) * c).
  Proof.
    induction items as [|item items IH]; intros Heach.
    - apply chance_impossible; [cbn; lra | now intros h _ (? & [] & _)].
    - eapply chance_weaken;
        [apply chance_or; [apply Heach, in_eq | apply IH; auto using in_cons] | |].
      + intros h _ (other & [<- | Hother] & Hevent); eauto.
      + rewrite size_cons, plus_IZR. lra.
  Qed.

  (* Ville's inequality: stop betting once V has reached 1. *)
  Fixpoint stopped (V : list R -> R) h :=
    match h with
    | [] => V []
    | _ :: earlier => if Rle_dec 1 (stopped V earlier) then stopped V earlier else V h
    end.

  Lemma chance_ever event c : chance event c -> chance (ever event) c.
  Proof.
    intros (V & Hfair & Hstart & HV). exists (stopped V).
    assert (Hcases : forall h, 1 <= stopped V h \/ stopped V h = V h)
      by (intros [|x h]; simpl; [|compare]; auto).
    split; [|split; [exact Hstart|]].
    - intros h Hh. simpl. compare; [exists 0; intros; lra|].
      destruct (Hcases h) as [? | ->]; [lra | auto].
    - intros h Hh. split; [destruct (Hcases h), (HV h Hh); lra|].
      induction Hh as [|x h Hx Hh IH]; simpl.
      + intros [Hnow | []]. now apply HV.
      + compare; [auto|]. intros [Hnow | Hbefore]; [apply HV; auto | tauto].
  Qed.

  (* If an error passes each x with a chance of at most c/x², then some fair V stays above it, and
     starts near 2√c. It bets on each of the thresholds x, 1.02·x, 1.02²·x and so on. *)
  Lemma mean_of_tails (passes : R -> list R -> Prop) c : 0 <= c ->
    (forall x y h, x <= y -> passes y h -> passes x h) ->
    (forall h, Forall in_unit h -> ~ passes 1 h) ->
    (forall x, 0 < x -> chance (passes x) (c / x ^ 2)) ->
    forall x, 0 < x -> exists V, fair V /\ V [] <= x + 1.02 * c / x /\
      forall h, Forall in_unit h -> x <= V h /\ ~ passes (V h) h.
  Proof.
    intros Hc Hfalls Hone Htail x Hx.
    destruct (Pow_x_infinity 1.02 ltac:(rewrite Rabs_pos_eq; lra) (/ x)) as [k Hk].
    specialize (Hk k (le_n _)). rewrite Rabs_pos_eq in Hk by (apply pow_le; lra).
    assert (Hreach : 1 <= 1.02 ^ k * x) by (rewrite <- (Rinv_l x) by lra; nra).
    clear Hk. revert x Hx Hreach. induction k as [|k IH]; simpl; intros x Hx Hreach.
    - exists (fun _ => x). split; [apply fair_constant|].
      assert (0 <= 1.02 * c / x) by (apply le_div; lra). split; [lra|].
      intros h Hh. split; [lra|]. intros Hpasses. apply (Hone h Hh), (Hfalls 1 x); [lra | easy].
    - destruct (IH (1.02 * x)) as (V & Hfair & Hstart & HV); [lra | lra |].
      destruct (Htail x Hx) as (V' & Hfair' & Hstart' & HV').
      exists (fun h => - 0.02 * x + 1 * V h + 0.02 * x * V' h).
      split; [apply fair_mixture; auto; lra|]. split.
      + replace (1.02 * c / (1.02 * x)) with (c / x) in Hstart by (field; lra).
        assert (x * (c / x ^ 2) = c / x) by (field; lra). nra.
      + intros h Hh. destruct (HV h Hh) as [Hleast Hsafe], (HV' h Hh) as [Hsign Hpaid].
        split; [nra|]. intros Hpasses. apply Hsafe. generalize Hpasses. apply Hfalls.
        enough (1 <= V' h) by nra. apply Hpaid. revert Hpasses. apply Hfalls. nra.
  Qed.
End Chances.
