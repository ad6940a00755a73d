(* No theorem is vacuous: each `X_applies` gives values that meet every hypothesis of X. *)

From Bwmj Require Export Basics.
From Bwmj Require Import UpperBound Lemmas RegretBound Shipped Envelope ShippedZoomPlus.
From Bwmj Require Import ListedStatements.
From Bwmj Require Integrals.

(* Turns "for all x, if H then C" into "for some x, H". *)
Ltac without_conclusion statement :=
  lazymatch statement with
  | forall x : ?A, @?rest x =>
      constr:(exists x : A, ltac:(let body := eval cbv beta in (rest x) in
                                  let inner := without_conclusion body in exact inner))
  | _ => constr:(True)
  end.

Notation can_be_met statement := ltac:(
  let body := eval red in statement in
  let plain := eval cbv zeta in body in
  let hypotheses := without_conclusion plain in exact hypotheses) (only parsing).

(* Gives the next value, or the proof of the next hypothesis. *)
Tactic Notation "take" uconstr(value) := refine (ex_intro _ value _).
Tactic Notation "show" tactic3(proof) := unshelve eexists; [solve [proof]|].

#[export, refine] Instance some_logarithm : Logarithm := {
  bracket := fun value digits => Some (ln (IZR value) - Δ digits, ln (IZR value) + Δ digits)
}.
Proof.
  intros value ε _ Hε.
  destruct (pow_lt_1_zero (/ 2) ltac:(rewrite Rabs_pos_eq; lra) (ε / 2)) as [k Hk]; [lra|].
  specialize (Hk k (le_n _)). rewrite pow_inv, pow_powerRZ in Hk. fold (Δ (Z.of_nat k)) in Hk.
  apply Rlt_le, abs_le in Hk. exists (Z.of_nat k). intros digits _. pose proof (Δ_pos digits).
  do 2 eexists. split; [reflexivity|]. split; [lra|]. intros Henough%Δ_falls. lra.
Defined.

(* Proves a statement about each item of a list that is written out. *)
Ltac each := repeat apply Forall_cons; try apply Forall_nil; unfold in_unit; simpl; try lra.

Lemma one_minus_α_falls : falls one_minus_α.
Proof. unfold falls, line. simpl. lra. Qed.

Lemma some_learner T : (1 <= T)%Z -> exists A, follows one_minus_α T A.
Proof.
  intros HT. destruct (shipped_follows_holds _ _ T one_minus_α_falls HT) as (_ & A & HA & _). eauto.
Qed.

Lemma coins_fit P : valid P -> fits P (coins P).
Proof.
  intros HP past α Hα%(μ_in_unit HP)%coin_is_law%finite_law_has_mean.
  now rewrite E_coin, Rmult_1_r, Rmult_0_r, Rplus_0_r in Hα.
Qed.

Lemma instance_of_is_valid pieces : rising pieces -> valid (instance_of pieces).
Proof.
  intros Hrising. apply (rising_is_valid Hrising _ _ one_minus_α_falls (incl_refl _)).
  eauto using Rle_refl.
Qed.

(** * The paper's Figure 1 *)

Definition toss start mean := make_Piece start mean [] [].
Definition three_pieces := [toss 0 (2 / 10); toss (2 / 10) (5 / 10); toss (5 / 10) (6 / 10)].
Definition figure_1 := instance_of three_pieces.

Lemma three_pieces_rise : rising three_pieces.
Proof. repeat split; each. Qed.

Lemma toss_has_its_mean start mean : in_unit mean -> has_its_mean (toss start mean).
Proof. intros H. split; [apply coin_is_law, H | cbn; ring]. Qed.

Definition figure_1_is_valid : valid figure_1 := instance_of_is_valid _ three_pieces_rise.

Example optimum_exists_applies : can_be_met optimum_exists.
Proof. now take figure_1; take figure_1_is_valid. Qed.

Example clean_event_applies : can_be_met clean_event.
Proof.
  destruct (some_learner 1000) as [A HA]; [lia|]. take figure_1. take (coins figure_1). take 1000%Z.
  take A. take figure_1_is_valid. take (coins_fit _ figure_1_is_valid). show lia. now take HA.
Qed.

Example upper_bound_applies : can_be_met upper_bound.
Proof.
  destruct clean_event_applies as (P & W & T & A & HP & HW & HT & HA & _).
  take P. take W. take T. take A. take 3%Z. take HP. take HW. take HT. take HA. now show lia.
Qed.

Example upper_bound_closed_form_applies : can_be_met upper_bound_closed_form.
Proof. exact clean_event_applies. Qed.

Example never_fails_applies : can_be_met never_fails.
Proof.
  take some_logarithm. take paper. take one_minus_α. take 1000%Z. take [1; 0].
  take paper_is_runnable. take one_minus_α_falls. show lia. now show each.
Qed.

Example shipped_follows_applies : can_be_met shipped_follows.
Proof.
  take some_logarithm. take one_minus_α. take 1000%Z. take one_minus_α_falls. now show lia.
Qed.

Example shipped_upper_bound_applies : can_be_met shipped_upper_bound.
Proof.
  destruct clean_event_applies as (P & W & T & _ & HP & HW & HT & _).
  now take some_logarithm; take P; take W; take T; take HP; take HW; take HT.
Qed.

Example claims_are_the_lemmas_applies : can_be_met claims_are_the_lemmas.
Proof. now do 2 take (make_Interval 0 1); do 8 take 0; do 4 take 1%Z; do 4 take 1. Qed.

Example claimed_bound_is_the_least_applies : can_be_met claimed_bound_is_the_least.
Proof. take some_logarithm. take 1000%Z. take 3%Z. show lia. now show lia. Qed.

(** * Other constants, shared estimates and errors *)

Definition tuned := make_Tuning (9 / 8) 2 1 true.

Lemma tuned_qualifies : covered tuned /\ runnable tuned.
Proof. split; [unfold covered | split; [now exists 9%Z, 8%Z|]]; simpl; lra. Qed.

Definition in_doubles := {|
  tuning := tuned; horizon := 1000; roughness := 1; length_in := nominal_length tuned 1000;
  narrow := narrow (exactly tuned 1000); ε := / 2 ^ 47; η := / 2 ^ 28
|}.

Example doubles_are_allowed_applies : can_be_met doubles_are_allowed.
Proof.
  take in_doubles. show easy. show easy. do 2 show (simpl; lra).
  show (intros j; pose proof (nominal_length_positive tuned 1000 j ltac:(simpl; lra)); simpl; lia).
  now show (intros K; unfold tick; simpl; compare; lra).
Qed.

(* A learner that makes no error is among those that may. *)
Lemma exact_is_in_doubles p A : obeys (exactly tuned 1000) p A -> obeys in_doubles p A.
Proof.
  assert (Hupdates : forall s c e t logged s',
    updates (exactly tuned 1000) s c e t logged s' -> updates in_doubles s c e t logged s').
  { intros s c e t logged s' [? ? ? ? ? ? ? Hgoes ?]. econstructor; try eassumption.
    destruct Hgoes as [e' ? | | ? []]; econstructor; eauto; cbn [ε η exactly in_doubles] in *;
      lra || (right; lra). }
  assert (Hshrinks : forall j best leaf kept,
    shrinks (exactly tuned 1000) p j best leaf kept -> shrinks in_doubles p j best leaf kept).
  { unfold shrinks. change (hope in_doubles) with (hope (exactly tuned 1000)).
    cbn [η exactly in_doubles].
    intros j best leaf kept [Hkeeps Hkept]. split; [intros α ? ?; apply Hkeeps; easy || lra|].
    intros K (? & ? & Hhope)%Hkept. do 2 (split; [assumption|]). intros α ?%Hhope. lra. }
  intros [Hfirst Hnext]. split; [exact Hfirst|]. intros past x Hpast Hx.
  destruct (Hnext past x Hpast Hx) as (s & s' & Hplays%Hupdates & Hreuses & Hmoves).
  exists s, s'. split; [exact Hplays|]. split.
  - clear Hmoves. induction Hreuses as [|? ? (? & c & e & v & ? & ?%Hupdates)]; econstructor; eauto.
    split; eauto.
  - destruct Hmoves as [|result ? (kept & Hkept & Hresult)]; constructor; auto. exists kept.
    split; [clear Hresult | exact Hresult]. revert Hkept.
    generalize (largest (map (peak p) (leaves s'))).
    induction 1; auto.
Qed.

Example family_closed_form_applies : can_be_met family_closed_form.
Proof.
  destruct (shipped_obeys_holds _ _ _ 1000%Z (proj2 tuned_qualifies) one_minus_α_falls)
    as (A & HA%exact_is_in_doubles & _); [easy|].
  assert (allowed in_doubles).
  { apply doubles_are_allowed_holds; try easy; try (simpl; lra).
    - intros j. pose proof (nominal_length_positive tuned 1000 j ltac:(simpl; lra)). simpl. lia.
    - intros K. unfold tick. simpl. compare; lra. }
  pose proof figure_1_is_valid. destruct tuned_qualifies.
  take in_doubles. take figure_1. take A. take (coins figure_1). show (now unfold in_the_family).
  now take (coins_fit _ figure_1_is_valid).
Qed.

Example family_upper_bound_applies : can_be_met family_upper_bound.
Proof.
  destruct family_closed_form_applies as (Q & P & A & W & Hfamily & HW & _).
  take Q. take P. take A. take W. take 3%Z. take Hfamily. take HW. now show lia.
Qed.

Example paper_is_an_instance_applies : can_be_met paper_is_an_instance.
Proof.
  destruct (some_learner 1) as [A _]; [lia|]. take one_minus_α. take 1%Z. take A. now show lia.
Qed.

Example shipped_obeys_applies : can_be_met shipped_obeys.
Proof.
  take some_logarithm. take tuned. take one_minus_α. take 1000%Z. take (proj2 tuned_qualifies).
  take one_minus_α_falls. now show lia.
Qed.

Example shipped_family_bound_applies : can_be_met shipped_family_bound.
Proof.
  destruct tuned_qualifies as (Hcovered & Hratio & _).
  take some_logarithm. take tuned. take figure_1. take (coins figure_1). take 1000%Z. take Hcovered.
  take Hratio. take figure_1_is_valid. take (coins_fit _ figure_1_is_valid). now show lia.
Qed.

Example verify_has_the_condition_applies : can_be_met verify_has_the_condition.
Proof. now take tuned. Qed.

Example verify_has_the_bound_applies : can_be_met verify_has_the_bound.
Proof.
  destruct tuned_qualifies as (Hcovered & Hratio & _). take some_logarithm. take tuned. take 1%Z.
  take 1000%Z. take 3%Z. take Hcovered. take Hratio. now do 3 show lia.
Qed.

(** * zoom-plus *)

(* A root is found by stepping down from 1. *)
Lemma some_root p budget : p <= 1 -> {q | is_root p budget q}.
Proof.
  assert (Hsteps : forall (steps : nat) q, q <= p + INR steps * slack ->
    p <= q <= 1 -> (q < 1 -> p < q /\ budget <= kl p q) -> {q | is_root p budget q}).
  { assert (0 < slack) by (unfold slack; lra).
    induction steps as [|steps IH]; intros q Hnear Hq Hsafe; rewrite ?S_INR in Hnear.
    - exists q. unfold is_root. simpl in Hnear. lra.
    - destruct (Rlt_dec p (q - slack)), (Rle_dec (kl p (q - slack)) budget);
        try (exists q; unfold is_root; lra). apply (IH (q - slack)); lra. }
  intros Hp. apply (Hsteps (Z.to_nat (Real.ceiling ((1 - p) * 2 ^ 38))) 1); try lra.
  pose proof (ceiling_spec ((1 - p) * 2 ^ 38)).
  rewrite INR_IZR_INZ, Z2Nat.id by (apply le_IZR; lra). unfold slack. lra.
Qed.

Lemma some_doubles : Doubles.
Proof.
  set (root p budget := match Rle_dec p 1 with
    | left Hp => proj1_sig (some_root p budget Hp) | right _ => 1 end).
  assert (Hroot : forall p budget, p <= 1 -> is_root p budget (root p budget)).
  { intros p budget Hp. unfold root. destruct Rle_dec; [apply proj2_sig | easy]. }
  exists (Py.make_doubles R (fun x => Some (ln x)) (fun p b => Some (root p b))
    (fun p b => Some (1 - root (1 - p) b))).
  - intros x _. eexists. split; [reflexivity|]. apply abs_le. unfold slack. lra.
  - intros p b [] _. do 2 eexists. split; [reflexivity|]. split; [auto|]. split; [reflexivity|].
    replace (1 - (1 - _)) with (root (1 - p) b) by ring. apply Hroot. lra.
Qed.

Example zoom_plus_never_fails_applies : can_be_met zoom_plus_never_fails.
Proof.
  take some_doubles. take one_minus_α. take 1000%Z. take [1; 1 / 2]. take one_minus_α_falls.
  show easy. show each. now show easy.
Qed.

Example zoom_plus_upper_bound_applies : can_be_met zoom_plus_upper_bound.
Proof.
  take some_doubles. take figure_1. take (coins figure_1). take 1000%Z. take figure_1_is_valid.
  take (coins_fit _ figure_1_is_valid). now show easy.
Qed.

Example zoom_plus_follows_applies : can_be_met zoom_plus_follows.
Proof. take some_doubles. take one_minus_α. take 1000%Z. take one_minus_α_falls. now show easy. Qed.

(* The errors of the page, at its longest horizon. *)
Example zoom_rule_upper_bound_applies : can_be_met zoom_rule_upper_bound.
Proof.
  destruct (zoom_plus_follows_holds some_doubles _ 1000000000000%Z one_minus_α_falls)
    as (A & [Hfirst Hnext] & _); [unfold supported; lia|].
  take figure_1. take (coins figure_1). take 1000000000000%Z. take (/ 10 ^ 9). take 0. take A.
  take (fun b => b). take figure_1_is_valid. take (coins_fit _ figure_1_is_valid).
  show (unfold supported; lia). do 3 show lra.
  unshelve eexists; [|now show (split; [easy | split; [easy | apply abs_le; lra]])].
  assert (Hlooser : forall T m p q, is_bound T 0 m p q -> is_bound T (/ 10 ^ 9) m p q).
  { intros T m p q (? & budget & root & ? & ? & ?). split; [easy|]. exists budget, root.
    intuition lra. }
  split; [exact Hfirst|]. intros past x Hpast Hx Hsize. generalize (Hnext past x Hpast Hx Hsize).
  unfold zoom_round. compare; [easy|].
  intros (? & ? & L & U & (? & a & b & c & ? & ? & ? & ?) & ?). do 2 (split; [assumption|]).
  exists L, U. split; [|assumption]. split; [|exists a, b, c]; auto.
Qed.

(* One block, whose bounds say nothing, and one round of the next. *)
Example zoom_plus_regret_applies : can_be_met zoom_plus_regret.
Proof.
  pose proof figure_1_is_valid as HP. destruct (some_action_is_optimal HP) as (α & Hα & Hoptimal).
  set (loose := {| best := α; shortfall := 0; overshoot := 0; omega := 1 |}).
  destruct (returns_value _ _ (zoom_start_spec (payoff figure_1)))
    as (cells & Hstart & Hordered & Hsame).
  rewrite items_are in Hsame. injection Hsame as Hroot _.
  assert (Hblock : block cells = 1%Z) by (unfold block; now rewrite next_play_spec, Hroot).
  set (cell := tightened (Heap_top cells) (zoom_plus.sampled cells 1) 0 1).
  destruct (returns_value _ _
    (settle_spec cells cell _ 1000 (proj1 (slope_in_unit HP)) Hordered))
    as ([next look] & Hsettle & _).
  eassert (Hzoomed : zoomed figure_1 1000 loose next _ _ _).
  { eapply one_block with (total := 1) (bounds := zoom_plus.make_Bounds 0 1);
      [apply at_first, Hstart | | rewrite zoom_plus_advance_spec; exact Hsettle].
    rewrite sampled_spec, Hroot.
    destruct (μ_in_unit HP α Hα), (μ_in_unit HP 1); [split; lra|].
    unfold within_limits, in_unit, right_end. cbn -[μ]. rewrite Rmax_left; lra. }
  take figure_1. take 1000%Z. take loose. take next. do 3 eexists. take 1%Z.
  take HP. take Hα. take Hoptimal. take (Rle_refl 0). take (Rle_refl 0). take Rle_0_1. take Hzoomed.
  show (unfold block; rewrite next_play_spec; cbn [Play_rounds]; unfold block_of; lia). show lia.
  now show lia.
Qed.

(** * Laws and markets *)

Definition two_values : law R := [(1 / 4, 3 / 10); (3 / 4, 8 / 10)].
Definition two_policies : law policy := [(1 / 2, fun _ => 0); (1 / 2, fun _ => 1)].
Definition two_actions := [make_Action 0 [0; 1]; make_Action (1 / 4) [3 / 4; 1 / 4]].
Definition two_types := [(1 / 2, two_actions); (1 / 2, two_actions)].

Ltac a_law := split; [each; repeat split; auto; try lra | cbn; lra].

Lemma two_actions_are_an_agent : is_agent [1; 0] two_actions.
Proof. split; [easy|]. intros a [<- | [<- | []]]; (split; [reflexivity | a_law]). Qed.

Ltac types_law :=
  split; [repeat apply Forall_cons; try apply Forall_nil; repeat apply conj | cbn; lra];
  lra || apply two_actions_are_an_agent || easy.

Example finite_laws_qualify_applies : can_be_met finite_laws_qualify.
Proof. take two_values. now show a_law. Qed.

Example integrals_qualify_applies : can_be_met integrals_qualify.
Proof.
  destruct Integrals.riemann_qualifies as [Hunique Hbelow].
  eexists. take (1 / 2). show (split; lra). now take Hunique; take Hbelow.
Qed.

Example uniform_law_qualifies_applies : can_be_met uniform_law_qualifies.
Proof. easy. Qed.

Example best_responses_exist_applies : can_be_met best_responses_exist.
Proof. now take [1; 0]. Qed.

Example posted_price_regret_applies : can_be_met posted_price_regret.
Proof.
  destruct (some_learner 1000) as [A HA]; [lia|]. take two_values. take 1000%Z. take A.
  take (8 / 10).
  show a_law. show lia. take HA. now show (split; lra).
Qed.

Example first_price_regret_applies : can_be_met first_price_regret.
Proof.
  destruct (some_learner 1000) as [A HA]; [lia|]. take 2. take two_values. take 1000%Z. take A.
  take 1.
  show lra. show a_law. show lia. take HA. now show lra.
Qed.

Example contract_regret_applies : can_be_met contract_regret.
Proof.
  destruct (some_learner 1000) as [A HA]; [lia|]. take [1; 0]. take two_actions. eexists.
  take 1000%Z.
  take A. take (1 / 3). show each. take two_actions_are_an_agent. take (shipped_responds _).
  show lia.
  take HA. now show (split; lra).
Qed.

Example bayesian_contract_regret_applies : can_be_met bayesian_contract_regret.
Proof.
  destruct (some_learner 1000) as [A HA]; [lia|]. take [1; 0]. take two_types. take 2%Z. eexists.
  take 1000%Z. take A. take (1 / 3). show each. show types_law. take (shipped_responds _). show lia.
  take HA. now show (split; lra).
Qed.

Example zoom_plus_posted_price_applies : can_be_met zoom_plus_posted_price.
Proof.
  take some_doubles. take two_values. take 1000%Z. take (8 / 10).
  show a_law. show easy. now show (split; lra).
Qed.

Example zoom_plus_first_price_applies : can_be_met zoom_plus_first_price.
Proof.
  take some_doubles. take 2. take two_values. take 1000%Z. take 1.
  show lra. show a_law. show easy. now show lra.
Qed.

Example zoom_plus_contract_applies : can_be_met zoom_plus_contract.
Proof.
  take some_doubles. take [1; 0]. take two_types. take 2%Z. eexists. take 1000%Z. take (1 / 3).
  show each. show types_law. take (shipped_responds _). show easy. now show (split; lra).
Qed.

Lemma three_discounts : is_menu (1 - 1 / 10) [0; 1 / 2; 4 / 5].
Proof. repeat split; each. Qed.

Example listed_never_fails_applies : can_be_met listed_never_fails.
Proof.
  take some_doubles. do 2 eexists. take 1000%Z. take [1; 0]. take three_discounts.
  show easy. now show each.
Qed.

Example listed_regret_applies : can_be_met listed_regret.
Proof.
  take some_doubles. take (fun c f => E (coin c) (fun x => f x ((1 - 1 / 10 - c) * x))).
  take (fun c => c). do 2 eexists. take coin.
  take (map (fun c => E (coin c) (fun x => x)) [0; 1 / 2; 4 / 5]). take 1000%Z. take 0.
  take three_discounts. show easy. show (apply in_eq).
  unshelve eexists; [|now show (intros; rewrite !E_coin; lra)].
  intros c Hc. split; [apply coin_is_law; simpl in Hc; split; lra|].
  split; [exact (in_map (fun c => E (coin c) (fun x => x)) _ _ Hc) | reflexivity].
Qed.

Example listed_price_regret_applies : can_be_met listed_price_regret.
Proof.
  set (rate c := selling two_values (1 - c) (fun sold _ => sold)).
  take some_doubles. take two_values. take (1 / 10). take 1. eexists.
  take (map rate [0; 1 / 2; 4 / 5]). take 1000%Z. take 0.
  show a_law. take three_discounts. show easy. show (apply in_eq).
  now show (apply Forall_forall; exact (in_map rate _)).
Qed.

Example lower_bound_applies : can_be_met lower_bound.
Proof. take 3%Z. take 27%Z. take two_policies. show lia. show lia. now show a_law. Qed.

Example shipped_lower_bound_applies : can_be_met shipped_lower_bound.
Proof. take 3%Z. take 27%Z. take two_policies. show lia. show lia. now show a_law. Qed.

Example instances_are_valid_applies : can_be_met instances_are_valid.
Proof.
  take (make_Instance one_minus_α three_pieces).
  now take (conj one_minus_α_falls three_pieces_rise).
Qed.

Example posted_price_reduces_applies : can_be_met posted_price_reduces.
Proof. take two_values. take None. take (1 / 10). show a_law. now show lra. Qed.

Example first_price_reduces_applies : can_be_met first_price_reduces.
Proof. take 2. take two_values. show lra. now show a_law. Qed.

Example contract_reduces_applies : can_be_met contract_reduces.
Proof. take [1; 0]. take two_actions. show each. now take two_actions_are_an_agent. Qed.

Example bayesian_contract_reduces_applies : can_be_met bayesian_contract_reduces.
Proof. take [1; 0]. take two_types. show each. now show types_law. Qed.

Example jumps_reduce_applies : can_be_met jumps_reduce.
Proof.
  take 2. take 1. take three_pieces. show lra. take three_pieces_rise.
  now show (each; apply toss_has_its_mean; split; lra).
Qed.

Example mirror_reduces_applies : can_be_met mirror_reduces.
Proof.
  take 1. take 2. take (toss 0 1). take [toss (1 / 4) (1 / 2); toss (1 / 2) 0]. show lra.
  show (each; apply toss_has_its_mean; split; lra). now do 3 show each.
Qed.

(** * A whole clean epoch: one piece of mean 1/2, T = 2¹⁴, and every outcome 1/2 *)

Definition flat := instance_of [toss 0 (1 / 2)].
Definition T := 16384%Z.
Definition whole := make_Interval 0 1.
Notation N := (batch_length T 1).

Lemma flat_mean α : 0 <= α -> μ flat α = 1 / 2.
Proof. cbn. compare; easy. Qed.

Lemma flat_is_valid : valid flat.
Proof. apply instance_of_is_valid. repeat split; each. Qed.

Lemma T_positive : (1 <= T)%Z.
Proof. easy. Qed.

Lemma some_rounds : (1 <= N)%Z.
Proof. exact (length_positive (paper_is_allowed T_positive) 1). Qed.

Lemma first_epoch_fits : 2 * IZR (batch_length T 1) <= IZR T.
Proof.
  pose proof (level_is_small T T_positive) as Hlevel. change (levels T) with 14%Z in Hlevel.
  pose proof (ceiling_spec (8 / Δ 1 ^ 2 * ln (4 * IZR T ^ 2))) as Hceiling.
  fold (batch_length T 1) in Hceiling.
  rewrite Δ_one in Hceiling. unfold T in *. lra.
Qed.

(* The call on [0, 1], after a rounds at its left end and b at its right. *)
Definition halves k := make_tally k (IZR k / 2 / IZR N).
Definition midway a b := make_call whole 1 (halves a) (halves b).

Lemma midway_lacks a b e : lacks T 1 (midway a b) e = (N - if e then a else b)%Z.
Proof.
  destruct e; [|reflexivity]. unfold lacks, width. compare; [|reflexivity].
  unfold T in *. simpl in *. lra.
Qed.

Lemma midway_sampled a b e :
  sampled T 1 (midway a b) e (1 / 2) = if e then midway (a + 1) b else midway a (b + 1).
Proof. destruct e; unfold midway, halves; cbn -[N]; do 2 f_equal; rewrite plus_IZR; lra. Qed.

Lemma full_batch : estimate (halves N) = 1 / 2.
Proof. pose proof (IZR_le _ _ (some_rounds)). cbn -[N]. field. lra. Qed.

Section CleanEpoch.
  Context (A : learner) (HA : follows one_minus_α T A).

  Definition is_midway past a b := Forall in_unit past /\ size past = (a + b)%Z /\
    (a <= N /\ b <= N)%Z /\ misses flat (log (state_after A past)) = 0 /\
    exists events, state_after A past = make_state 1 [midway a b] 0 [] events.
  Definition has_ended :=
    happened flat T 1 (Searched whole false) /\ exists result, happened flat T 1 (Concluded result).

  Lemma midway_next past a b : is_midway past a b ->
    has_ended \/ exists a' b', is_midway (1 / 2 :: past) a' b' /\ (a' + b' = a + b + 1)%Z.
  Proof.
    intros (Hpast & Hsize & Hwithin & Hnone & events & Hstate).
    assert (Hlonger : Forall in_unit (1 / 2 :: past)) by (constructor; [split; lra | easy]).
    destruct (proj2 HA past _ Hpast (Forall_inv Hlonger)) as (s & Hround & Hsettles).
    rewrite Hstate in Hround, Hnone. set (e := next_end A past) in *.
    destruct Hround as [others calls ls searched all c' estimated Hpending Hlacks Hgoes Hall].
    cbn [epoch pending finished leaves log] in *.
    apply Permutation_length_1_inv in Hpending as [= Hcall ->].
    rewrite Hcall, midway_lacks in Hlacks.
    assert (Hclose : misses flat (map (pair 1%Z) estimated ++ events) = 0).
    { unfold estimated, c'. rewrite Hcall, midway_sampled. compare; [|exact Hnone].
      replace (tally_at _ e) with (halves N)
        by (destruct e; rewrite midway_lacks in *; cbn -[N]; f_equal; lia).
      unfold misses in *. cbn [map app Σ].
      rewrite Hnone, full_batch, flat_mean, Rminus_diag_eq, Rabs_R0, Δ_one
        by (destruct e; cbn; lra).
      compare; lra. }
    assert (exists a' b', c' = midway a' b' /\ (a' <= N /\ b' <= N /\ a' + b' = a + b + 1)%Z)
      as (a' & b' & Hnext & Hsum).
    { unfold c'. rewrite Hcall, midway_sampled.
      destruct e; do 2 eexists; (split; [reflexivity | lia]). }
    clearbody estimated. clearbody c'. subst c'. symmetry in Hall.
    destruct Hgoes as [| ? Hfull _ Hrise | Hfull _].
    - right. exists a', b'. apply Permutation_length_1_inv in Hall as ->. unfold is_midway.
      inversion Hsettles; [|easy]. rewrite size_cons. repeat split; eauto; lia.
    - pose proof (Hfull Left) as Ha. pose proof (Hfull Right) as Hb. rewrite midway_lacks in Ha, Hb.
      replace a' with b' in Hrise by lia. rewrite Δ_one in Hrise.
      cbn [midway at_left at_right] in Hrise. lra.
    - left. apply Permutation_nil in Hall as ->.
      inversion Hsettles as [|result _ _ Hended]; [easy|].
      assert (Hclean : cleanly_reached flat T A (1 / 2 :: past)).
      { split; [split; auto using flat_is_valid, T_positive|]. split.
        - pose proof first_epoch_fits as Hfits. rewrite <- mult_IZR in Hfits. apply le_IZR in Hfits.
          rewrite size_cons. lia.
        - rewrite <- Hended. unfold misses in *. cbn [opening log map app Σ epoch]. lra. }
      split; [|exists result]; exists A, (1 / 2 :: past); (split; [exact Hclean|]);
        rewrite <- Hended; simpl; auto.
  Qed.

  Lemma epoch_ends_at_last : has_ended.
  Proof.
    pose proof (some_rounds).
    assert (Hrun : forall k, (0 <= k)%Z ->
      has_ended \/ exists past a b, is_midway past a b /\ (a + b = k)%Z).
    { refine (counting _ _ _).
      - right. exists [], 0%Z, 0%Z. unfold is_midway, midway, halves. rewrite (proj1 HA).
        replace (0 / 2 / _) with 0 by lra. repeat split; try (easy || lia). now eexists.
      - intros k _ [|(past & a & b & [|(a' & b' & ? & ?)]%midway_next & <-)]; eauto 7. }
    destruct (Hrun (2 * N + 1)%Z) as [|(past & a & b & (_ & _ & ? & _) & ?)]; easy || lia.
  Qed.
End CleanEpoch.

Lemma a_clean_epoch : has_ended.
Proof. destruct (some_learner T T_positive) as [A HA]. exact (epoch_ends_at_last A HA). Qed.

Ltac on_flat := take flat; take T.

Example play_gap_applies : can_be_met play_gap.
Proof.
  destruct a_clean_epoch as [(A & past & Hclean & _) _]. on_flat.
  now take A; take past; take Hclean.
Qed.

Example family_lemmas_applies : can_be_met family_lemmas.
Proof.
  destruct a_clean_epoch as [(A & past & [Hfamily Hstayed]%reached_is_stayed & _) _].
  now take (exactly paper T); take flat; take A; take past; take Hfamily; take Hstayed.
Qed.

Example call_count_applies : can_be_met call_count.
Proof.
  destruct a_clean_epoch as [(A & past & Hclean & _) _].
  on_flat. take A. take past. take Hclean. now show easy.
Qed.

Example regret_bound_applies : can_be_met regret_bound.
Proof.
  destruct a_clean_epoch as [(A & past & Hclean & _) _].
  on_flat. take A. take past. take 3%Z. take Hclean. now show lia.
Qed.

Example depth_bound_applies : can_be_met depth_bound.
Proof.
  destruct (some_learner T T_positive) as [A HA]. on_flat. take A. take []. take (fresh 1 whole).
  show (split; auto using flat_is_valid, T_positive). now show (rewrite (proj1 HA); apply in_eq).
Qed.

Example leaf_is_flat_applies : can_be_met leaf_is_flat.
Proof. on_flat. now take 1%Z; take whole; take (proj1 a_clean_epoch). Qed.

Example no_needless_split_applies : can_be_met no_needless_split.
Proof.
  on_flat. take 1%Z. take whole. take false. take (proj1 a_clean_epoch).
  now show (rewrite !flat_mean; simpl; lra).
Qed.

Example optimum_estimate_applies : can_be_met optimum_estimate.
Proof.
  destruct a_clean_epoch as (_ & result & Hended). on_flat. now take 1%Z; take result; take Hended.
Qed.

Example sharper_lemmas_applies : can_be_met sharper_lemmas.
Proof. exact optimum_estimate_applies. Qed.

Example live_count_applies : can_be_met live_count.
Proof.
  destruct a_clean_epoch as (_ & result & Hended).
  on_flat. take 1%Z. take result. take Hended. now show easy.
Qed.

Example optimum_survives_applies : can_be_met optimum_survives.
Proof.
  destruct a_clean_epoch as (_ & result & Hended), (some_action_is_optimal flat_is_valid)
    as (α & Hα & Hbest).
  on_flat. now take 1%Z; take result; take α; take Hended; take Hα; take Hbest.
Qed.

Example survivors_near_optimal_applies : can_be_met survivors_near_optimal.
Proof.
  destruct a_clean_epoch as (_ & result & Hended), (some_action_is_optimal flat_is_valid)
    as (α & Hα & Hbest).
  destruct (optimum_survives_holds _ _ _ _ α Hended Hα Hbest) as (K & HK & Hcontains).
  on_flat. take 1%Z. take result. take K. take (hi K). take Hended. take HK.
  show (unfold contains in *; lra). now show auto.
Qed.
