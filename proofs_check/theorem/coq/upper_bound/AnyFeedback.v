(* An invariant that needs no clean event: intervals stay in [0, 1] and halve with depth, and no end
   has had more rounds than N, or than the t that have been played. *)

From Bwmj Require Export Survivors.

Record sane_call Q j t c : Prop := {
  call_inside : inside (span c);
  call_depth : (depth c <= deepest Q + 1)%Z;
  call_width : width (span c) <= 2 * Δ (depth c) + 2 * ε Q;
  call_rounds : forall e, (0 <= wants Q j c e /\ 0 <= rounds (tally_at c e) <= t)%Z;
  call_estimates : forall e, let (k, mean) := tally_at c e in 0 <= mean /\ (k = 0%Z -> mean = 0)
}.

Record sane Q t s : Prop := {
  counts_positive : (1 <= epoch s /\ 0 <= finished s /\ 0 <= t)%Z;
  calls_sane : Forall (sane_call Q (epoch s) t) (pending s);
  leaves_sane : Forall (sane_leaf Q (epoch s)) (leaves s);
  a_batch_fits : leaves s <> [] -> (length_in Q (epoch s) <= t)%Z;
  estimates_sane : forall j α v, In (j, Estimated α v) (log s) -> 0 <= v /\ (length_in Q j <= t)%Z
}.

(** * A new tally at an end *)

Lemma with_tally_span c e t : span (with_tally c e t) = span c.
Proof. now destruct e. Qed.

Lemma with_tally_depth c e t : depth (with_tally c e t) = depth c.
Proof. now destruct e. Qed.

Lemma end_in_unit c e : inside (span c) -> in_unit (end_of c e).
Proof. unfold inside, in_unit. destruct e; simpl; lra. Qed.

(* A tally that may take the place of another, once t rounds have been played. *)
Definition is_fuller Q j t old new :=
  (rounds old < rounds new <= length_in Q j /\ rounds new <= t)%Z /\ 0 <= estimate new.

Lemma searching_estimates_nothing {Q j c calls ls events} : proceeds Q j c calls ls events ->
  forall i α v, ~ In (i, Estimated α v) (map (pair j) events).
Proof. intros [] i α v; simpl; intuition discriminate. Qed.

Section AnyFeedback.
  Context {Q : rule} {p : Payoff} (HQ : allowed Q).

  Lemma wanted_rounds {j t c e} : sane_call Q j t c -> (0 < wants Q j c e)%Z ->
    wants Q j c e = (length_in Q j - rounds (tally_at c e))%Z.
  Proof.
    intros Hc. pose proof (call_rounds _ _ _ _ Hc e). unfold wants in *.
    destruct (narrow Q (span c)), e; lia.
  Qed.

  Lemma fresh_sane j t k K : (0 <= t)%Z -> inside K -> (k <= deepest Q + 1)%Z ->
    width K <= 2 * Δ k + 2 * ε Q -> sane_call Q j t (fresh k K).
  Proof.
    pose proof (length_positive HQ j). constructor; auto; intros []; unfold wants; simpl;
      destruct (narrow Q K); lia || lra.
  Qed.

  Lemma still_sane t s : sane Q t s -> sane Q (t + 1) s.
  Proof.
    intros [? Hcalls ? Hfits Hlog]. constructor; auto; [lia | | intros ?%Hfits; lia |].
    - revert Hcalls. apply Forall_impl. intros c [? ? ? Hrounds ?]. constructor; auto. intros e.
      specialize (Hrounds e). lia.
    - intros j α v []%Hlog. split; [assumption | lia].
  Qed.

  Lemma with_tally_sane j t c e new : (0 < wants Q j c e)%Z -> is_fuller Q j t (tally_at c e) new ->
    sane_call Q j t c -> sane_call Q j t (with_tally c e new).
  Proof.
    intros Hwants [Hnew Hsign] Hc. pose proof (wanted_rounds Hc Hwants).
    destruct Hc as [Hinside Hdepth Hwidth Hrounds Hestimates], new.
    constructor; rewrite ?with_tally_span, ?with_tally_depth; auto; intros e';
      specialize (Hrounds e'); specialize (Hestimates e');
      destruct c as [? ? [] []], e, e'; unfold wants in *; simpl in *; try (lia || assumption).
    all: split; [lra | lia].
  Qed.

  Lemma wide_call_is_shallow j t c : sane_call Q j t c -> narrow Q (span c) = false ->
    (depth c <= deepest Q)%Z.
  Proof.
    intros [_ _ Hwidth _ _] Hwide. apply Z.nlt_ge. intros Hdeep.
    pose proof (widths_are_close Q HQ (span c)) as Hclose. rewrite Hwide in Hclose.
    pose proof (Δ_falls (deepest Q + 1) (depth c) ltac:(lia)) as Hsmall.
    rewrite Δ_next in Hsmall. pose proof (deepest_is_small HQ). lra.
  Qed.

  Lemma proceeds_sanely j t c calls ls events : sane_call Q j t c ->
    proceeds Q j c calls ls events ->
    Forall (sane_call Q j t) calls /\ Forall (sane_leaf Q j) ls /\
    (ls <> [] -> (length_in Q j <= t)%Z).
  Proof.
    intros Hc Hgoes. pose proof (wide_call_is_shallow _ _ _ Hc) as Hshallow.
    pose proof Hc as [Hinside _ Hwidth Hrounds Hestimates]. pose proof (Hrounds Right).
    destruct Hgoes as [| middle _ Hwide _ Hwithin Hnear%abs_le | Hfull Hflat];
      [intuition easy + auto | |].
    - split; [|now split]. specialize (Hshallow Hwide). unfold inside, contains, width in *.
      repeat apply Forall_cons; try apply Forall_nil; apply fresh_sane; try lia;
        unfold inside, width; rewrite ?Δ_next; simpl; lra.
    - pose proof (Hfull Left) as Hleft. specialize (Hfull Right).
      pose proof (Hestimates Left) as Hlow. specialize (Hestimates Right).
      destruct c as [K k [a low] [b high]]. unfold wants in *. simpl in *.
      split; [easy|]. split; [|lia]. constructor; [|easy]. constructor; simpl; try tauto.
      + intros Hnarrow. rewrite Hnarrow in Hleft. apply Hlow. lia.
      + destruct Hflat; [congruence | easy].
  Qed.

  Lemma chosen_sane {t s c e new estimated s'} : sane Q t s -> updates Q s c e new estimated s' ->
    sane_call Q (epoch s) t c /\ (0 < wants Q (epoch s) c e)%Z /\ epoch s' = epoch s.
  Proof.
    intros [_ Hcalls _ _ _] [? ? ? ? ? Hpending]. rewrite Hpending in Hcalls.
    split; [exact (Forall_inv Hcalls) | easy].
  Qed.

  (* A play and a reuse both fill an end, and they log its estimate at most when it is full. *)
  Inductive fills t s s' : Prop :=
  | filled c e new estimated : updates Q s c e new estimated s' ->
      is_fuller Q (epoch s) t (tally_at c e) new ->
      estimated = [] \/
      estimated = [Estimated (end_of c e) (estimate new)] /\ rounds new = length_in Q (epoch s) ->
      (rounds new = length_in Q (epoch s) ->
       In (epoch s, Estimated (end_of c e) (estimate new)) (log s')) ->
      fills t s s'.

  Lemma a_play_fills {t s c e x s'} : 0 <= x -> sane Q t s -> plays Q s c e x s' ->
    fills (t + 1) s s'.
  Proof.
    intros Hx Hs Hplays. destruct (chosen_sane Hs Hplays) as (Hc & Hwants & _).
    pose proof (wanted_rounds Hc Hwants). pose proof (call_rounds _ _ _ _ Hc e).
    apply (filled _ _ _ _ _ _ _ Hplays); cbn [rounds estimate].
    - pose proof (call_estimates _ _ _ _ Hc e).
      pose proof (IZR_le _ _ (length_positive HQ (epoch s))).
      assert (0 <= x / IZR (length_in Q (epoch s))) by (apply le_div; lra).
      destruct (tally_at c e) as [k mean]. split; cbn [rounds estimate] in *; [lia | lra].
    - compare; [right; split; [reflexivity | lia] | now left].
    - intros Hfull. destruct Hplays. cbn [log]. compare; [|lia].
      rewrite map_app, !in_app_iff. simpl. auto.
  Qed.

  Lemma a_reuse_fills {t s s'} : sane Q t s -> reuses Q s s' -> fills t s s'.
  Proof.
    intros Hs (_ & c & e & v & Hlogged & Hupdates).
    destruct (chosen_sane Hs Hupdates) as (Hc & Hwants & _).
    pose proof (wanted_rounds Hc Hwants). destruct (estimates_sane _ _ _ Hs _ _ _ Hlogged).
    apply (filled _ _ _ _ _ _ _ Hupdates); [split; simpl; [lia | lra] | now left |].
    intros _. destruct Hupdates. apply in_or_app. now right.
  Qed.

  Lemma fills_sanely {t s s'} : sane Q t s -> fills t s s' -> sane Q t s'.
  Proof.
    intros [Hcounts Hcalls Hleaves Hfits Hlog] [c e new estimated
      [others new_calls new_leaves searched calls Hpending Hwants Hgoes Horder] Hnew Hestimated _].
    rewrite Hpending in Hcalls. inversion_clear Hcalls as [|? ? Hc Hothers].
    pose proof (searching_estimates_nothing Hgoes) as Hsearched.
    apply (proceeds_sanely _ t) in Hgoes as (Hnew_calls & Hnew_leaves & Hnew_fits);
      [|apply with_tally_sane; assumption].
    pose proof (size_nonnegative searched). constructor; cbn [epoch pending finished leaves log].
    - lia.
    - rewrite Horder. apply Forall_app. auto.
    - apply Forall_app. auto.
    - destruct (leaves s); [exact Hnew_fits | now intros _; apply Hfits].
    - intros j α v. rewrite map_app, !in_app_iff. intros [[[]%Hsearched | Hin] | Hin]; [|eauto].
      destruct Hestimated as [-> | [-> Hfull]]; [easy|]. destruct Hin as [[= <- _ <-] | []].
      destruct Hnew. split; [assumption | lia].
  Qed.

  Lemma plays_sanely {t s c e x s'} : 0 <= x -> sane Q t s -> plays Q s c e x s' ->
    sane Q (t + 1) s'.
  Proof.
    intros Hx Hs Hplays. exact (fills_sanely (still_sane _ _ Hs) (a_play_fills Hx Hs Hplays)).
  Qed.

  (* To show something of the state after some reuses, it is enough that one reuse keeps it. *)
  Lemma after_reuses (I : state -> Prop) {t s s'} :
    clos_refl_trans_n1 state (reuses Q) s s' -> sane Q t s -> I s ->
    (forall one next, sane Q t one -> reuses Q one next -> I one -> I next) -> sane Q t s' /\ I s'.
  Proof.
    intros Hreuses Hs Hfirst Hkeeps. induction Hreuses as [|one next Hone _ [Hsane IH]]; [auto|].
    split; [exact (fills_sanely Hsane (a_reuse_fills Hsane Hone)) | eauto].
  Qed.

  Lemma reuses_sanely {t s s'} : clos_refl_trans_n1 state (reuses Q) s s' -> sane Q t s ->
    sane Q t s'.
  Proof. intros Hreuses Hs. now apply (after_reuses (fun _ => True) Hreuses Hs). Qed.

  Lemma opening_sane j t live events : (1 <= j)%Z -> (0 <= t)%Z -> Forall inside live ->
    (forall i α v, In (i, Estimated α v) events -> 0 <= v /\ (length_in Q i <= t)%Z) ->
    sane Q t (opening j live events).
  Proof.
    intros Hj Ht Hlive Hevents. constructor; cbn; try easy. apply Forall_map. revert Hlive.
    apply Forall_impl. intros K HK. pose proof (deepest_positive HQ). destruct (errors_positive HQ).
    apply fresh_sane; auto; [lia|]. rewrite Δ_one. unfold inside, width in *. lra.
  Qed.

  Lemma start_sane : sane Q 0 (opening 1 [make_Interval 0 1] []).
  Proof. apply opening_sane; try easy. constructor; [unfold inside; simpl; lra | auto]. Qed.

  Lemma moves_on_sanely {t s s'} : sane Q t s -> moves_on Q p s s' -> sane Q t s'.
  Proof.
    intros Hs [_ | result _ (kept & Hkept & ->)]; [exact Hs|]. destruct Hs as [? _ Hleaves _ Hlog].
    apply opening_sane; try lia; [|intros i α v [[=] | Hin]; eauto].
    rewrite Forall_forall in *. intros K HK.
    destruct (survivor_origin Hkept K HK) as (leaf & [Hinside]%Hleaves & _ & Hwithin).
    destruct (Hwithin K eq_refl). unfold inside in *. lra.
  Qed.

  Context {A : learner} (HA : obeys Q p A).

  Lemma always_sane past : Forall in_unit past -> sane Q (size past) (state_after A past).
  Proof.
    induction 1 as [|x past Hx Hpast IH]; [rewrite (proj1 HA); apply start_sane|].
    destruct (proj2 HA past x Hpast Hx) as (s & s' & Hplays & Hreuses & Hmoves). rewrite size_cons.
    exact (moves_on_sanely (reuses_sanely Hreuses (plays_sanely (proj1 Hx) IH Hplays)) Hmoves).
  Qed.

  Lemma next_is_pending past (s := state_after A past) (c := next_call A past) :
    Forall in_unit past -> In c (pending s) /\ sane_call Q (epoch s) (size past) c /\
    (0 < wants Q (epoch s) c (next_end A past))%Z.
  Proof.
    intros Hpast. destruct (proj2 HA past 0 Hpast) as (s' & _ & Hplays & _); [split; lra|].
    destruct (chosen_sane (always_sane past Hpast) Hplays) as (? & ? & _). split; [|auto].
    destruct Hplays as [? ? ? ? ? Hpending]. unfold s. rewrite Hpending. apply in_eq.
  Qed.

  Lemma policy_in_unit past : Forall in_unit past -> in_unit (policy_of A past).
  Proof. intros (_ & [Hinside] & _)%next_is_pending. apply end_in_unit, Hinside. Qed.
End AnyFeedback.
