(* What the other packages use of model/. *)

From Bwmj Require Export Basics.

(* Rewriting with a specification must find the function by name, not by what it unfolds to. *)
#[global] Set Keyed Unification.

Lemma Payoff_call_spec p α : Payoff_call p α = line p α.
Proof. unfold Payoff_call, line. lra. Qed.

Lemma Payoff_inverse_spec p value : 0 < Payoff_slope p ->
  returns (Payoff_inverse p value) (fun α => line p α = value).
Proof.
  intros Hslope. unfold Payoff_inverse, line. rewrite divide_spec by lra. simpl. field. lra.
Qed.

Lemma halvings_spec T : (1 <= T)%Z -> halvings T = Z.log2_up T.
Proof.
  intros HT. unfold halvings, Py.bit_length. compare.
  - replace T with 1%Z by lia. reflexivity.
  - rewrite Z.log2_up_eqn, Z.abs_eq by lia. reflexivity.
Qed.

Fixpoint stacked {A} (items : list A) : option (Stack A) :=
  match items with [] => None | item :: rest => Some (make_Stack item (stacked rest)) end.

Lemma stack_of_spec {A} (items : list A) : stack_of items = Some (stacked items).
Proof.
  apply returns_equal. unfold stack_of. apply returns_bind with (eq (stacked items)); [|easy].
  apply for_each_rule
    with (fun later stack => exists done, stack = stacked done /\ items = rev later ++ done).
  - exists []. rewrite rev_involutive, app_nil_r. auto.
  - intros item later stack (done & -> & ->). exists (item :: done). simpl.
    rewrite <- app_assoc. auto.
  - intros stack (done & -> & ->). reflexivity.
Qed.

Lemma items_of_spec {A} (items : list A) : items_of (stacked items) = Some items.
Proof.
  apply returns_equal. unfold items_of.
  apply returns_bind with (fun '(_, done) => items = done); [|now intros []].
  apply while_rule with (k := length items) (invariant := fun k '(stack, done) =>
    exists rest, k = length rest /\ stack = stacked rest /\ items = done ++ rest); [eauto|].
  intros k [stack done] ([|item rest] & -> & -> & ->); simpl; [apply app_nil_r|].
  exists (length rest). split; [lia|]. exists rest. rewrite <- app_assoc. auto.
Qed.

#[global] Opaque Payoff_call Payoff_inverse halvings stack_of items_of.
