(* What survives an epoch, on any feedback. *)

From Bwmj Require Export BatchLength Instances.

Record sane_leaf Q j leaf : Prop := {
  leaf_inside : inside (Leaf_interval leaf);
  leaf_estimates : 0 <= Leaf_left_estimate leaf /\ 0 <= Leaf_right_estimate leaf;
  narrow_left : narrow Q (Leaf_interval leaf) = true -> Leaf_left_estimate leaf = 0;
  wide_rise : narrow Q (Leaf_interval leaf) = false ->
    Leaf_right_estimate leaf - Leaf_left_estimate leaf < Δ j + η Q
}.

Section Survivors.
  Context {Q : rule} {p : Payoff} {j : Z} {best : R} {ls : list Leaf}.
  Context {kept : list (option Interval)}.
  Notation shrunk := (Forall2 (shrinks Q p j best) ls kept).

  Lemma survivor_origin (Hkept : shrunk) K : In K (only_some kept) ->
    exists leaf, In leaf ls /\ shrinks Q p j best leaf (Some K).
  Proof.
    induction Hkept as [|leaf [K'|] ? ? Hleaf _ IH]; simpl; [easy | intros [<- | HK] | intros HK];
      [exists leaf; auto | destruct (IH HK) as (? & ? & ?); eauto ..].
  Qed.

  Lemma promising_survives (Hkept : shrunk) leaf α :
    In leaf ls -> contains (Leaf_interval leaf) α ->
    best + η Q <= hope Q p j leaf α -> exists K, In K (only_some kept) /\ contains K α.
  Proof.
    intros Hin Hα Hhope. induction Hkept as [|? first ? ? Hleaf _ IH]; [easy|].
    destruct Hin as [-> | Hin].
    - destruct (proj1 Hleaf α Hα Hhope) as (K & -> & HK). exists K. split; [left|]; auto.
    - destruct (IH Hin) as (K & HK & Hcontains). exists K. split; [apply in_or_app|]; auto.
  Qed.

  Lemma survivors_weigh_less (Hkept : shrunk) (weight : Interval -> R) :
    (forall leaf, In leaf ls -> 0 <= weight (Leaf_interval leaf)) ->
    (forall K K', lo K <= lo K' -> hi K' <= hi K -> weight K' <= weight K) ->
    Σ weight (only_some kept) <= Σ weight (map Leaf_interval ls).
  Proof.
    intros Hsign Hless. induction Hkept as [|leaf first ? ? [_ Hleaf] _ IH]; simpl; [lra|].
    specialize (IH (fun leaf H => Hsign leaf (or_intror H))). specialize (Hsign leaf (in_eq _ _)).
    destruct first as [K|]; simpl; [|lra]. destruct (Hleaf K eq_refl) as [[[Hlo _] Hhi] _].
    specialize (Hless _ _ Hlo Hhi). lra.
  Qed.
End Survivors.

(* In exact arithmetic the leaf that attains OPT(j) survives, unless a margin is absurdly small. *)
Section Peak.
  Context {k : Tuning} {T j : Z} {p : Payoff} (Hp : falls p) (HT : (1 <= T)%Z).
  Context (Hmargins : 1 <= Tuning_wide k /\ 0 <= Tuning_narrow k).
  Notation Q := (exactly k T).

  Lemma peak_nonnegative leaf : sane_leaf Q j leaf -> 0 <= peak p leaf.
  Proof.
    intros [Hinside Hestimates _ _]. apply Rmax_Rle. left. apply Rmult_le_pos; [|apply Hestimates].
    apply (falling_line _ _ Hp). unfold inside, in_unit in *. lra.
  Qed.

  Lemma peak_is_promising leaf : sane_leaf Q j leaf ->
    peak p leaf + 0 <= hope Q p j leaf (lo (Leaf_interval leaf)).
  Proof.
    destruct leaf as [[a b] at_a at_b]. intros [Hinside [Ha Hb] Hnarrow Hwide].
    pose proof (Δ_pos j). pose proof (resolution_positive T HT). rewrite Rplus_0_r.
    unfold hope, tick, peak, inside in *. simpl in *.
    destruct (falling_line p b Hp) as [? ?]; [split; lra|].
    destruct Rle_dec; apply Rmax_lub; [rewrite Hnarrow by easy; nra | nra | nra |].
    pose proof (line_falls p a b at_a ltac:(apply falling_slope, Hp) ltac:(lra) Ha).
    specialize (Hwide eq_refl). nra.
  Qed.

  Lemma something_survives ls result : ls <> [] -> Forall (sane_leaf Q j) ls ->
    sums_up Q p j ls result -> EpochResult_survivors result <> [].
  Proof.
    rewrite Forall_forall. intros Hsome Hleaves (kept & Hkept & ->).
    destruct (largest_attained (peak p) ls) as (best & Hbest & Hpeak); auto using peak_nonnegative.
    rewrite <- Hpeak in Hkept. pose proof (Hleaves _ Hbest) as Hsane.
    destruct (promising_survives Hkept best (lo (Leaf_interval best)) Hbest) as (K & HK & _).
    - split; [lra | apply Hsane].
    - apply peak_is_promising, Hsane.
    - simpl. destruct (only_some kept); easy.
  Qed.
End Peak.
