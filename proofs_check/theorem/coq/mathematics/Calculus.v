(* Derivatives by rule, and the two facts about exp that the probability needs. *)

From Bwmj Require Import Basics.

Lemma slope_is f x a b : derivable_pt_lim f x a -> a = b -> derivable_pt_lim f x b.
Proof. intros H <-. exact H. Qed.

Lemma slope_of_inverse f x a :
  derivable_pt_lim f x a -> f x <> 0 -> derivable_pt_lim (fun y => / f y) x (- a / (f x * f x)).
Proof.
  intros Hf Hx. apply derivable_pt_lim_ext with (fct_cte 1 / f)%F.
  - intros y. apply Rmult_1_l.
  - eapply slope_is; [apply derivable_pt_lim_div; eauto using derivable_pt_lim_const|].
    unfold fct_cte, Rsqr. field. exact Hx.
Qed.

Ltac slope_by_rules :=
  lazymatch goal with
  | |- derivable_pt_lim ?function _ _ =>
      lazymatch function with
      | fun _ => ?c => apply (derivable_pt_lim_const c)
      | fun x => x => apply derivable_pt_lim_id
      | fun x => @?f x + @?g x => apply (derivable_pt_lim_plus f g); slope_by_rules
      | fun x => @?f x - @?g x => apply (derivable_pt_lim_minus f g); slope_by_rules
      | fun x => @?f x * @?g x => apply (derivable_pt_lim_mult f g); slope_by_rules
      | fun x => / @?f x => apply (slope_of_inverse f); [slope_by_rules | lra]
      | fun x => ln (@?f x) =>
          apply (derivable_pt_lim_comp f ln); [slope_by_rules | apply derivable_pt_lim_ln; lra]
      | _ => solve [apply derivable_pt_lim_exp | eauto]
      end
  end.

(* Leaves the equation between the derivative that the rules give and the one that is claimed. *)
Ltac differentiate := unfold Rdiv; eapply slope_is; [slope_by_rules | cbv beta].

(* A function that falls up to 0 and rises from there is least at 0. *)
Lemma least_at_zero f f' :
  (forall x, derivable_pt_lim f x (f' x)) -> (forall x, 0 <= x * f' x) -> forall x, f 0 <= f x.
Proof.
  intros Hslope Hsign x. destruct (Rtotal_order x 0) as [Hx | [-> | Hx]]; [|lra|].
  - destruct (MVT_cor2 f f' x 0 Hx) as (c & Hmean & Hc); [auto|].
    assert (f' c <= 0) by (specialize (Hsign c); nra). nra.
  - destruct (MVT_cor2 f f' 0 x Hx) as (c & Hmean & Hc); [auto|].
    assert (0 <= f' c) by (specialize (Hsign c); nra). nra.
Qed.

Lemma sign_of_rising f f' :
  (forall x, derivable_pt_lim f x (f' x)) -> (forall x, 0 <= f' x) -> f 0 = 0 ->
  forall x, 0 <= x * f x.
Proof.
  intros Hslope Hrises Hzero x. destruct (Rtotal_order x 0) as [Hx | [-> | Hx]]; [|lra|].
  - destruct (MVT_cor2 f f' x 0 Hx) as (c & Hmean & _); [auto|].
    assert (f x <= 0) by (specialize (Hrises c); nra). nra.
  - destruct (MVT_cor2 f f' 0 x Hx) as (c & Hmean & _); [auto|].
    assert (0 <= f x) by (specialize (Hrises c); nra). nra.
Qed.

Lemma exp_below_chord s x : in_unit x -> exp (s * x) <= 1 + (exp s - 1) * x.
Proof.
  intros [Hlow Hhigh].
  assert (Htangent : forall y, exp (s * x) * (1 + (y - s * x)) <= exp y).
  { intros y. replace y with (s * x + (y - s * x)) at 2 by ring. rewrite (exp_plus (s * x)).
    apply Rmult_le_compat_l; [left; apply exp_pos | apply exp_ineq1_le]. }
  pose proof (Rmult_le_compat_l (1 - x) _ _ ltac:(lra) (Htangent 0)) as Hleft.
  pose proof (Rmult_le_compat_l x _ _ Hlow (Htangent s)). rewrite exp_0 in Hleft. lra.
Qed.

(* Hoeffding's lemma for a coin. With q the tilted mean, the difference of the two logarithms has
   the slope p + s/4 − q, whose own slope is (q − 1/2)². *)
Lemma coin_moment p s : in_unit p -> 1 + (exp s - 1) * p <= exp (s * p + s * s / 8).
Proof.
  intros [Hlow Hhigh].
  assert (Hpos : forall x, 0 < 1 + (exp x - 1) * p) by (intros x; pose proof (exp_pos x); nra).
  set (q x := exp x * p / (1 + (exp x - 1) * p)).
  assert (Hsign : forall x, 0 <= x * (p + x / 4 - q x)).
  { apply sign_of_rising with (fun x => (q x - 1 / 2)²); unfold q.
    - intros x. specialize (Hpos x). differentiate. unfold Rsqr. field. lra.
    - intros x. apply Rle_0_sqr.
    - rewrite exp_0. field. }
  apply least_at_zero with (f := fun x => x * p + x * x / 8 - ln (1 + (exp x - 1) * p)) (x := s)
    in Hsign.
  - rewrite exp_0, (Rminus_diag_eq 1 1 eq_refl), !Rmult_0_l, Rplus_0_r, ln_1 in Hsign.
    rewrite <- (exp_ln _ (Hpos s)). apply exp_rises. lra.
  - intros x. specialize (Hpos x). unfold q. differentiate. field. lra.
Qed.
