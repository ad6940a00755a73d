(* Sorted lists, and the loops and built-in functions that the reductions use. *)

From Coq Require Export Sorted.
From Bwmj Require Export Basics.

Lemma Σ_flat_map {A B} (f : B -> R) (g : A -> list B) xs :
  Σ f (flat_map g xs) = Σ (fun x => Σ f (g x)) xs.
Proof. induction xs; simpl; rewrite ?Σ_app; lra. Qed.

Lemma flat_map_each {A B} (f : A -> B) xs : flat_map (fun x => [f x]) xs = map f xs.
Proof. induction xs; simpl; congruence. Qed.

Lemma size_filtered {A B} (f : A -> list B) xs :
  (forall x, size (f x) <= 1)%Z -> (size (flat_map f xs) <= size xs)%Z.
Proof.
  intros H. induction xs as [|x xs]; [easy|]. cbn [flat_map]. rewrite size_app, size_cons.
  specialize (H x). lia.
Qed.

Lemma size_permuted {A} (xs ys : list A) : Permutation xs ys -> size xs = size ys.
Proof. intros H%Permutation_length. unfold size. congruence. Qed.

Lemma same_length {A B} (xs : list A) (ys : list B) : size xs = size ys -> length xs = length ys.
Proof. unfold size. lia. Qed.

(** * Order *)

Notation sorted_by := StronglySorted.

Lemma sorted_middle {A} (before : A -> A -> Prop) xs x ys : sorted_by before (xs ++ x :: ys) ->
  Forall (fun y => before y x) xs /\ Forall (before x) ys.
Proof.
  induction xs; intros [Hrest Hfirst]%StronglySorted_inv; [auto|]. apply Forall_elt in Hfirst.
  destruct (IHxs Hrest). auto.
Qed.

Lemma sorted_last {A} (before : A -> A -> Prop) xs x :
  sorted_by before xs -> Forall (fun y => before y x) xs -> sorted_by before (xs ++ [x]).
Proof.
  induction 1; intros Hall; [repeat constructor|]. inversion_clear Hall.
  constructor; [|apply Forall_app]; auto.
Qed.

Lemma sorted_weaken {A} (before after : A -> A -> Prop) xs : sorted_by before xs ->
  (forall x y, In x xs -> In y xs -> before x y -> after x y) -> sorted_by after xs.
Proof.
  induction 1; intros Hweaker; constructor; rewrite ?Forall_forall in *;
    auto 7 using in_cons, in_eq.
Qed.

Lemma sorted_pairwise {A} (before : A -> A -> Prop) xs :
  sorted_by before xs -> Forall (fun '(a, b) => before a b) (Py.pairwise xs).
Proof. induction 1 as [|x xs _ IH Hall]; [|destruct Hall]; cbn; auto. Qed.

Lemma pairwise_sorted {A} (before : A -> A -> Prop) xs :
  (forall a b c, before a b -> before b c -> before a c) ->
  Forall (fun '(a, b) => before a b) (Py.pairwise xs) -> sorted_by before xs.
Proof.
  intros Htransitive Hpairs. apply (Sorted_StronglySorted Htransitive).
  induction xs as [|x [|y ys] IH]; [auto ..|]. inversion_clear Hpairs. auto.
Qed.

(** * The last item that starts by α *)

Section LastBy.
  Context {A} (key : A -> R) (α : R).

  Definition last_by items default :=
    fold_left (fun last item => if Rle_dec (key item) α then item else last) items default.

  Lemma last_by_cases items default (item := last_by items default) :
    item = default \/ In item items /\ key item <= α.
  Proof.
    subst item. revert default. induction items as [|x items IH]; simpl; intros; [auto|].
    compare; [destruct (IH x) as [-> | []] | destruct (IH default) as [|[]]]; auto.
  Qed.

  Lemma last_by_none items default : Forall (fun x => α < key x) items ->
    last_by items default = default.
  Proof.
    rewrite Forall_forall. intros H.
    destruct (last_by_cases items default) as [|[?%H]]; easy || lra.
  Qed.

  Lemma last_by_last items x default :
    last_by (items ++ [x]) default = if Rle_dec (key x) α then x else last_by items default.
  Proof. apply fold_left_app. Qed.

  Lemma last_by_sorted before items x : sorted_by before items -> In x items -> key x <= α ->
    forall default (item := last_by items default),
    In item items /\ key item <= α /\ (x = item \/ before x item).
  Proof.
    induction 1 as [|y items _ IH Hfirst]; [easy|]. intros [-> | Hin] Hx default; simpl.
    - rewrite Forall_forall in Hfirst. compare; [|easy].
      destruct (last_by_cases items x) as [-> | []]; auto.
    - edestruct (IH Hin Hx); eauto.
  Qed.
End LastBy.

(** * Python's loops and built-in functions *)

Definition goes_on_with {S} (Q : S -> Prop) (ending : Py.pass S) :=
  match ending with Py.Continue next => Q next | Py.Break _ => False end.

(* For a loop with no `break`, the invariant may speak of the items that are done. *)
Lemma for_each_so_far {A S} (invariant : list A -> S -> Prop) body items state :
  invariant [] state ->
  (forall done item later state, items = done ++ item :: later -> invariant done state ->
     returns (body state item) (goes_on_with (invariant (done ++ [item])))) ->
  returns (Py.for_each items body state) (invariant items).
Proof.
  intros Hfirst Hpass. apply for_each_rule
    with (fun later state => exists done, items = done ++ later /\ invariant done state).
  - now exists [].
  - intros item later now (done & Hitems & Hdone). eapply returns_weaken; [eauto|].
    intros [next|] Hnext; [|easy]. exists (done ++ [item]). now rewrite <- app_assoc.
  - intros last (done & -> & Hdone). now rewrite app_nil_r.
Qed.

Lemma for_each_map {A B S} (f : A -> B) items body (state : S) :
  Py.for_each (map f items) body state = Py.for_each items (fun s x => body s (f x)) state.
Proof.
  revert state. induction items; intros; simpl; [|destruct body as [[]|]; simpl]; auto.
Qed.

Lemma for_each_reversed {A S} (result : list A -> S) body items :
  (forall item rest, body (result rest) item = Some (Py.Continue (result (item :: rest)))) ->
  Py.for_each (rev items) body (result []) = Some (result items).
Proof.
  intros Hpass. apply returns_equal. rewrite <- (rev_involutive items) at 2.
  apply (for_each_so_far (fun done => eq (result (rev done)))); [reflexivity|].
  intros done item _ ? _ <-. rewrite Hpass. simpl. now rewrite rev_unit.
Qed.

Lemma collect_spec {A B} (f : A -> list B) body items :
  (forall x, In x items -> body x = Some (f x)) -> Py.collect body items = Some (flat_map f items).
Proof. induction items; simpl; intros H; [|rewrite H, IHitems]; auto. Qed.

Lemma zip_spec {A B} (xs : list A) (ys : list B) :
  length xs = length ys -> Py.zip xs ys = Some (combine xs ys).
Proof. intros H. unfold Py.zip, Py.len. now rewrite H, Z.eqb_refl. Qed.

Lemma max_spec xs : xs <> [] -> Forall (Rle 0) xs -> Py.reduce Rmax xs = Some (largest xs).
Proof.
  intros Hsome Hsigns. destruct xs as [|x xs]; [easy|]. apply Forall_inv in Hsigns. clear Hsome.
  simpl. f_equal. revert x Hsigns. induction xs as [|y xs IH]; simpl; intros.
  - now rewrite Rmax_left.
  - rewrite IH, Rmax_assoc; [|apply Rmax_Rle]; auto.
Qed.

Lemma sorted_spec {A} (key : A -> R) items (result := Py.sorted Real.leb key items) :
  Permutation result items /\ sorted_by (fun a b => key a <= key b) result.
Proof.
  subst result. induction items as [|x items [Hsame Hsorted]]; simpl; [split; constructor|].
  enough (H : let later := Py.sorted Real.leb key items in let result :=
    Py.insert Real.leb key x later in
    Permutation result (x :: later) /\ sorted_by (fun a b => key a <= key b) result)
    by (split; [etransitivity; [apply H | now constructor] | apply H]).
  clear Hsame. cbv zeta.
  induction Hsorted as [|y ys Hsorted [Hsame IH] Hfirst]; simpl; [repeat constructor|]. compare.
  - split; [easy|]. constructor; [now constructor|]. constructor; [assumption|].
    revert Hfirst. apply Forall_impl. intros. lra.
  - split; [rewrite Hsame; apply perm_swap|]. constructor; [exact IH|]. rewrite Hsame.
    constructor; [lra | exact Hfirst].
Qed.

Lemma bisect_spec {A} (key : A -> R) α first rest default :
  sorted_by (fun a b => key a <= key b) (first :: rest) -> key first <= α ->
  exists count, Py.bisect_right Real.leb (map key (first :: rest)) α = Some count /\
    Py.index (first :: rest) (count - 1) = Some (last_by key α (first :: rest) default).
Proof.
  intros Hsorted Hfirst. unfold Py.bisect_right. replace (forallb _ _) with true.
  2: { clear Hfirst. induction Hsorted as [|x xs _ IH Hall]; [|destruct Hall]; try easy.
       simpl. compare; [exact IH | lra]. }
  eexists. split; [reflexivity|]. simpl. repeat compare; try lra. unfold Py.index, Py.len.
  cbn [length]. compare; [lia|]. rewrite Nat2Z.inj_succ, Z.sub_1_r, Z.pred_succ, Nat2Z.id.
  apply StronglySorted_inv in Hsorted as [Hsorted _]. clear - Hsorted. revert first.
  induction Hsorted as [|y ys _ IH Hlater]; intros; [reflexivity|]. simpl.
  repeat compare; try lra; [apply IH|].
  rewrite last_by_none by (revert Hlater; apply Forall_impl; intros; lra).
  replace (filter _ _) with (@nil R); [reflexivity|]. clear IH.
  induction Hlater; simpl; [|compare; [lra|]]; easy.
Qed.
