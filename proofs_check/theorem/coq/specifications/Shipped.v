(* The shipped learner follows the pseudocode. Its state, with the batch in progress, is read as a
   state of `Pseudocode.v`, and each outcome then makes one round. *)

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

Lemma position_of_learner p T c : position_of (learner_at p T c) = c.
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
  Context {L : Logarithm} (p : Payoff) (T : Z) (Hp : falls p) (HT : (1 <= T)%Z).
  Notation r := (1 / IZR T).
  Notation N := (batch_length T).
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
    let run past := match after p T past with
                    | Some r => (position_of (shipped r), waited r, total r, reported r)
                    | None => (first_position, 0%Z, 0, [])
                    end in
    {| state_after past := let '(c, w, sum, logged) := run past in state_in c w sum logged;
       next_call past := let '(c, w, sum, _) := run past in chosen c w sum;
       next_end past := let '(c, _, _, _) := run past in sampled_side (top c) |}.

  Lemma as_call_spec j t call (c := as_call j t call) (e := sampled_side call) :
    end_of c e = sampled_end r call /\ tally_at c e = t /\ lacks T j c e = (N j - rounds t)%Z /\
    depth c = Call_depth call /\ forall x,
    sampled T j c e x = as_call j (make_tally (rounds t + 1) (estimate t + x / IZR (N j))) call.
  Proof.
    subst c e. unfold as_call, sampled_side, sampled_end, lacks. destruct t.
    destruct Rle_dec, Call_left_estimate; simpl; try destruct Rle_dec; easy.
  Qed.

  Lemma as_fresh j k K : as_call j idle (make_Call K k None) = fresh k K.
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

  (** * One outcome is one round *)

  Lemma resumes_continues j e call outcome : resumes (Δ j) r e call outcome ->
    continues T j (as_call j (make_tally (N j) e) call) (map (as_call j idle) (new_calls outcome))
      (new_leaves outcome) (searched call outcome).
  Proof.
    pose proof (batch_length_positive T j HT).
    intros []; cbn [new_calls new_leaves searched map Split_lower Split_upper];
      try subst half; try subst K; cbv beta; rewrite ?as_fresh; unfold as_call;
      cbn [Call_interval Call_depth Call_left_estimate Leaf_interval];
      (destruct Rle_dec as [Hwidth | Hwidth]; unfold width in Hwidth; simpl in Hwidth; try lra).
    2: apply waits with Right; unfold lacks; simpl; lia.
    all: match goal with |- continues _ _ ?c _ _ _ =>
      apply (is_a_leaf T j c) || apply (splits T j c) end.
    all: try intros []; unfold lacks, width; simpl; try destruct Rle_dec; lia || lra.
  Qed.

  Section Round.
    Context (c : position) (w : Z) (sum x : R) (logged : list (Z * event)).
    Notation j := (number c).
    Notation e := ((sum + x) / IZR (N j)).
    Notation plays := (round T (state_in c w sum logged) (chosen c w sum) (sampled_side (top c)) x).

    Let is_sampled : sampled T j (chosen c w sum) (sampled_side (top c)) x = chosen c (w + 1)
      (sum + x).
    Proof.
      unfold chosen. edestruct as_call_spec as (_ & _ & _ & _ & ->). simpl.
      now rewrite Rdiv_plus_distr.
    Qed.

    Let chosen_lacks k sum' : lacks T j (chosen c k sum') (sampled_side (top c)) = (N j - k)%Z.
    Proof. apply as_call_spec. Qed.

    Lemma in_mid_batch : (w + 1 < N j)%Z -> plays (state_in c (w + 1) (sum + x) logged).
    Proof.
      intros Hw. eapply eq_ind.
      - eapply one_round with (new_leaves := []) (searched := []);
          [apply Permutation_refl | | eapply waits with (e := sampled_side (top c)) | reflexivity];
          cbn [state_in epoch]; rewrite ?is_sampled, chosen_lacks; lia.
      - cbn [state_in epoch finished leaves log]. rewrite is_sampled, chosen_lacks, app_nil_r.
        compare; [lia|]. now rewrite Z.add_0_r.
    Qed.

    Definition after_batch outcome calls :=
      let logged' := map (pair j)
        (searched (top c) outcome ++ [Estimated (sampled_end r (top c)) e])
                     ++ logged in
      make_state j (map (as_call j idle) calls) (calls_over logged')
        (rev (new_leaves outcome ++ found c)) logged'.

    Lemma at_batch_end outcome calls : (w + 1 = N j)%Z -> resumes (Δ j) r e (top c) outcome ->
      Permutation calls (new_calls outcome ++ below c) -> plays (after_batch outcome calls).
    Proof.
      intros Hw Hresumes%resumes_continues Horder%(Permutation_map (as_call j idle)).
      rewrite map_app in Horder. eapply eq_ind.
      - eapply one_round; [apply Permutation_refl | | | exact Horder]; cbn [state_in epoch].
        + rewrite chosen_lacks. lia.
        + rewrite is_sampled, Hw. exact Hresumes.
      - cbn [state_in epoch finished leaves log]. rewrite is_sampled, chosen_lacks.
        compare; [|lia]. unfold chosen, after_batch.
        rewrite (proj1 (as_call_spec _ _ _)), (proj1 (proj2 (as_call_spec _ _ _))).
        f_equal; destruct outcome; simpl; rewrite ?app_nil_r; reflexivity || apply Z.add_0_r.
    Qed.

    Lemma batch_can_end t : 0 <= x -> (w + 1 = N j)%Z -> sane T t (state_in c w sum logged) ->
      can_end p T c e.
    Proof.
      intros Hx Hw Hsane leaf Hresumes.
      pose proof (at_batch_end _ _ Hw Hresumes (Permutation_refl _)) as Hround.
      destruct (round_sanely HT _ _ _ _ _ _ Hx Hsane Hround) as [_ _ Hleaves _].
      change (Forall (sane_leaf (Δ j) r) (rev (leaf :: found c))) in Hleaves. split.
      - rewrite Forall_forall in *. intros each [[Hinside _] [Hsign _] _ _]%in_rev%Hleaves.
        now split.
      - intros result. apply (something_survives Hp (Δ_pos j) (resolution_positive T HT)); auto.
        simpl. now destruct (rev (found c)).
    Qed.

    Lemma moves_are_rounds s c' : (w + 1 = N j)%Z -> moves p T c e s c' -> exists state,
      plays state /\
      settles p T state (state_in c' 0 0 (events (sampled_end r (top c)) s ++ logged)).
    Proof.
      intros Hw [outcome call calls Hresumes Horder |
        leaf result K others Hresumes Hlast Hresult Hlive].
      - exists (after_batch outcome (call :: calls)). split; [now apply at_batch_end|].
        rewrite between_batches. now apply epoch_goes_on.
      - exists (after_batch (is_Leaf leaf) []). split; [apply at_batch_end; now rewrite ?Hlast|].
        rewrite state_at_first, <- Hlive by reflexivity.
        now apply (epoch_ends p T (after_batch (is_Leaf leaf) [])).
    Qed.
  End Round.

  (** * Every run *)

  Definition is_at past c w sum logged :=
    after p T past = Some (make_run (learner_at p T c) logged w sum) /\ (w < N (number c))%Z.

  Lemma is_read {past c w sum logged} : is_at past c w sum logged ->
    state_after reading past = state_in c w sum logged /\
    next_call reading past = chosen c w sum /\ next_end reading past = sampled_side (top c).
  Proof.
    intros [Hafter _]. cbn [reading state_after next_call next_end]. rewrite Hafter.
    cbn [shipped waited total reported]. now rewrite position_of_learner.
  Qed.

  Lemma is_at_first : is_at [] first_position 0 0 [].
  Proof.
    pose proof (batch_length_positive T 1 HT). split; [|simpl; lia]. simpl. now rewrite rji_os_spec.
  Qed.

  Lemma is_at_next {past c w sum logged t} x : 0 <= x -> is_at past c w sum logged ->
    sane T t (state_in c w sum logged) -> exists c' w' sum' logged' s,
    is_at (x :: past) c' w' sum' logged' /\
    round T (state_in c w sum logged) (chosen c w sum) (sampled_side (top c)) x s /\
    settles p T s (state_in c' w' sum' logged').
  Proof.
    intros Hx [Hafter Hw] Hsane. unfold is_at. cbn [after]. rewrite Hafter.
    cbn [bind asked shipped waited total reported]. change (Play_rounds _) with (N (number c)).
    compare.
    - do 5 eexists. split; [now split|]. split; [now apply in_mid_batch | now apply epoch_goes_on].
    - assert (Hfull : (w + 1 = N (number c))%Z) by lia.
      destruct (returns_value _ _ (RjiOs_observe_spec p T c (sum + x) HT
        (proj1 (counts_positive _ _ _ Hsane)) (proj1 (falling_slope p Hp))
        (batch_can_end _ _ _ _ _ _ Hx Hfull Hsane))) as ([next s] & -> & c' & -> & Hmoves).
      destruct (moves_are_rounds _ _ _ _ logged _ _ Hfull Hmoves) as (state & Hround).
      pose proof (batch_length_positive T (number c') HT).
      do 5 eexists. split; [split; [reflexivity | lia] | exact Hround].
  Qed.

  Lemma is_always_at past : Forall in_unit past -> exists c w sum logged,
    is_at past c w sum logged /\ sane T (size past) (state_in c w sum logged).
  Proof.
    induction 1 as [|x past [Hx _] _ (c & w & sum & logged & Hat & Hsane)].
    - do 4 eexists. split; [exact is_at_first|]. unfold first_position.
      rewrite state_at_first by reflexivity. exact (start_sane HT).
    - destruct (is_at_next x Hx Hat Hsane) as (? & ? & ? & ? & s & Hnext & Hround & Hsettles).
      do 4 eexists. split; [exact Hnext|]. rewrite size_cons.
      exact (settles_sanely HT _ _ _ (round_sanely HT _ _ _ _ _ _ Hx Hsane Hround) Hsettles).
  Qed.

  Lemma reading_follows : follows p T reading.
  Proof.
    split; [rewrite (proj1 (is_read is_at_first)); now apply state_at_first|].
    intros past x (c & w & sum & logged & Hat & Hsane)%is_always_at [Hx _].
    destruct (is_at_next x Hx Hat Hsane) as (? & ? & ? & ? & s & Hnext & Hround).
    destruct (is_read Hat) as (-> & -> & ->), (is_read Hnext) as [-> _]. eauto.
  Qed.

  Lemma reading_agrees past : Forall in_unit past -> exists run, after p T past = Some run /\
    asked run = make_Play (policy_of reading past) (N (epoch (state_after reading past))) /\
    Call_depth (Stack_top (State_pending (RjiOs_state (shipped run))))
    = depth (next_call reading past) /\
    reported run = log (state_after reading past).
  Proof.
    intros (c & w & sum & logged & Hat & _)%is_always_at. eexists. split; [apply Hat|].
    unfold policy_of. destruct (is_read Hat) as (-> & -> & ->). unfold chosen.
    edestruct as_call_spec as (-> & _ & _ & -> & _). easy.
  Qed.
End Shipped.

Theorem never_fails_holds : never_fails.
Proof.
  intros L p T past Hp HT Hpast.
  destruct (reading_agrees p T Hp HT past Hpast) as (run & ? & Hplay & _).
  exists run. rewrite Hplay.
  split; [|apply (policy_in_unit HT (reading_follows p T Hp HT))]; assumption.
Qed.

(* What a learner would play after impossible outcomes is of no account. *)
Lemma patched p T A (π : policy) : follows p T A ->
  (forall past, Forall in_unit past -> policy_of A past = π past) ->
  exists B, follows p T B /\ policy_of B = π /\ forall past, Forall in_unit past ->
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

Theorem shipped_follows_holds : shipped_follows.
Proof.
  intros L p T Hp HT. pose proof (reading_agrees p T Hp HT) as Hagrees.
  destruct (patched p T _ (rji_os_policy p T) (reading_follows p T Hp HT)) as (B & HB & Hπ & Hsame).
  { intros past (run & Hafter & Hplay & _)%Hagrees. unfold rji_os_policy. now rewrite Hafter, Hplay.
    }
  exists B. do 2 (split; [assumption|]). intros past run Hpast Hafter.
  destruct (Hsame past Hpast) as [-> ->], (Hagrees past Hpast) as (same & Hrun & Hplay & Hrest).
  rewrite Hπ. unfold rji_os_policy. rewrite Hafter in *. injection Hrun as <-. now rewrite Hplay.
Qed.

Theorem shipped_upper_bound_holds : shipped_upper_bound.
Proof.
  intros L P W T HP HW HT.
  destruct (shipped_follows_holds L _ T (payoff_falls P HP) HT) as (A & HA & <- & _).
  destruct (returns_value _ _ (regret_bound_spec T (n P) HT (n_positive HP)))
    as (bound & Hbound & (k & [Hk _] & ->) & Hleast).
  destruct (some_limit_is_within_the_rate T (n P) HT (n_positive HP)) as (i & Hi%Hleast & Hsmall).
  eexists. split; [exact Hbound|]. split; [now apply upper_bound_holds | lra].
Qed.
