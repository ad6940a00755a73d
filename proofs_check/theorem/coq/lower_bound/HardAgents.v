(* Each hard instance is a principal-agent problem. Action i succeeds with the chance `success i`,
   and its cost makes the agent prefer it to the one before from `share i` on. *)

From Bwmj Require Export HardInstances Earnings.

Section HardAgents.
  Set Default Proof Using "All".
  Context {ε : R} {count favoured : Z} (Hε : 0 < ε) (Hsmall : ε * IZR count <= 1 / 4).
  Context (Hcount : (3 <= count)%Z) (Hfavoured : (3 <= favoured <= count)%Z) (second : bool).
  Notation share := (share ε).
  Notation success := (success ε favoured second).
  Notation P := (hard ε favoured second count).

  Definition cost i := Σ (fun k => share k * (success k - success (k - 1))) (Py.range 2 (i + 1)).
  Definition hard_action i := make_Action (cost i) [success i; 1 - success i].
  Definition hard_actions := map hard_action (Py.range 1 (count + 1)).

  Let shares_are_ordered i k : (1 <= i <= k)%Z -> (k <= count)%Z -> share i <= share k.
  Proof.
    intros. destruct (Z.eq_dec i k) as [->|]; [lra|]. left.
    apply (shares_rise Hε Hsmall Hcount); lia.
  Qed.

  Let successes_are_ordered := successes_rise Hε Hsmall Hcount Hfavoured second.

  Lemma extra_cost i k : (1 <= i <= k)%Z -> (k <= count)%Z ->
    share (i + 1) * (success k - success i) <= cost k - cost i <= share k * (success k - success i).
  Proof.
    intros Hi. replace k with (i + (k - i))%Z by lia. pattern (k - i)%Z. apply counting; [| |lia].
    - rewrite Z.add_0_r. lra.
    - intros more Hmore IH Hlast. rewrite Z.add_assoc in *. set (m := (i + more)%Z) in *.
      specialize (IH ltac:(lia)).
      assert (cost (m + 1) = cost m + share (m + 1) * (success (m + 1) - success m))
        by (unfold cost; rewrite range_last, Σ_app by lia; cbn [Σ]; rewrite Z.add_simpl_r; lra).
      pose proof (shares_are_ordered (i + 1) (m + 1) ltac:(lia) Hlast).
      pose proof (shares_are_ordered m (m + 1) ltac:(lia) Hlast).
      pose proof (successes_are_ordered i m ltac:(lia) ltac:(lia)).
      pose proof (successes_are_ordered m (m + 1)%Z ltac:(lia) Hlast). nra.
  Qed.

  Lemma in_hard_actions a :
    In a hard_actions <-> exists i, hard_action i = a /\ (1 <= i < count + 1)%Z.
  Proof. unfold hard_actions. rewrite in_map_iff. now setoid_rewrite in_range. Qed.

  Lemma hard_agent : size hard_actions = count /\ is_agent [1; 0] hard_actions /\
    hd_error (map Action_cost hard_actions) = Some 0 /\
      Forall in_unit (map Action_cost hard_actions).
  Proof.
    pose proof (success_in_unit Hε Hsmall Hcount Hfavoured second) as Hunit. split; [|split; split].
    - unfold hard_actions. rewrite size_map, size_range; lia.
    - unfold hard_actions. now rewrite range_first by lia.
    - intros a (i & <- & Hi)%in_hard_actions. destruct (Hunit i ltac:(lia)).
      repeat split; [repeat apply Forall_cons; easy + lra | cbn; lra].
    - unfold hard_actions. now rewrite range_first by lia.
    - apply Forall_map, Forall_forall. intros a (i & <- & Hi)%in_hard_actions.
      pose proof (extra_cost 1 i ltac:(lia) ltac:(lia)) as Hcost.
      change (cost 1) with 0 in Hcost. change (success 1) with 0 in Hcost.
      destruct (Hunit i ltac:(lia)), (share_in_unit Hε Hsmall Hcount i ltac:(lia)),
        (share_in_unit Hε Hsmall Hcount (1 + 1) ltac:(lia)).
      cbn [hard_action Action_cost]. split; nra.
  Qed.

  Lemma best_succeeds_alike ρ a : in_unit ρ -> is_best [1; 0] ρ hard_actions a ->
    outcomes [1; 0] a = coin (μ P ρ).
  Proof.
    intros [Hρ _] [(k & <- & Hk)%in_hard_actions Hbest].
    rewrite (hard_mean Hε Hsmall Hcount Hfavoured) by exact Hρ.
    destruct (response_is_last Hε Hsmall Hcount ρ count Hρ ltac:(lia))
      as (Hrange & Hreached & Hlast).
    set (i := response ε count ρ) in *. apply (f_equal coin (x := success k)).
    specialize (Hbest (hard_action i) ltac:(apply in_hard_actions; exists i; split; [easy | lia])).
    unfold pay, yield, outcomes, E in Hbest.
    cbn [hard_action Action_cost Action_outcomes combine Σ] in Hbest.
    destruct (Z.le_gt_cases k i).
    - pose proof (extra_cost k i ltac:(lia) ltac:(lia)).
      pose proof (successes_are_ordered k i ltac:(lia) ltac:(lia)). nra.
    - pose proof (extra_cost i k ltac:(lia) ltac:(lia)).
      pose proof (successes_are_ordered i k ltac:(lia) ltac:(lia)).
      destruct (Rle_dec (share (i + 1)) ρ) as [Hnext%Hlast | Hnext%Rnot_le_lt]; [lia | lia | nra].
  Qed.

  Lemma hard_market response : responds [1; 0] response ->
    is_played_as (hiring [1; 0] [(1, hard_actions)] response)
      (fun α => α) 1 P (fun α => coin (μ P α)).
  Proof.
    intros Hresponds. split; [reflexivity|]. intros α Hα.
    split; [apply coin_is_law, (hard_is_valid Hε Hsmall Hcount Hfavoured), Hα|].
    split; [rewrite E_coin; ring|]. intros f. unfold hiring.
    rewrite E_cons, (best_succeeds_alike α _ Hα), !Rmult_1_l
      by apply (Hresponds α _ Hα), hard_agent.
    apply Rplus_0_r.
  Qed.
End HardAgents.
