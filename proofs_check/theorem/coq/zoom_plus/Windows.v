(* Sums of samples over cells, and what the rule's confidence bounds promise. *)

From Bwmj Require Export Streams.

Definition past_it a α := if Rle_dec α a then 0 else 1.

(* The sum of a + b·x over some outcomes x; and over those of all cells, weighted by action. *)
Definition worth a b s := a * IZR (Samples_rounds s) + b * Samples_total s.
Definition mass weight a b :=
  Σ (fun cell => weight (right_end cell)
    * worth a b (make_Samples (Cell_rounds cell) (Cell_total cell))).

Lemma same_worth s s' : (forall a b, worth a b s = worth a b s') -> s = s'.
Proof.
  intros H. pose proof (H 1 0). specialize (H 0 1). destruct s, s'. unfold worth in *. simpl in *.
  f_equal; [apply eq_IZR|]; lra.
Qed.

Lemma window_worth K own others span a b : 0 <= span * width K ->
  worth a b (window K own others span) = worth a b own
    + mass (past_it (hi K)) a b others - mass (past_it (hi K + span * width K)) a b others.
Proof.
  intros Hreach. unfold mass, past_it, worth.
  induction others as [|cell others IH]; cbn [window Σ]; [lra|].
  repeat compare; cbn [Samples_rounds Samples_total] in *; push_IZR; lra.
Qed.

Lemma window_zero K own others : window K own others 0 = own.
Proof. induction others; cbn [window]; repeat compare; easy || lra. Qed.

Lemma tightened_mass weight a b cell more total L U others
    (own := make_Samples (Cell_rounds cell + more) (Cell_total cell + total)) :
  mass weight a b (tightened cell own L U :: others)
  = mass weight a b (cell :: others) + weight (right_end cell) * worth a b
    (make_Samples more total).
Proof. unfold mass, worth, right_end. simpl. push_IZR. ring. Qed.

Lemma taking_keeps_the_mass {p T η cells taken others} weight a b :
  takes p T η cells taken others ->
  mass weight a b (taken :: others) = mass weight a b cells.
Proof.
  unfold mass. intros (chosen & rest & <- & _ & [(_ & -> & ->) | (_ & -> & ->)]); [reflexivity|].
  cbn [Σ]. change (right_end (upper_half chosen)) with (right_end chosen). unfold worth. simpl. lra.
Qed.

Definition spans := [0; 2; 16].
Definition widest T := 3 / 2 * sqrt (top_level T) + 1 / 64.

Definition proper T s :=
  (1 <= Samples_rounds s <= T)%Z /\ 0 <= Samples_total s <= IZR (Samples_rounds s).

Lemma average_of_proper {T s} : proper T s -> in_unit (average s).
Proof. intros [[Hm%IZR_le _] Htotal]. split; [apply le_div | apply div_le]; lra. Qed.

Lemma levels_are_bounded T m : supported T -> (1 <= m)%Z ->
  least_level T (leading m) + slack <= level_of T (leading m) <= top_level T.
Proof.
  intros [HT HD]%horizon_and_scales [[Hlow%IZR_le _] _]%leading_is_close.
  unfold least_level, level_of, top_level. fold (scales T). set (M := IZR (leading m)) in *.
  split; [ring_simplify; apply Rmax_r|]. apply Rle_max_compat_l, ln_rises.
  split; [apply Rdiv_lt_0_compat; nra|]. apply le_div; [lra|].
  replace (_ * scales T) with (IZR T / M) by (field; lra). apply div_le; nra.
Qed.

(* q is within δ of a bound that m samples with the mean p allow, and is not far from p. *)
Lemma bound_is_earned {T δ m p q} : supported T -> δ ^ 2 * IZR T <= / 10 ^ 6 -> (1 <= m <= T)%Z ->
  0 <= p -> is_bound T δ m p q ->
  sqrt (IZR m) * (q - p) <= widest T / 2 /\ exists root, root <= q + δ /\
    (root < 1 -> p < root /\ least_level T (leading m) <= IZR (leading m) * kl p root).
Proof.
  intros HT Hδ [Hm HmT%IZR_le] Hp (_ & b & root & Hlevel%abs_le &
    (Hq & Hsafe & Hclose) & Hnear%abs_le).
  destruct (horizon_and_scales T HT), (levels_are_bounded T m HT Hm).
  destruct (leading_is_close m Hm) as [[Hlow%IZR_le _] Hninth%IZR_le]. push_IZR. apply IZR_le in Hm.
  split; [|exists root; split; [lra | intros []%Hsafe; split; nra]].
  pose proof (Rmax_l _ _ : 1 / 2 <= top_level T). unfold widest.
  pose proof (sqrt_pos (top_level T)). pose proof (sqrt_sqrt (top_level T) ltac:(lra)).
  pose proof (sqrt_pos (IZR m)). pose proof (sqrt_sqrt (IZR m) ltac:(lra)) as Hsquare.
  set (l := sqrt (top_level T)) in *. set (s := sqrt (IZR m)) in *.
  assert (s <= 10 ^ 9) by (apply Rsqr_incr_0_var; unfold Rsqr; lra).
  assert (s * δ <= / 1000) by (apply Rsqr_incr_0_var; unfold Rsqr;
    [clear - Hδ Hsquare HmT; nra | lra]).
  assert (s * (q - root) <= s * δ) by (apply Rmult_le_compat_l; lra).
  enough (s * (root - slack - p) <= 3 / 4 * l + 1 / 1000) by (unfold slack in *; lra).
  destruct (Rlt_dec p (root - slack)) as [Hfar|]; [specialize (Hclose Hfar) | nra].
  pose proof (pinsker p (root - slack) ltac:(lra) ltac:(unfold slack; lra)).
  set (d := root - slack - p) in *. pose proof (pow2_ge_0 d).
  assert (IZR (leading m) * (2 * d ^ 2) <= top_level T + slack) by nra.
  assert (s * s * d ^ 2 <= 9 / 8 * IZR (leading m) * d ^ 2) by nra.
  apply Rsqr_incr_0_var; unfold Rsqr, slack in *; lra.
Qed.
