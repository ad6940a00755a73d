(* model/instance.py: a well-formed `Instance` is an instance of the theorems. *)

From Bwmj Require Export ReductionStatements Lists Instances ModelSpecifications.

Notation no_piece := (make_Piece 0 0 [] []).
Definition mean_at pieces α := Piece_mean (piece_for pieces α).
Definition step_up a b := Piece_start a < Piece_start b /\ Piece_mean a <= Piece_mean b.

Lemma piece_for_is_last pieces α : piece_for pieces α = last_by Piece_start α pieces no_piece.
Proof. reflexivity. Qed.

Lemma piece_for_its_start (before : Piece -> Piece -> Prop) pieces p : sorted_by before pieces ->
  (forall a b, before a b -> Piece_start a < Piece_start b) ->
  In p pieces -> piece_for pieces (Piece_start p) = p.
Proof.
  intros Hsorted Hlater Hp. rewrite piece_for_is_last.
  destruct (last_by_sorted Piece_start _ _ _ _ Hsorted Hp (Rle_refl _) no_piece)
    as (_ & ? & [|?%Hlater]); easy || lra.
Qed.

(** * Rising pieces *)

Definition rises pieces :=
  flat_map (fun '(a, b) => if Real.ltb (Piece_mean a) (Piece_mean b) then [b] else [])
    (Py.pairwise pieces).

(* The first piece and those that rise are enough to stand for all. *)
Lemma rises_stand_for first rest : sorted_by step_up (first :: rest) ->
  incl (rises (first :: rest)) rest /\ forall p, In p (first :: rest) -> exists q,
    In q (first :: rises (first :: rest)) /\
    Piece_start q <= Piece_start p /\ Piece_mean q = Piece_mean p.
Proof.
  revert first. induction rest as [|next rest IH]; intros first [Hrest Hfirst]%StronglySorted_inv.
  - split; [easy|]. intros p Hp. exists p. auto using Rle_refl.
  - destruct (IH next Hrest) as [Hsome Hall], (Forall_inv Hfirst).
    change (rises (first :: next :: rest)) with
      ((if Real.ltb (Piece_mean first)
        (Piece_mean next) then [next] else []) ++ rises (next :: rest)).
    split; [compare; simpl; auto using incl_cons, incl_tl, in_eq|].
    intros p [<- | (q & Hq & ? & ?)%Hall]; [exists first; auto using in_eq, Rle_refl|].
    compare; [exists q; auto using in_cons|].
    destruct Hq as [<- | Hq]; [exists first | exists q]; (split; [simpl; auto | lra]).
Qed.

Section Rising.
  Context {pieces : list Piece} (Hrising : rising pieces).

  Lemma rising_sorted : sorted_by step_up pieces.
  Proof. apply pairwise_sorted; [unfold step_up; intros; lra | apply Hrising]. Qed.

  Lemma rising_first : exists first rest, pieces = first :: rest /\ Piece_start first = 0.
  Proof. destruct Hrising as [H _], pieces; inversion H. eauto. Qed.

  Lemma rising_in_unit p : In p pieces -> in_unit (Piece_start p) /\ in_unit (Piece_mean p).
  Proof.
    intros Hp. destruct (proj1 (Forall_forall _ _) (proj1 (proj2 Hrising)) p Hp).
    repeat (split; try assumption). destruct rising_first as (first & rest & Hpieces & <-).
    pose proof rising_sorted as Hsorted. rewrite Hpieces in *. destruct Hp as [-> | Hp]; [lra|].
    apply StronglySorted_inv, proj2 in Hsorted. left. now apply (proj1 (Forall_forall _ _) Hsorted).
  Qed.

  Lemma piece_is_found α : 0 <= α ->
    In (piece_for pieces α) pieces /\ Piece_start (piece_for pieces α) <= α.
  Proof.
    intros Hα. destruct rising_first as (first & rest & Hpieces & Hzero).
    edestruct (last_by_sorted Piece_start α _ _ first rising_sorted) as (? & ? & _);
      [rewrite Hpieces; apply in_eq | lra | eauto].
  Qed.

  Lemma mean_at_start p : In p pieces -> mean_at pieces (Piece_start p) = Piece_mean p.
  Proof.
    intros Hp. unfold mean_at. rewrite (piece_for_its_start _ _ _ rising_sorted); auto.
    now intros ? ? [].
  Qed.

  (* Any starts will do that have one at or before each piece, with its mean. *)
  Lemma rising_is_valid p chosen : falls p -> incl chosen pieces ->
    (forall a, In a pieces -> exists b,
       In b chosen /\ Piece_start b <= Piece_start a /\ Piece_mean b = Piece_mean a) ->
    valid {| payoff := p; μ := mean_at pieces; starts := map Piece_start chosen |}.
  Proof.
    intros Hp Hsome Hall. constructor; cbn [payoff μ starts].
    - exact Hp.
    - intros α [Hα _]. apply rising_in_unit, piece_is_found, Hα.
    - apply Forall_map, Forall_forall. intros a Ha. apply rising_in_unit, Hsome, Ha.
    - intros α β [Hα Hβ] _. destruct (piece_is_found α Hα) as [Hin Hstart].
      destruct (last_by_sorted Piece_start β _ _ _ rising_sorted Hin ltac:(lra) no_piece)
        as (_ & _ & [Hsame | [_ Hless]]); [right; exact (f_equal _ Hsame) | exact Hless].
    - intros α [[(b & Hb & ? & ?)%Hall ?]%piece_is_found _]. exists (Piece_start b).
      rewrite mean_at_start by auto. repeat split; [now apply in_map | lra | assumption].
  Qed.
End Rising.

(** * The members of `Instance` *)

Lemma Instance_size_spec I : Instance_size I = (size (rises (Instance_pieces I)) + 1)%Z.
Proof. apply Z.add_comm. Qed.

Lemma Instance_piece_at_spec I α : rising (Instance_pieces I) -> 0 <= α ->
  Instance_piece_at I α = Some (piece_for (Instance_pieces I) α).
Proof.
  intros Hrising Hα. pose proof (rising_sorted Hrising) as Hsorted.
  unfold Instance_piece_at, Instance_starts, Py.copy. rewrite flat_map_each.
  destruct (rising_first Hrising) as (first & rest & Hpieces & Hzero). rewrite Hpieces in *.
  destruct (bisect_spec Piece_start α first rest no_piece) as (count & -> & Hfound); [|lra|].
  - apply (sorted_weaken _ _ _ Hsorted). intros a b _ _ []. lra.
  - cbn [bind]. now rewrite Hfound.
Qed.

Lemma Instance_reward_spec I α : rising (Instance_pieces I) -> 0 <= α ->
  Instance_reward I α = Some (line (Instance_payoff I) α * mean_at (Instance_pieces I) α).
Proof. intros. unfold Instance_reward. now rewrite Instance_piece_at_spec, Payoff_call_spec. Qed.

Lemma Instance_optimum_spec I P : rising (Instance_pieces I) -> valid P ->
  payoff P = Instance_payoff I -> μ P = mean_at (Instance_pieces I) ->
  incl (starts P) (map Piece_start (Instance_pieces I)) -> Instance_optimum I = Some (OPT P).
Proof.
  intros Hrising HP Hpayoff Hmeans Hstarts. unfold Instance_optimum, Instance_peaks, Py.copy.
  rewrite flat_map_each, (map_ext_in _ (fun p => u P (Piece_start p))), <- map_map.
  2: { intros p Hp. unfold u. now rewrite Payoff_call_spec, Hpayoff, Hmeans, mean_at_start. }
  set (all := map Piece_start _) in *.
  assert (Hunit : forall s, In s all -> in_unit s)
    by (intros s (p & <- & Hp)%in_map_iff; apply (rising_in_unit Hrising p Hp)).
  assert (Hsigns : forall s, In s all -> 0 <= u P s) by (intros; apply (u_in_unit HP); auto).
  destruct (first_start HP) as (first & Hfirst & _).
  assert (Hsome : all <> []) by (apply Hstarts in Hfirst; now destruct all).
  rewrite max_spec; [|now destruct all | now apply Forall_map, Forall_forall].
  simpl. f_equal. apply Rle_antisym.
  - destruct (largest_attained (u P) all Hsome Hsigns) as (s & Hs & <-). apply (u_le_OPT HP); auto.
  - destruct (largest_attained (u P) (starts P)) as (s & Hs & Hbest);
      [now destruct (starts P) | auto |].
    unfold OPT. rewrite <- Hbest. apply largest_bounds; auto.
Qed.

#[global] Opaque Instance_size Instance_piece_at Instance_reward Instance_optimum.

Theorem instances_are_valid_holds : instances_are_valid.
Proof.
  intros I [Hfalls Hrising]. destruct (rising_first Hrising) as (first & rest & Hpieces & _).
  pose proof (rising_sorted Hrising) as Hsorted. rewrite Hpieces in Hsorted.
  destruct (rises_stand_for _ _ Hsorted) as [Hsome Hall]. rewrite <- Hpieces in *.
  assert (Hchosen : incl (first :: rises (Instance_pieces I)) (Instance_pieces I))
    by (rewrite Hpieces at 2; auto using incl_cons, incl_tl, in_eq).
  pose proof (rising_is_valid Hrising _ _ Hfalls Hchosen Hall) as HP.
  eexists. split; [exact HP|]. split; [reflexivity|]. split; [|split].
  - unfold n. cbn [starts]. now rewrite Instance_size_spec, size_map, size_cons.
  - apply Instance_optimum_spec; auto. now apply incl_map.
  - intros α [Hα _]. now rewrite Instance_piece_at_spec, Instance_reward_spec.
Qed.

(** * `staircase` *)

Fixpoint kept (steps : list Piece) :=
  match steps with
  | [] => []
  | step :: rest =>
      if Rle_dec (Piece_start step) 1 then
        match kept rest with
        | [] => [step]
        | next :: _ => if Rle_dec (Piece_start next) (Piece_start step) then kept rest
                       else step :: kept rest
        end
      else kept rest
  end.

Lemma kept_steps steps :
  sorted_by (fun a b => Piece_start a < Piece_start b) (kept steps) /\
  Forall (fun p => In p steps /\ Piece_start p <= 1) (kept steps) /\
  (size (kept steps) <= size steps)%Z /\
  forall α default, α <= 1 ->
    last_by Piece_start α (kept steps) default = last_by Piece_start α steps default.
Proof.
  induction steps as [|step rest (Hsorted & Hall & Hsize & Hsame)]; [repeat constructor; easy|].
  assert (Hmore : Forall (fun p => In p (step :: rest) /\ Piece_start p <= 1) (kept rest))
    by (revert Hall; apply Forall_impl; simpl; tauto).
  cbn [kept]. compare; [destruct (kept rest) as [|next later] eqn:Hkept; [|compare]|];
    (split; [|split; [auto using in_eq | split; [rewrite !size_cons in *; lia|]]]); try assumption.
  all: try (intros α default Hα; cbn [last_by fold_left];
            etransitivity; [|apply Hsame, Hα]; simpl; repeat compare; reflexivity || lra).
  - repeat constructor.
  - constructor; [assumption|]. constructor; [lra|].
    apply StronglySorted_inv, proj2 in Hsorted. revert Hsorted. apply Forall_impl. intros. lra.
Qed.

Lemma staircase_spec steps : staircase steps = Some (make_Instance one_minus_α (kept steps)).
Proof.
  unfold staircase. cbv zeta.
  rewrite (for_each_reversed (fun done =>
    (rev (kept done), hd_error (map Piece_start (kept done))))).
  - simpl. unfold Py.copy. now rewrite rev_involutive.
  - intros step rest. cbn [kept]. destruct (kept rest); simpl; repeat compare; reflexivity || lra.
Qed.

#[global] Opaque staircase.

Lemma staircase_is_well_formed steps (I := make_Instance one_minus_α (kept steps)) :
  Forall (fun p => 0 <= Piece_start p) steps -> Exists (fun p => Piece_start p = 0) steps ->
  (forall α β, 0 <= α <= β -> β <= 1 ->
    0 <= mean_at steps α <= mean_at steps β /\ mean_at steps β <= 1) ->
  well_formed I /\ (Instance_size I <= size steps)%Z /\
  forall α, in_unit α -> piece_for (kept steps) α = piece_for steps α.
Proof.
  intros Hsigns Hzero Hmeans. destruct (kept_steps steps) as (Hsorted & Hall & Hsize & Hsame).
  rewrite Forall_forall in Hsigns, Hall.
  assert (Hmean : forall p, In p (kept steps) ->
    0 <= Piece_start p <= 1 /\ Piece_mean p = mean_at steps (Piece_start p)).
  { intros p Hp. destruct (Hall p Hp) as [?%Hsigns ?]. split; [lra|]. unfold mean_at.
    rewrite piece_for_is_last, <- Hsame, <- piece_for_is_last by assumption.
    now rewrite (piece_for_its_start _ _ _ Hsorted). }
  assert (Hfirst : hd_error (map Piece_start (kept steps)) = Some 0).
  { assert (Hfound : forall default, Piece_start (last_by Piece_start 0 steps default) <= 0).
    { clear - Hzero. induction Hzero as [p rest | p rest _ IH]; intros; [|apply IH]. simpl.
      compare; [|lra]. destruct (last_by_cases Piece_start 0 rest p) as [-> | []]; assumption. }
    specialize (Hfound (make_Piece 1 0 [] [])). rewrite <- Hsame in Hfound by lra.
    destruct Hsorted as [|first rest _ Hlater]; [simpl in Hfound; lra|]. simpl. f_equal.
    destruct (Hmean first (in_eq _ _)) as [[[Hpositive|] _] _]; [|easy].
    rewrite last_by_none in Hfound; [simpl in Hfound; lra|].
    constructor; [assumption|]. revert Hlater. apply Forall_impl. intros. lra. }
  split; [split; [unfold falls, line; simpl; lra | split; [exact Hfirst | split]] | split].
  - apply Forall_forall. intros p [Hp ->]%Hmean.
    specialize (Hmeans (Piece_start p) (Piece_start p)). unfold in_unit. lra.
  - apply (sorted_pairwise step_up), (sorted_weaken _ _ _ Hsorted).
    intros a b [Ha Hma]%Hmean [Hb Hmb]%Hmean Hab.
    specialize (Hmeans (Piece_start a) (Piece_start b)).
    unfold step_up. lra.
  - rewrite Instance_size_spec. cbn [I Instance_pieces].
    destruct (kept steps) as [|first rest]; [easy|].
    enough (size (rises (first :: rest)) <= size rest)%Z by (rewrite size_cons in Hsize; lia).
    eapply Z.le_trans; [apply size_filtered; intros []; now compare|].
    unfold size, Py.pairwise. cbn [tl]. clear. revert first.
    induction rest as [|x rest IH]; [easy|].
    intros first. specialize (IH x). cbn [combine length] in *. lia.
  - intros α [_ Hα]. now apply Hsame.
Qed.

(** * Steps that are running totals *)

Definition total_by {A} (key weight : A -> R) α :=
  Σ (fun x => if Rle_dec (key x) α then weight x else 0).

Lemma total_of_all {A} (key weight : A -> R) α items :
  Forall (fun x => key x <= α) items -> total_by key weight α items = Σ weight items.
Proof. rewrite Forall_forall. intros H. apply Σ_ext. intros x Hx%H. now compare. Qed.

Lemma running_total {A} (key weight : A -> R) (measure : Piece -> R) done item later steps step α :
  sorted_by (fun a b => key a <= key b) (done ++ item :: later) ->
  measure (piece_for steps α) = total_by key weight α done ->
  Piece_start step = key item -> measure step = Σ weight (done ++ [item]) ->
  measure (piece_for (steps ++ [step]) α) = total_by key weight α (done ++ [item]).
Proof.
  intros [Hearlier _]%sorted_middle Hsteps Hstart Hstep.
  rewrite piece_for_is_last, last_by_last, Hstart. compare.
  - rewrite total_of_all; [assumption|]. apply Forall_app. split; [|auto].
    revert Hearlier. apply Forall_impl. intros. lra.
  - unfold total_by in *. rewrite Σ_app, <- piece_for_is_last. simpl. compare; lra.
Qed.
