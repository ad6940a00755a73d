(* The two hard instances are valid, and have the paper's regions, gaps and divergence. *)

From Bwmj Require Export InstanceSpecifications HardPair ChangeOfMeasure.

(* The agent's best response among its first k actions: the last whose share is reached. *)
Definition response ε k α :=
  fold_left (fun best i => if Rle_dec (share ε i) α then i else best) (Py.range 1 (k + 1)) 1%Z.
Definition hard ε favoured second actions := instance_of (pieces_upto ε favoured second actions).

Section HardInstances.
  Set Default Proof Using "All".
  Context {ε : R} {actions : Z} (Hε : 0 < ε) (Hsmall : ε * IZR actions <= 1 / 4).
  Context (Hactions : (3 <= actions)%Z).
  Notation share := (share ε).

  Lemma base_bounds i : (2 <= i <= actions)%Z -> 1 / 2 <= base ε i /\ base ε i + 2 * ε <= 3 / 4.
  Proof. intros [Hlow%IZR_le Hhigh%IZR_le]. unfold base. nra. Qed.

  Lemma share_keeps i : (2 <= i <= actions)%Z -> (1 - share i) * base ε i = 10 / 21.
  Proof.
    intros Hi. pose proof (base_bounds i Hi). unfold HardPair.share. compare; [lia | field; lra].
  Qed.

  Lemma share_in_unit i : (1 <= i <= actions)%Z -> in_unit (share i).
  Proof.
    intros Hi. destruct (Z.eq_dec i 1) as [-> | Hlater]; [unfold in_unit; cbn; lra|].
    pose proof (base_bounds i ltac:(lia)). pose proof (share_keeps i ltac:(lia)). split; nra.
  Qed.

  Lemma shares_rise i k : (1 <= i < k)%Z -> (k <= actions)%Z -> share i < share k.
  Proof.
    intros Hi Hk. pose proof (base_bounds k ltac:(lia)). pose proof (share_keeps k ltac:(lia)).
    destruct (Z.eq_dec i 1) as [-> | Hlater]; [change (share 1) with 0; nra|].
    pose proof (base_bounds i ltac:(lia)). pose proof (share_keeps i ltac:(lia)).
    assert (base ε i < base ε k) by (pose proof (IZR_lt i k ltac:(lia)); unfold base; nra).
    assert (0 < 1 - share k) by nra. nra.
  Qed.

  Lemma response_next k α : (0 <= k)%Z ->
    response ε (k + 1) α = if Rle_dec (share (k + 1)) α then (k + 1)%Z else response ε k α.
  Proof. intros Hk. unfold response. rewrite range_last, fold_left_app by lia. reflexivity. Qed.

  Lemma response_is_last α k : 0 <= α -> (0 <= k)%Z ->
    (1 <= response ε k α <= Z.max k 1)%Z /\ share (response ε k α) <= α /\
    forall i, (i <= k)%Z -> share i <= α -> (i <= response ε k α)%Z.
  Proof.
    intros Hα. revert k. refine (counting _ _ _).
    - change (response ε 0 α) with 1%Z. repeat split; (exact Hα || lia).
    - intros k Hk (Hrange & Hreached & Hlast). rewrite response_next by exact Hk.
      compare; repeat split; try (assumption || lia).
      intros i Hi Hshare. destruct (Z.eq_dec i (k + 1)) as [-> | Hearlier]; [lra|].
      apply Hlast; [lia | lra].
  Qed.

  Notation region := (response ε actions).

  Lemma region_range α : 0 <= α -> (1 <= region α <= actions)%Z /\ share (region α) <= α.
  Proof.
    intros Hα. destruct (response_is_last α actions Hα) as (? & ? & _); [|split]; lia || lra.
  Qed.

  Lemma region_of_share i : (1 <= i <= actions)%Z -> region (share i) = i.
  Proof.
    intros Hi. destruct (response_is_last (share i) actions) as (Hrange & Hreached & Hlast);
      [apply share_in_unit, Hi | lia |].
    apply Z.le_antisymm; [|apply Hlast; lia || lra]. apply Z.nlt_ge. intros Hlater.
    pose proof (shares_rise i (region (share i)) ltac:(lia) ltac:(lia)). lra.
  Qed.

  Definition is_action i α := if (region α =? i)%Z then 1 else 0.

  Section OneInstance.
    Context {favoured : Z} (Hfavoured : (3 <= favoured <= actions)%Z) (second : bool).
    Notation success := (success ε favoured second).
    Notation P := (hard ε favoured second actions).

    Lemma success_bounds i : (2 <= i <= actions)%Z -> base ε i <= success i <= base ε i + ε.
    Proof.
      intros Hi. unfold HardPair.success, base. destruct second; repeat compare; subst; lia || lra.
    Qed.

    Lemma success_in_unit i : (1 <= i <= actions)%Z -> in_unit (success i).
    Proof.
      intros Hi. destruct (Z.eq_dec i 1) as [-> | Hlater]; [unfold in_unit; cbn; lra|].
      pose proof (base_bounds i ltac:(lia)). pose proof (success_bounds i ltac:(lia)). split; lra.
    Qed.

    Lemma successes_rise i k : (1 <= i <= k)%Z -> (k <= actions)%Z -> success i <= success k.
    Proof.
      intros Hi Hk. destruct (Z.eq_dec i k) as [-> | Hless]; [lra|].
      destruct (Z.eq_dec i 1) as [-> | Hlater]; [apply success_in_unit; lia|].
      pose proof (success_bounds i ltac:(lia)). pose proof (success_bounds k ltac:(lia)).
      pose proof (IZR_le (i + 1) k ltac:(lia)). push_IZR. unfold base in *. nra.
    Qed.

    Lemma merging_keeps_the_means α k : 0 <= α -> (0 <= k)%Z -> (k <= actions)%Z ->
      mean_at (pieces_upto ε favoured second k) α = success (response ε k α).
    Proof.
      intros Hα. revert k. refine (counting _ _ _); [reflexivity|]. intros k Hk IH Hlast.
      specialize (IH ltac:(lia)). unfold mean_at, piece_for, pieces_upto in *.
      rewrite response_next, range_last, filter_app, map_app, fold_left_app by lia.
      cbn [filter].
      destruct (starts_a_piece _ _ _ _) eqn:Hstarts;
        cbn [map fold_left piece Piece_start Piece_mean];
        compare; try (reflexivity || exact IH).
      rewrite IH.
      (* Action k + 1 is reached but merged. Then action k was reached, and has the same mean. *)
      revert Hstarts. unfold starts_a_piece. rewrite Z.add_simpl_r.
      destruct (Z.eqb_spec (k + 1) 1), (eqb_spec (success (k + 1)) (success k)) as [-> |]; try easy.
      intros _. f_equal. destruct (response_is_last α k Hα Hk) as (Hrange & _ & Hfurthest).
      pose proof (shares_rise k (k + 1) ltac:(lia) Hlast).
      specialize (Hfurthest k ltac:(lia) ltac:(lra)). lia.
    Qed.

    Lemma hard_mean α : 0 <= α -> μ P α = success (region α).
    Proof. intros Hα. apply merging_keeps_the_means; assumption || lia. Qed.

    Lemma hard_payoff α : line (payoff P) α = 1 - α.
    Proof. unfold line. simpl. ring. Qed.

    Lemma hard_starts s : In s (starts P) <->
      exists i, share i = s /\ (1 <= i < actions + 1)%Z /\
        starts_a_piece ε favoured second i = true.
    Proof.
      simpl. unfold pieces_upto. rewrite map_map, in_map_iff. setoid_rewrite filter_In.
      setoid_rewrite in_range. reflexivity.
    Qed.

    Lemma piece_of_action k : (0 <= k)%Z -> exists i, (1 <= i <= k + 1)%Z /\
      starts_a_piece ε favoured second i = true /\ success i = success (k + 1).
    Proof.
      revert k. refine (counting _ _ _); [exists 1%Z; easy|].
      intros k Hk (i & Hi & Hstarts & Hsame).
      destruct (eqb_spec (success (k + 1 + 1)) (success (k + 1))) as [-> | Hnew].
      - exists i. repeat split; assumption || lia.
      - exists (k + 1 + 1)%Z. repeat split; try lia. unfold starts_a_piece. rewrite Z.add_simpl_r.
        repeat compare; easy.
    Qed.

    Lemma hard_is_valid : valid P.
    Proof.
      constructor.
      - unfold falls. rewrite !hard_payoff. lra.
      - intros α [Hα _]. rewrite hard_mean by exact Hα. apply success_in_unit, region_range, Hα.
      - apply Forall_forall. intros s (i & <- & Hi & _)%hard_starts. apply share_in_unit. lia.
      - intros α β Hαβ _. rewrite !hard_mean by lra.
        destruct (region_range α) as [Hrange Hreached]; [lra|].
        destruct (response_is_last β actions) as (? & _ & Hlast); [lra | lia |].
        specialize (Hlast (region α) ltac:(lia) ltac:(lra)). apply successes_rise; lia.
      - intros α [Hα _]. destruct (region_range α Hα) as [Hrange Hreached].
        destruct (piece_of_action (region α - 1)) as (i & Hi & Hstarts & Hsame); [lia|].
        rewrite Z.sub_add in Hi, Hsame. exists (share i). repeat split.
        + apply hard_starts. exists i. repeat split; assumption || lia.
        + destruct (Z.eq_dec i (region α)) as [-> | Hless]; [lra|].
          pose proof (shares_rise i (region α) ltac:(lia) ltac:(lia)). lra.
        + rewrite !hard_mean, region_of_share;
            [exact Hsame | lia | exact Hα | apply share_in_unit; lia].
    Qed.

    Lemma hard_size : (n P <= actions)%Z.
    Proof.
      apply Z.le_trans with (size (Py.range 1 (actions + 1))); [|rewrite size_range; lia].
      unfold n. cbn [hard instance_of starts]. unfold pieces_upto.
      generalize (Py.range 1 (actions + 1)).
      intros all. rewrite !size_map. apply inj_le.
      induction all; simpl; [|destruct starts_a_piece; simpl]; lia.
    Qed.

    Definition earns i := (1 - share i) * success i.

    Lemma gap_is_at_least best α : (1 <= best <= actions)%Z -> in_unit α ->
      earns best - earns (region α) <= OPT P - u P α.
    Proof.
      intros Hbest [Hα _]. destruct (region_range α Hα) as [Hrange Hreached].
      pose proof (share_in_unit best Hbest) as Hshare.
      pose proof (u_le_OPT hard_is_valid _ Hshare) as Hoptimum.
      destruct (success_in_unit _ Hrange). unfold u, earns in *.
      rewrite hard_payoff, hard_mean in * by (apply Hshare || exact Hα).
      rewrite region_of_share in Hoptimum by exact Hbest. nra.
    Qed.

    Lemma second_action_earns : earns 2 = 10 / 21 * (1 + ε).
    Proof.
      pose proof (share_keeps 2 ltac:(lia)). unfold earns, base in *.
      cbn [HardPair.success Z.eqb Pos.eqb]. nra.
    Qed.
  End OneInstance.

  Context {favoured : Z} (Hfavoured : (3 <= favoured <= actions)%Z).
  Notation first := (hard ε favoured false actions).
  Notation second := (hard ε favoured true actions).

  (* In the first instance every action but the second loses ε/k. *)
  Lemma first_gap α : in_unit α ->
    10 / 21 * ε + - (10 / 21 * ε) * is_action 2 α <= OPT first - u first α.
  Proof.
    intros Hα. eapply Rle_trans; [|apply (gap_is_at_least Hfavoured false 2); [lia | exact Hα]].
    unfold is_action. destruct (Z.eqb_spec (region α) 2) as [-> | Hother]; [lra|].
    rewrite second_action_earns by exact Hfavoured.
    destruct (region_range α (proj1 Hα)) as [Hrange _]. unfold earns, success.
    repeat compare; [lra | lia | rewrite share_keeps by lia; lra].
  Qed.

  (* In the second instance the second action loses ε/3k. *)
  Lemma second_gap α : in_unit α -> 10 / 63 * ε * is_action 2 α <= OPT second - u second α.
  Proof.
    intros Hα. unfold is_action. destruct (Z.eqb_spec (region α) 2) as [Hsecond | _].
    - eapply Rle_trans; [|apply (gap_is_at_least Hfavoured true favoured); [lia | exact Hα]].
      rewrite Hsecond, second_action_earns by exact Hfavoured.
      pose proof (share_keeps favoured ltac:(lia)). pose proof (base_bounds favoured ltac:(lia)).
      assert (40 / 63 <= 1 - share favoured) by nra. unfold earns, success.
      repeat compare; lia || nra.
    - pose proof (u_le_OPT (hard_is_valid Hfavoured true) α Hα). lra.
  Qed.

  (* The coins differ only at the favoured action, where χ² ≤ 16ε²/3. *)
  Lemma hard_divergence α : in_unit α ->
    coins_within (16 / 3 * ε ^ 2 * is_action favoured α) (μ first α) (μ second α).
  Proof.
    intros [Hα _]. rewrite !hard_mean by assumption. split.
    { unfold is_action. compare; nra. }
    destruct (region_range α Hα) as [Hrange _]. unfold is_action.
    destruct (Z.eqb_spec (region α) favoured) as [-> | Hother]; [right | left].
    - pose proof (base_bounds favoured ltac:(lia)). unfold success. repeat compare; try lia.
      assert (3 / 16 <= (base ε favoured + ε) * (1 - (base ε favoured + ε))) by nra.
      assert (0 < ε ^ 2) by nra. repeat split; nra.
    - split; [|apply success_in_unit; assumption]. unfold success.
      repeat compare; reflexivity || lia.
  Qed.
End HardInstances.

(* The first instance does not depend on which action the second favours. *)
Lemma first_is_fixed ε favoured other actions :
  hard ε favoured false actions = hard ε other false actions.
Proof. reflexivity. Qed.
