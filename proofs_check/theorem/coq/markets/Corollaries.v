(* The corollaries. The reductions supply each market's instance, and bound its number of pieces. *)

From Bwmj Require Import UpperBound Earnings Auctions Contracts.

Lemma rate_rises pieces more T : (1 <= T)%Z -> (pieces <= more)%Z -> rate pieces T <= rate more T.
Proof.
  intros HT%IZR_le Hmore%IZR_le. apply Rmult_le_compat_l, sqrt_le_1_alt; [lra|].
  apply Rmult_le_compat_r; [apply pow_le | nra]. pose proof (ln_rises 1 (IZR T)) as Hsign.
  rewrite ln_1 in Hsign. pose proof ln_lt_2.
  enough (0 <= ln (IZR T) / ln 2) by lra. apply le_div; lra.
Qed.

Lemma market_regret {M offer stake P d} T A pieces other :
  is_played_as M offer stake P d -> valid P -> 0 < stake -> (n P <= pieces)%Z ->
  (1 <= T)%Z -> follows one_minus_α T A -> profit M other <= stake * OPT P ->
  loss_against M (fun past => offer (policy_of A past)) T other <= stake * rate pieces T.
Proof.
  intros Hplayed HP Hstake Hpieces HT HA Hother.
  rewrite (loss_is_regret Hplayed (policy_in_unit HT HA)) by exact HT.
  rewrite <- (proj1 Hplayed) in HA.
  pose proof (upper_bound_closed_form_holds P _ T A HP (played_fits Hplayed) HT HA).
  pose proof (rate_rises _ _ T HT Hpieces). apply IZR_le in HT. nra.
Qed.

Lemma auction_regret {M allowed offer money problem} T A pieces other :
  Instance_payoff (Problem_instance problem) = one_minus_α /\
  reduces M allowed offer money 1 problem /\ (size_of problem <= pieces)%Z ->
  0 < money -> (1 <= T)%Z -> follows one_minus_α T A -> allowed other ->
  loss_against M (fun past => offer (policy_of A past)) T other <= money * rate pieces T.
Proof.
  intros (Hfalls & [HI _ Hrounds (optimum & Hoptimum & _ & Hbest)] & Hsize)
    Hmoney HT HA Hother%Hbest.
  destruct (instances_are_valid_holds _ HI) as (P & HP & Hpayoff & Hn & Hsame & Hpieces).
  apply (market_regret (P := P)
    (d := fun α => law_of (piece_for (Instance_pieces (Problem_instance problem)) α)));
    auto; [|now rewrite <- Hn | congruence].
  split; [congruence|]. intros α Hα. destruct (Hrounds α Hα) as (Hlaw & Hmean & Hround).
  destruct (Hpieces α Hα) as (_ & <- & _). do 2 (split; [assumption|]). intros f.
  rewrite Hround, Hfalls. apply E_ext. intros x. unfold line. simpl. f_equal; ring.
Qed.

Theorem posted_price_regret_holds : posted_price_regret.
Proof.
  intros valuations T A price Hlaw HT HA Hprice.
  assert (Hsigns : is_law (Rle 0) valuations).
  { split; [|apply Hlaw]. generalize (proj1 Hlaw). apply Forall_impl. now intros [p v] [? []]. }
  destruct (returns_value _ _ (posted_price_spec valuations (Some 1) Hsigns))
    as (problem & _ & Hspec).
  replace (or_one 1) with 1 in Hspec by (unfold or_one; now compare).
  pose proof (auction_regret T A _ price Hspec Rlt_0_1 HT HA) as Hregret. cbv beta in Hregret.
  rewrite Rmult_1_l in Hregret. eapply Rle_trans; [|apply Hregret; unfold in_unit in Hprice; tauto].
  right. f_equal. apply FunctionalExtensionality.functional_extensionality. intros. ring.
Qed.

Theorem first_price_regret_holds : first_price_regret.
Proof.
  intros value rivals T A bid Hvalue Hlaw.
  destruct (returns_value _ _ (first_price_spec value rivals Hvalue Hlaw)) as (problem & _ & Hspec).
  exact (auction_regret T A _ bid Hspec Hvalue).
Qed.

(** * Contracts *)

(* A law of laws is a law. *)
Definition blend {A} (d : law A) (g : A -> law R) : law R :=
  flat_map (fun '(p, a) => map (fun '(q, x) => (p * q, x)) (g a)) d.

Lemma E_blend {A} (d : law A) g f : E (blend d g) f = E d (fun a => E (g a) f).
Proof.
  unfold E, blend. rewrite Σ_flat_map. apply Σ_ext. intros [p a] _.
  rewrite Σ_map, Rmult_comm, <- Σ_scale. apply Σ_ext. intros [q x] _. ring.
Qed.

Lemma blend_is_law {A} {allowed : A -> Prop} d g : is_law allowed d ->
  (forall a, allowed a -> is_law in_unit (g a)) -> is_law in_unit (blend d g).
Proof.
  intros Hd Hg. split.
  - apply Forall_flat_map. generalize (proj1 Hd). apply Forall_impl. intros [p a] [Hp [Hall _]%Hg].
    apply Forall_map. revert Hall. apply Forall_impl. intros [q x] []. split; [nra | assumption].
  - rewrite E_blend, (E_same Hd _ (fun _ => 1)); [apply Hd | intros a Ha; apply Hg, Ha].
Qed.

Lemma scaled_is_valid P c mean : valid P -> 0 < c ->
  (forall α, in_unit α -> mean α = c * μ P α /\ in_unit (mean α)) ->
  valid {| payoff := payoff P; μ := mean; starts := starts P |}.
Proof.
  intros HP Hc Hmean. constructor; cbn [payoff μ starts]; try apply HP; [apply Hmean | |].
  - intros α β Hα Hβ. rewrite !(fun α H => proj1 (Hmean α H)) by (split; lra).
    pose proof (means_rise P HP α β Hα Hβ). nra.
  - intros α Hα. destruct (means_are_steps P HP α Hα) as (s & Hs & ? & Hsame). exists s.
    rewrite !(fun α H => proj1 (Hmean α H)), Hsame; eauto using start_in_unit.
Qed.

Theorem bayesian_contract_regret_holds : bayesian_contract_regret.
Proof.
  intros rewards types most response T A ρ Hrewards Hbounded Hresponds HT HA Hρ.
  assert (Htypes : is_law (is_agent rewards) types).
  { split; [|apply Hbounded]. generalize (proj1 Hbounded). apply Forall_impl. now intros []. }
  assert (Hsigns : Forall (Rle 0) rewards) by (revert Hrewards; apply Forall_impl; now intros ? []).
  destruct (returns_value _ _ (bayesian_contract_spec rewards Hsigns types Htypes))
    as (problem & _ & Hfalls & [HI _ Hrounds _] & Hsize).
  destruct (instances_are_valid_holds _ HI) as (P & HP & Hpayoff & Hn & _ & Hpieces).
  set (d := fun α => blend types (fun actions => outcomes rewards (response α actions))).
  assert (Hlaws : forall α, in_unit α -> is_law in_unit (d α)).
  { intros α Hα. apply (blend_is_law _ _ Htypes). intros actions Hagent.
    destruct (proj2 Hagent _ (proj1 (Hresponds α actions Hα Hagent))) as (_ & Hall & Htotal).
    split; [|exact Htotal]. rewrite Forall_forall in *. intros [p x] Hin.
    split; [apply (Hall _ Hin) | apply Hrewards, (in_combine_r _ _ _ _ Hin)]. }
  (* The code's instance has the same means, but in units of the largest reward. *)
  set (Q := {| payoff := payoff P; μ := fun α => E (d α) (fun x => x); starts := starts P |}).
  assert (HQ : valid Q).
  { apply (scaled_is_valid P (or_one (largest rewards))); [exact HP | apply or_one_bounds |].
    intros α Hα. split; [|apply mean_in_unit, Hlaws, Hα].
    destruct (Hrounds α Hα) as (_ & Hmean & Hround), (Hpieces α Hα) as (_ & <- & _).
    rewrite <- Hmean, <- E_scale, <- (Hround (fun seen _ => seen)). unfold d. rewrite E_blend.
    apply (E_same Htypes). intros actions Hagent.
    apply Rle_antisym; apply (yields_rise rewards actions α α); auto using Rle_refl;
      now apply shipped_responds. }
  assert (Hplayed : is_played_as (hiring rewards types response) (fun α => α) 1 Q d).
  { split; [simpl; congruence|]. intros α Hα. split; [auto|]. split; [reflexivity|]. intros f.
    unfold d. now rewrite E_blend, Rmult_1_l. }
  rewrite <- Rmult_1_l. apply (market_regret T A _ ρ Hplayed HQ); auto; [lra | |].
  - change (n Q) with (n P). rewrite <- Hn. apply le_IZR, (Rle_trans _ _ _ Hsize).
    rewrite mult_IZR, Rmult_comm, <- Σ_const. apply Σ_le. intros [p actions] Hin.
    apply IZR_le, (proj1 (Forall_forall _ _) (proj1 Hbounded) _ Hin).
  - rewrite (played_profit Hplayed ρ Hρ). pose proof (u_le_OPT HQ ρ Hρ). lra.
Qed.

Theorem contract_regret_holds : contract_regret.
Proof.
  intros rewards actions response T A ρ Hrewards Hagent. rewrite <- (Z.mul_1_r (size actions)).
  apply (bayesian_contract_regret_holds rewards [(1, actions)]); [exact Hrewards|].
  apply certain_is_law. split; [exact Hagent | lia].
Qed.
