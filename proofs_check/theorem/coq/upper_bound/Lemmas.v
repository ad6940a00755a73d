(* The paper's lemmas, read off those of the family. *)

From Bwmj Require Import CleanRuns Paper.

Theorem optimum_exists_holds : optimum_exists.
Proof. intros P HP. split; [apply (some_action_is_optimal HP) | apply (u_le_OPT HP)]. Qed.

Theorem depth_bound_holds : depth_bound.
Proof.
  intros P T A past c (_ & HT & HA%(follows_is_obeys HT) & Hpast) Hc.
  destruct (always_sane (paper_is_allowed HT) HA past Hpast) as [_ Hcalls _ _ _].
  rewrite Forall_forall in Hcalls. destruct (Hcalls c Hc) as [_ Hdepth _ _ _].
  unfold deepest in Hdepth. simpl in Hdepth. lia.
Qed.

Lemma few_in_the_paper P T count k : valid P -> (2 <= T)%Z -> (1 <= k)%Z ->
  IZR count <= 1 + IZR k * all_room (exactly paper T) P -> (count <= (k + 1) * n P * Z.log2_up T)%Z.
Proof.
  intros HP HT Hk Hfew. pose proof (Z.log2_up_pos T). pose proof (n_positive HP).
  pose proof (room_is_small HP (paper_is_allowed (T := T) ltac:(lia)) paper_is_covered k Hk)
    as Hsmall.
  pose proof (le_IZR _ _ (Rle_trans _ _ _ Hfew Hsmall)) as Hcount.
  cbn [horizon roughness exactly] in Hcount.
  replace (levels T + 2 * 0)%Z with (Z.log2_up T) in Hcount by (unfold levels; lia). nia.
Qed.

Theorem call_count_holds : call_count.
Proof.
  intros P T A past [Hfamily Hstayed]%reached_is_stayed HT.
  destruct (family_lemmas_holds _ _ _ _ Hfamily Hstayed) as (_ & _ & Hfew & _).
  destruct Hfamily as (HP & _ & HQ & HA),
    (counts_positive _ _ _ (always_sane HQ HA _ (proj1 Hstayed))).
  rewrite <- plus_IZR in Hfew. apply few_in_the_paper in Hfew; auto; cbv zeta; lia.
Qed.

Theorem play_gap_holds : play_gap.
Proof.
  intros P T A past [Hfamily Hstayed]%reached_is_stayed.
  destruct (family_lemmas_holds _ _ _ _ Hfamily Hstayed) as (_ & _ & _ & Hnear).
  unfold tick in Hnear. cbn [tuning horizon exactly] in Hnear.
  rewrite (proj2 paper_factors) in Hnear.
  pose proof (Δ_pos (epoch (state_after A past))). lra.
Qed.

Lemma happened_rightly P T j what : happened P T j what ->
  valid P /\ (1 <= T)%Z /\ is_right (exactly paper T) P (j, what).
Proof.
  intros (A & past & Hreached & Hin). do 2 (split; [apply Hreached|]).
  apply reached_is_stayed in Hreached as [Hfamily Hstayed]. revert Hin.
  apply Forall_forall, (family_lemmas_holds _ _ _ _ Hfamily Hstayed).
Qed.

Theorem leaf_is_flat_holds : leaf_is_flat.
Proof.
  intros P T j K (HP & _ & Hinside & Hflat)%happened_rightly. cbn [narrow tuning exactly] in Hflat.
  rewrite (proj1 paper_factors) in Hflat. destruct Rle_dec; [auto | right]. intros α β Hα Hβ.
  pose proof (means_rise P HP α (hi K)). pose proof (means_rise P HP (lo K) β).
  specialize (Hflat eq_refl). unfold contains in *. lra.
Qed.

Theorem no_needless_split_holds : no_needless_split.
Proof. intros P T j K [] (_ & _ & Hrise)%happened_rightly Hequal; [cbn in Hrise; lra | easy]. Qed.

Theorem optimum_survives_holds : optimum_survives.
Proof. intros P T j result α (_ & _ & Hright)%happened_rightly. apply Hright. Qed.

Theorem sharper_lemmas_holds : sharper_lemmas.
Proof.
  intros P T j result (_ & _ & _ & _ & Hhigh & _ & Hnear & _)%happened_rightly.
  unfold can_play, tick in *. cbn [narrow tuning horizon exactly] in *.
  destruct paper_factors as [Hradius Hgap]. rewrite Hradius in Hhigh. rewrite Hgap in Hnear.
  split; [lra|]. intros K α HK Hα Hplayable.
  enough (Hcan : contains K α /\ _) by (specialize (Hnear K α HK Hcan); lra).
  split; [exact Hα|]. compare; [lra | easy].
Qed.

Theorem optimum_estimate_holds : optimum_estimate.
Proof.
  intros P T j result Hhappened. destruct (sharper_lemmas_holds _ _ _ _ Hhappened) as [Hhigh _].
  apply happened_rightly in Hhappened as (_ & HT%resolution_positive & _). pose proof (Δ_pos j).
  lra.
Qed.

Theorem survivors_near_optimal_holds : survivors_near_optimal.
Proof.
  intros P T j result K α Hhappened HK Hα Hplayable. pose proof (Δ_pos j).
  pose proof (proj2 (sharper_lemmas_holds _ _ _ _ Hhappened) K α HK Hα Hplayable).
  apply happened_rightly in Hhappened as (_ & _ & _ & Hside & _).
  change (1 / IZR T <= Δ j) in Hside. lra.
Qed.

Theorem live_count_holds : live_count.
Proof.
  intros P T j result (HP & _ & Hj & _ & _ & _ & _ & Hfew)%happened_rightly HT.
  now apply few_in_the_paper.
Qed.
