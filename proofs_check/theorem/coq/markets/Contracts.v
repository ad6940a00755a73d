(* `contract` and `bayesian_contract` in principal_agent.py give the market `hiring`.

   A list of probabilities is known by its `dot` with every list w.
   So each step's mixture is a running
   total of the switches, and the switches of one type add up to its response. *)

From Bwmj Require Export Envelope.

Lemma dot_of_zeros (xs w : list R) : dot (map (fun _ => 0) xs) w = 0.
Proof.
  revert w. induction xs as [|x xs IH]; intros [|y w]; try reflexivity.
  cbn [map]. rewrite dot_cons, IH. ring.
Qed.

Lemma pointwise_spec (f : R -> R -> R) a b xs ys (zs :=
  flat_map (fun '(x, y) => [f x y]) (combine xs ys)) :
  length xs = length ys -> (forall x y, f x y = a * x + b * y) ->
  length zs = length ys /\ forall w, dot zs w = a * dot xs w + b * dot ys w.
Proof.
  subst zs. intros Hlength Hf. revert ys Hlength.
  induction xs as [|x xs IH]; intros [|y ys] Hlength; try discriminate;
    [split; [easy | intros; cbn; ring]|].
  destruct (IH ys (eq_add_S _ _ Hlength)) as [Hsame Hdot]. cbn [combine flat_map app length].
  split; [congruence|]. intros [|v w]; [cbn; ring|]. rewrite !dot_cons, Hdot, Hf. ring.
Qed.

Lemma law_by_its_dots (allowed : R -> Prop) ps values : Forall allowed values ->
  (forall w, Forall (Rle 0) w -> 0 <= dot ps w) ->
  Forall (fun '(p, x) => 0 <= p /\ allowed x) (combine ps values).
Proof.
  intros Hvalues. revert ps. induction Hvalues as [|v values Hv _ IH]; intros [|p ps] Hdots;
    constructor.
  - split; [|exact Hv]. specialize (Hdots [1] ltac:(constructor; [lra | easy])).
    rewrite dot_cons in Hdots. destruct ps; cbn in Hdots; lra.
  - apply IH. intros w Hw. specialize (Hdots (0 :: w) ltac:(constructor; [lra | easy])).
    rewrite dot_cons in Hdots. lra.
Qed.

Lemma dot_nonnegative (allowed : R -> Prop) ps : forall values w, length ps = length values ->
  Forall (fun '(p, x) => 0 <= p /\ allowed x) (combine ps values) -> Forall (Rle 0) w ->
    0 <= dot ps w.
Proof.
  induction ps as [|p ps IH]; intros [|v values] w Hlength Hall Hw;
    try discriminate; [cbn; lra|].
  destruct Hw as [|y w Hy Hw]; [cbn; lra|]. destruct (Forall_inv Hall) as [Hp _].
  specialize (IH _ _ (eq_add_S _ _ Hlength) (Forall_inv_tail Hall) Hw). rewrite dot_cons. nra.
Qed.

Definition specs (types : law (list Action)) :=
  map (fun '(p, actions) => make_AgentType p actions) types.
Definition all_actions (types : law (list Action)) :=
  Σ (fun '(_, actions) => IZR (size actions)) types.

Section Contracts.
  Context (rewards : list R).
  Notation response := (shipped_response rewards).

  Definition switched α w := total_by Switch_start (fun s => dot (Switch_changes s) w) α.
  Definition mixed (types : law (list Action)) α w :=
    E types (fun actions => dot (Action_outcomes (response α actions)) w).
  Definition held α regions w :=
    match holder α regions with Some g => dot (Action_outcomes (Region_action g)) w | None => 0 end.
  Definition are_switches := Forall (fun s =>
    0 <= Switch_start s /\ length (Switch_changes s) = length rewards).

  Lemma _switches_spec types :
    Forall (fun '(p, actions) => 0 <= p /\ is_agent rewards actions) types ->
    returns (_switches rewards (specs types)) (fun switches =>
      are_switches switches /\ IZR (size switches) <= all_actions types /\
      forall α w, 0 <= α -> switched α w switches = mixed types α w).
  Proof.
    intros Htypes. unfold _switches, ZERO. rewrite flat_map_each.
    eapply returns_bind; [|intros ? H; exact H]. unfold specs. rewrite for_each_map.
    apply (for_each_so_far (fun done switches =>
      are_switches switches /\ IZR (size switches) <= all_actions done /\
      forall α w, 0 <= α -> switched α w switches = mixed done α w));
      [repeat split; [constructor | apply Rle_refl]|].
    intros done [p actions] later earlier -> (Hearlier & Hcount & Htotal).
    apply Forall_elt in Htypes as [Hp Hagent]. unfold all_actions, mixed, E in *.
    pose proof (IZR_le _ _ (size_nonnegative actions)). compare.
    2: { cbn [returns goes_on_with]. rewrite Σ_app. repeat split; [assumption | simpl; lra |].
         intros α w Hα. rewrite Σ_app, Htotal by exact Hα. replace p with 0 by lra. simpl. ring. }
    destruct (returns_value _ _ (best_responses_spec _ _ Hagent))
      as (regions & Hregions & Hsorted & Hall & Hfew & _).
    rewrite Hregions. cbn [bind]. eapply returns_bind.
    - apply (for_each_so_far (fun seen '(switches, before) =>
        are_switches switches /\ size switches = (size earlier + size seen)%Z /\
        length before = length rewards /\ forall α w,
        switched α w switches = switched α w earlier + p * held α (rev seen) w /\
        (Forall (fun g => Region_start g <= α) (rev seen) -> held α (rev seen) w = dot before w))).
      + repeat split; [assumption | symmetry; apply Z.add_0_r | apply same_length, size_map | |];
          intros; rewrite ?dot_of_zeros; cbn [rev held holder find]; ring.
      + intros seen [start reward [cost after]] rest [switches before] ->
          (Hswitches & Hsize & Hlength & Hheld).
        rewrite rev_app_distr in Hsorted, Hall. cbn [rev] in Hsorted, Hall.
        rewrite <- app_assoc in Hsorted, Hall. apply sorted_middle, proj2 in Hsorted.
        apply Forall_elt in Hall as [Hstart [Hafter _]%Hagent]. simpl in Hstart, Hafter, Hsorted.
        destruct (pointwise_spec (fun a b => p * (b - a)) (- p) p before after) as [Hchanges Hdot];
          [congruence | intros; ring |].
        rewrite zip_spec by congruence. cbn [bind returns goes_on_with].
        rewrite rev_unit, !size_app.
        split; [apply Forall_app; split;
          [assumption | constructor; [simpl; split; [assumption | congruence] | easy]]|].
        split; [rewrite Hsize; symmetry; apply Z.add_assoc|]. split; [exact Hafter|]. intros α w.
        destruct (Hheld α w) as [Hso_far Hbefore]. unfold switched, total_by, held, holder in *.
        rewrite Σ_app. cbn [Σ find Switch_start Switch_changes Region_start]. rewrite Hdot, Hso_far.
        destruct (leb_spec start α), (Rle_dec start α); try lra.
        * rewrite Hbefore; [simpl; split; [ring | easy]|].
          revert Hsorted. apply Forall_impl. intros. lra.
        * split; [ring|]. intros Hreached%Forall_inv. simpl in Hreached. lra.
    - intros [switches before] (Hswitches & Hsize & _ & Hheld). split; [exact Hswitches|].
      rewrite <- (size_permuted _ _ (Permutation_rev regions)) in Hfew. apply IZR_le in Hfew.
      split; [rewrite Hsize, plus_IZR, Σ_app; simpl; lra|]. intros α w Hα.
      rewrite (proj1 (Hheld α w)), Htotal, Σ_app by exact Hα. cbn [Σ]. rewrite Rplus_0_r.
      do 2 f_equal.
      unfold held, shipped_response. rewrite Hregions. cbn [bind]. now destruct holder.
  Qed.

  Context (Hrewards : Forall (Rle 0) rewards) types (Htypes : is_law (is_agent rewards) types).
  Notation money := (or_one (largest rewards)).
  Notation values := (map (fun reward => reward / money) rewards).

  Let money_is_positive : 0 < money.
  Proof. apply or_one_bounds. Qed.

  Let has_rewards : rewards <> [].
  Proof.
    destruct (law_is_inhabited _ _ Htypes) as (_ & [|a actions] & _ & ? & Hall); [easy|].
    destruct (Hall a (in_eq _ _)) as [_ (p & x & Hin%in_combine_r & _)%law_is_inhabited].
    now destruct rewards.
  Qed.

  Let values_in_unit : Forall in_unit values.
  Proof.
    apply Forall_map. rewrite Forall_forall in *. intros x Hx. specialize (Hrewards x Hx).
    apply (largest_bounds (fun x => x)) in Hx. rewrite map_id in Hx.
    pose proof (or_one_bounds (largest rewards)). split; [apply le_div | apply div_le]; lra.
  Qed.

  Lemma mixed_is_the_market α f :
    mixed types α (map f rewards) = hiring rewards types response α (fun seen _ => f seen).
  Proof. apply E_ext. intros actions. symmetry. apply E_as_dot. Qed.

  Lemma mixture_is_a_law α ps : in_unit α -> (forall w, dot ps w = mixed types α w) ->
    is_law in_unit (combine ps values).
  Proof.
    intros Hα Hdots. assert (Hlaws := fun actions Hagent =>
      proj2 Hagent _ (proj1 (shipped_responds rewards α actions Hα Hagent))).
    split.
    - apply law_by_its_dots; [exact values_in_unit|]. intros w Hw.
      rewrite Hdots, <- (E_const Htypes 0). apply (E_le Htypes).
      intros actions (Hlength & Hall & _)%Hlaws.
      exact (dot_nonnegative _ _ _ _ Hlength Hall Hw).
    - rewrite E_as_dot, map_map, Hdots, mixed_is_the_market. rewrite <- (E_const Htypes 1) at 1.
      apply (E_same Htypes). now intros actions (_ & _ & ?)%Hlaws.
  Qed.

  Lemma mixed_means_rise α β :
    0 <= α <= β -> β <= 1 -> mixed types α values <= mixed types β values.
  Proof.
    intros Hα Hβ. rewrite !mixed_is_the_market. apply (E_le Htypes). intros actions Hagent.
    rewrite !(E_ext _ (fun x => x / money) (fun x => / money * x)), !E_scale by (intros; lra).
    apply Rmult_le_compat_l; [left; now apply Rinv_0_lt_compat|].
    apply (yields_rise rewards actions α β); [lra | ..]; apply shipped_responds;
      easy + (split; lra).
  Qed.

  Definition are_steps steps :=
    Forall (fun p => 0 <= Piece_start p /\ Piece_values p = values /\
                     Piece_mean p = dot (Piece_probabilities p) values) steps.

  Lemma steps_reduce steps
    (problem := make_Problem tt (make_Instance one_minus_α (kept steps))
      (make_Units tt 0 1 money)) :
    are_steps steps ->
    (forall α w, 0 <= α -> dot (Piece_probabilities (piece_for steps α)) w = mixed types α w) ->
    reduces (hiring rewards types response) in_unit (fun α => α) money money problem /\
    (size_of problem <= size steps)%Z.
  Proof.
    intros Hsteps Hdots. unfold are_steps in Hsteps.
    pose proof Hsteps as [Hstarts _]%Forall_and_inv.
    rewrite Forall_forall in Hsteps.
    assert (Hpiece : forall α, in_unit α -> let p := piece_for steps α in
      (In p steps /\ Piece_start p <= α) /\ law_of p = combine (Piece_probabilities p) values /\
      has_its_mean p /\ Piece_mean p = mixed types α values).
    { intros α Hα p. pose proof (mixture_is_a_law α _ Hα (fun w => Hdots α w (proj1 Hα))) as Hlaw.
      fold p in Hlaw. destruct (last_by_cases Piece_start α steps no_piece) as [Hnone | Hin].
      { change (p = no_piece) in Hnone. rewrite Hnone in Hlaw. apply proj2 in Hlaw. cbn in Hlaw.
        lra. }
      destruct (Hsteps p (proj1 Hin)) as (_ & Hvalues & Hmean).
      assert (Hsame : law_of p = combine (Piece_probabilities p) values)
        by (unfold law_of; rewrite Hvalues; now destruct rewards).
      unfold has_its_mean. rewrite Hsame, Hmean, <- Hdots by apply Hα. easy. }
    destruct (staircase_is_well_formed steps Hstarts) as (HI & Hfew & Hkept).
    - destruct (Hpiece 0 ltac:(split; lra)) as [[Hin ?] _]. apply Exists_exists.
      eexists. split; [exact Hin|]. apply Hsteps in Hin. lra.
    - intros α β Hα Hβ. pose proof (mixed_means_rise α β Hα Hβ). unfold mean_at.
      destruct (Hpiece α ltac:(split; lra)) as (_ & _ & [[]%mean_in_unit ?] & ?).
      destruct (Hpiece β ltac:(split; lra)) as (_ & _ & [[]%mean_in_unit ?] & ?). lra.
    - split; [|exact Hfew].
      apply reduces_by_rounds;
        [assumption | assumption | lra | intros; split; [ring | easy] | | eauto].
      intros α Hα. cbn [Instance_pieces Instance_payoff]. rewrite (Hkept α Hα).
      destruct (Hpiece α Hα) as (_ & -> & Hmean & _). split; [exact Hmean|]. intros f.
      rewrite E_as_dot, map_map, Hdots, mixed_is_the_market by apply Hα.
      apply E_ext. intros actions. apply E_ext. intros x. unfold line. simpl. f_equal; field; lra.
  Qed.

  Definition gives_hiring problem :=
    Instance_payoff (Problem_instance problem) = one_minus_α /\
    reduces (hiring rewards types response) in_unit (fun α => α) money money problem /\
    IZR (size_of problem) <= all_actions types.

  Lemma bayesian_contract_spec : returns (bayesian_contract rewards (specs types)) gives_hiring.
  Proof.
    unfold bayesian_contract, ZERO, ONE, Py.copy. rewrite max_spec by assumption. cbn [bind].
    rewrite scale_of_spec, (collect_spec (fun reward => [reward / money])), !flat_map_each
      by (intros; rewrite divide_spec; [reflexivity | lra]).
    cbn [bind]. eapply returns_bind; [apply _switches_spec, Htypes|].
    intros switches (Hswitches & Hcount & Htotal).
    destruct (sorted_spec Switch_start switches) as [Hsame Hsorted].
    unfold are_switches in Hswitches. rewrite <- Hsame in Hswitches. eapply returns_bind.
    - apply (for_each_so_far (fun done '(steps, mixture) =>
        are_steps steps /\ size steps = size done /\ length mixture = length rewards /\
        (forall w, dot mixture w = Σ (fun s => dot (Switch_changes s) w) done) /\
        forall α w, dot (Piece_probabilities (piece_for steps α)) w = switched α w done)).
      + repeat split; [constructor | apply same_length, size_map | apply dot_of_zeros].
      + intros done [start changes] later [steps mixture] Hitems
          (Hsteps & Hsize & Hlength & Hsum & Hdots).
        rewrite Hitems in Hsorted, Hswitches. apply Forall_elt in Hswitches as [Hstart Hchanges].
        simpl in Hstart, Hchanges.
        destruct (pointwise_spec Rplus 1 1 mixture changes) as [Hnext Hdot];
          [congruence | intros; ring |].
        rewrite zip_spec by congruence. cbn [bind]. set (next := flat_map _ _) in *.
        rewrite expectation_spec
          by (rewrite Hnext, Hchanges; symmetry; apply same_length, size_map).
        assert (Hall : forall w,
          dot next w = Σ (fun s => dot (Switch_changes s) w) (done ++ [make_Switch start changes]))
          by (intros; rewrite Hdot, Hsum, Σ_app; simpl; ring).
        cbn [bind returns goes_on_with]. rewrite !size_app, Hsize.
        repeat split; [apply Forall_app; auto | congruence | exact Hall |]. intros α w.
        eapply (running_total _ _ (fun p => dot (Piece_probabilities p) w));
          [exact Hsorted | apply Hdots | reflexivity | apply Hall].
    - intros [steps mixture] (Hsteps & Hsize & _ & _ & Hdots). rewrite staircase_spec.
      destruct (steps_reduce steps Hsteps) as [Hreduces Hfew%IZR_le].
      { intros α w Hα. rewrite Hdots, <- Htotal by exact Hα. unfold switched, total_by.
        now rewrite Hsame. }
      rewrite Hsize, (size_permuted _ _ Hsame) in Hfew.
      split; [reflexivity|]. split; [exact Hreduces | exact (Rle_trans _ _ _ Hfew Hcount)].
  Qed.
End Contracts.

#[global] Opaque _switches bayesian_contract.

Lemma contract_spec rewards actions :
  contract rewards actions = bayesian_contract rewards (specs [(1, actions)]).
Proof. unfold contract, ONE. simpl. now destruct bayesian_contract as [[[]]|]. Qed.

Theorem bayesian_contract_reduces_holds : bayesian_contract_reduces.
Proof.
  intros rewards types Hrewards Htypes.
  destruct (returns_value _ _ (bayesian_contract_spec rewards Hrewards types Htypes))
    as (problem & Hproblem & _ & Hreduces).
  exists problem. split; [exact Hproblem|]. eexists.
  split; [apply shipped_responds | exact Hreduces].
Qed.

Theorem contract_reduces_holds : contract_reduces.
Proof.
  intros rewards actions Hrewards Hagent. rewrite contract_spec.
  now apply bayesian_contract_reduces_holds, certain_is_law.
Qed.
