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
  Context (k : Tuning) (p : Payoff) (T j : Z) (best : R) (Hslope : 0 < Payoff_slope p).
  Notation Q := (exactly k T).

  Lemma shrink_narrow_spec leaf : shrinkable leaf -> width (Leaf_interval leaf) <= 1 / IZR T ->
    shrinks Q p j best leaf (shrink_narrow leaf best p (Δ j) (1 / IZR T) k).
  Proof.
    intros [Hordered _] Hnarrow. unfold shrink_narrow, shrinks, hope, tick.
    rewrite Payoff_call_spec.
    simpl. repeat compare; try lra; split; try easy; [eauto | | intros; lra].
    intros ? [= <-]. repeat split; intros; lra.
  Qed.

  Lemma shrink_wide_spec leaf : shrinkable leaf -> 1 / IZR T < width (Leaf_interval leaf) ->
    returns (shrink_wide leaf best p (Δ j) (1 / IZR T) k) (shrinks Q p j best leaf).
  Proof.
    destruct leaf as [[a b] e at_b]. intros [Hordered He] Hwide.
    unfold shrink_wide, shrinks, hope, tick, contains. simpl in *. rewrite !Payoff_call_spec.
    destruct Rle_dec; [lra|]. pose proof (fun a b H => line_falls p a b e Hslope H He) as Hfalls.
    set (needed := best - _ - _). repeat compare; simpl.
    - (* All of it. *) split; [eauto|]. intros ? [= <-]. simpl. split; [lra|]. split; [easy|].
      intros α. specialize (Hfalls α b). unfold needed in *. lra.
    - (* It is cut where the line meets what is needed. *)
      assert (0 < e) by (destruct He as [|<-]; lra). rewrite divide_spec by lra. simpl.
      eapply returns_bind; [apply Payoff_inverse_spec, Hslope|]. intros cut Hcut. simpl.
      assert (Hmeets : line p cut * e = needed) by (rewrite Hcut; field; lra).
      assert (Hbefore : forall α, α <= cut <-> line p cut * e <= line p α * e).
      { intros α. assert (0 < Payoff_slope p * e) by nra. unfold line. split; nra. }
      pose proof (Hbefore a). pose proof (Hbefore b). clear Hcut. unfold needed in *. split.
      + intros α Hα Hhope. specialize (Hbefore α). eexists. split; [reflexivity | simpl; lra].
      + intros ? [= <-]. simpl. split; [lra|]. split; [easy|]. intros α. specialize (Hbefore α).
        lra.
    - (* None of it. *) split; [|easy]. intros α. specialize (Hfalls a α). unfold needed in *. lra.
  Qed.

  Lemma optimistic_shrink_spec leaf : shrinkable leaf ->
    returns (optimistic_shrink leaf best p (Δ j) (1 / IZR T) k) (shrinks Q p j best leaf).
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

Lemma conclude_spec k p T j leaves : 0 < Payoff_slope p -> Forall shrinkable leaves ->
  returns (conclude (epoch_at p T j) leaves k) (sums_up (exactly k T) p j leaves).
Proof.
  intros Hslope Hleaves. unfold conclude, sums_up, epoch_at.
  set (best := largest (map (peak p) leaves)). apply returns_bind with (eq best).
  { apply for_each_rule
      with (fun later so_far => 0 <= so_far /\ best = Rmax so_far (largest (map (peak p) later))).
    - unfold ZERO. rewrite Rmax_right by apply largest_nonnegative. split; [lra | reflexivity].
    - intros leaf later so_far [Hsign ->]. simpl. rewrite improve_spec.
      split; [apply Rmax_Rle; auto | apply Rmax_assoc].
    - intros so_far [Hsign ->]. apply Rmax_left, Hsign. }
  intros ? <-. clearbody best.
  apply returns_bind with (Forall2 (shrinks (exactly k T) p j best) leaves).
  - induction Hleaves as [|leaf leaves Hleaf _ IH]; simpl; [constructor|].
    destruct (returns_value _ _ (optimistic_shrink_spec k p T j best Hslope _ Hleaf))
      as (kept & -> & Hkept).
    simpl. eapply returns_bind; [exact IH|]. constructor; assumption.
  - intros kept Hkept. exists kept. auto.
Qed.

#[global] Opaque conclude.

Lemma advance_spec k p T c e : 0 < Payoff_slope p -> can_end k p T c e ->
  returns (advance (state_at p T c) e k) (fun '(state, s) =>
    exists c', state = state_at p T c' /\ moves k p T c e s c').
Proof.
  intros Hslope Hcan. unfold advance. simpl.
  pose proof (resume_spec (Δ (number c)) (1 / IZR T) e (top c)) as Hresumes.
  pose proof (fun outcome H call calls => goes_on k p T c e outcome call calls H) as Hgoes.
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

(** * sharing.py *)

Lemma remember_spec known new passed : returns (remember (stacked known) new passed) (fun kept =>
  exists some, Some kept = stacked some /\ incl some (new :: known)).
Proof.
  unfold remember. rewrite items_of_spec. cbn [bind]. rewrite stack_of_spec.
  eexists (new :: _). split; [reflexivity|]. intros x [<- | (y & Hy & Hx)%in_flat_map]; [now left|].
  destruct Real.leb; [destruct Hx as [<- | []]; now right | easy].
Qed.

Lemma look_up_spec p T c known : returns (look_up (stacked known) (state_at p T c)) (fun found =>
  forall v, found = Some v -> In (make_Known (sampled_end (1 / IZR T) (top c)) v) known).
Proof.
  unfold look_up. rewrite items_of_spec, action_spec. cbn [bind].
  destruct (flat_map _ known) as [|v others] eqn:Hfound; [easy|]. intros ? [= <-].
  pose proof (in_eq v others) as Hin. rewrite <- Hfound in Hin.
  apply in_flat_map in Hin as ([α e] & Hin & Hv). revert Hv. simpl.
  compare; [intros [<- | []]; now subst α | easy].
Qed.

#[global] Opaque remember look_up.

(* `I` holds of the steps so far, latest first, and of the position that they lead to. *)
Lemma reuse_spec k p T c known B (I : list Step -> position -> Prop) :
  0 < Payoff_slope p -> I [] c ->
  (forall steps c' v, I steps c' -> number c' = number c ->
     In (make_Known (sampled_end (1 / IZR T) (top c')) v) known ->
     (can_end k p T c' v /\ (Call_depth (top c') < B)%Z) /\
     forall s c'', moves k p T c' v s c'' -> I (s :: steps) c'') ->
  returns (reuse (state_at p T c) (stacked known) k) (fun '(state, steps) =>
    exists c', state = state_at p T c' /\ I (rev steps) c').
Proof.
  intros Hslope Hfirst Hnext. unfold reuse. eapply returns_bind; [apply look_up_spec|].
  intros first Hknown. apply returns_bind with (fun '(state, steps, _) =>
    exists c', state = state_at p T c' /\ I (rev steps) c'); [|now intros [[]]].
  apply while_rule with (k := S (effort_left B c)) (invariant := fun m '(state, steps, found) =>
    exists c', state = state_at p T c' /\ I (rev steps) c' /\ forall v, found = Some v ->
      (effort_left B c' < m)%nat /\ number c' = number c /\
      In (make_Known (sampled_end (1 / IZR T) (top c')) v) known); [eauto 8|].
  intros m [[state steps] [v|]] (c' & -> & HI & Hfound); [|simpl; eauto].
  destruct (Hfound v eq_refl) as (Heffort & Hsame & Hin), (Hnext _ _ _ HI Hsame Hin)
    as [[Hcan Hdepth] Hkeeps].
  eapply returns_bind; [apply advance_spec; assumption|]. intros [state s] (c'' & -> & Hmoves).
  pose proof (moves_number Hmoves) as Hnumber. pose proof (moves_take_effort B Hmoves) as Hless.
  apply Hkeeps in Hmoves. rewrite <- rev_unit in Hmoves. destruct (Step_result s).
  - exists O. split; [lia|]. now exists c''.
  - eapply returns_bind; [apply look_up_spec|]. intros next Hlooked. exists (effort_left B c').
    split; [exact Heffort|]. exists c''. repeat split; auto. congruence.
Qed.

#[global] Opaque reuse.

(** * learner.py *)

Lemma Steps_result_spec played reused :
  Steps_result (make_Steps played reused) = Some (Step_result (hd played (rev reused))).
Proof.
  unfold Steps_result. cbn [Steps_played Steps_reused]. revert played.
  induction reused as [|s reused IH]; intros; simpl; [reflexivity|]. rewrite IH.
  now destruct (rev reused).
Qed.

Lemma _next_play_spec p T c N : _next_play (state_at p T c) N
  = make_Play (sampled_end (1 / IZR T) (top c)) N.
Proof. unfold _next_play. now rewrite action_spec. Qed.

#[global] Opaque Steps_result _next_play.

Section Learner.
  Context {L : Logarithm} (k : Tuning) (p : Payoff) (T : Z).
  Context (Hk : is_ratio (Tuning_batch k)) (HT : (1 <= T)%Z).

  Lemma _beginning_spec c : (0 <= number c)%Z ->
    _beginning T (state_at p T c) k = Some (learner_at k p T c []).
  Proof.
    intros Hj. unfold _beginning. rewrite batch_size_spec by easy. cbn [bind].
    now rewrite _next_play_spec.
  Qed.

  Lemma rji_os_spec : rji_os T p k = Some (learner_at k p T first_position []).
  Proof.
    unfold rji_os. rewrite divide_spec by (apply IZR_nonzero; lia). cbn [bind].
    rewrite start_spec. cbn [bind]. now rewrite _beginning_spec.
  Qed.

  Lemma RjiOs_observe_spec c known total B (e := total / IZR (nominal_length k T (number c)))
    (all := make_Known (sampled_end (1 / IZR T) (top c)) e :: known) :
    (1 <= number c)%Z -> 0 < Payoff_slope p -> can_end k p T c e ->
    (forall played reused c' v, batch_moves k p T all c e played reused c' -> number c'
      = number c ->
       Tuning_shared k = true -> In (make_Known (sampled_end (1 / IZR T) (top c')) v) all ->
       can_end k p T c' v /\ (Call_depth (top c') < B)%Z) ->
    returns (RjiOs_observe (learner_at k p T c known) total) (fun '(next, steps) =>
      exists c' kept, next = learner_at k p T c' kept /\
        batch_moves k p T all c e (Steps_played steps) (rev (Steps_reused steps)) c' /\
        forall x, In x kept -> In x all /\ number c' = number c).
  Proof.
    intros Hj Hslope Hcan Hsafe. set (wanted := fun '(next, steps) => _).
    pose proof (nominal_length_positive k T (number c) (ratio_is_positive _ Hk) HT).
    assert (Hfinish : forall played reused c' kept,
      batch_moves k p T all c e played (rev reused) c' -> incl kept all ->
      returns (let? result := Steps_result (make_Steps played reused) in
        if result
        then let? next := _beginning T (state_at p T c') k in Some (next, make_Steps played reused)
        else Some (make_RjiOs T (state_at p T c')
          (_next_play (state_at p T c') (nominal_length k T (number c))) k (stacked kept),
          make_Steps played reused)) wanted).
    { intros played reused c' kept Hmoves Hkept. pose proof (batch_number Hmoves) as Hnumber.
      rewrite Steps_result_spec, _next_play_spec. cbn [bind]. destruct Step_result.
      - rewrite _beginning_spec by lia. now exists c', [].
      - rewrite <- Hnumber. exists c', kept. auto. }
    unfold RjiOs_observe, learner_at. rewrite divide_spec by (apply IZR_nonzero; lia). cbn [bind].
    eapply returns_bind; [apply advance_spec; assumption|]. intros [state s] (c' & -> & Hmoves).
    pose proof (Hfinish s [] c' known (own_move _ _ _ _ _ _ _ _ Hmoves) (incl_tl _ (incl_refl _)))
      as Halone.
    pose proof (moves_number Hmoves) as Hnumber.
    destruct (Tuning_shared k) eqn:Hshared; [destruct (Step_result s)|]; try exact Halone.
    replace (Step_estimate s) with e by now destruct Hmoves.
    eapply returns_bind; [apply remember_spec|]. intros ? (kept & -> & Hkept).
    eapply returns_bind; [apply (reuse_spec k p T c' kept B (batch_moves k p T all c e s) Hslope)|].
    - now apply own_move.
    - rewrite Hnumber. intros steps now v Hnow Hsame Hin%Hkept. eauto using shared_move.
    - intros [state reused] (now & -> & Hnow). now apply Hfinish.
  Qed.
End Learner.

#[global] Opaque _beginning rji_os RjiOs_observe.
