(* What follows from `valid`: rewards lie in [0, 1], an optimum exists, and jumps can be counted. *)

From Bwmj Require Export Laws.

Definition gap P α := OPT P - u P α.
Definition optimal P α := in_unit α /\ u P α = OPT P.
Definition inside K := 0 <= lo K <= hi K /\ hi K <= 1.

(* The number of pieces that start in (lo K, hi K]. *)
Definition rank P α := Σ (fun s => if Rle_dec s α then 1 else 0) (starts P).
Definition jumps P K := rank P (hi K) - rank P (lo K).

Lemma rank_rises P α β : α <= β -> rank P α <= rank P β.
Proof. intros H. apply Σ_le. intros s _. repeat compare; lra. Qed.

Lemma rank_counts P α s β : In s (starts P) -> α < s <= β -> rank P α + 1 <= rank P β.
Proof.
  intros Hs Hbetween. unfold rank. apply in_split in Hs as (before & later & ->).
  assert (Hrest : forall xs, Σ (fun s => if Rle_dec s α then 1 else 0) xs
                             <= Σ (fun s => if Rle_dec s β then 1 else 0) xs).
  { intros xs. apply Σ_le. intros. repeat compare; lra. }
  rewrite !Σ_app. simpl. pose proof (Hrest before). pose proof (Hrest later). repeat compare; lra.
Qed.

Lemma jumps_nonnegative P K : inside K -> 0 <= jumps P K.
Proof. intros HK. pose proof (rank_rises P (lo K) (hi K)). unfold jumps, inside in *. lra. Qed.

Lemma falling_slope p : falls p -> 0 < Payoff_slope p <= 1.
Proof. unfold falls, line. lra. Qed.

Lemma falling_line p α : falls p -> in_unit α -> in_unit (line p α).
Proof. unfold falls, in_unit, line. nra. Qed.

Section Valid.
  Context {P : instance} (HP : valid P).

  Lemma slope_in_unit : 0 < Payoff_slope (payoff P) <= 1.
  Proof. apply falling_slope, HP. Qed.

  Lemma line_in_unit α : in_unit α -> in_unit (line (payoff P) α).
  Proof. apply falling_line, HP. Qed.

  Lemma μ_in_unit α : in_unit α -> in_unit (μ P α).
  Proof. apply HP. Qed.

  Lemma u_in_unit α : in_unit α -> in_unit (u P α).
  Proof.
    intros Hα. pose proof (line_in_unit α Hα). pose proof (μ_in_unit α Hα).
    unfold u, in_unit in *. nra.
  Qed.

  Lemma start_in_unit s : In s (starts P) -> in_unit s.
  Proof. apply Forall_forall, HP. Qed.

  (* The reward falls within a piece. *)
  Lemma u_le_OPT α : in_unit α -> u P α <= OPT P.
  Proof.
    intros Hα. destruct (means_are_steps P HP α Hα) as (s & Hs & Hbefore & Hmean).
    apply Rle_trans with (u P s); [|apply largest_bounds, Hs]. unfold u. rewrite Hmean.
    apply line_falls; [apply slope_in_unit | exact Hbefore | apply μ_in_unit, Hα].
  Qed.

  Lemma first_start : exists s, In s (starts P) /\ s <= 0.
  Proof. destruct (means_are_steps P HP 0) as (s & ? & ? & _); [split; lra | eauto]. Qed.

  Lemma some_action_is_optimal : exists α, optimal P α.
  Proof.
    destruct (largest_attained (u P) (starts P)) as (s & Hs & Hbest).
    - destruct first_start as (s & Hs & _), (starts P); easy.
    - intros s Hs. apply u_in_unit, start_in_unit, Hs.
    - exists s. split; [apply start_in_unit, Hs | exact Hbest].
  Qed.

  Lemma gap_in_unit α : in_unit α -> in_unit (gap P α).
  Proof.
    intros Hα. destruct some_action_is_optimal as (best & Hbest & Hvalue).
    pose proof (u_in_unit α Hα). pose proof (u_in_unit best Hbest). pose proof (u_le_OPT α Hα).
    unfold gap, in_unit in *. lra.
  Qed.

  Lemma n_positive : (1 <= n P)%Z.
  Proof.
    destruct first_start as (s & Hs & _). unfold n, size. destruct (starts P); [easy | simpl; lia].
  Qed.

  Lemma all_jumps : jumps P (make_Interval 0 1) <= IZR (n P) - 1.
  Proof.
    destruct first_start as (s & Hs & Hzero). pose proof (rank_counts P (s - 1) s 0 Hs).
    assert (0 <= rank P (s - 1)) by (apply Σ_nonnegative; intros; compare; lra).
    assert (rank P 1 <= Σ (fun _ => 1) (starts P)) by (apply Σ_le; intros; compare; lra).
    rewrite Σ_const in *. unfold jumps, n. simpl. lra.
  Qed.

  Lemma different_means_need_a_jump K : inside K -> μ P (lo K) < μ P (hi K) -> 1 <= jumps P K.
  Proof.
    unfold inside, jumps. intros HK Hmeans.
    destruct (means_are_steps P HP (hi K)) as (s & Hs & Hbefore & Hmean); [split; lra|].
    pose proof (start_in_unit s Hs) as [? ?]. pose proof (means_rise P HP s (lo K)).
    pose proof (rank_counts P (lo K) s (hi K) Hs). lra.
  Qed.
End Valid.
