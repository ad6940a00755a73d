(* A count, rounded down to its four leading bits, and the level of a bound on so many samples. *)

From Bwmj Require Export Divergence.

Lemma grain_fits m :
  (0 <= m -> 1 <= grain m /\ m < 16 * grain m /\ (grain m = 1 \/ 8 * grain m <= m))%Z.
Proof.
  intros Hm. destruct (Z.eq_dec m 0) as [-> | Hpositive]; [cbv; intuition easy|].
  pose proof (Z.log2_spec m ltac:(lia)) as Hlog. unfold grain.
  destruct (Z.max_spec 0 (Z.log2 m - 3)) as [[Hlarge ->] | [Hsmall ->]].
  - set (d := (Z.log2 m - 3)%Z) in *. replace (Z.log2 m) with (d + 3)%Z in Hlog by lia.
    rewrite Z.pow_succ_r, Z.pow_add_r in Hlog by lia. lia.
  - pose proof (Z.pow_le_mono_r 2 (Z.succ (Z.log2 m)) 4). lia.
Qed.

Lemma leading_is_close m : (1 <= m -> 1 <= leading m <= m /\ 8 * m <= 9 * leading m)%Z.
Proof.
  intros Hm. pose proof (grain_fits m). unfold leading. set (g := grain m) in *.
  pose proof (Z.div_mod m g). pose proof (Z.mod_pos_bound m g).
  destruct (Z.eq_dec g 1); [nia|]. assert (8 <= m / g)%Z by nia. nia.
Qed.

(* So there are few rounded counts. *)
Lemma leading_steps m :
  (0 <= m -> leading (m + 1) = leading m \/ 16 * leading m <= 15 * leading (m + 1))%Z.
Proof.
  intros Hm. pose proof (grain_fits m Hm). pose proof (grain_fits (m + 1)).
  assert (Hgrains : (grain (m + 1) = grain m \/ 2 * grain m <= grain (m + 1))%Z).
  { pose proof (Z.log2_le_mono m (m + 1)). unfold grain. rewrite <- Z.pow_succ_r by lia.
    destruct (Z.eq_dec (Z.max 0 (Z.log2 (m + 1) - 3)) (Z.max 0 (Z.log2 m - 3))) as [-> | ?];
      [auto | right; apply Z.pow_le_mono_r; lia]. }
  unfold leading. set (g := grain m) in *. set (g' := grain (m + 1)) in *.
  assert (0 <= m / g < 16)%Z by (split; [apply Z.div_pos | apply Z.div_lt_upper_bound]; lia).
  destruct Hgrains as [-> | Hdouble].
  - pose proof (Z.div_le_mono m (m + 1) g).
    destruct (Z.eq_dec ((m + 1) / g) (m / g)) as [-> | ?]; [auto | right].
    assert (16 * (m / g) <= 15 * ((m + 1) / g))%Z by lia. nia.
  - right. assert (8 <= (m + 1) / g')%Z by (apply Z.div_le_lower_bound; lia). nia.
Qed.

Definition scales T := IZR (Z.log2_up T).
Definition least_level T M := ln (IZR T / (IZR M * scales T)) - slack.
Definition top_level T := Rmax (1 / 2) (ln (IZR T / scales T)).

Lemma horizon_and_scales T : supported T -> 2 <= IZR T <= 10 ^ 18 /\ 1 <= scales T <= 60.
Proof.
  intros [Hlow Hhigh]. pose proof (Z.log2_up_le_mono _ _ Hlow). split.
  - apply IZR_le in Hlow, Hhigh. change (10 ^ 18)%Z with 1000000000000000000%Z in Hhigh. lra.
  - split; apply IZR_le; [assumption | exact (Z.log2_up_le_mono _ _ Hhigh)].
Qed.
