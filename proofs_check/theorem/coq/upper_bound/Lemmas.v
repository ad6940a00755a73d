(* The named lemmas, read off the invariants. *)

From Bwmj Require Import CleanRuns.

Theorem optimum_exists_holds : optimum_exists.
Proof. intros P HP. split; [apply (some_action_is_optimal HP) | apply (u_le_OPT HP)]. Qed.

Theorem depth_bound_holds : depth_bound.
Proof.
  intros P T A past c (_ & HT & HA & Hpast) Hc.
  eapply call_depth, Forall_forall, Hc. apply (always_sane HT HA past Hpast).
Qed.

Lemma levels_are_halvings T : (2 <= T)%Z -> levels T = Z.log2_up T /\ (1 <= Z.log2_up T)%Z.
Proof. intros HT. pose proof (Z.log2_up_pos T). unfold levels. lia. Qed.

Theorem call_count_holds : call_count.
Proof.
  intros P T A past Hreached [Hlevels ?]%levels_are_halvings.
  pose proof Hreached as ((HP & HT & HA & Hpast) & _). pose proof (n_positive HP).
  pose proof (few_calls HP HT _ _ (always_sane HT HA _ Hpast) (always_clean HP HT HA _ Hreached)).
  cbv zeta. rewrite Hlevels in *. nia.
Qed.

Theorem play_gap_holds : play_gap.
Proof.
  intros P T A past Hreached. pose proof Hreached as ((HP & HT & HA & _) & _).
  pose proof (play_is_near HP HT HA _ Hreached). unfold gap in *. lra.
Qed.

Lemma happened_rightly P T j what : happened P T j what ->
  valid P /\ (1 <= T)%Z /\ is_right (P := P) (T := T) (j, what).
Proof.
  intros (A & past & Hreached & Hin). pose proof Hreached as ((HP & HT & HA & _) & _).
  do 2 (split; [assumption|]). revert Hin. apply Forall_forall, (always_clean HP HT HA _ Hreached).
Qed.

Theorem leaf_is_flat_holds : leaf_is_flat.
Proof.
  intros P T j K (HP & _ & Hinside & Hflat)%happened_rightly.
  destruct (Rle_dec (width K) (1 / IZR T)); [auto | right]. intros α β Hα Hβ.
  pose proof (means_rise P HP α (hi K)). pose proof (means_rise P HP (lo K) β).
  unfold inside, contains in *. lra.
Qed.

Theorem no_needless_split_holds : no_needless_split.
Proof. intros P T j K [] (_ & _ & Hrise)%happened_rightly Hequal; [cbn in Hrise; lra | easy]. Qed.

Theorem optimum_survives_holds : optimum_survives.
Proof.
  intros P T j result α (_ & _ & _ & _ & [ls Hclean] & _)%happened_rightly Hα Hoptimal.
  exact (optimal_survive _ _ _ _ _ Hclean α (conj Hα Hoptimal)).
Qed.

Theorem optimum_estimate_holds : optimum_estimate.
Proof.
  intros P T j result (_ & HT & _ & _ & [ls [Hhigh]] & _)%happened_rightly.
  pose proof (resolution_positive T HT). lra.
Qed.

Theorem survivors_near_optimal_holds : survivors_near_optimal.
Proof.
  intros P T j result K α (_ & _ & _ & Hside & [ls Hclean] & _)%happened_rightly HK Hα Hplayable.
  pose proof (survivors_are_near _ _ _ _ _ Hclean K α HK) as Hnear. unfold can_play, gap in Hnear.
  specialize (Hnear ltac:(split; [exact Hα | lra])). lra.
Qed.

Theorem live_count_holds : live_count.
Proof.
  intros P T j result (HP & HT & Hj & _ & _ & Hfew)%happened_rightly
    [Hlevels ?]%levels_are_halvings.
  pose proof (le_IZR _ _ (Rle_trans _ _ _ Hfew (room_is_small HP HT j Hj))).
  pose proof (n_positive HP). rewrite Hlevels in *. nia.
Qed.
