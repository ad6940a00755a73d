(* A learner that plays φ b for each right end b is an exact one on another instance.

   Its right ends lie on a grid. That instance has at each action the mean at φ of the grid point
   below, and its pieces start at the first grid points that φ takes into the true pieces. *)

From Bwmj Require Export ZoomPlusRule BatchLength Instances.

Definition on_grid T α := in_unit α /\ exists k, α = IZR k * Δ (Z.log2_up T).

Section Printing.
  Context {P : instance} {T : Z} {φ : R -> R} (HP : valid P) (HT : (2 <= T)%Z) (Hφ : prints T φ).
  Notation d := (Δ (Z.log2_up T)).
  Notation e := (1 / IZR T / 4).

  Let step : 0 < 2 * e < d /\ d <= 4 * e.
  Proof.
    pose proof (deepest_is_narrow T ltac:(lia)). pose proof (resolution_positive T ltac:(lia)).
    enough (1 / IZR T < 2 * d) by lra. pose proof (Δ_pos (Z.log2_up T)).
    destruct (Z.log2_up_spec T) as [Hbelow _]; [lia|]. pose proof (Z.log2_up_pos T).
    assert (Htwice : (2 ^ Z.log2_up T < 2 * T)%Z)
      by (rewrite <- (Z.succ_pred (Z.log2_up T)), Z.pow_succ_r; lia).
    apply IZR_lt in Htwice. rewrite Δ_power, mult_IZR in Htwice by lia. apply IZR_le in HT.
    assert (d * / d = 1) by (field; lra). assert (IZR T * (1 / IZR T) = 1) by (field; lra). nra.
  Qed.

  Let one_is_on_grid : exists k, 1 = IZR k * d.
  Proof. exists (2 ^ Z.log2_up T)%Z. rewrite Δ_power by apply Z.log2_up_nonneg. field. lra. Qed.

  Let apart a b : IZR a * d < IZR b * d -> IZR a * d + d <= IZR b * d.
  Proof.
    intros Hless. assert (Hnext : (a < b)%Z) by (apply lt_IZR; nra).
    pose proof (IZR_le (a + 1) b ltac:(lia)). push_IZR. nra.
  Qed.

  Let near b : in_unit b -> in_unit (φ b) /\ b - e <= φ b <= b + e.
  Proof. intros [? ?%abs_le]%Hφ. split; [assumption | lra]. Qed.

  Lemma printing_rises a b : on_grid T a -> on_grid T b -> a <= b -> φ a <= φ b.
  Proof.
    intros [[_ ?]%near [i ->]] [[_ ?]%near [j ->]] [Hless%apart | ->]; lra.
  Qed.

  Definition above x := IZR (Real.ceiling (x / d)) * d.
  Definition below x := - above (- x).

  Lemma above_spec x : x <= above x < x + d.
  Proof.
    pose proof (ceiling_spec (x / d)). assert (x / d * d = x) by (field; lra). unfold above. nra.
  Qed.

  Lemma below_spec α : in_unit α -> on_grid T (below α) /\ below α <= α /\
    forall g, on_grid T g -> g <= α -> g <= below α.
  Proof.
    intros [? ?]. pose proof (above_spec (- α)).
    assert (Hgrid : exists k, below α = IZR k * d)
      by (exists (- Real.ceiling (- α / d))%Z; rewrite opp_IZR; unfold below, above; ring).
    assert (Hlast : forall i, IZR i * d <= α -> IZR i * d <= below α).
    { intros i Hi. destruct Hgrid as [k Hk]. pose proof (apart k i). unfold below in *. lra. }
    pose proof (Hlast 0%Z). repeat split; try (assumption || (unfold below in *; lra)).
    intros g [_ [i ->]]. apply Hlast.
  Qed.

  Lemma below_on_grid g : on_grid T g -> below g = g.
  Proof.
    intros Hg. destruct (below_spec g (proj1 Hg)) as (_ & ? & Hlast). specialize (Hlast g Hg). lra.
  Qed.

  Definition first_in s := if Rle_dec s (φ (above (s - e)))
    then above (s - e) else above (s - e) + d.

  Lemma first_in_spec s : in_unit s ->
    on_grid T (first_in s) /\ s <= φ (first_in s) /\ first_in s <= s + e + d /\
    forall g, on_grid T g -> s <= φ g -> first_in s <= g.
  Proof.
    intros [? ?]. pose proof (above_spec (s - e)) as Habove. destruct one_is_on_grid as [top Htop].
    unfold first_in, above in *. set (k := Real.ceiling _) in *.
    assert (Hunit : in_unit (IZR k * d)) by (pose proof (apart k 0); pose proof (apart top k);
      split; lra).
    destruct (near _ Hunit) as [_ ?]. compare.
    - repeat split; try (apply Hunit || lra); [eauto|]. intros g [[_ ?]%near [i ->]].
      pose proof (apart i k). lra.
    - assert (IZR k * d <> 1) by (intros Hone; rewrite Hone, (proj1 Hφ) in *; lra).
      assert (Hnext : in_unit (IZR k * d + d))
        by (pose proof (apart k top); destruct Hunit; split; lra).
      destruct (near _ Hnext) as [_ ?]. repeat split; try (apply Hnext || lra).
      + exists (k + 1)%Z. push_IZR. ring.
      + intros g [[_ ?]%near [i ->]] Hin. pose proof (apart i k). pose proof (apart k i).
        destruct (Req_dec (IZR i * d) (IZR k * d)) as [Hsame|]; [rewrite Hsame in Hin|]; lra.
  Qed.

  Definition printed := {|
    payoff := payoff P; μ := fun α => μ P (φ (below α)); starts := map first_in (starts P)
  |}.

  Let means_rise_with a b : on_grid T a -> on_grid T b -> a <= b -> μ P (φ a) <= μ P (φ b).
  Proof.
    intros Ha Hb Hless%(printing_rises a b Ha Hb).
    destruct Ha as [[[] _]%near _], Hb as [[[] _]%near _].
    apply (means_rise P HP); lra.
  Qed.

  Lemma printed_is_valid : valid printed.
  Proof.
    constructor; cbn [printed payoff μ starts].
    - apply HP.
    - intros α [[[Hunit _]%near _] _]%below_spec. exact (μ_in_unit HP _ Hunit).
    - apply Forall_map, Forall_forall. intros s Hs%(start_in_unit HP). now apply first_in_spec.
    - intros α β Hα Hβ. destruct (below_spec α) as (Ha & ? & _), (below_spec β) as (Hb & _ & Hlast);
        try (split; lra). apply (means_rise_with _ _ Ha Hb), (Hlast _ Ha). lra.
    - intros α (Hgrid & Hbelow & _)%below_spec. destruct (near _ (proj1 Hgrid)) as [Hunit _].
      destruct (means_are_steps P HP _ Hunit) as (s & Hs & Hbefore & Hmean).
      pose proof (start_in_unit HP s Hs) as Hstart.
      destruct (first_in_spec s Hstart) as (Hfirst & Hin & _ & Hleast).
      specialize (Hleast _ Hgrid Hbefore). exists (first_in s).
      split; [now apply in_map | split; [lra|]]. rewrite (below_on_grid _ Hfirst).
      pose proof (means_rise_with _ _ Hfirst Hgrid Hleast).
      pose proof (means_rise P HP s (φ (first_in s))).
      destruct Hstart, (near _ (proj1 Hfirst)) as [[] _]. lra.
  Qed.

  Lemma printing_costs_little g : on_grid T g ->
    μ P (φ g) = μ printed g /\ gap P (φ g) <= gap printed g + 3 / 2 * (1 / IZR T).
  Proof.
    intros Hg. destruct (slope_in_unit HP), (some_action_is_optimal HP) as (α & Hα & Hbest).
    assert (Hmean : forall g, on_grid T g -> μ printed g = μ P (φ g))
      by (intros; simpl; now rewrite below_on_grid).
    split; [now rewrite Hmean|]. destruct (first_in_spec α Hα) as (Hfirst & Hin & Hclose & _).
    pose proof (u_le_OPT printed_is_valid _ (proj1 Hfirst)) as Hoptimum.
    unfold gap, u in *. rewrite Hmean in * by assumption.
    change (payoff printed) with (payoff P) in *.
    destruct (near _ (proj1 Hg)) as [[]%(μ_in_unit HP) ?], (near _ (proj1 Hfirst)) as [[] _].
    destruct (line_in_unit HP _ (proj1 Hfirst)), (μ_in_unit HP _ Hα), Hα.
    pose proof (means_rise P HP α (φ (first_in α)) ltac:(lra) ltac:(lra)).
    assert (line (payoff P) g <= line (payoff P) (φ g) + e) by (unfold line; nra).
    assert (line (payoff P) α <= line (payoff P) (first_in α) + (e + d)) by (unfold line; nra).
    assert (line (payoff P) g * μ P (φ g) <= line (payoff P) (φ g) * μ P (φ g) + e) by nra.
    assert (line (payoff P) α * μ P α <= line (payoff P) (first_in α) * μ P α + (e + d)) by nra.
    assert (line (payoff P) (first_in α) * μ P α
      <= line (payoff P) (first_in α) * μ P (φ (first_in α)))
      by (apply Rmult_le_compat_l; lra).
    lra.
  Qed.
End Printing.
