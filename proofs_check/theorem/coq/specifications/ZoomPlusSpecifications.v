(* The specifications of the step of `zoom-plus`, and of the claims that its theorem names. *)

From Bwmj Require Export Heaps.

Lemma same_is_permutation (xs ys : list Cell) : same xs ys -> Permutation xs ys.
Proof.
  assert (decide : forall a b : Cell, {a = b} + {a <> b})
    by (repeat (apply Req_EM_T || apply Z.eq_dec || decide equality)).
  intros [Hsums _]. apply (Permutation_count_occ decide). intros x. apply INR_eq.
  assert (Hcount : forall cells, INR (count_occ decide cells x)
    = Σ (fun y => if decide y x then 1 else 0) cells).
  { induction cells; cbn [count_occ Σ]; [|destruct decide; rewrite ?S_INR]; simpl; lra. }
  now rewrite !Hcount.
Qed.

(* Of the cells, one with the largest score is taken, and halved if it is too wide. *)
Definition is_settled p T (cells : list Cell) next look := exists taken others,
  same (taken :: others) cells /\ (forall cell, In cell cells -> score p cell <= score p taken) /\
  (may_stay p T 0 taken /\ Look_split look = None /\ Heap_top next = taken /\ under next = others \/
   may_halve p T 0 taken /\ Look_split look = Some taken /\ Heap_top next = lower_half taken /\
   same (items next) (lower_half taken :: upper_half taken :: others)).

Lemma settling_is_taking {p T cells next look} : is_settled p T cells next look ->
  takes p T 0 cells (Heap_top next) (under next).
Proof.
  intros (taken & others & Hsame%same_is_permutation & Hlargest & Hcases). exists taken, others.
  split; [exact Hsame|]. split; [intros c ?%Hlargest; lra|].
  destruct Hcases as [(? & _ & ? & ->) | (? & _ & Htop & Hhalves%same_is_permutation)];
    [auto | right].
  rewrite items_are, Htop in Hhalves. eauto using Permutation_cons_inv.
Qed.

Lemma index_spec cell p : index cell p = score p cell.
Proof. unfold index, score. rewrite Payoff_call_spec. lra. Qed.

Lemma should_split_spec cell p T :
  BoolSpec (may_halve p T 0 cell) (may_stay p T 0 cell) (should_split cell p (1 / IZR T)).
Proof.
  unfold should_split, may_halve, may_stay, excess, width, EAGERNESS. rewrite Payoff_call_spec.
  repeat compare; constructor; lra.
Qed.

Lemma halves_spec cell : halves cell = (lower_half cell, upper_half cell).
Proof. destruct cell as [[]]. reflexivity. Qed.

#[global] Opaque index should_split halves.

Lemma zoom_start_spec p : returns (zoom.start p) (fun cells =>
  ordered (score p) (Some cells) /\ items cells = [make_Cell (make_Interval 0 1) 0 1 0 0]).
Proof.
  unfold zoom.start. rewrite index_spec. eapply returns_bind; [apply push_spec, no_heap|].
  intros cells (? & Hsame%same_is_permutation & _). split; [assumption|].
  now apply Permutation_length_1_inv.
Qed.

Lemma settle_spec cells cell p T : 0 < Payoff_slope p -> ordered (score p) (Some cells) ->
  returns (settle cells cell p (1 / IZR T)) (fun '(next, look) => ordered (score p) (Some next) /\
    ((forall c, In c (cell :: under cells) ->
      lo (Cell_interval c) <= right_end c /\ 0 <= Cell_upper c) ->
     is_settled p T (cell :: under cells) next look)).
Proof.
  intros Hslope Hcells. unfold settle. rewrite index_spec.
  eapply returns_bind; [apply replace_top_spec, Hcells|]. intros back [Hback Hsame].
  destruct (top_is_largest _ _ Hback) as [_ Hlargest]. rewrite items_are in Hsame, Hlargest.
  assert (Htaken : forall c, In c (cell :: under cells) -> score p c <= score p (Heap_top back)).
  { intros c Hc. apply Hlargest, Hsame, Hc. }
  destruct (should_split_spec (Heap_top back) p T) as [Hwide | Hfine].
  2: { split; [exact Hback|]. exists (Heap_top back), (under back). auto 8. }
  rewrite halves_spec, !index_spec. eapply returns_bind; [apply replace_top_spec, Hback|].
  intros half [Hhalf [Hsums Hmembers]]. eapply returns_bind; [apply push_spec, Hhalf|].
  intros next (Hnext & [Hsums' Hmembers'] & Htop). split; [exact Hnext|]. intros Hproper.
  exists (Heap_top back), (under back). split; [exact Hsame|]. split; [exact Htaken|]. right.
  split; [exact Hwide|]. split; [reflexivity|]. split.
  - (* The lower half has the largest score, and wins ties. *)
    apply Htop. intros c [<- | Hc]%Hmembers; [|apply (Hlargest c), in_cons, Hc].
    destruct (Hproper (Heap_top back)) as [Hends Hupper]; [apply Hsame, in_eq|].
    apply line_falls; simpl; unfold midpoint; lra.
  - split; intros; [rewrite Hsums' | rewrite Hmembers']; cbn [Σ In held];
      [rewrite Hsums | rewrite Hmembers]; reflexivity.
Qed.

#[global] Opaque zoom.start settle.

Lemma zoom_plus_advance_spec cells own bounds p r
    (cell := tightened (Heap_top cells) own (zoom_plus.Bounds_lower bounds)
      (zoom_plus.Bounds_upper bounds)) :
  zoom_plus.advance cells own bounds p r = settle cells cell p r.
Proof. unfold zoom_plus.advance. change (tighten _ _ _ _ _) with cell. now destruct settle. Qed.

Lemma next_play_spec cells : zoom_plus.next_play cells
  = make_Play (right_end (Heap_top cells)) (block_of (Heap_top cells)).
Proof. reflexivity. Qed.

Lemma sampled_spec cells total : zoom_plus.sampled cells total
  = make_Samples (Cell_rounds (Heap_top cells) + block_of (Heap_top cells))
    (Cell_total (Heap_top cells) + total).
Proof. reflexivity. Qed.

Lemma zoom_plus_spec T p : zoom_plus.zoom_plus T p
  = let? cells := zoom.start p in Some (zoom_plus.make_ZoomPlus T p cells None).
Proof. reflexivity. Qed.

Lemma ZoomPlus_play_spec T p cells pool :
  zoom_plus.ZoomPlus_play (zoom_plus.make_ZoomPlus T p cells pool) = zoom_plus.next_play cells.
Proof. reflexivity. Qed.

Lemma ZoomPlus_observe_spec {F : Doubles} T p cells pool total : (1 <= T)%Z ->
  zoom_plus.ZoomPlus_observe (zoom_plus.make_ZoomPlus T p cells pool) total
  = let? bounds := zoom_plus.confidence_bounds (Cell_interval (Heap_top cells))
      (zoom_plus.sampled cells total) pool T in
    let? (next, look) :=
      zoom_plus.advance cells (zoom_plus.sampled cells total) bounds p (1 / IZR T) in
    let? fuller := pool.add pool (right_end (Heap_top cells)) (block_of (Heap_top cells)) total in
    Some (zoom_plus.make_ZoomPlus T p next (Some fuller), look).
Proof.
  intros HT. unfold zoom_plus.ZoomPlus_observe.
  rewrite ZoomPlus_play_spec, next_play_spec, divide_spec by (apply IZR_nonzero; lia). reflexivity.
Qed.

Definition is_guard K α := lo K < α <= hi K \/ lo K = α /\ α = 0.

Lemma guards_spec K α : is_guard K α <-> zoom_claims.guards K α = true.
Proof. unfold is_guard, zoom_claims.guards. repeat compare; split; easy || lra. Qed.

Lemma is_near_spec K s : zoom_plus_claims.is_near K s = true <-> hi K - s < 10 * width K.
Proof.
  unfold zoom_plus_claims.is_near, width. change zoom_plus_claims.REACH with 10%Z.
  compare; split; easy || lra.
Qed.

Lemma zoom_plus_claims_regret_bound_spec T pieces ω error (A := (1 + 10 * pieces * Z.log2_up T)%Z) :
  (1 <= T)%Z -> (0 <= pieces)%Z ->
  returns (zoom_plus_claims.regret_bound T pieces ω error) (fun bound => exists root,
    0 < root /\ IZR A * IZR T <= root ^ 2 /\
    bound = 2 * error * IZR T + IZR A + 1 + 25 / 8 * ω * root).
Proof.
  intros HT Hpieces. pose proof (Z.log2_up_nonneg T).
  unfold zoom_plus_claims.regret_bound, Py.isqrt.
  rewrite halvings_spec by exact HT. change (zoom_plus_claims.most_watched _ _) with A.
  destruct (Z.ltb_spec (A * T) 0) as [|Hsign]; [nia|]. pose proof (Z.sqrt_spec _ Hsign).
  pose proof (Z.sqrt_nonneg (A * T)). exists (IZR (Z.sqrt (A * T) + 1)). repeat split.
  - apply IZR_lt. lia.
  - rewrite <- Rsqr_pow2. unfold Rsqr. rewrite <- !mult_IZR. apply IZR_le. cbv zeta in *. lia.
  - unfold zoom_plus_claims.regret_limit, zoom_claims.regret_limit, zoom_claims.action_cost,
      zoom_claims.STRETCH, EAGERNESS. lra.
Qed.

#[global] Opaque zoom_plus.advance zoom_plus.next_play zoom_plus.sampled zoom_claims.guards
  zoom_plus.zoom_plus zoom_plus.ZoomPlus_play zoom_plus.ZoomPlus_observe
  zoom_plus_claims.is_near zoom_plus_claims.regret_bound.
