(* `best_responses` in principal_agent.py finds the upper envelope of the agent's lines.

   The regions are kept with the last one first,
     and the `holder` of a share is the first that starts
   by it. At every share, the holder is at least as good as every action that has joined so far. *)

From Bwmj Require Export Reductions.

(** * Sums of products *)

Definition dot (xs ys : list R) := E (combine xs ys) (fun y => y).

Lemma dot_cons x xs y ys : dot (x :: xs) (y :: ys) = x * y + dot xs ys.
Proof. reflexivity. Qed.

Lemma E_as_dot ps (values : list R) f : E (combine ps values) f = dot ps (map f values).
Proof.
  revert values. induction ps as [|p ps IH]; intros [|v values]; try reflexivity.
  cbn [combine map]. now rewrite E_cons, dot_cons, IH.
Qed.

Lemma expectation_spec values ps : length ps = length values ->
  expectation values ps = Some (dot ps values).
Proof.
  intros Hlength. unfold expectation, ZERO. rewrite zip_spec by easy. cbn [bind]. f_equal.
  rewrite <- (Rplus_0_l (dot _ _)). generalize 0. clear Hlength. revert ps.
  induction values as [|v values IH]; intros [|p ps] so_far; try (cbn; lra).
  rewrite dot_cons. simpl. rewrite IH. lra.
Qed.

#[global] Opaque expectation.

(** * One more action *)

Definition worth ρ g := ρ * Region_reward g - Action_cost (Region_action g).
Definition as_good ρ g h :=
  worth ρ h < worth ρ g \/ worth ρ h = worth ρ g /\ Region_reward h <= Region_reward g.
Definition holder ρ := find (fun g => Real.leb (Region_start g) ρ).
Definition is_matched ρ regions h := returns (holder ρ regions) (fun g => as_good ρ g h).
Definition line_of g := make_Region 0 (Region_reward g) (Region_action g).

Definition are_regions lines regions :=
  sorted_by (fun g h => Region_start h < Region_start g) regions /\
  Forall (fun g => 0 <= Region_start g /\ In (line_of g) lines) regions /\
  (size regions <= size lines)%Z.
Definition is_envelope lines regions :=
  are_regions lines regions /\ forall ρ h, 0 <= ρ -> In h lines -> is_matched ρ regions h.

Lemma _displaces_spec new last : BoolSpec (~ as_good (Region_start last) last new)
  (as_good (Region_start last) last new)
  (_displaces (Region_reward new) (Action_cost (Region_action new)) last).
Proof. unfold _displaces, as_good, worth. cbv zeta. repeat compare; constructor; lra. Qed.

Lemma overtakes_at_spec reward cost lower_reward lower_cost : lower_reward < reward ->
  returns (overtakes_at reward cost lower_reward lower_cost)
    (fun ρ => ρ * reward - cost = ρ * lower_reward - lower_cost).
Proof. intros H. unfold overtakes_at. rewrite divide_spec by lra. simpl. field. lra. Qed.

#[global] Opaque _displaces overtakes_at.

Section Joining.
  Context (lines : list Region) (reward : R) (action : Action).
  Context (Hmost : Forall (fun h => Region_reward h <= reward) lines).
  Notation new := (make_Region 0 reward action).

  (* While regions are dropped: each line is beaten by the new one, or still matched. *)
  Definition is_cut regions := are_regions lines regions /\
    forall ρ h, 0 <= ρ -> In h lines -> ~ as_good ρ h new \/ is_matched ρ regions h.

  Let first_region {last rest} : is_cut (last :: rest) ->
    0 <= Region_start last /\ In (line_of last) lines /\ Region_reward last <= reward.
  Proof.
    intros [(_ & [? Hin]%Forall_inv & _) _]. repeat split; auto.
    exact (proj1 (Forall_forall _ _) Hmost _ Hin).
  Qed.

  Lemma dropping last rest : is_cut (last :: rest) -> ~ as_good (Region_start last) last new ->
    is_cut rest.
  Proof.
    intros Hcut Hbeaten. destruct (first_region Hcut) as (_ & _ & Hless).
    destruct Hcut as [([Hsorted _]%StronglySorted_inv & Hall%Forall_inv_tail & Hsize) Hlines].
    rewrite size_cons in Hsize. split; [repeat split; assumption || lia|]. intros ρ h Hρ Hh.
    destruct (Hlines ρ h Hρ Hh) as [|Hmatched]; [auto|]. revert Hmatched. unfold is_matched. simpl.
    compare; [|auto]. left. unfold as_good, worth in *. simpl in *. nra.
  Qed.

  (* Where the last region is as good as the new line, nothing has changed. *)
  Lemma unchanged ρ last rest h : is_cut (last :: rest) -> 0 <= ρ -> as_good ρ last new ->
    In h (lines ++ [new]) -> is_matched ρ (last :: rest) h.
  Proof.
    intros Hcut Hρ Hgood Hh. destruct (first_region Hcut) as (_ & Hlast & _), Hcut as [_ Hlines].
    destruct (Hlines ρ _ Hρ Hlast) as [|Hheld]; [easy|]. unfold is_matched in *.
    apply in_app_or in Hh as [[Hh | Hh]%(Hlines ρ _ Hρ) | [<- | []]]; [|exact Hh|];
      destruct (holder ρ (last :: rest)); try easy; unfold as_good, worth in *; simpl in *; lra.
  Qed.

  Lemma with_new_line regions : are_regions lines regions -> are_regions (lines ++ [new]) regions.
  Proof.
    intros (? & Hall & ?). rewrite <- (Z.add_0_r (size regions)) in *.
    repeat split; [assumption | | rewrite size_app; change (size [new]) with 1%Z; lia].
    revert Hall. apply Forall_impl. intros g []. auto using in_or_app.
  Qed.

  Lemma with_new_region start regions : are_regions lines regions -> 0 <= start ->
    Forall (fun g => Region_start g < start) regions ->
    are_regions (lines ++ [new]) (make_Region start reward action :: regions).
  Proof.
    intros Hregions Hstart Hlater. destruct (with_new_line _ Hregions) as (? & ? & _).
    repeat split; [now constructor | constructor; [split; [easy | apply in_elt] | easy] |].
    rewrite size_app, !size_cons. destruct Hregions as (_ & _ & ?). change (size []) with 0%Z. lia.
  Qed.

  Lemma _joined_spec regions : is_envelope lines regions ->
    returns (_joined (stacked regions) reward action) (fun stack =>
      exists next, Some stack = stacked next /\ is_envelope (lines ++ [new]) next).
  Proof.
    intros [Hregions Hlines]. unfold _joined, ZERO.
    apply returns_bind with (fun stack => exists rest, stack = stacked rest /\ is_cut rest /\
      match rest with [] => True | last :: _ => as_good (Region_start last) last new end).
    { apply while_rule with (k := length regions) (invariant := fun k stack =>
        exists rest, k = length rest /\ stack = stacked rest /\ is_cut rest).
      - exists regions. unfold is_cut. auto 6.
      - intros k stack ([|last rest] & -> & -> & Hcut); [now exists []|]. cbn [stacked Stack_top].
        pose proof (_displaces_spec new last) as Hdisplaces.
        cbn [Region_reward Region_action] in Hdisplaces.
        destruct Hdisplaces as [Hbeaten | Hgood].
        + exists (length rest). split; [simpl; lia|]. exists rest. eauto using dropping.
        + now exists (last :: rest). }
    clear regions Hregions Hlines.
    intros stack ([|last rest] & -> & Hcut & Hgood); cbn [stacked Stack_top].
    - exists [new]. split; [reflexivity|].
      split; [apply with_new_region; [apply Hcut | lra | easy]|].
      intros ρ h Hρ Hh. unfold is_matched. simpl. compare; [simpl | lra].
      apply in_app_or in Hh as [[|[]]%(proj2 Hcut ρ _ Hρ) | [<- | []]]; unfold as_good in *; lra.
    - destruct (first_region Hcut) as (Hsign & _ & Hless). compare.
      + exists (last :: rest). split; [reflexivity|]. split; [apply with_new_line, Hcut|].
        intros ρ h Hρ. apply unchanged; auto. unfold as_good, worth in *. simpl in *.
        replace (Region_reward last) with reward in *. lra.
      + eapply returns_bind; [apply overtakes_at_spec; lra|]. intros start Hmeet. cbv beta in Hmeet.
        assert (Hlater : Region_start last < start)
          by (unfold as_good, worth in *; simpl in *; nra).
        exists (make_Region start reward action :: last :: rest). split; [reflexivity|]. split.
        * apply with_new_region; [apply Hcut | lra | constructor; [exact Hlater|]].
          destruct Hcut as [[[_ Hall]%StronglySorted_inv _] _]. revert Hall. apply Forall_impl.
          intros. lra.
        * intros ρ h Hρ Hh. unfold is_matched, holder. cbn [find Region_start].
          destruct (leb_spec start ρ).
          2: apply (unchanged ρ last rest); auto; left; unfold worth; simpl; nra.
          apply in_app_or in Hh as [[Hh | Hh]%(proj2 Hcut ρ _ Hρ) | [<- | []]];
            [| revert Hh; unfold is_matched; simpl; compare; [|lra] |];
            unfold as_good, worth in *; simpl in *; nra.
  Qed.
End Joining.

#[global] Opaque _joined.

(** * All the actions *)

Definition has_best rewards actions regions :=
  sorted_by (fun g h => Region_start h < Region_start g) regions /\
  Forall (fun g => 0 <= Region_start g /\ In (Region_action g) actions) regions /\
  (size regions <= size actions)%Z /\
  forall ρ, 0 <= ρ ->
    returns (holder ρ regions) (fun g => is_best rewards ρ actions (Region_action g)).

Lemma best_responses_spec rewards actions : is_agent rewards actions ->
  returns (best_responses rewards actions) (fun regions => has_best rewards actions (rev regions)).
Proof.
  intros [Hsome Hactions]. unfold best_responses, ZERO.
  set (line := fun a => make_Region 0 (yield rewards a) a).
  rewrite (collect_spec (fun a => [line a])), flat_map_each
    by (intros a [? _]%Hactions; now rewrite expectation_spec).
  cbn [bind]. destruct (sorted_spec Region_reward (map line actions)) as [Hsame Hsorted].
  assert (Hlines : forall h, In h (Py.sorted Real.leb Region_reward (map line actions)) <->
    exists a, line a = h /\ In a actions) by (intros; rewrite Hsame; apply in_map_iff).
  eapply returns_bind.
  - apply (for_each_so_far (fun done stack =>
      exists regions, stack = stacked regions /\ is_envelope done regions)).
    + exists []. repeat constructor; easy.
    + intros done h later stack Hitems (regions & -> & Hregions). rewrite Hitems in Hsorted, Hlines.
      destruct (proj1 (Hlines h) (in_elt _ _ _)) as (a & <- & _).
      eapply returns_bind; [apply (_joined_spec done), Hregions | easy].
      apply (sorted_middle _ _ _ _ Hsorted).
  - intros stack (regions & -> & (Horder & Hall & Hsize) & Hmatched). rewrite items_of_spec.
    cbn [bind returns]. rewrite rev_involutive, (size_permuted _ _ Hsame), size_map in *.
    assert (Hfrom : forall g, In g regions -> 0 <= Region_start g /\ In (Region_action g) actions /\
      Region_reward g = yield rewards (Region_action g)).
    { rewrite Forall_forall in Hall. intros g [? (a & [= <- <-] & ?)%Hlines]%Hall. auto. }
    repeat split; [exact Horder | apply Forall_forall; intros g Hg%Hfrom; easy | exact Hsize |].
    intros ρ Hρ. assert (Hbest : forall a, In a actions -> is_matched ρ regions (line a))
      by (intros a Ha; apply Hmatched, Hlines; eauto).
    unfold is_matched in Hbest. destruct (holder ρ regions) as [g|] eqn:Hheld.
    + apply find_some in Hheld as [(_ & Hin & Hyield)%Hfrom _]. split; [exact Hin|].
      intros b Hb%Hbest. unfold pay. rewrite <- Hyield. exact Hb.
    + destruct actions as [|a]; [easy | apply (Hbest a), in_eq].
Qed.

#[global] Opaque best_responses.

(* The agent's response, as the code has it. *)
Definition shipped_response rewards ρ actions :=
  match (let? regions := best_responses rewards actions in holder ρ (rev regions)) with
  | Some g => Region_action g
  | None => make_Action 0 []
  end.

Lemma shipped_responds rewards : responds rewards (shipped_response rewards).
Proof.
  intros ρ actions [Hρ _]
    (regions & Hregions & _ & _ & _ & Hbest)%best_responses_spec%returns_value.
  unfold shipped_response. rewrite Hregions. cbn [bind]. specialize (Hbest ρ Hρ).
  now destruct holder.
Qed.

Theorem best_responses_exist_holds : best_responses_exist.
Proof. intros rewards. eexists. apply shipped_responds. Qed.

(* A larger share never gets a lower yield. So all best responses to one share yield the same. *)
Lemma yields_rise rewards actions α β a b : α <= β ->
  is_best rewards α actions a -> is_best rewards β actions b -> yield rewards a <= yield rewards b.
Proof.
  intros Hαβ [Ha Hfirst] [Hb Hsecond]. specialize (Hfirst b Hb). specialize (Hsecond a Ha).
  unfold pay in *. nra.
Qed.
