(* `has_mean` admits finite laws, integrals in general, and the uniform law. *)

From Coq Require Import Classical ClassicalDedekindReals.
From Bwmj Require Import Statements Laws.

Theorem finite_laws_qualify_holds : finite_laws_qualify.
Proof. exact finite_law_has_mean. Qed.

(* The only member of a set is its least upper bound, so no choice is needed to name it. *)
Lemma the_only (set : R -> Prop) : (forall v w, set v -> set w -> v = w) ->
  {v | set v} + {forall v, ~ set v}.
Proof.
  intros Hunique. destruct (sig_not_dec (exists v, set v)) as [Hsome%NNPP | Hnone]; [left | eauto].
  assert (Hbound : forall v, set v -> is_upper_bound set v) by (intros v Hv w Hw; right; auto).
  destruct (completeness set) as [least [Habove Hleast]];
    [destruct Hsome as [v Hv]; exists v; auto | exact Hsome |].
  exists least. destruct Hsome as [v Hv]. replace least with v; [|apply Rle_antisym]; auto.
Qed.

(* Where there is no integral, all the mass is put on the mean. *)
Theorem integrals_qualify_holds : integrals_qualify.
Proof.
  intros integral m Hm Hunique Hbelow.
  exists (fun f => match the_only _ (Hunique f) with inleft v => proj1_sig v |
    inright _ => f m end).
  split; intros f; destruct the_only as [[v Hv] | Hnone]; simpl; eauto. now intros v ?%Hnone.
Qed.

Lemma integral_of_line a b (g := fun x => a + b * x) :
  exists is_integrable : Riemann_integrable g 0 1, RiemannInt is_integrable = a + b * (1 / 2).
Proof.
  assert (Hsmooth : forall x, 0 <= x <= 1 -> continuity_pt g x) by (intros; unfold g; reg).
  exists (continuity_implies_RiemannInt Rle_0_1 Hsmooth).
  rewrite (RiemannInt_P20 Rle_0_1 (FTC_P1 Rle_0_1 Hsmooth)).
  set (G := fun x => a * x + b / 2 * (x * x)).
  destruct (antiderivative_Ucte g _ G 0 1 (RiemannInt_P29 Rle_0_1 Hsmooth)) as [c Hc].
  - split; [|lra]. intros x _. assert (Hderivable : derivable_pt G x) by (unfold G; reg).
    exists Hderivable. symmetry. revert Hderivable. unfold G, g. intros. reg. field.
  - rewrite !Hc by lra. unfold G. field.
Qed.

Lemma riemann_qualifies (integral :=
  fun f v => exists H : Riemann_integrable f 0 1, RiemannInt H = v) :
  (forall f v w, integral f v -> integral f w -> v = w) /\
  forall f v a b, integral f v -> (forall x, in_unit x -> f x <= a + b * x) -> v <= a + b * (1 / 2).
Proof.
  split; [intros f v w [? <-] [? <-]; apply RiemannInt_P5|].
  intros f v a b [Hf <-] Hbelow. destruct (integral_of_line a b) as [Hline <-].
  apply RiemannInt_P19; [lra|]. intros x Hx. apply Hbelow. split; lra.
Qed.

Theorem uniform_law_qualifies_holds : uniform_law_qualifies.
Proof.
  destruct riemann_qualifies as [Hunique Hbelow].
  destruct (integrals_qualify_holds _ (1 / 2) ltac:(split; lra) Hunique Hbelow)
    as (draw & ? & Hsame).
  exists draw. split; eauto.
Qed.
