(* An invariant that needs no clean event: intervals stay in [0, 1] and halve with depth, and no end
   has had more rounds than N, or than the t that have been played. *)

From Bwmj Require Export Statements BatchLength Survivors.

Record sane_call T j t c : Prop := {
  call_inside : inside (span c);
  call_depth : (depth c <= Z.log2_up T + 1)%Z;
  call_width : width (span c) <= 2 * Δ (depth c);
  call_rounds : forall e, (0 <= lacks T j c e /\ 0 <= rounds (tally_at c e) <= t)%Z;
  call_estimates : forall e, let (k, mean) := tally_at c e in 0 <= mean /\ (k = 0%Z -> mean = 0)
}.

Record sane T t s : Prop := {
  counts_positive : (1 <= epoch s /\ 0 <= finished s /\ 0 <= t)%Z;
  calls_sane : Forall (sane_call T (epoch s) t) (pending s);
  leaves_sane : Forall (sane_leaf (Δ (epoch s)) (1 / IZR T)) (leaves s);
  a_batch_fits : leaves s <> [] -> (batch_length T (epoch s) <= t)%Z
}.

Lemma resolution_positive T : (1 <= T)%Z -> 0 < 1 / IZR T.
Proof. intros HT. apply IZR_le in HT. apply Rdiv_lt_0_compat; lra. Qed.

Lemma deepest_is_narrow T : (1 <= T)%Z -> Δ (Z.log2_up T) <= 1 / IZR T.
Proof.
  intros HT.
  assert (Hcovers : (T <= 2 ^ Z.log2_up T)%Z) by (apply Z.log2_up_le_pow2; lia).
  apply IZR_le in Hcovers. rewrite Δ_power in Hcovers by apply Z.log2_up_nonneg.
  rewrite <- (Rinv_inv (Δ _)). unfold Rdiv. rewrite Rmult_1_l.
  apply Rinv_le_contravar; [apply IZR_lt; lia | exact Hcovers].
Qed.

(** * One more outcome at an end *)

Lemma sampled_span T j c e x : span (sampled T j c e x) = span c.
Proof. now destruct c as [? ? [] []], e. Qed.

Lemma sampled_depth T j c e x : depth (sampled T j c e x) = depth c.
Proof. now destruct c as [? ? [] []], e. Qed.

Lemma sampled_lacks T j c e x (c' := sampled T j c e x) :
  (lacks T j c' Left + lacks T j c' Right = lacks T j c Left + lacks T j c Right - 1)%Z.
Proof. destruct c as [? ? [] []], e; unfold lacks; simpl; lia. Qed.

Lemma end_in_unit c e : inside (span c) -> in_unit (end_of c e).
Proof. unfold inside, in_unit. destruct e; simpl; lra. Qed.

Section AnyFeedback.
  Context {p : Payoff} {T : Z} (HT : (1 <= T)%Z).
  Notation r := (1 / IZR T).

  Lemma fresh_sane j t k K : (0 <= t)%Z -> inside K -> (k <= Z.log2_up T + 1)%Z ->
    width K <= 2 * Δ k -> sane_call T j t (fresh k K).
  Proof.
    pose proof (batch_length_positive T j HT). constructor; auto; intros []; unfold lacks; simpl;
      try compare; lia || lra.
  Qed.

  Lemma still_sane j t c : sane_call T j t c -> sane_call T j (t + 1) c.
  Proof. intros [? ? ? Hrounds ?]. constructor; auto. intros e. specialize (Hrounds e). lia. Qed.

  Lemma sampled_sane j t c e x : 0 <= x -> (0 < lacks T j c e)%Z -> sane_call T j t c ->
    sane_call T j (t + 1) (sampled T j c e x).
  Proof.
    intros Hx Hlacks [Hinside Hdepth Hwidth Hrounds Hestimates].
    pose proof (IZR_le _ _ (batch_length_positive T j HT)).
    assert (0 <= x / IZR (batch_length T j)) by (apply le_div; lra).
    constructor; rewrite ?sampled_span, ?sampled_depth; auto; intros e';
      specialize (Hrounds e'); specialize (Hestimates e');
      destruct c as [? ? [] []], e, e'; unfold lacks in *; simpl in *; try (lia || assumption).
    all: split; [lra | lia].
  Qed.

  Lemma wide_call_is_shallow j t c : sane_call T j t c -> r < width (span c) ->
    (depth c <= Z.log2_up T)%Z.
  Proof.
    intros [_ _ Hwidth _ _] Hwide. apply Z.nlt_ge. intros Hdeep.
    pose proof (Δ_falls (Z.log2_up T + 1) (depth c) ltac:(lia)) as Hsmall.
    rewrite Δ_next in Hsmall. pose proof (deepest_is_narrow T HT). lra.
  Qed.

  Lemma continues_sanely j t c calls ls events : sane_call T j t c ->
    continues T j c calls ls events ->
    Forall (sane_call T j t) calls /\ Forall (sane_leaf (Δ j) r) ls /\
    (ls <> [] -> (batch_length T j <= t)%Z).
  Proof.
    intros Hc Hcontinues. pose proof (wide_call_is_shallow _ _ _ Hc) as Hshallow.
    pose proof Hc as [Hinside _ Hwidth Hrounds Hestimates]. pose proof (Hrounds Right).
    destruct Hcontinues as [| middle _ Hwide _ | Hfull Hflat]; [intuition easy + auto | |].
    - split; [|now split]. specialize (Hshallow Hwide). unfold inside, width in *.
      repeat apply Forall_cons; try apply Forall_nil; apply fresh_sane; try lia;
        unfold inside, width, middle; rewrite ?Δ_next; simpl; lra.
    - pose proof (Hfull Left) as Hleft. specialize (Hfull Right).
      pose proof (Hestimates Left) as Hlow. specialize (Hestimates Right).
      destruct c as [K k [a low] [b high]]. unfold lacks in *. simpl in *.
      split; [easy|]. split; [|lia]. constructor; [|easy]. constructor; simpl; try tauto; [|lra].
      intros Hnarrow. apply Hlow. destruct Rle_dec; [lia | easy].
  Qed.

  Lemma chosen_sane t s c e x s' : sane T t s -> round T s c e x s' -> sane_call T (epoch s) t c.
  Proof.
    intros [_ Hcalls _ _] [? ? ? ? ? ? ? Hpending]. rewrite Hpending in Hcalls.
    exact (Forall_inv Hcalls).
  Qed.

  Lemma round_sanely t s c e x s' : 0 <= x -> sane T t s -> round T s c e x s' -> sane T (t + 1) s'.
  Proof.
    intros Hx [Hcounts Hcalls Hleaves Hfits]
      [others new_calls new_leaves searched calls c' ? Hpending Hlacks Hcontinues Horder].
    rewrite Hpending in Hcalls. inversion_clear Hcalls as [|? ? Hc Hothers].
    apply (continues_sanely _ (t + 1)) in Hcontinues as (Hnew & Hnew_leaves & Hnew_fits);
      [|apply sampled_sane; assumption].
    pose proof (size_nonnegative searched). constructor; cbn [epoch pending finished leaves].
    - lia.
    - rewrite Horder. apply Forall_app. split; [exact Hnew|].
      revert Hothers. apply Forall_impl, still_sane.
    - apply Forall_app. auto.
    - destruct (leaves s); [exact Hnew_fits | intros _; specialize (Hfits ltac:(easy)); lia].
  Qed.

  Lemma opening_sane j t live events : (1 <= j)%Z -> (0 <= t)%Z -> Forall inside live ->
    sane T t (opening j live events).
  Proof.
    intros Hj Ht Hlive. constructor; cbn; try easy. apply Forall_map. revert Hlive.
    apply Forall_impl. intros K HK. pose proof (Z.log2_up_nonneg T).
    apply fresh_sane; auto; [lia|]. rewrite Δ_one. unfold inside, width in *. lra.
  Qed.

  Lemma start_sane : sane T 0 (opening 1 [make_Interval 0 1] []).
  Proof. apply opening_sane; try lia. constructor; [unfold inside; simpl; lra | auto]. Qed.

  Lemma settles_sanely t s s' : sane T t s -> settles p T s s' -> sane T t s'.
  Proof.
    intros Hs [_ | result _ (kept & Hkept & ->)]; [exact Hs|]. destruct Hs as [? _ Hleaves _].
    apply opening_sane; try lia. rewrite Forall_forall in *. intros K HK.
    destruct (survivor_origin Hkept K HK) as (leaf & [Hinside]%Hleaves & Hwithin%survivor_within).
    unfold inside in *. lra.
  Qed.

  Context {A : learner} (HA : follows p T A).

  Lemma always_sane past : Forall in_unit past -> sane T (size past) (state_after A past).
  Proof.
    induction 1 as [|x past Hx Hpast IH]; [rewrite (proj1 HA); apply start_sane|].
    destruct (proj2 HA past x Hpast Hx) as (s & Hround & Hsettles). rewrite size_cons.
    exact (settles_sanely _ _ _ (round_sanely _ _ _ _ _ _ (proj1 Hx) IH Hround) Hsettles).
  Qed.

  Lemma some_round past : Forall in_unit past ->
    exists s, round T (state_after A past) (next_call A past) (next_end A past) 0 s.
  Proof. intros Hpast. destruct (proj2 HA past 0 Hpast) as (s & ? & _); [split; lra | eauto]. Qed.

  Lemma policy_in_unit past : Forall in_unit past -> in_unit (policy_of A past).
  Proof.
    intros Hpast. destruct (some_round past Hpast) as [s Hround].
    apply end_in_unit, (chosen_sane _ _ _ _ _ _ (always_sane past Hpast) Hround).
  Qed.
End AnyFeedback.
