(* Each function of rji_os/, against `Moves.v`. A lemma `f_spec` is the only one that unfolds `f`,
   so a change to a Python function breaks only its own lemma. *)

From Bwmj Require Export Moves BatchSize.

(** * find_jumps.py *)

Lemma is_narrow_spec K r : is_narrow K r = if Rle_dec (width K) r then true else false.
Proof. unfold is_narrow, width. repeat compare; lra || reflexivity. Qed.

Lemma action_spec call r : action call r = sampled_end r call.
Proof.
  unfold action, sampled_end. rewrite is_narrow_spec.
  destruct call as [K depth []]; simpl; compare; reflexivity.
Qed.

Lemma resume_spec δ r e call : resumes δ r e call (resume call e δ r).
Proof.
  destruct call as [[a b] depth stored]. unfold resume. rewrite is_narrow_spec. unfold width. simpl.
  destruct stored; repeat compare; constructor; lra.
Qed.

#[global] Opaque is_narrow action resume.

(** * optimistic_shrink.py *)

Section Shrink.
  Context (p : Payoff) (δ r best : R) (Hslope : 0 < Payoff_slope p).

  Lemma shrink_narrow_spec leaf : shrinkable leaf -> width (Leaf_interval leaf) <= r ->
    is_set (promising p δ r best leaf) (shrink_narrow leaf best p δ r).
  Proof.
    intros [Hordered _] Hnarrow. unfold shrink_narrow, promising, is_set. rewrite Payoff_call_spec.
    repeat compare; simpl; intuition lra.
  Qed.

  Lemma shrink_wide_spec leaf : shrinkable leaf -> r < width (Leaf_interval leaf) ->
    returns (shrink_wide leaf best p δ r) (is_set (promising p δ r best leaf)).
  Proof.
    destruct leaf as [[a b] e at_b]. intros [Hordered He] Hwide.
    unfold shrink_wide, promising, is_set, contains. simpl in *. rewrite !Payoff_call_spec.
    destruct Rle_dec; [lra|]. pose proof (fun a b H => line_falls p a b e Hslope H He) as Hfalls.
    unfold margin. repeat compare; simpl.
    - (* All of it. *) split; [lra|]. intros α. specialize (Hfalls α b). lra.
    - (* It is cut where the line meets what is needed. *)
      assert (0 < e) by (destruct He as [|<-]; lra). rewrite divide_spec by lra. simpl.
      eapply returns_bind; [apply Payoff_inverse_spec, Hslope|]. intros cut Hcut. simpl.
      assert (Hmeets : line p cut * e = best - margin δ r)
        by (rewrite Hcut; unfold margin; field; lra).
      unfold margin in Hmeets.
      assert (Hbefore : forall α, α <= cut <-> line p cut * e <= line p α * e).
      { intros α. assert (0 < Payoff_slope p * e) by nra. unfold line. split; nra. }
      pose proof (Hbefore a). pose proof (Hbefore b). split; [lra|].
      intros α. specialize (Hbefore α). lra.
    - (* None of it. *) intros α. specialize (Hfalls a α). lra.
  Qed.

  Lemma optimistic_shrink_spec leaf : shrinkable leaf ->
    returns (optimistic_shrink leaf best p δ r) (is_set (promising p δ r best leaf)).
  Proof.
    intros Hleaf. unfold optimistic_shrink. rewrite is_narrow_spec. compare.
    - apply shrink_narrow_spec; assumption.
    - eapply returns_bind; [apply shrink_wide_spec; [assumption | lra] | easy].
  Qed.
End Shrink.

#[global] Opaque shrink_narrow shrink_wide optimistic_shrink.

(** * epochs.py *)

Lemma begin_spec p T j K others :
  begin (epoch_at p T j) (K :: others) = Some (state_at p T (first_in j K others)).
Proof.
  unfold begin. rewrite stack_of_spec. reflexivity.
Qed.

Lemma start_spec p T : start p (1 / IZR T) = Some (state_at p T first_position).
Proof.
  unfold start, ONE. rewrite <- Δ_one. fold (epoch_at p T 1). rewrite begin_spec. reflexivity.
Qed.

Lemma following_spec p T j : following (epoch_at p T j) = epoch_at p T (j + 1).
Proof. unfold following, epoch_at. rewrite Δ_next. reflexivity. Qed.

Lemma improve_spec best leaf p : improve best leaf p = Rmax best (peak p leaf).
Proof.
  destruct leaf as [[a b] at_a at_b]. unfold improve, peak. rewrite !Payoff_call_spec. simpl.
  unfold Rmax. repeat (destruct Rle_dec; try lra).
Qed.

#[global] Opaque begin start following improve.

Lemma conclude_spec p T j leaves : 0 < Payoff_slope p -> Forall shrinkable leaves ->
  returns (conclude (epoch_at p T j) leaves) (concludes p (Δ j) (1 / IZR T) leaves).
Proof.
  intros Hslope Hleaves. unfold conclude, concludes, epoch_at.
  set (best := largest (map (peak p) leaves)). apply returns_bind with (eq best).
  { apply for_each_rule
      with (fun later so_far => 0 <= so_far /\ best = Rmax so_far (largest (map (peak p) later))).
    - unfold ZERO. rewrite Rmax_right by apply largest_nonnegative. split; [lra | reflexivity].
    - intros leaf later so_far [Hsign ->]. simpl. rewrite improve_spec.
      split; [apply Rmax_Rle; auto | apply Rmax_assoc].
    - intros so_far [Hsign ->]. apply Rmax_left, Hsign. }
  intros ? <-. clearbody best.
  apply returns_bind
    with (Forall2 (fun leaf => is_set (promising p (Δ j) (1 / IZR T) best leaf)) leaves).
  - induction Hleaves as [|leaf leaves Hleaf _ IH]; simpl; [constructor|].
    destruct (returns_value _ _ (optimistic_shrink_spec p (Δ j) (1 / IZR T) best Hslope _ Hleaf))
      as (kept & -> & Hkept).
    simpl. eapply returns_bind; [exact IH|]. constructor; assumption.
  - intros kept Hkept. exists kept. auto.
Qed.

#[global] Opaque conclude.

Lemma advance_spec p T c e : 0 < Payoff_slope p -> can_end p T c e ->
  returns (advance (state_at p T c) e) (fun '(state, s) =>
    exists c', state = state_at p T c' /\ moves p T c e s c').
Proof.
  intros Hslope Hcan. unfold advance. simpl.
  pose proof (resume_spec (Δ (number c)) (1 / IZR T) e (top c)) as Hresumes.
  pose proof (fun outcome H call calls => goes_on p T c e outcome call calls H) as Hgoes.
  destruct resume as [call | leaf | [lower upper]]; specialize (Hgoes _ Hresumes); simpl in *.
  - eexists. split; [|now apply (Hgoes call (below c))]. reflexivity.
  - destruct (below c) as [|next later] eqn:Hbelow; simpl.
    2: { eexists. split; [|now apply (Hgoes next later)]. reflexivity. }
    destruct (Hcan leaf Hresumes) as [Hleaves Hsurvives].
    rewrite (items_of_spec (leaf :: found c)). cbn [bind].
    eapply returns_bind; [apply conclude_spec; [exact Hslope | apply Forall_rev, Hleaves]|].
    intros result Hresult. specialize (Hsurvives result Hresult).
    destruct (EpochResult_survivors result) as [|K others] eqn:Hlive; [easy|].
    rewrite following_spec, begin_spec. eexists. split; [reflexivity|]. now apply ends_epoch.
  - eexists. split; [|now apply (Hgoes lower (upper :: below c))]. reflexivity.
Qed.

#[global] Opaque advance.

(** * learner.py *)

Lemma _waiting_spec p T c :
  _waiting T (state_at p T c) (batch_length T (number c)) = learner_at p T c.
Proof. unfold _waiting. rewrite action_spec. reflexivity. Qed.

#[global] Opaque _waiting.

Lemma rji_os_spec {L : Logarithm} p T : (1 <= T)%Z ->
  rji_os T p = Some (learner_at p T first_position).
Proof.
  intros HT. unfold rji_os. rewrite divide_spec by (apply IZR_nonzero; lia). cbn [bind].
  rewrite start_spec. cbn [bind]. rewrite batch_size_spec by easy. rewrite <- _waiting_spec.
  reflexivity.
Qed.

Lemma RjiOs_observe_spec {L : Logarithm} p T c total
  (e := total / IZR (batch_length T (number c))) :
  (1 <= T)%Z -> (1 <= number c)%Z -> 0 < Payoff_slope p -> can_end p T c e ->
  returns (RjiOs_observe (learner_at p T c) total) (fun '(next, s) =>
    exists c', next = learner_at p T c' /\ moves p T c e s c').
Proof.
  intros HT Hj Hslope Hcan. pose proof (batch_length_positive T (number c) HT).
  unfold RjiOs_observe. simpl.
  rewrite divide_spec by (apply IZR_nonzero; lia). cbn [bind].
  eapply returns_bind; [apply advance_spec; assumption|]. intros [state s] (c' & -> & Hmoves).
  assert (Hnumber : number c' = if Step_result s then (number c + 1)%Z else number c)
    by (destruct Hmoves; reflexivity).
  destruct (Step_result s); [rewrite batch_size_spec by (simpl; lia) | rewrite <- Hnumber];
    exists c'; (split; [apply _waiting_spec | exact Hmoves]).
Qed.

#[global] Opaque rji_os RjiOs_observe.
