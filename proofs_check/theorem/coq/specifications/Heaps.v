(* The specification of learners/heap.py: no item is lost or gained, and the largest is on top. *)

From Bwmj Require Export ZoomPlusStatements ModelSpecifications.
Export Shipped.learners learners.heap learners.pool learners.zoom.

(* The two lists hold the same items, in any order. *)
Definition same {A} (xs ys : list A) :=
  (forall f, Σ f xs = Σ f ys) /\ (forall x, In x xs <-> In x ys).

Section Heaps.
  Context {A : Type} (key : A -> R).

  Fixpoint items (h : Heap A) : list A :=
    let inside side := match side with Some h => items h | None => [] end in
    Heap_top h :: inside (Heap_left h) ++ inside (Heap_right h).
  Definition held side := match side with Some h => items h | None => [] end.
  Definition under h := held (Heap_left h) ++ held (Heap_right h).

  Inductive ordered : option (Heap A) -> Prop :=
  | no_heap : ordered None
  | node top left right : ordered left -> ordered right ->
      (forall x, In x (held left) \/ In x (held right) -> key x <= key top) ->
      ordered (Some (make_Heap (key top) top left right)).

  Lemma items_are h : items h = Heap_top h :: under h.
  Proof. destruct h. reflexivity. Qed.

  Lemma top_is_largest h : ordered (Some h) ->
    Heap_key h = key (Heap_top h) /\ forall x, In x (items h) -> key x <= key (Heap_top h).
  Proof.
    inversion 1. split; [reflexivity|]. rewrite items_are.
    intros x [<- | Hx%in_app_or]; auto using Rle_refl.
  Qed.

  Lemma push_spec h item : ordered h -> returns (push h (key item) item) (fun next =>
    ordered (Some next) /\ same (items next) (item :: held h) /\
    ((forall x, In x (held h) -> key x <= key item) -> Heap_top next = item)).
  Proof.
    intros Hh. unfold push. eapply returns_bind; [|intros ? H; exact H].
    apply (recursion_rule (fun '(h, _, _) => length (held h))
      (fun '(h, k, item) => ordered h /\ k = key item)
      (fun '(h, _, item) next => ordered (Some next) /\ same (items next) (item :: held h) /\
         ((forall x, In x (held h) -> key x <= key item) -> Heap_top next = item))
      _ (h, key item, item)); [|auto].
    clear h item Hh. intros deep itself [[h k] item] [Hh ->] Hitself.
    destruct Hh as [|top left right Hleft Hright Hbelow].
    { repeat split; auto. apply node; try apply no_heap. now intros x []. }
    cbn [Heap_key Heap_top Heap_left Heap_right].
    change (held (Some _)) with (top :: held left ++ held right) in *.
    compare; (eapply yields_bind; [apply Hitself; [simpl; rewrite length_of_app; lia | auto]|]);
      intros lower (Hlower & [Hsums Hmembers] & _); cbn [yields]; (split; [|split]).
    - apply node; auto.
      intros x [[<- | Hx]%Hmembers | Hx]; try specialize (Hbelow x); intuition lra.
    - change (items (make_Heap _ _ _ _)) with (item :: items lower ++ held left).
      split; intros; simpl; rewrite ?Σ_app, ?in_app_iff, ?Hsums, ?Hmembers; simpl; [lra | tauto].
    - reflexivity.
    - apply node; auto. intros x [[<- | Hx]%Hmembers | Hx]; auto. lra.
    - change (items (make_Heap _ _ _ _)) with (top :: items lower ++ held left).
      split; intros; simpl; rewrite ?Σ_app, ?in_app_iff, ?Hsums, ?Hmembers; simpl; [lra | tauto].
    - intros Hlargest. specialize (Hlargest top (in_eq _ _)). lra.
  Qed.

  Definition replaced h item next := ordered (Some next) /\ same (items next) (item :: under h).

  Let all_below side bound := forall x, In x (held side) -> key x <= bound.

  Let side_below side bound : ordered side ->
    match side with Some h => Heap_key h <= bound | None => True end -> all_below side bound.
  Proof.
    destruct side as [h|]; [|easy]. intros [-> Hlargest]%top_is_largest Hbound x Hx%Hlargest. lra.
  Qed.

  (* The new item stays on top, or the top of one side rises and the item sinks on that side. *)
  Let stays k top left right item : ordered left -> ordered right ->
    all_below left (key item) -> all_below right (key item) ->
    replaced (make_Heap k top left right) item (make_Heap (key item) item left right).
  Proof. split; [apply node; intuition | easy]. Qed.

  Let sinks k top side other item lower : ordered (Some side) -> ordered other ->
    replaced side item lower -> key item <= Heap_key side -> all_below other (Heap_key side) ->
    replaced (make_Heap k top (Some side) other) item
      (make_Heap (Heap_key side) (Heap_top side) (Some lower) other) /\
    replaced (make_Heap k top other (Some side)) item
      (make_Heap (Heap_key side) (Heap_top side) other (Some lower)).
  Proof.
    intros [-> Hlargest]%top_is_largest Hother [Hlower [Hsums Hmembers]] Hitem Hbelow.
    assert (forall x, In x (items lower) -> key x <= key (Heap_top side)).
    { intros x [<- | Hx]%Hmembers; [exact Hitem|]. apply Hlargest. rewrite items_are. now right. }
    split; (split; [apply node; intuition|]); rewrite items_are; unfold under at 1 2;
      cbn [Heap_top Heap_left Heap_right held]; rewrite (items_are side); split; intros;
      repeat (cbn [Σ In]; rewrite ?Σ_app, ?in_app_iff, ?Hsums, ?Hmembers); lra || tauto.
  Qed.

  Lemma replace_top_spec h item : ordered (Some h) ->
    returns (replace_top h (key item) item) (replaced h item).
  Proof.
    intros Hh. unfold replace_top. eapply returns_bind; [|intros ? H; exact H].
    apply (recursion_rule (fun '(h, _, _) => length (items h))
      (fun '(h, k, item) => ordered (Some h) /\ k = key item)
      (fun '(h, _, item) => replaced h item) _ (h, key item, item)); [|auto].
    clear h item Hh. intros deep itself [[h k] item] [Hh ->] Hitself.
    inversion Hh as [|top left right Hleft Hright _]; subst.
    destruct left, right; repeat compare; try (apply stays; auto; apply side_below; auto; lra).
    all: eapply yields_bind;
      [apply Hitself; [cbn [items length Heap_left Heap_right]; rewrite length_of_app;
        lia | auto]|].
    all: intros lower Hlower; apply sinks; auto; try apply side_below; auto; lra.
  Qed.
End Heaps.

#[global] Opaque push replace_top.
