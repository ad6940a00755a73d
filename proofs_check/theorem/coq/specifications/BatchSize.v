(* The specification of batch_size.py, for any correct bracket of the logarithm. *)

From Bwmj Require Export ShippedStatements BatchLength.
From Bwmj Require Import Irrational.

Lemma batch_scale j : (0 <= j)%Z -> IZR (4 ^ j) = / Δ j ^ 2.
Proof.
  intros Hj. change 4%Z with (2 * 2)%Z. rewrite Z.pow_mul_l, !mult_IZR, Δ_power by exact Hj.
  pose proof (Δ_pos j). field. lra.
Qed.

Lemma ratio_is_positive x : is_ratio x -> 0 < x.
Proof. intros (a & b & [?%IZR_le ?%IZR_le] & ->). apply Rdiv_lt_0_compat; lra. Qed.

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
  Context {L : Logarithm} (k : Tuning) (T j : Z).
  Context (Hk : is_ratio (Tuning_batch k)) (HT : (1 <= T)%Z) (Hj : (0 <= j)%Z).
  Notation N := (nominal_length k T j).

  Lemma _bounds_spec : exists enough, forall digits, (1 <= digits)%Z ->
    returns (_bounds T (Tuning_batch k * IZR (4 ^ j)) digits) (fun '(least, most) =>
      (least <= N <= most /\ (enough <= digits -> least = most))%Z).
  Proof.
    set (scale := _ * IZR _). set (value := (4 * T ^ 2)%Z). pose proof (Z.pow_pos_nonneg 4 j).
    assert (Hscale : 0 < scale) by (apply Rmult_lt_0_compat;
      [now apply ratio_is_positive | apply IZR_lt; lia]).
    assert (Hvalue : (2 <= value)%Z) by nia.
    replace N with (Real.ceiling (scale * ln (IZR value)))
      by (unfold scale, value; now rewrite batch_scale, batch_argument).
    destruct (ceiling_is_locally_constant (scale * ln (IZR value))) as (ε & Hε & Hnear).
    { destruct Hk as (a & b & [Ha Hb%IZR_le] & Hratio). intros whole Hwhole.
      apply (multiple_of_ln_is_not_whole (a * 4 ^ j) value (whole * b)); [nia | exact Hvalue |].
      rewrite (mult_IZR whole), <- Hwhole, mult_IZR. unfold scale. rewrite Hratio. field. lra. }
    destruct (bracket_narrows value (ε / scale) Hvalue) as [enough Hbracket].
    { apply Rdiv_lt_0_compat; lra. }
    exists enough. intros digits Hdigits.
    destruct (Hbracket digits Hdigits) as (low & high & Hlog & Hbetween & Hclose).
    unfold _bounds. fold value. rewrite Hlog. cbn [bind returns]. split.
    - split; apply ceiling_rises; nra.
    - intros Henough. assert (scale * (ε / scale) = ε) by (field; lra). specialize (Hclose Henough).
      rewrite (Hnear (scale * low)), (Hnear (scale * high)); [reflexivity | nra ..].
  Qed.

  Lemma batch_size_spec : batch_size T j (Tuning_batch k) _DIGITS = Some N.
  Proof.
    assert (Hstart : (1 <= _DIGITS)%Z) by easy. revert Hstart. generalize _DIGITS.
    intros start Hstart.
    destruct _bounds_spec as [enough Hbounds]. apply returns_equal. unfold batch_size.
    rewrite power_spec by exact Hj. cbn [bind].
    eapply returns_bind; [apply Hbounds, Hstart|]. intros [least most] Hfirst.
    apply returns_bind with (fun '(_, least, _) => N = least); [|now intros [[]]].
    apply while_rule
      with (k := Z.to_nat (enough - start)) (invariant := fun k '(digits, least, most) =>
      (k = Z.to_nat (enough - digits) /\ 1 <= digits /\
       least <= N <= most /\ (enough <= digits -> least = most))%Z); [auto|].
    clear least most Hfirst. intros fuel [[digits least] most] Hinvariant.
    compare; cbn [Py.not negb returns]; [lia|].
    eapply returns_bind; [apply Hbounds; lia|]. intros [least' most'] Hnext.
    eexists. split; [|split; [reflexivity|]]; lia.
  Qed.
End BatchSize.

#[global] Opaque batch_size.
