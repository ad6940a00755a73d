(* The corollaries. The reductions supply each market's instance, and bound its number of pieces. *)

From Bwmj Require Import UpperBound Earnings Auctions Contracts.

Lemma rate_rises pieces more T : (1 <= T)%Z -> (pieces <= more)%Z -> rate pieces T <= rate more T.
Proof.
  intros HT%IZR_le Hmore%IZR_le. apply Rmult_le_compat_l, sqrt_le_1_alt; [lra|].
  apply Rmult_le_compat_r; [apply pow_le | nra]. pose proof (ln_rises 1 (IZR T)) as Hsign.
  rewrite ln_1 in Hsign. pose proof ln_lt_2.
  enough (0 <= ln (IZR T) / ln 2) by lra. apply le_div; lra.
Qed.

(* On every instance with at most so many pieces, π loses at most `bound`. *)
Definition guarantee (π : policy) T pieces bound :=
  (1 <= T)%Z /\ (forall past, Forall in_unit past -> in_unit (π past)) /\
  forall P W, valid P -> payoff P = one_minus_α -> fits P W -> (n P <= pieces)%Z ->
    expected_regret P W π T <= bound.

Lemma rji_os_guarantee T A pieces : (1 <= T)%Z -> follows one_minus_α T A ->
  guarantee (policy_of A) T pieces (rate pieces T).
Proof.
  intros HT HA. split; [exact HT|].
  split; [exact (policy_in_unit (paper_is_allowed HT) (proj1 (follows_is_obeys HT A) HA))|].
  intros P W HP Hpayoff HW Hpieces. rewrite <- Hpayoff in HA.
  eapply Rle_trans; [apply upper_bound_closed_form_holds | apply rate_rises]; assumption.
Qed.

Lemma market_regret {M offer stake P d π T pieces bound} other :
  is_played_as M offer stake P d -> valid P -> 0 < stake -> (n P <= pieces)%Z ->
  guarantee π T pieces bound -> profit M other <= stake * OPT P ->
  loss_against M (fun past => offer (π past)) T other <= stake * bound.
Proof.
  intros Hplayed HP Hstake Hpieces (HT & Hπ & Hbound) Hother.
  rewrite (loss_is_regret Hplayed Hπ) by exact HT.
  specialize (Hbound P _ HP (proj1 Hplayed) (played_fits Hplayed) Hpieces).
  apply IZR_le in HT. nra.
Qed.

Lemma auction_regret {M allowed offer money problem π T pieces bound} other :
  Instance_payoff (Problem_instance problem) = one_minus_α /\
  reduces M allowed offer money 1 problem /\ (size_of problem <= pieces)%Z ->
  0 < money -> guarantee π T pieces bound -> allowed other ->
  loss_against M (fun past => offer (π past)) T other <= money * bound.
Proof.
  intros (Hfalls & [HI _ Hrounds (optimum & Hoptimum & _ & Hbest)] & Hsize)
    Hmoney Hπ Hother%Hbest.
  destruct (instances_are_valid_holds _ HI) as (P & HP & Hpayoff & Hn & Hsame & Hpieces).
  apply (market_regret (P := P) (pieces := pieces)
    (d := fun α => law_of (piece_for (Instance_pieces (Problem_instance problem)) α)));
    auto; [|now rewrite <- Hn | congruence].
  split; [congruence|]. intros α Hα. destruct (Hrounds α Hα) as (Hlaw & Hmean & Hround).
  destruct (Hpieces α Hα) as (_ & <- & _). do 2 (split; [assumption|]). intros f.
  rewrite Hround, Hfalls. apply E_ext. intros x. unfold line. simpl. f_equal; ring.
Qed.

Lemma selling_regret valuations π T bound price :
  is_law in_unit valuations -> guarantee π T (size valuations + 1) bound -> in_unit price ->
  loss_against (selling valuations) (fun past => 1 - π past) T price <= bound.
Proof.
  intros Hlaw Hπ Hprice.
  assert (Hsigns : is_law (Rle 0) valuations).
  { split; [|apply Hlaw]. generalize (proj1 Hlaw). apply Forall_impl. now intros [p v] [? []]. }
  destruct (returns_value _ _ (posted_price_spec valuations (Some 1) 0 Hsigns (Rle_refl 0)))
    as (problem & _ & Hspec).
  replace (or_one (1 - 0)) with 1 in Hspec by (unfold or_one; compare; lra).
  pose proof (auction_regret price Hspec Rlt_0_1 Hπ) as Hregret. cbv beta in Hregret.
  rewrite Rmult_1_l in Hregret. destruct Hprice.
  eapply Rle_trans; [|apply Hregret; split; [|right]; lra].
  right. f_equal; repeat (apply FunctionalExtensionality.functional_extensionality; intro); [|ring].
  unfold selling_at. now rewrite Rminus_0_r.
Qed.

Lemma bidding_regret value rivals π T bound bid :
  0 < value -> is_law (Rle 0) rivals -> guarantee π T (size rivals + 1) bound -> 0 <= bid ->
  loss_against (bidding value rivals) (fun past => value * π past) T bid <= value * bound.
Proof.
  intros Hvalue Hlaw.
  destruct (returns_value _ _ (first_price_spec value rivals Hvalue Hlaw)) as (problem & _ & Hspec).
  exact (auction_regret bid Hspec Hvalue).
Qed.

Theorem posted_price_regret_holds : posted_price_regret.
Proof. intros valuations T A price. auto using selling_regret, rji_os_guarantee. Qed.

Theorem first_price_regret_holds : first_price_regret.
Proof. intros value rivals T A bid. auto using bidding_regret, rji_os_guarantee. Qed.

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

Lemma hiring_regret rewards types most response π T bound ρ :
  Forall in_unit rewards -> is_law (fun x => is_agent rewards x /\ (size x <= most)%Z) types ->
  responds rewards response -> guarantee π T (most * size types) bound -> in_unit ρ ->
  loss_against (hiring rewards types response) π T ρ <= bound.
Proof.
  intros Hrewards Hbounded Hresponds Hπ Hρ.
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
  rewrite <- Rmult_1_l. refine (market_regret ρ Hplayed HQ Rlt_0_1 _ Hπ _).
  - change (n Q) with (n P). rewrite <- Hn. apply le_IZR, (Rle_trans _ _ _ Hsize).
    rewrite mult_IZR, Rmult_comm, <- Σ_const. apply Σ_le. intros [p actions] Hin.
    apply IZR_le, (proj1 (Forall_forall _ _) (proj1 Hbounded) _ Hin).
  - rewrite (played_profit Hplayed ρ Hρ). pose proof (u_le_OPT HQ ρ Hρ). lra.
Qed.

Theorem bayesian_contract_regret_holds : bayesian_contract_regret.
Proof. intros rewards types most response T A ρ. eauto using hiring_regret, rji_os_guarantee. Qed.

Theorem contract_regret_holds : contract_regret.
Proof.
  intros rewards actions response T A ρ Hrewards Hagent. rewrite <- (Z.mul_1_r (size actions)).
  apply (bayesian_contract_regret_holds rewards [(1, actions)]); [exact Hrewards|].
  apply certain_is_law. split; [exact Hagent | lia].
Qed.
