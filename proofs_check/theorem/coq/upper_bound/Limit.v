(* The cost of the early epochs grows with their number, their batches and their price. *)

From Bwmj Require Export BatchLength.

Definition up_to (cost : Z -> R) k := Σ cost (Py.range 1 (k + 1)).

Lemma up_to_next cost j : (1 <= j)%Z -> up_to cost j = up_to cost (j - 1) + cost j.
Proof. intros Hj. unfold up_to. rewrite range_last, Σ_app, Z.sub_add by lia. simpl. lra. Qed.

Lemma up_to_rises cost i k : (forall j, (1 <= j)%Z -> 0 <= cost j) -> (0 <= i <= k)%Z ->
  up_to cost i <= up_to cost k.
Proof.
  intros Hcost H. replace k with (i + (k - i))%Z by lia. pattern (k - i)%Z.
  apply counting; [rewrite Z.add_0_r; lra | | lia]. intros more Hmore IH.
  rewrite Z.add_assoc, (up_to_next _ (i + more + 1)), Z.add_simpl_r by lia.
  specialize (Hcost (i + more + 1)%Z ltac:(lia)). lra.
Qed.

Definition epoch_cost g (N : Z -> Z) D pieces j :=
  g * Δ j * (2 * IZR (N j) * (IZR j + 2) * IZR pieces * IZR D).

Lemma clean_limit_is g N D T pieces i :
  clean_limit g N D T pieces i = up_to (epoch_cost g N D pieces) i + g * Δ (i + 1) * IZR T + 2.
Proof. reflexivity. Qed.

Section Limit.
  Context {g : R} {N : Z -> Z} {D T pieces : Z}.
  Context (Hg : 0 <= g) (HN : forall j, (0 <= N j)%Z) (HD : (0 <= D)%Z) (HT : (0 <= T)%Z).
  Context (Hpieces : (0 <= pieces)%Z).

  Lemma epoch_cost_nonnegative j : (1 <= j)%Z -> 0 <= epoch_cost g N D pieces j.
  Proof.
    intros Hj. pose proof (Δ_pos j). specialize (HN j). unfold epoch_cost. rewrite <- plus_IZR.
    nonnegative; apply IZR_le; lia.
  Qed.

  (* Once the early epochs alone cost more than a limit, every later limit is larger than it. *)
  Lemma early_is_below j i : (0 <= j <= i)%Z ->
    up_to (epoch_cost g N D pieces) j < clean_limit g N D T pieces i.
  Proof.
    intros Hj%(up_to_rises _ _ _ epoch_cost_nonnegative). rewrite clean_limit_is.
    pose proof (Δ_pos (i + 1)). apply IZR_le in HT.
    assert (0 <= g * Δ (i + 1) * IZR T) by nonnegative. lra.
  Qed.

  Lemma clean_limit_rises g' N' i : g <= g' -> (forall j, N j <= N' j)%Z ->
    clean_limit g N D T pieces i <= clean_limit g' N' D T pieces i.
  Proof.
    intros Hmore Hlonger. pose proof (Δ_pos (i + 1)). apply IZR_le in HT, HD, Hpieces.
    apply Rplus_le_compat_r, Rplus_le_compat; [apply Σ_le | repeat apply Rmult_le_compat_r; lra].
    intros j [Hj%IZR_le _]%in_range. pose proof (Δ_pos j). pose proof (IZR_le _ _ (HN j)).
    pose proof (IZR_le _ _ (Hlonger j)).
    apply Rmult_le_compat; [nonnegative | nonnegative | nra | repeat apply Rmult_le_compat_r; lra].
  Qed.
End Limit.
