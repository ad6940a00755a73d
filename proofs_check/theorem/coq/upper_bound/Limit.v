(* The cost of the early epochs grows with their number. *)

From Bwmj Require Export Statements BatchLength.

Section Limit.
  Context (T pieces : Z).
  Notation early := (early T pieces).
  Notation longest := (longest T pieces).

  Lemma early_zero : early 0 = 0.
  Proof. reflexivity. Qed.

  Lemma early_next j : (1 <= j)%Z -> early j = early (j - 1) + 8 * Δ j * longest j.
  Proof. intros Hj. unfold early. rewrite range_last, Σ_app, Z.sub_add by lia. simpl. lra. Qed.

  Context (HT : (1 <= T)%Z) (Hpieces : (1 <= pieces)%Z).

  Lemma early_rises i k : (0 <= i <= k)%Z -> early i <= early k.
  Proof.
    intros H. replace k with (i + (k - i))%Z by lia. pattern (k - i)%Z. apply counting; [| |lia].
    - rewrite Z.add_0_r. lra.
    - intros more Hmore IH. rewrite Z.add_assoc, (early_next (i + more + 1)), Z.add_simpl_r by lia.
      set (j := (i + more + 1)%Z). enough (0 <= 8 * Δ j * longest j) by lra.
      pose proof (Δ_pos j). pose proof (batch_length_positive T j HT). unfold longest, levels.
      rewrite <- plus_IZR. nonnegative; apply IZR_le; lia.
  Qed.

  Definition least_limit upto bound :=
    (exists k, (0 <= k <= upto)%Z /\ bound = limit T pieces k) /\
    forall k, (0 <= k <= upto)%Z -> bound <= limit T pieces k.
End Limit.
