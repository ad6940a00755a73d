(* The shipped learner obeys the rule. Its state, with the batch in progress, is read as a
   state of `Rule.v`, and each outcome then makes one round. *)

From Coq Require Import FunctionalExtensionality.
From Bwmj Require Import Specifications RegretBound UpperBound.

Fixpoint unstack {A} (stack : Stack A) : list A :=
  let (item, rest) := stack in item :: match rest with Some more => unstack more | None => [] end.
Definition listed {A} (stack : option (Stack A)) :=
  match stack with Some items => unstack items | None => [] end.

Lemma listed_stacked {A} (items : list A) : listed (stacked items) = items.
Proof. induction items as [|item items IH]; [|rewrite <- IH at 2]; reflexivity. Qed.

Definition position_of learner :=
  let (e, calls, ls) := RjiOs_state learner in
  make_position (Epoch_number e) (Stack_top calls) (listed (Stack_rest calls)) (listed ls).

Lemma position_of_learner k p T c known : position_of (learner_at k p T c known) = c.
Proof. unfold position_of. simpl. rewrite !listed_stacked. now destruct c. Qed.

(* The calls that are over since the latest epoch ended. *)
Fixpoint calls_over (logged : list (Z * event)) : Z :=
  match logged with
  | [] | (_, Concluded _) :: _ => 0
  | (_, Searched _ _) :: earlier => calls_over earlier + 1
  | (_, Estimated _ _) :: earlier => calls_over earlier
  end.

Definition searched call outcome :=
  match outcome with
  | is_Call _ => []
  | is_Leaf leaf => [Searched (Leaf_interval leaf) false]
  | is_Split _ => [Searched (Call_interval call) true]
  end.

Section Shipped.
  Context {L : Logarithm} (k : Tuning) (p : Payoff) (T : Z).
  Context (Hk : runnable k) (Hp : falls p) (HT : (1 <= T)%Z).
  Notation Q := (exactly k T).
  Notation r := (1 / IZR T).
  Notation N := (nominal_length k T).
  Let HQ : allowed Q := exactly_is_allowed k T (ratio_is_positive _ (proj1 Hk)) HT.
  Let some_rounds j : (1 <= N j)%Z := length_positive HQ j.
  Notation idle := (make_tally 0 0).

  (** * The reading *)

  Definition sampled_side call :=
    if Rle_dec (width (Call_interval call)) r then Right
    else if Call_left_estimate call then Right else Left.

  (* `current` is the tally at the end that is being sampled. *)
  Definition as_call j current call :=
    let with_ends := make_call (Call_interval call) (Call_depth call) in
    if Rle_dec (width (Call_interval call)) r then with_ends idle current
    else match Call_left_estimate call with
         | Some e => with_ends (make_tally (N j) e) current
         | None => with_ends current idle
         end.

  Definition chosen c w sum :=
    as_call (number c) (make_tally w (sum / IZR (N (number c)))) (top c).

  Definition state_in c w sum logged :=
    make_state (number c) (chosen c w sum :: map (as_call (number c) idle) (below c))
      (calls_over logged) (rev (found c)) logged.

  Definition reading : learner :=
    let run past := match after k p T past with
                    | Some r => (position_of (shipped r), waited r, total r, reported r)
                    | None => (first_position, 0%Z, 0, [])
                    end in
    {| state_after past := let '(c, w, sum, logged) := run past in state_in c w sum logged;
       next_call past := let '(c, w, sum, _) := run past in chosen c w sum;
       next_end past := let '(c, _, _, _) := run past in sampled_side (top c) |}.

  Lemma as_call_spec j t call (c := as_call j t call) (e := sampled_side call) :
    end_of c e = sampled_end r call /\ tally_at c e = t /\ wants Q j c e = (N j - rounds t)%Z /\
    depth c = Call_depth call /\ forall new, with_tally c e new = as_call j new call.
  Proof.
    subst c e. unfold as_call, sampled_side, sampled_end, wants. destruct t.
    destruct Rle_dec, Call_left_estimate; simpl; try destruct Rle_dec; easy.
  Qed.

  Lemma as_fresh j level K : as_call j idle (make_Call K level None) = fresh level K.
  Proof. unfold as_call. now destruct Rle_dec. Qed.

  Lemma between_batches c logged : state_in c 0 0 logged =
    make_state (number c) (map (as_call (number c) idle) (top c :: below c))
      (calls_over logged) (rev (found c)) logged.
  Proof. unfold state_in, chosen, Rdiv. now rewrite Rmult_0_l. Qed.

  Lemma state_at_first j K others logged : calls_over logged = 0%Z ->
    state_in (first_in j K others) 0 0 logged = opening j (K :: others) logged.
  Proof.
    intros Hnone. rewrite between_batches, Hnone. unfold opening. f_equal.
    change (top _ :: _) with (map fresh_call (K :: others)). rewrite map_map.
    apply map_ext. intros. apply as_fresh.
  Qed.

  (** * A move is an update *)

  Lemma resumes_proceeds j e call outcome : resumes (Δ j) r e call outcome ->
    proceeds Q j (as_call j (make_tally (N j) e) call) (map (as_call j idle) (new_calls outcome))
      (new_leaves outcome) (searched call outcome).
  Proof.
    pose proof (some_rounds j). pose proof (resolution_positive T HT).
    intros []; cbn [new_calls new_leaves searched map Split_lower Split_upper];
      try subst half; try subst K; cbv beta; rewrite ?as_fresh; unfold as_call;
      cbn [Call_interval Call_depth Call_left_estimate Leaf_interval];
      (destruct Rle_dec as [Hwidth | Hwidth]; unfold width in Hwidth; simpl in Hwidth; try lra).
    2: apply still_waits with Right; unfold wants; simpl; lia.
    all: match goal with |- proceeds _ _ ?c _ _ _ =>
      apply (is_not_halved Q j c) || apply (is_halved Q j c) end.
    all: try intros []; unfold wants, contains; simpl; unfold width; simpl;
      try destruct Rle_dec; auto; lia || lra || (apply abs_le; lra).
  Qed.

  Section Update.
    Context (c : position) (w : Z) (sum : R) (logged : list (Z * event))
      (Hw : (w < N (number c))%Z).
    Notation j := (number c).
    Notation takes := (updates Q (state_in c w sum logged) (chosen c w sum) (sampled_side (top c))).

    Let chosen_wants m sum' : wants Q j (chosen c m sum') (sampled_side (top c)) = (N j - m)%Z.
    Proof. apply as_call_spec. Qed.

    Let is_replaced new : with_tally (chosen c w sum) (sampled_side (top c)) new
      = as_call j new (top c).
    Proof. apply as_call_spec. Qed.

    Lemma plays_are_updates x state (e := (sum + x) / IZR (N j)) :
      takes (make_tally (w + 1) e)
        (if (N j - w =? 1)%Z then [Estimated (sampled_end r (top c)) e] else []) state ->
      plays Q (state_in c w sum logged) (chosen c w sum) (sampled_side (top c)) x state.
    Proof.
      unfold plays, e. cbn [state_in epoch]. rewrite chosen_wants, Rdiv_plus_distr. unfold chosen.
      now rewrite (proj1 (as_call_spec _ _ _)), (proj1 (proj2 (as_call_spec _ _ _))).
    Qed.

    Lemma in_mid_batch more : (w + 1 < N j)%Z ->
      takes (make_tally (w + 1) (more / IZR (N j))) [] (state_in c (w + 1) more logged).
    Proof.
      intros Hshort. eapply eq_ind.
      - eapply one_update with (new_leaves := []) (searched := []);
          [apply Permutation_refl | | eapply still_waits with (e := sampled_side (top c)) |
            reflexivity];
          cbn [state_in epoch]; rewrite ?is_replaced, chosen_wants; lia.
      - cbn [state_in epoch finished leaves log]. now rewrite is_replaced, app_nil_r, Z.add_0_r.
    Qed.

    Context (e : R) (estimated : list event).
    Context (Hestimated : calls_over (map (pair j) estimated ++ logged) = calls_over logged).

    Definition after_batch outcome calls :=
      let logged' := map (pair j) (searched (top c) outcome ++ estimated) ++ logged in
      make_state j (map (as_call j idle) calls) (calls_over logged')
        (rev (new_leaves outcome ++ found c)) logged'.

    Lemma at_batch_end outcome calls : resumes (Δ j) r e (top c) outcome ->
      Permutation calls (new_calls outcome ++ below c) ->
      takes (make_tally (N j) e) estimated (after_batch outcome calls).
    Proof.
      intros Hresumes%resumes_proceeds Horder%(Permutation_map (as_call j idle)).
      rewrite map_app in Horder. eapply eq_ind.
      - eapply one_update; [apply Permutation_refl | | | exact Horder]; cbn [state_in epoch].
        + rewrite chosen_wants. lia.
        + rewrite is_replaced. exact Hresumes.
      - cbn [state_in epoch finished leaves log]. unfold after_batch.
        f_equal; destruct outcome; simpl; rewrite ?Hestimated, ?app_nil_r;
          reflexivity || apply Z.add_0_r.
    Qed.

    Lemma batch_can_end t : (forall state, takes (make_tally (N j) e) estimated state ->
      sane Q t state) ->
      can_end k p T c e.
    Proof.
      intros Hsane leaf Hresumes.
      destruct (Hsane _ (at_batch_end _ _ Hresumes (Permutation_refl _))) as [_ _ Hleaves _ _].
      change (Forall (sane_leaf Q j) (rev (leaf :: found c))) in Hleaves. split.
      - rewrite Forall_forall in *. intros each [[Hinside _] [Hsign _] _ _]%in_rev%Hleaves.
        now split.
      - intros result. apply (something_survives Hp HT (proj2 Hk)); auto.
        simpl. now destruct (rev (found c)).
    Qed.

    Lemma moves_are_updates s c' (next := state_in c' 0 0
      (map (pair j) (decided s ++ estimated) ++ logged)) :
      moves k p T c e s c' -> exists state, takes (make_tally (N j) e) estimated state /\
        moves_on Q p state next /\ (number c' = j -> state = next).
    Proof.
      subst next. intros [outcome call calls Hresumes Horder |
        leaf result K others Hresumes Hlast Hresult Hlive].
      - exists (after_batch outcome (call :: calls)). split; [now apply at_batch_end|].
        rewrite between_batches. split; [now apply calls_remain | reflexivity].
      - exists (after_batch (is_Leaf leaf) []). split; [apply at_batch_end; now rewrite ?Hlast|].
        split; [|simpl; lia]. rewrite state_at_first, <- Hlive by reflexivity.
        now apply (next_epoch Q p (after_batch (is_Leaf leaf) [])).
    Qed.
  End Update.

  (** * One outcome is one round *)

  Definition is_logged (j : Z) logged known :=
    forall α v, In (make_Known α v) known -> In (j, Estimated α v) logged.

  Lemma updates_are_reuses c logged v state : Tuning_shared k = true ->
    In (number c, Estimated (sampled_end r (top c)) v) logged ->
    updates Q (state_in c 0 0 logged) (chosen c 0 0) (sampled_side (top c))
      (make_tally (N (number c)) v) [] state -> reuses Q (state_in c 0 0 logged) state.
  Proof.
    intros Hshared Hin Hupdates. split; [exact Hshared|]. do 3 eexists. split; [|exact Hupdates].
    unfold chosen. now rewrite (proj1 (as_call_spec _ _ _)).
  Qed.

  Section LastRound.
    Context {c : position} {w : Z} {sum x : R} {logged : list (Z * event)} {known : list Known}.
    Notation j := (number c).
    Context (Hw : (w + 1 = N j)%Z) (Hknown : is_logged j logged known).
    Notation e := ((sum + x) / IZR (N j)).
    Notation α := (sampled_end r (top c)).
    Notation all := (make_Known α e :: known).
    Notation played :=
      (plays Q (state_in c w sum logged) (chosen c w sum) (sampled_side (top c)) x).

    Definition log_after own reused :=
      map (pair j) (flat_map decided reused ++ decided own ++ [Estimated α e]) ++ logged.

    Lemma all_are_logged own reused : is_logged j (log_after own reused) all.
    Proof.
      unfold log_after.
      intros ? v [[= <- <-] | ?%Hknown]; rewrite !map_app, !in_app_iff; simpl; auto 6.
    Qed.

    Lemma last_round_is_played state :
      updates Q (state_in c w sum logged) (chosen c w sum) (sampled_side (top c))
        (make_tally (N j) e) [Estimated α e] state -> played state.
    Proof. intros Hupdates. apply plays_are_updates. compare; [now rewrite Hw | lia]. Qed.

    Lemma batch_is_a_round own reused c' (next := state_in c' 0 0 (log_after own reused)) :
      batch_moves k p T all c e own reused c' -> exists s s', played s /\
        clos_refl_trans_n1 state (reuses Q) s s' /\ moves_on Q p s' next /\
          (number c' = j -> s' = next).
    Proof.
      subst next. induction 1 as [c' Hmoves | reused c' v step c'' _ IH Hsame Hshared Hin Hmoves].
      - destruct (moves_are_updates c w sum logged ltac:(lia) e [Estimated α e] eq_refl _ _ Hmoves)
          as (s & ?%last_round_is_played & ?). exists s, s. auto using rtn1_refl.
      - destruct IH as (s & before & Hplays & Hreuses & _ & Hstays).
        rewrite (Hstays Hsame) in Hreuses.
        destruct (moves_are_updates c' 0 0 (log_after own reused)
          ltac:(specialize (some_rounds (number c')); lia)
          v [] eq_refl _ _ Hmoves) as (s' & Hupdates%updates_are_reuses & Hnext);
          [| exact Hshared | rewrite Hsame; now apply all_are_logged].
        exists s, s'. split; [exact Hplays|]. split; [eapply rtn1_trans; eassumption|].
        rewrite Hsame, app_nil_r in Hnext. unfold log_after in *. cbn [flat_map].
        now rewrite <- app_assoc, map_app, <- app_assoc.
    Qed.

    Lemma batch_is_observed t : 0 <= x -> sane Q t (state_in c w sum logged) ->
      returns (RjiOs_observe (learner_at k p T c known) (sum + x)) (fun '(next, steps) =>
        exists c' kept, next = learner_at k p T c' kept /\
          batch_moves k p T all c e (Steps_played steps) (rev (Steps_reused steps)) c' /\
          forall each, In each kept -> In each all /\ number c' = j).
    Proof.
      intros Hx Hsane. apply (RjiOs_observe_spec k p T (proj1 Hk) HT c known _ (deepest Q + 2));
        [apply Hsane | apply falling_slope, Hp | |].
      - apply (batch_can_end c w sum logged ltac:(lia) e [Estimated α e] eq_refl (t + 1)).
        intros state ?%last_round_is_played. eapply plays_sanely; eassumption.
      - intros own reused c' v (s & s' & Hplays & Hreuses & _ & Hstays)%batch_is_a_round Hsame
          Hshared Hin.
        pose proof (reuses_sanely HQ Hreuses (plays_sanely HQ Hx Hsane Hplays)) as Hnow.
        rewrite (Hstays Hsame) in Hnow. split.
        + apply (batch_can_end c' 0 0 (log_after own reused)
            ltac:(specialize (some_rounds (number c')); lia)
            v [] eq_refl (t + 1)).
          intros state Hreuse%updates_are_reuses;
            [| exact Hshared | rewrite Hsame; now apply all_are_logged].
          exact (fills_sanely HQ Hnow (a_reuse_fills Hnow Hreuse)).
        + pose proof (call_depth _ _ _ _ (Forall_inv (calls_sane _ _ _ Hnow))) as Hdepth.
          unfold chosen in Hdepth. edestruct as_call_spec as (_ & _ & _ & Hsame_depth & _).
          rewrite Hsame_depth in Hdepth. lia.
    Qed.
  End LastRound.

  (** * Every run *)

  Definition is_at past c w sum logged := exists known,
    after k p T past = Some (make_run (learner_at k p T c known) logged w sum) /\
    (w < N (number c))%Z /\ is_logged (number c) logged known.

  Lemma is_read {past c w sum logged} : is_at past c w sum logged ->
    state_after reading past = state_in c w sum logged /\
    next_call reading past = chosen c w sum /\ next_end reading past = sampled_side (top c).
  Proof.
    intros (known & Hafter & _). cbn [reading state_after next_call next_end]. rewrite Hafter.
    cbn [shipped waited total reported]. now rewrite position_of_learner.
  Qed.

  Lemma is_at_first : is_at [] first_position 0 0 [].
  Proof.
    exists []. pose proof (some_rounds 1). split; [|split; [simpl; lia | easy]]. simpl.
    now rewrite rji_os_spec by (apply Hk || exact HT).
  Qed.

  Lemma is_at_next {past c w sum logged t} x : 0 <= x -> is_at past c w sum logged ->
    sane Q t (state_in c w sum logged) -> exists c' w' sum' logged' s s',
    is_at (x :: past) c' w' sum' logged' /\
    plays Q (state_in c w sum logged) (chosen c w sum) (sampled_side (top c)) x s /\
    clos_refl_trans_n1 state (reuses Q) s s' /\ moves_on Q p s' (state_in c' w' sum' logged').
  Proof.
    intros Hx (known & Hafter & Hw & Hknown) Hsane. unfold is_at. cbn [after]. rewrite Hafter.
    cbn [bind asked shipped waited total reported]. change (Play_rounds _) with (N (number c)).
    compare.
    - do 6 eexists. split; [now exists known|].
      split; [|split; [apply rtn1_refl | now apply calls_remain]].
      apply plays_are_updates. compare; [lia | now apply in_mid_batch].
    - assert (Hfull : (w + 1 = N (number c))%Z) by lia.
      destruct (returns_value _ _ (batch_is_observed Hfull Hknown t Hx Hsane))
        as ([next steps] & -> & c' & kept & -> & Hmoves & Hkept). cbn [bind].
      replace (events _ steps ++ logged) with
        (log_after (c := c) (sum := sum) (x := x) (logged := logged) (Steps_played steps)
          (rev (Steps_reused steps))).
      2: { unfold events, log_after. cbv zeta. clear Hkept. revert Hmoves.
           generalize (rev (Steps_reused steps)).
           intros reused Hmoves. enough (exists c1,
             moves k p T c ((sum + x) / IZR (N (number c))) (Steps_played steps) c1) as [? []]
             by reflexivity. induction Hmoves; eauto. }
      destruct (batch_is_a_round Hfull Hknown _ _ _ Hmoves) as (s & s' & ? & ? & ? & _).
      do 4 eexists. exists s, s'. split; [|eauto]. exists kept. split; [reflexivity|].
      split; [specialize (some_rounds (number c')); lia|].
      intros α v [Hin ->]%Hkept. now apply (all_are_logged Hknown).
  Qed.

  Lemma is_always_at past : Forall in_unit past -> exists c w sum logged,
    is_at past c w sum logged /\ sane Q (size past) (state_in c w sum logged).
  Proof.
    induction 1 as [|x past [Hx _] _ (c & w & sum & logged & Hat & Hsane)].
    - do 4 eexists. split; [exact is_at_first|]. unfold first_position.
      rewrite state_at_first by reflexivity. exact (start_sane HQ).
    - destruct (is_at_next x Hx Hat Hsane) as
        (? & ? & ? & ? & s & s' & Hnext & Hplays & Hreuses & Hmoves).
      do 4 eexists. split; [exact Hnext|]. rewrite size_cons.
      exact (moves_on_sanely HQ (reuses_sanely HQ Hreuses (plays_sanely HQ Hx Hsane Hplays))
        Hmoves).
  Qed.

  Lemma reading_obeys : obeys Q p reading.
  Proof.
    split; [rewrite (proj1 (is_read is_at_first)); now apply state_at_first|].
    intros past x (c & w & sum & logged & Hat & Hsane)%is_always_at [Hx _].
    destruct (is_at_next x Hx Hat Hsane) as (? & ? & ? & ? & s & s' & Hnext & Hround).
    destruct (is_read Hat) as (-> & -> & ->), (is_read Hnext) as [-> _]. eauto.
  Qed.

  Lemma reading_agrees past : Forall in_unit past -> exists run, after k p T past = Some run /\
    asked run = make_Play (policy_of reading past) (N (epoch (state_after reading past))) /\
    Call_depth (Stack_top (State_pending (RjiOs_state (shipped run))))
    = depth (next_call reading past) /\
    reported run = log (state_after reading past).
  Proof.
    intros (c & w & sum & logged & Hat & _)%is_always_at. pose proof Hat as (known & Hafter & _).
    eexists. split; [exact Hafter|].
    unfold policy_of. destruct (is_read Hat) as (-> & -> & ->). unfold chosen.
    edestruct as_call_spec as (-> & _ & _ & -> & _). easy.
  Qed.

  Lemma reading_is_in_unit past : Forall in_unit past -> in_unit (policy_of reading past).
  Proof. exact (policy_in_unit HQ reading_obeys past). Qed.
End Shipped.

Theorem never_fails_holds : never_fails.
Proof.
  intros L k p T past Hk Hp HT Hpast.
  destruct (reading_agrees k p T Hk Hp HT past Hpast) as (run & ? & Hplay & _).
  exists run. rewrite Hplay. split; [|apply reading_is_in_unit]; assumption.
Qed.

(* What a learner would play after impossible outcomes is of no account. *)
Lemma patched Q p A (π : policy) : obeys Q p A ->
  (forall past, Forall in_unit past -> policy_of A past = π past) ->
  exists B, obeys Q p B /\ policy_of B = π /\ forall past, Forall in_unit past ->
    state_after B past = state_after A past /\ next_call B past = next_call A past.
Proof.
  intros [Hfirst Hnext] Hsame.
  exists {| state_after := state_after A; next_end := next_end A; next_call past :=
    if Req_EM_T (policy_of A past) (π past) then next_call A past
    else fresh 1 (make_Interval (π past) (π past)) |}.
  split; [split; [exact Hfirst|] | split]; simpl.
  - intros past x Hpast. specialize (Hsame past Hpast). destruct Req_EM_T; [auto | easy].
  - apply functional_extensionality. intros past. unfold policy_of at 1. simpl.
    destruct Req_EM_T; [assumption | now destruct next_end].
  - intros past Hpast%Hsame. now destruct Req_EM_T.
Qed.

Theorem shipped_obeys_holds : shipped_obeys.
Proof.
  intros L k p T Hk Hp HT. pose proof (reading_agrees k p T Hk Hp HT) as Hagrees.
  destruct (patched _ p _ (rji_os_policy k p T) (reading_obeys k p T Hk Hp HT))
    as (B & HB & Hπ & Hsame).
  { intros past (run & Hafter & Hplay & _)%Hagrees. unfold rji_os_policy. now rewrite Hafter, Hplay.
    }
  exists B. do 2 (split; [assumption|]). intros past run Hpast Hafter.
  destruct (Hsame past Hpast) as [-> ->], (Hagrees past Hpast) as (same & Hrun & Hplay & Hrest).
  rewrite Hπ. unfold rji_os_policy. rewrite Hafter in *. injection Hrun as <-. now rewrite Hplay.
Qed.

Theorem shipped_follows_holds : shipped_follows.
Proof.
  intros L p T Hp HT. split; [reflexivity|].
  destruct (shipped_obeys_holds L paper p T paper_is_runnable Hp HT)
    as (A & ?%(follows_is_obeys HT) & ?).
  now exists A.
Qed.

Theorem shipped_upper_bound_holds : shipped_upper_bound.
Proof.
  intros L P W T HP HW HT.
  destruct (shipped_follows_holds L _ T (payoff_falls P HP) HT) as (_ & A & HA & <- & _).
  destruct (paper_bound_spec T (n P) HT (n_positive HP)) as (k & [Hk _] & Hbound & Hleast).
  destruct (some_limit_is_within_the_rate T (n P) HT (n_positive HP)) as (i & Hi%Hleast & Hsmall).
  eexists. split; [exact Hbound|]. split; [now apply upper_bound_holds | lra].
Qed.

Theorem shipped_family_bound_holds : shipped_family_bound.
Proof.
  intros L k P W T Hcovered Hratio HP HW HT.
  assert (Hk : runnable k) by (destruct Hcovered as (_ & ? & _ & ? & _); split;
    [exact Hratio | lra]).
  destruct (shipped_obeys_holds L k _ T Hk (payoff_falls P HP) HT) as (A & HA & <- & _).
  destruct (family_expected_regret_spec k 0 T (n P) Hcovered Hratio ltac:(lia) HT (n_positive HP))
    as (i & [Hi _] & Hbound & _).
  eexists. split; [exact Hbound|]. apply (family_upper_bound_holds (exactly k T)); auto.
  pose proof (exactly_is_allowed k T (ratio_is_positive _ Hratio) HT). now unfold in_the_family.
Qed.
