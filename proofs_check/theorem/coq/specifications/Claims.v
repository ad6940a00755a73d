(* Each predicate of lemmas/claims.py is the inequality of its lemma. *)

From Bwmj Require Import RegretBound.

Section Factors.
  Context (batch ρ shortfall G : R).
  Notation f := (claims.make_Factors batch ρ shortfall G).

  Lemma claims_clean_event_spec e m δ : claims.clean_event e m δ f = (Rabs (e - m), ρ * δ).
  Proof. unfold claims.clean_event, claims.clean_radius. simpl. f_equal; lra. Qed.

  Lemma claims_leaf_is_flat_spec K m m' δ r : claims.leaf_is_flat K m m' δ r f
    = if Rle_dec (width K) r then None else Some (m' - m, (1 + 2 * ρ) * δ).
  Proof.
    unfold claims.leaf_is_flat, width. cbn [claims.Factors_radius]. rewrite Rmult_comm.
    repeat compare; reflexivity || lra.
  Qed.

  Lemma claims_optimum_estimate_spec best optimum δ r :
    claims.optimum_estimate best optimum δ r f = (optimum - shortfall * δ - r, best).
  Proof. unfold claims.optimum_estimate. simpl. f_equal; lra. Qed.

  Lemma claims_side_condition_spec δ r :
    claims.side_condition δ r f = true <-> r <= (shortfall - ρ) * δ.
  Proof. unfold claims.side_condition. simpl. compare; split; easy || lra. Qed.

  Lemma claims_survivors_near_optimal_spec gap δ r :
    claims.survivors_near_optimal gap δ r f = (gap, G * δ + 2 * r).
  Proof. unfold claims.survivors_near_optimal. simpl. f_equal; lra. Qed.

  Lemma claims_play_gap_spec gap δ r : claims.play_gap gap δ r f = (gap, 2 * G * δ + 2 * r).
  Proof. unfold claims.play_gap. simpl. f_equal; lra. Qed.
End Factors.

Lemma claims_no_needless_split_spec m m' is_split : claims.no_needless_split m m' is_split
  = if Req_EM_T m m' then Some (if is_split then 2 else 0, 0) else None.
Proof. unfold claims.no_needless_split. now destruct Req_EM_T, is_split; compare. Qed.

Lemma claims_depth_bound_spec k D : claims.depth_bound k D = (IZR k, IZR (D + 1)).
Proof. reflexivity. Qed.

Lemma claims_optimum_survives_spec K K' :
  claims.optimum_survives K K' = (Rmax (lo K' - lo K) (hi K - hi K'), 0).
Proof. reflexivity. Qed.

Lemma claims_playable_spec K r :
  claims.playable K r = if Rle_dec (width K) r then make_Interval (hi K) (hi K) else K.
Proof. unfold claims.playable, width. repeat compare; reflexivity || lra. Qed.

Lemma claims_call_count_spec k j pieces D : claims.call_count k j pieces D
  = if (D <? 1)%Z then None else Some (IZR k, IZR ((j + 2) * pieces * D)).
Proof. reflexivity. Qed.

Lemma claims_live_count_spec k j pieces D : claims.live_count k j pieces D
  = if (D <? 1)%Z then None else Some (IZR k, IZR (j * pieces * D)).
Proof. reflexivity. Qed.

Theorem claims_are_the_lemmas_holds : claims_are_the_lemmas.
Proof.
  red. intros. subst f. repeat apply conj;
    auto using claims_clean_event_spec, claims_leaf_is_flat_spec, claims_no_needless_split_spec,
      claims_depth_bound_spec, claims_optimum_survives_spec, claims_optimum_estimate_spec,
      claims_playable_spec, claims_survivors_near_optimal_spec, claims_call_count_spec,
      claims_live_count_spec, claims_play_gap_spec;
    apply claims_side_condition_spec.
Qed.

Theorem claimed_bound_is_the_least_holds : claimed_bound_is_the_least.
Proof.
  intros L T pieces HT Hpieces. split; [apply halvings_spec, HT|].
  now apply paper_bound_spec.
Qed.
