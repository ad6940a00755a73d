(* The second theorem. Favour the action that the learner tries least on the first instance. It then
   cannot tell the two apart, so it plays the second action too seldom in one or too often in the
   other: 2·regret + 24·regret′ ≥ εT/k, and the larger is at least εT/26k. *)

From Bwmj Require Import HardAgents.

Notation coin_regret P := (expected_regret P (coins P)).

Lemma some_term_is_at_most_average {A} (f : A -> R) xs : xs <> [] ->
  exists x, In x xs /\ IZR (size xs) * f x <= Σ f xs.
Proof.
  induction xs as [|x [|y ys] IH]; [easy | |]; intros _.
  - exists x. cbn. split; [auto | lra].
  - destruct IH as (z & Hz & Haverage); [easy|]. rewrite (size_cons x), plus_IZR.
    pose proof (IZR_le _ _ (size_nonnegative (y :: ys))). cbn [Σ] in *.
    destruct (Rle_dec (f x) (f z)); [exists x | exists z];
      (split; [auto using in_eq, in_cons | nra]).
Qed.

Lemma one_action_a_round ε actions α k : (0 <= k)%Z ->
  Σ (fun i => is_action (ε := ε) (actions := actions) i α) (Py.range 3 (3 + k))
  <= if (response ε actions α <? 3 + k)%Z then 1 else 0.
Proof.
  revert k. refine (counting _ _ _); [change (Py.range _ _) with (@nil Z); cbn [Σ]; compare; lra|].
  intros k Hk IH. rewrite Z.add_assoc, range_last, Σ_app by lia. cbn [Σ]. unfold is_action at 2.
  revert IH. repeat compare; lia || lra.
Qed.

Section LowerBound.
  Set Default Proof Using "All".
  Context {ε : R} {actions T : Z} (Hε : 0 < ε) (Hsmall : ε * IZR actions <= 1 / 4).
  Context (Hactions : (3 <= actions)%Z) (HT : (1 <= T)%Z).
  Notation is_action := (is_action (ε := ε) (actions := actions)).
  Notation first := (hard ε 3 false actions).

  Let first_is_valid : valid first.
  Proof. apply hard_is_valid; auto with zarith. Qed.

  Lemma one_policy π favoured : stays_in_unit π -> (3 <= favoured <= actions)%Z ->
    20 / 21 * ε * IZR T + - (10 / 21 * ε * IZR T * (16 / 3 * ε ^ 2)) * plays first π T
      (is_action favoured)
    <= 2 * coin_regret first π T + 24 * coin_regret (hard ε favoured true actions) π T.
  Proof.
    intros Hπ Hfavoured. pose proof (hard_is_valid Hε Hsmall Hactions Hfavoured) as Hvalid.
    rewrite (first_is_fixed ε 3 favoured), !regret_as_plays.
    pose proof (plays_le T _ _ (Hvalid false) Hπ (first_gap Hε Hsmall Hactions Hfavoured))
      as Hfirst.
    pose proof (plays_le T _ _ (Hvalid true) Hπ (second_gap Hε Hsmall Hactions Hfavoured))
      as Hsecond.
    pose proof (plays_are_similar _ (Hvalid true) Hπ (hard_divergence Hε Hsmall Hactions Hfavoured)
      T (is_action 2) HT) as Hsimilar.
    rewrite plays_plus, plays_const, plays_scale in Hfirst by auto with zarith.
    rewrite plays_scale in Hsecond, Hsimilar.
    apply (Rmult_le_compat_l ε) in Hsimilar; [lra | lra |].
    intros α. unfold HardInstances.is_action, in_unit. compare; lra.
  Qed.

  Context {mixture : law policy} (Hmixture : is_law stays_in_unit mixture).
  Let tries f := E mixture (fun π => plays first π T f).

  Lemma some_action_is_seldom_tried :
    exists i, (3 <= i <= actions)%Z /\ (IZR actions - 2) * tries (is_action i) <= IZR T.
  Proof.
    destruct (some_term_is_at_most_average (fun i => tries (is_action i))
      (Py.range 3 (3 + (actions - 2))))
      as (i & Hi%in_range & Haverage); [rewrite range_first by lia; easy|].
    exists i. split; [lia|]. rewrite size_range, Z.add_simpl_l, minus_IZR in Haverage by lia.
    eapply Rle_trans; [exact Haverage|].
    assert (Hlinear : forall items,
      Σ (fun i => tries (is_action i)) items = tries (fun α => Σ (fun i => is_action i α) items)).
    { unfold tries. induction items as [|item items IH]; cbn [Σ].
      - rewrite <- (E_const Hmixture 0) at 1.
        apply Rle_antisym; apply (E_le Hmixture); intros π Hπ; rewrite plays_const
          by auto with zarith; lra.
      - rewrite IH, <- E_plus. apply E_ext. intros π. symmetry. apply plays_plus. }
    rewrite Hlinear, <- (E_const Hmixture (IZR T)). apply (E_le Hmixture). intros π Hπ.
    rewrite <- (Rmult_1_r (IZR T)), <- (plays_const T 1 first_is_valid Hπ) by lia.
    apply plays_le; auto. intros α _. eapply Rle_trans; [apply one_action_a_round; lia|].
    compare; lra.
  Qed.

  Theorem some_instance_is_hard : 16 * IZR T * ε ^ 2 <= IZR actions ->
    exists favoured second, (3 <= favoured <= actions)%Z /\
      10 / 21 * ε * IZR T / 26
        <= E mixture (fun π => coin_regret (hard ε favoured second actions) π T).
  Proof.
    intros Hclose. destruct some_action_is_seldom_tried as (favoured & Hfavoured & Hseldom).
    pose proof (E_le Hmixture _ _ (fun π Hπ => one_policy π favoured Hπ Hfavoured)) as Hsum.
    rewrite (E_affine Hmixture), E_plus, !E_scale, (first_is_fixed ε 3 favoured) in Hsum.
    change (E mixture (fun π => plays _ π T _)) with (tries (is_action favoured)) in Hsum.
    pose proof (IZR_le _ _ HT). pose proof (IZR_le _ _ Hactions).
    assert (Hdivergence : 16 / 3 * ε ^ 2 * tries (is_action favoured) <= 1).
    { apply Rmult_le_reg_r with (IZR actions - 2); [lra|].
      apply (Rmult_le_compat_l (ε ^ 2)) in Hseldom; [lra | nra]. }
    apply (Rmult_le_compat_l (ε * IZR T)) in Hdivergence; [|nra]. exists favoured.
    destruct (Rle_dec (10 / 21 * ε * IZR T / 26)
      (E mixture (fun π => coin_regret (hard ε favoured false actions) π T)));
      [exists false | exists true]; (split; [exact Hfavoured | lra]).
  Qed.
End LowerBound.

Lemma is_small_enough ε actions T : (3 <= actions)%Z -> (actions ^ 3 <= T)%Z ->
  16 * IZR T * ε ^ 2 <= IZR actions -> ε * IZR actions <= 1 / 4.
Proof.
  intros Hactions Hcube Hbelow. pose proof (IZR_le 1 T ltac:(nia)). apply IZR_le in Hactions.
  change 3%Z with (Z.of_nat 3) in Hcube. apply IZR_le in Hcube. rewrite <- pow_IZR in Hcube.
  apply Rsqr_incr_0_var; [|lra]. apply Rmult_le_reg_r with (IZR T); [lra|].
  apply (Rmult_le_compat_r (IZR actions ^ 2)) in Hbelow; unfold Rsqr; [lra | nra].
Qed.

Theorem lower_bound_holds : lower_bound.
Proof.
  intros count T mixture Hcount Hcube Hmixture. assert (HT : (1 <= T)%Z) by nia.
  pose proof (IZR_le _ _ HT). pose proof (IZR_le _ _ Hcount).
  set (root := sqrt (IZR count * IZR T)).
  assert (Hroot : 0 < root /\ root * root = IZR count * IZR T)
    by (split; [apply sqrt_lt_R0 | apply sqrt_sqrt]; nra).
  set (ε := root / (4 * IZR T)). assert (Hexact : root = 4 * IZR T * ε) by (unfold ε; field; lra).
  assert (Hε : 0 < ε) by nra.
  assert (Hbelow : 16 * IZR T * ε ^ 2 <= IZR count)
    by (apply Rmult_le_reg_r with (IZR T); [|rewrite Hexact in Hroot]; lra).
  pose proof (is_small_enough _ _ _ Hcount Hcube Hbelow) as Hsmall.
  destruct (some_instance_is_hard Hε Hsmall Hcount HT Hmixture Hbelow)
    as (favoured & second & Hfavoured & Hregret).
  destruct (some_action_is_optimal (hard_is_valid Hε Hsmall Hcount Hfavoured second))
    as (ρ & Hρ & Hbest).
  destruct (hard_agent Hε Hsmall Hcount Hfavoured second) as (Hsize & Hagent & Hfree & Hcosts).
  eexists. exists ρ. do 5 (split; [eassumption|]).
  intros response Hplayed%(hard_market Hε Hsmall Hcount Hfavoured second).
  apply Rle_trans with (10 / 21 * ε * IZR T / 26); [nra|].
  apply (Rle_trans _ _ _ Hregret), (E_le Hmixture). intros π Hπ. right. symmetry.
  etransitivity; [apply (loss_is_regret Hplayed (fun past _ => Hπ past)), HT|].
  rewrite (played_profit Hplayed ρ Hρ), Hbest. unfold coins. ring.
Qed.

Theorem shipped_lower_bound_holds : shipped_lower_bound.
Proof.
  intros actions T mixture Hactions [Hcube Hcap] Hmixture. assert (HT : (1 <= T)%Z) by nia.
  destruct (hard_pair_spec actions T Hactions Hcube) as (ε & Hsign & [Hbelow Habove] & Hpair).
  pose proof (IZR_le _ _ HT). pose proof (IZR_le _ _ Hactions).
  pose proof (is_small_enough _ _ _ Hactions Hcube Hbelow) as Hsmall. apply IZR_le in Hcap.
  simpl Z.pow in Hcap. set (root := sqrt (IZR actions * IZR T)).
  assert (Hroot : 0 < root /\ root * root = IZR actions * IZR T)
    by (split; [apply sqrt_lt_R0 | apply sqrt_sqrt]; nra).
  (* Rounding ε down costs under a thousandth. *)
  assert (Hrounding : 4 * IZR T / 2 ^ 64 <= root / 1000)
    by (apply Rsqr_incr_0_var; unfold Rsqr; nra).
  assert (Hreach : root <= 4 * IZR T * (ε + / 2 ^ 64)).
  { apply Rsqr_incr_0_var; [|nra]. apply (Rmult_lt_compat_r (IZR T)) in Habove; unfold Rsqr; lra. }
  assert (Hε : 0 < ε) by nra.
  destruct (some_instance_is_hard Hε Hsmall Hactions HT Hmixture Hbelow)
    as (favoured & second & Hfavoured & Hregret).
  exists favoured, second, (make_HardPair actions ε favoured),
    (pieces_upto ε favoured second actions).
  split; [auto|]. split; [apply hard_pieces_spec, Hε|]. fold (hard ε favoured second actions).
  split; [apply hard_is_valid; assumption|]. split; [apply hard_size; assumption | lra].
Qed.
