(* What all the reductions share: once the rounds are the same, so is the optimum. *)

From Bwmj Require Export InstanceSpecifications.

Lemma scale_of_spec x : scale_of x = or_one x.
Proof. unfold scale_of, or_one. repeat compare; reflexivity || lra. Qed.

Lemma or_one_bounds x : 0 < or_one x /\ x <= or_one x.
Proof. unfold or_one. compare; lra. Qed.

Lemma Units_to_user_spec units α :
  Units_to_user units α = Units_origin units + Units_stride units * α.
Proof. unfold Units_to_user. lra. Qed.

Lemma Units_to_model_spec units x : Units_stride units <> 0 ->
  Units_to_model units x = Some ((x - Units_origin units) / Units_stride units).
Proof. intros H. unfold Units_to_model. now rewrite divide_spec. Qed.

#[global] Opaque scale_of Units_to_user Units_to_model.

Lemma law_is_inhabited {A} (allowed : A -> Prop) d : is_law allowed d ->
  exists p x, In (p, x) d /\ allowed x.
Proof. intros [[|[p x] rest [_ Hx] _] Htotal]; [cbn in Htotal; lra | eauto using in_eq]. Qed.

Lemma E_same {A} {allowed : A -> Prop} {d} (Hd : is_law allowed d) f g :
  (forall x, allowed x -> f x = g x) -> E d f = E d g.
Proof. intros H. apply Rle_antisym; apply (E_le Hd); intros x ->%H; lra. Qed.

Lemma reduces_by_rounds M (allowed : R -> Prop) offer money signal I origin stride :
  well_formed I -> 0 < money -> stride <> 0 ->
  (forall α, in_unit α -> offer α = origin + stride * α /\ allowed (offer α)) ->
  (forall α, in_unit α -> let piece := piece_for (Instance_pieces I) α in
     has_its_mean piece /\ forall f, M (offer α) f
       = E (law_of piece) (fun x => f (signal * x) (money * line (Instance_payoff I) α * x))) ->
  (forall other, allowed other -> profit M other <= 0 \/ exists α, in_unit α /\ other = offer α) ->
  reduces M allowed offer money signal (make_Problem tt I (make_Units tt origin stride money)).
Proof.
  intros HI Hmoney Hstride Hoffers Hrounds Hothers.
  constructor; cbn [Problem_instance Problem_units]; [exact HI | split; [reflexivity|] | |].
  - intros α [-> ?]%Hoffers. rewrite Units_to_user_spec, Units_to_model_spec by exact Hstride.
    simpl. repeat split; [assumption | f_equal; now field].
  - intros α [[? ?] ?]%Hrounds. auto.
  - destruct (instances_are_valid_holds I HI) as (P & HP & Hpayoff & _ & Hoptimum & Hpieces).
    assert (Hprofit : forall α, in_unit α -> profit M (offer α) = money * u P α).
    { intros α Hα. destruct (Hrounds α Hα) as [[_ Hmean] Hsame], (Hpieces α Hα) as (_ & Hμ & _).
      unfold profit, u. rewrite Hsame, E_scale, Hmean, Hμ, Hpayoff. ring. }
    destruct (some_action_is_optimal HP) as (α & Hα & Hbest).
    exists (OPT P). split; [exact Hoptimum|]. split.
    + exists (offer α). rewrite Hprofit, Hbest by exact Hα. split; [apply Hoffers, Hα | easy].
    + destruct (u_in_unit HP α Hα). intros other [|(β & Hβ & ->)]%Hothers; [nra|].
      rewrite Hprofit by exact Hβ. pose proof (u_le_OPT HP β Hβ). nra.
Qed.
