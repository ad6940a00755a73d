(* The specification of batch_size.py, for any correct bracket of the logarithm. *)

From Bwmj Require Export ShippedStatements BatchLength.
From Bwmj Require Import Irrational.

Lemma batch_factor j : (0 <= j)%Z -> IZR (8 * 4 ^ j) = 8 / Δ j ^ 2.
Proof.
  intros Hj. change 4%Z with (2 * 2)%Z. rewrite Z.pow_mul_l, !mult_IZR, Δ_power by exact Hj.
  pose proof (Δ_pos j). field. lra.
Qed.

Lemma batch_argument T : IZR (4 * T ^ 2) = 4 * IZR T ^ 2.
Proof. rewrite Z.pow_2_r, !mult_IZR. ring. Qed.

Lemma ceiling_rises x y : x <= y -> (Real.ceiling x <= Real.ceiling y)%Z.
Proof.
  intros H. pose proof (ceiling_spec x). pose proof (ceiling_spec y).
  apply Z.lt_succ_r, lt_IZR. rewrite succ_IZR. lra.
Qed.

(* Around a number that is not whole, the ceiling is constant. *)
Lemma ceiling_is_locally_constant x : (forall k, x <> IZR k) ->
  exists ε, 0 < ε /\ forall y, x - ε <= y <= x + ε -> Real.ceiling y = Real.ceiling x.
Proof.
  intros Hx. pose proof (ceiling_spec x). set (k := Real.ceiling x) in *. specialize (Hx k).
  exists (Rmin (IZR k - x) ((x - IZR k + 1) / 2)). unfold Rmin.
  compare; (split; [lra|]); intros; apply ceiling_unique; lra.
Qed.

Section BatchSize.
  Context {L : Logarithm} (T j : Z) (HT : (1 <= T)%Z) (Hj : (0 <= j)%Z).

  Lemma _bounds_spec : exists enough, forall digits, (1 <= digits)%Z ->
    returns (_bounds T j digits) (fun '(least, most) =>
      (least <= batch_length T j <= most /\ (enough <= digits -> least = most))%Z).
  Proof.
    set (factor := (8 * 4 ^ j)%Z). set (value := (4 * T ^ 2)%Z).
    assert (Hfactor : (1 <= factor)%Z) by (pose proof (Z.pow_pos_nonneg 4 j); lia).
    assert (Hvalue : (2 <= value)%Z) by nia. pose proof (IZR_le _ _ Hfactor).
    replace (batch_length T j) with (Real.ceiling (IZR factor * ln (IZR value)))
      by (unfold factor, value; rewrite batch_factor, batch_argument; auto).
    destruct (ceiling_is_locally_constant (IZR factor * ln (IZR value))) as (ε & Hε & Hnear).
    { intros k. apply multiple_of_ln_is_not_whole; assumption. }
    destruct (bracket_narrows value (ε / IZR factor) Hvalue) as [enough Hbracket].
    { apply Rdiv_lt_0_compat; lra. }
    exists enough. intros digits Hdigits.
    destruct (Hbracket digits Hdigits) as (low & high & Hlog & Hbetween & Hclose).
    unfold _bounds. rewrite power_spec by exact Hj. cbn [bind]. fold factor value.
    rewrite Hlog. cbn [bind returns]. split.
    - split; apply ceiling_rises; nra.
    - intros Henough. assert (IZR factor * (ε / IZR factor) = ε) by (field; lra).
      specialize (Hclose Henough).
      rewrite (Hnear (IZR factor * low)), (Hnear (IZR factor * high)); [reflexivity | nra ..].
  Qed.

  Lemma batch_size_spec : batch_size T j _DIGITS = Some (batch_length T j).
  Proof.
    assert (Hstart : (1 <= _DIGITS)%Z) by easy. revert Hstart. generalize _DIGITS.
    intros start Hstart.
    destruct _bounds_spec as [enough Hbounds]. apply returns_equal. unfold batch_size.
    eapply returns_bind; [apply Hbounds, Hstart|]. intros [least most] Hfirst.
    apply returns_bind with (fun '(_, least, _) => batch_length T j = least); [|now intros [[]]].
    apply while_rule
      with (k := Z.to_nat (enough - start)) (invariant := fun k '(digits, least, most) =>
      (k = Z.to_nat (enough - digits) /\ 1 <= digits /\
       least <= batch_length T j <= most /\ (enough <= digits -> least = most))%Z); [auto|].
    clear least most Hfirst. intros k [[digits least] most] Hinvariant.
    compare; cbn [Py.not negb returns]; [lia|].
    eapply returns_bind; [apply Hbounds; lia|]. intros [least' most'] Hnext.
    eexists. split; [|split; [reflexivity|]]; lia.
  Qed.
End BatchSize.

#[global] Opaque batch_size.
