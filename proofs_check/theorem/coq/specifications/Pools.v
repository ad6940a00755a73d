(* The specification of learners/pool.py: it sums the samples of all larger actions. *)

From Bwmj Require Export ZoomPlusStatements ModelSpecifications.
Export Shipped.learners learners.heap learners.pool learners.zoom.

Definition nothing := make_Samples 0 0.
Definition joined a b :=
  make_Samples (Samples_rounds a + Samples_rounds b) (Samples_total a + Samples_total b).

Fixpoint right_of α (node : Pool) : Samples :=
  let inside side := match side with Some node => right_of α node | None => nothing end in
  if Rle_dec (Pool_action node) α then inside (Pool_above node)
  else joined (make_Samples (Pool_rounds node) (Pool_total node)) (inside (Pool_below node)).
Definition later α pool := match pool with Some node => right_of α node | None => nothing end.

Fixpoint nodes_in (node : Pool) : nat :=
  let inside side := match side with Some node => nodes_in node | None => O end in
  S (inside (Pool_below node) + inside (Pool_above node)).
Definition nodes pool := match pool with Some node => nodes_in node | None => O end.

Lemma later_at_node α here rounds total below above :
  later α (Some (make_Pool here rounds total below above))
  = if Rle_dec here α then later α above else joined (make_Samples rounds total) (later α below).
Proof. reflexivity. Qed.

Ltac same_samples := unfold joined; cbn [Samples_rounds Samples_total nothing]; f_equal; lia || lra.

Lemma beyond_spec pool α : beyond pool α = Some (later α pool).
Proof.
  apply returns_equal. unfold beyond.
  apply returns_bind with (fun '(_, rounds, total) => later α pool = make_Samples rounds total);
    [|now intros [[]]].
  apply while_rule with (k := nodes pool) (invariant := fun k '(rest, rounds, total) =>
    k = nodes rest /\ later α pool = joined (make_Samples rounds total) (later α rest)).
  - split; [reflexivity|]. destruct (later α pool). unfold ZERO. same_samples.
  - intros k [[[[here its_rounds its_total below above]|] rounds] total] [-> ->];
      [|cbn [returns later]; same_samples].
    rewrite later_at_node. cbn [Pool_action Pool_rounds Pool_total Pool_below Pool_above].
    repeat compare; try lra; eexists; (split; [|split; [reflexivity | same_samples]]);
      unfold nodes; simpl; lia.
Qed.

Definition with_more pool α more next := forall a,
  later a (Some next) = if Rle_dec α a then later a pool else joined (later a pool) more.

Lemma add_spec pool α rounds total :
  returns (pool.add pool α rounds total) (with_more pool α (make_Samples rounds total)).
Proof.
  unfold pool.add. eapply returns_bind; [|intros ? H; exact H].
  apply (recursion_rule (fun '(pool, _, _, _) => nodes pool) (fun _ => True)
    (fun '(pool, α, rounds, total) => with_more pool α (make_Samples rounds total))
    _ (pool, α, rounds, total)); [|easy].
  clear. intros deep itself [[[[[here ? ? below above]|] α] rounds] total] _ Hitself.
  2: { intros a. rewrite later_at_node. cbn [later]. compare; [reflexivity | same_samples]. }
  repeat compare;
    try (eapply yields_bind; [apply Hitself; [unfold nodes; simpl; lia | easy] | intros ? Hside]);
    intros ?; rewrite !later_at_node, ?Hside; repeat compare; reflexivity || lra || same_samples.
Qed.

#[global] Opaque beyond pool.add.
