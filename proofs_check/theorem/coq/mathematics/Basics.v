(* Facts about lists, reals and loops that have nothing to do with bandits. *)

From Coq Require Export Lra Lia Morphisms.
From Bwmj Require Export Everything Pseudocode.

(** * Comparisons *)

Lemma leb_spec a b : BoolSpec (a <= b) (b < a) (Real.leb a b).
Proof. unfold Real.leb. destruct Rle_dec; constructor; lra. Qed.

Lemma ltb_spec a b : BoolSpec (a < b) (b <= a) (Real.ltb a b).
Proof. unfold Real.ltb. destruct Rlt_dec; constructor; lra. Qed.

Lemma eqb_spec a b : BoolSpec (a = b) (a <> b) (Real.eqb a b).
Proof. unfold Real.eqb. destruct Req_EM_T; constructor; assumption. Qed.

Lemma divide_spec a b : b <> 0 -> Real.divide a b = Some (a / b).
Proof. unfold Real.divide. destruct Req_EM_T; tauto. Qed.

Lemma power_spec a b : (0 <= b)%Z -> Py.power a b = Some (a ^ b)%Z.
Proof. unfold Py.power. destruct (Z.ltb_spec b 0); [lia | reflexivity]. Qed.

Lemma ceiling_spec x : IZR (Real.ceiling x) - 1 < x <= IZR (Real.ceiling x).
Proof. unfold Real.ceiling. rewrite minus_IZR. pose proof (archimed (- x)). lra. Qed.

Lemma ceiling_unique k x : IZR k - 1 < x <= IZR k -> Real.ceiling x = k.
Proof.
  intros Hk. pose proof (ceiling_spec x). apply Z.sub_move_0_r, one_IZR_lt1. rewrite minus_IZR. lra.
Qed.

(* Splits the goal on the next comparison that the code makes. *)
Ltac compare :=
  match goal with
  | |- context [Real.leb ?a ?b] => destruct (leb_spec a b)
  | |- context [Real.ltb ?a ?b] => destruct (ltb_spec a b)
  | |- context [Real.eqb ?a ?b] => destruct (eqb_spec a b)
  | |- context [Z.leb ?a ?b] => destruct (Z.leb_spec a b)
  | |- context [Z.ltb ?a ?b] => destruct (Z.ltb_spec a b)
  | |- context [Z.eqb ?a ?b] => destruct (Z.eqb_spec a b)
  | |- context [Rle_dec ?a ?b] => destruct (Rle_dec a b)
  end.

(* Turns arithmetic on integers into arithmetic on reals, everywhere. *)
Ltac push_IZR :=
  repeat match goal with
  | |- context [IZR (?a + ?b)] => rewrite (plus_IZR a b)
  | |- context [IZR (?a - ?b)] => rewrite (minus_IZR a b)
  | |- context [IZR (?a * ?b)] => rewrite (mult_IZR a b)
  | H : context [IZR (?a + ?b)] |- _ => rewrite (plus_IZR a b) in H
  | H : context [IZR (?a - ?b)] |- _ => rewrite (minus_IZR a b) in H
  | H : context [IZR (?a * ?b)] |- _ => rewrite (mult_IZR a b) in H
  end.

Ltac nonnegative := repeat apply Rmult_le_pos; try lra.

(** * Reals *)

Lemma IZR_nonzero k : k <> 0%Z -> IZR k <> 0.
Proof. now intros H ?%eq_IZR. Qed.

Lemma abs_le x r : Rabs x <= r <-> - r <= x <= r.
Proof. unfold Rabs. destruct Rcase_abs; lra. Qed.

Lemma div_le a b c : 0 < b -> a <= c * b -> a / b <= c.
Proof.
  intros Hb H. apply Rmult_le_reg_r with b; [lra|]. replace (a / b * b) with a by (field; lra). lra.
Qed.

Lemma le_div a b c : 0 < b -> c * b <= a -> c <= a / b.
Proof.
  intros Hb H. apply Rmult_le_reg_r with b; [lra|]. replace (a / b * b) with a by (field; lra). lra.
Qed.

Lemma exp_rises x y : x <= y -> exp x <= exp y.
Proof. intros [H | ->]; [left; apply exp_increasing, H | lra]. Qed.

Lemma ln_rises x y : 0 < x <= y -> ln x <= ln y.
Proof. intros [Hx [H | ->]]; [left; apply ln_increasing; assumption | lra]. Qed.

Lemma ln_tangent x : 0 < x -> ln x <= x - 1.
Proof. intros Hx. pose proof (exp_ineq1_le (ln x)) as H. rewrite exp_ln in H; lra. Qed.

Lemma Δ_pos j : 0 < Δ j.
Proof. apply Rinv_0_lt_compat, powerRZ_lt. lra. Qed.

Lemma Δ_zero : Δ 0 = 1.
Proof. apply Rinv_1. Qed.

Lemma Δ_next j : Δ (j + 1) = Δ j / 2.
Proof. unfold Δ. rewrite powerRZ_add by lra. simpl. field. apply powerRZ_NOR. lra. Qed.

Lemma Δ_one : Δ 1 = 1 / 2.
Proof. rewrite (Δ_next 0 : Δ 1 = _), Δ_zero. reflexivity. Qed.

(* Induction from 0 upwards, with the step written as k + 1. *)
Lemma counting (Q : Z -> Prop) :
  Q 0%Z -> (forall k, (0 <= k)%Z -> Q k -> Q (k + 1)%Z) -> forall k, (0 <= k)%Z -> Q k.
Proof. exact (natlike_ind Q). Qed.

Lemma Δ_falls i j : (i <= j)%Z -> Δ j <= Δ i.
Proof.
  intros H. replace j with (i + (j - i))%Z by lia. pattern (j - i)%Z. apply counting; [| |lia].
  - rewrite Z.add_0_r. lra.
  - intros k _ IH. rewrite Z.add_assoc, Δ_next. pose proof (Δ_pos (i + k)). lra.
Qed.

Lemma Δ_power j : (0 <= j)%Z -> IZR (2 ^ j) = / Δ j.
Proof.
  revert j. apply counting.
  - rewrite Δ_zero. simpl. lra.
  - intros k Hk IH. rewrite Z.pow_add_r, mult_IZR, IH, Δ_next by lia.
    pose proof (Δ_pos k). change (2 ^ 1)%Z with 2%Z. field. lra.
Qed.

Lemma line_falls p a b e : 0 < Payoff_slope p -> a <= b -> 0 <= e -> line p b * e <= line p a * e.
Proof. intros. apply Rmult_le_compat_r; [assumption|]. unfold line. nra. Qed.

(** * Lists *)

Lemma size_cons {A} (x : A) items : size (x :: items) = (size items + 1)%Z.
Proof. unfold size. simpl length. lia. Qed.

Lemma size_nonnegative {A} (items : list A) : (0 <= size items)%Z.
Proof. unfold size. lia. Qed.

Lemma size_app {A} (xs ys : list A) : size (xs ++ ys) = (size xs + size ys)%Z.
Proof. induction xs; [reflexivity|]. cbn [app]. rewrite !size_cons. lia. Qed.

(* Coq's library has this too, under a name that differs between its versions. *)
Lemma length_of_app {A} (xs ys : list A) : length (xs ++ ys) = (length xs + length ys)%nat.
Proof. induction xs; simpl; congruence. Qed.

Lemma size_map {A B} (f : A -> B) xs : size (map f xs) = size xs.
Proof. induction xs; [reflexivity|]. cbn [map]. rewrite !size_cons. lia. Qed.

Lemma size_prod {A B} (xs : list A) (ys : list B) : size (list_prod xs ys) = (size xs * size ys)%Z.
Proof.
  induction xs; [reflexivity|]. cbn [list_prod]. rewrite size_app, size_map, size_cons. lia.
Qed.

#[global] Instance Σ_permuted {A} (f : A -> R) : Proper (@Permutation A ==> eq) (Σ f).
Proof. intros xs ys H. induction H; simpl; lra. Qed.

Lemma Σ_ext {A} (f g : A -> R) xs : (forall x, In x xs -> f x = g x) -> Σ f xs = Σ g xs.
Proof. induction xs; simpl; intros H; [|rewrite H, IHxs]; auto. Qed.

Lemma Σ_plus {A} (f g : A -> R) xs : Σ (fun x => f x + g x) xs = Σ f xs + Σ g xs.
Proof. induction xs; simpl; lra. Qed.

Lemma Σ_app {A} (f : A -> R) xs ys : Σ f (xs ++ ys) = Σ f xs + Σ f ys.
Proof. induction xs; simpl; lra. Qed.

Lemma Σ_map {A B} (f : B -> R) (g : A -> B) xs : Σ f (map g xs) = Σ (fun x => f (g x)) xs.
Proof. induction xs; simpl; lra. Qed.

Lemma Σ_le {A} (f g : A -> R) xs : (forall x, In x xs -> f x <= g x) -> Σ f xs <= Σ g xs.
Proof. induction xs; simpl; intros H; [lra|]. apply Rplus_le_compat; auto. Qed.

Lemma Σ_const {A} c (xs : list A) : Σ (fun _ => c) xs = IZR (size xs) * c.
Proof. induction xs; [cbn; lra|]. rewrite size_cons, plus_IZR. simpl. lra. Qed.

Lemma Σ_scale {A} c (f : A -> R) xs : Σ (fun x => f x * c) xs = Σ f xs * c.
Proof. induction xs; simpl; lra. Qed.

Lemma Σ_nonnegative {A} (f : A -> R) xs : (forall x, In x xs -> 0 <= f x) -> 0 <= Σ f xs.
Proof. intros H. apply (Σ_le (fun _ => 0)) in H. rewrite Σ_const in H. lra. Qed.

Lemma largest_nonnegative xs : 0 <= largest xs.
Proof. induction xs; simpl; [lra|]. apply Rmax_Rle. auto. Qed.

Lemma largest_bounds {A} (f : A -> R) xs x : In x xs -> f x <= largest (map f xs).
Proof. induction xs; simpl; intros []; apply Rmax_Rle; subst; auto using Rle_refl. Qed.

Lemma largest_attained {A} (f : A -> R) xs : xs <> [] -> (forall x, In x xs -> 0 <= f x) ->
  exists x, In x xs /\ f x = largest (map f xs).
Proof.
  induction xs as [|x xs IH]; [easy|]. intros _ Hf. simpl. unfold Rmax. destruct xs as [|y ys].
  - exists x. specialize (Hf x (in_eq _ _)). simpl. compare; split; auto; lra.
  - compare; [|eauto]. destruct IH as (z & Hz & Hmax); [easy | auto using in_cons | eauto].
Qed.

(** * Ranges *)

Lemma range_last a b : (a <= b)%Z -> Py.range a (b + 1) = Py.range a b ++ [b].
Proof.
  intros H. unfold Py.range. replace (Z.to_nat (b + 1 - a)) with (S (Z.to_nat (b - a))) by lia.
  rewrite seq_S, map_app. simpl. do 2 f_equal. lia.
Qed.

Lemma range_first a b : (a < b)%Z -> Py.range a b = a :: Py.range (a + 1) b.
Proof.
  intros H. unfold Py.range. replace (Z.to_nat (b - a)) with (S (Z.to_nat (b - (a + 1)))) by lia.
  simpl. rewrite <- seq_shift, map_map. f_equal; [lia|]. apply map_ext. lia.
Qed.

Lemma in_range a b k : In k (Py.range a b) <-> (a <= k < b)%Z.
Proof.
  unfold Py.range. rewrite in_map_iff. setoid_rewrite in_seq. split.
  - intros (offset & ? & ?). lia.
  - exists (Z.to_nat (k - a)). lia.
Qed.

Lemma size_range a b : (a <= b)%Z -> size (Py.range a b) = (b - a)%Z.
Proof.
  intros H. unfold Py.range. rewrite size_map. transitivity (Z.of_nat (Z.to_nat (b - a))); [|lia].
  generalize 0%nat. induction (Z.to_nat (b - a)) as [|k IH]; intros; [reflexivity|].
  cbn [seq]. rewrite size_cons, IH. lia.
Qed.

(** * Computations that may fail *)

(* The computation does not fail, and its result has the property. *)
Definition returns {A} (computation : option A) (property : A -> Prop) : Prop :=
  match computation with Some value => property value | None => False end.

Lemma returns_value {A} (c : option A) Q : returns c Q -> exists value, c = Some value /\ Q value.
Proof. destruct c; [eauto | easy]. Qed.

Lemma returns_bind {A B} (c : option A) (next : A -> option B) Q Q' :
  returns c Q -> (forall value, Q value -> returns (next value) Q') -> returns (bind c next) Q'.
Proof. destruct c; simpl; [auto | easy]. Qed.

Lemma returns_weaken {A} (c : option A) (Q Q' : A -> Prop) :
  returns c Q -> (forall value, Q value -> Q' value) -> returns c Q'.
Proof. destruct c; simpl; auto. Qed.

Lemma returns_equal {A} (c : option A) value : returns c (eq value) -> c = Some value.
Proof. destruct c; simpl; [congruence | easy]. Qed.

Lemma while_within_unique {S} (body : S -> _) p : forall q state a b,
  Py.while_within p body state = Some a -> Py.while_within q body state = Some b -> a = b.
Proof.
  induction p; intros [|q] state a b; try easy. simpl.
  destruct (body state) as [[next|last]|]; simpl; [apply IHp | congruence | easy].
Qed.

(* A while loop ends if a number falls with each pass. *)
Lemma while_rule {S} (invariant : nat -> S -> Prop) (Q : S -> Prop) body k state :
  invariant k state ->
  (forall k state, invariant k state -> returns (body state) (fun ending =>
     match ending with
     | Py.Continue next => exists fewer, (fewer < k)%nat /\ invariant fewer next
     | Py.Break last => Q last
     end)) ->
  returns (Real.while body state) Q.
Proof.
  intros Hstart Hpass.
  assert (exists passes, returns (Py.while_within passes body state) Q) as [passes Hends].
  { revert state Hstart. induction k as [k IH] using lt_wf_ind. intros state Hstart.
    destruct (returns_value _ _ (Hpass _ _ Hstart)) as ([next|last] & Hbody & Hnext).
    - destruct Hnext as (fewer & Hfewer & Hnext). destruct (IH _ Hfewer _ Hnext) as [passes ?].
      exists (Datatypes.S passes). simpl. rewrite Hbody. assumption.
    - exists 1%nat. simpl. rewrite Hbody. assumption. }
  apply returns_value in Hends as (last & Hlast & HQ). unfold Real.while, Real.unlimited.
  destruct ClassicalDedekindReals.sig_forall_dec as [[other Hother] | Hnever]; [|congruence].
  destruct (Py.while_within other body state) eqn:Hfound; [|easy].
  rewrite (while_within_unique _ _ _ _ _ _ Hfound Hlast). assumption.
Qed.

(* The invariant speaks of the items that are still to come. *)
Lemma for_each_rule {A S} (invariant : list A -> S -> Prop) (Q : S -> Prop) body items state :
  invariant items state ->
  (forall item later state, invariant (item :: later) state ->
     returns (body state item) (fun ending =>
       match ending with Py.Continue next => invariant later next | Py.Break last => Q last end)) ->
  (forall state, invariant [] state -> Q state) ->
  returns (Py.for_each items body state) Q.
Proof.
  intros Hstart Hpass Hend. revert state Hstart. induction items; simpl; intros; [auto|].
  eapply returns_bind; [eauto|]. intros [next|last]; simpl; auto.
Qed.

(* As `returns`, but the computation may fail unless `deep_enough`. *)
Definition yields {A} (deep_enough : Prop) (computation : option A) (property : A -> Prop) :=
  match computation with Some value => property value | None => ~ deep_enough end.

Lemma yields_bind {A B} deep (c : option A) (next : A -> option B) Q Q' :
  yields deep c Q -> (forall a, Q a -> yields deep (next a) Q') -> yields deep (bind c next) Q'.
Proof. destruct c; simpl; auto. Qed.

(* A recursion ends if a number falls with each call. *)
Lemma recursion_rule {A B} (measure : A -> nat) (given : A -> Prop) (Q : A -> B -> Prop) body a :
  (forall deep itself a, given a ->
     (forall b, (measure b < measure a)%nat -> given b -> yields deep (itself b) (Q b)) ->
     yields deep (body itself a) (Q a)) ->
  given a -> returns (Real.recursive body a) (Q a).
Proof.
  intros Hcall Ha.
  assert (Hwithin : forall depth b (deep : Prop), given b -> (deep -> (measure b < depth)%nat) ->
    yields deep (Py.recursive_within depth body b) (Q b)).
  { induction depth; intros b deep Hb Hdeep; simpl; [intros H%Hdeep; lia|].
    apply Hcall; [exact Hb|]. intros c Hless Hc. apply IHdepth; [exact Hc|]. intros H%Hdeep. lia. }
  unfold Real.recursive, Real.unlimited.
  destruct ClassicalDedekindReals.sig_forall_dec as [[depth Hends] | Hnever].
  - specialize (Hwithin depth a False Ha ltac:(easy)). now destruct Py.recursive_within.
  - specialize (Hwithin (S (measure a)) a True Ha ltac:(lia)). rewrite Hnever in *.
    now elim Hwithin.
Qed.
