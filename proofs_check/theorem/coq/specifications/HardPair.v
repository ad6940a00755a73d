(* The specification of applications/hard_pair.py. *)

From Bwmj Require Export ModelSpecifications.

Section Formulas.
  Context (ε : R) (favoured : Z).

  Definition base i := 1 / 2 + ε * (IZR i - 2).
  Definition share i := if (i =? 1)%Z then 0 else 1 - 1 / (base i * (21 / 10)).
  Definition success (second : bool) i :=
    if (i =? 1)%Z then 0 else if (i =? 2)%Z then (1 + ε) / 2 else
    if second then if (i =? favoured)%Z then base i + ε else base i else base i.

  (* The pieces of the first k actions. An action with the mean of the one before starts none. *)
  Definition starts_a_piece second i :=
    ((i =? 1)%Z || negb (Real.eqb (success second i) (success second (i - 1))))%bool.
  Definition piece second i := make_Piece (share i) (success second i) [] [].
  Definition pieces_upto second k :=
    map (piece second) (filter (starts_a_piece second) (Py.range 1 (k + 1))).

  Lemma HardPair_share_spec actions i : 0 < ε -> (1 <= i)%Z ->
    HardPair_share (make_HardPair actions ε favoured) i = Some (share i).
  Proof.
    intros Hε Hi. unfold HardPair_share, share, base, K, ONE. compare; [reflexivity|].
    cbn [HardPair_epsilon]. push_IZR. pose proof (IZR_le 2 i ltac:(lia)).
    rewrite divide_spec by nra.
    reflexivity.
  Qed.

  Lemma HardPair_success_spec actions i second :
    HardPair_success (make_HardPair actions ε favoured) i second = success second i.
  Proof.
    unfold HardPair_success, success, base, ONE, ZERO. cbn [HardPair_epsilon HardPair_favoured].
    destruct second; repeat compare; push_IZR; lra.
  Qed.

  #[global] Opaque HardPair_share HardPair_success.

  Lemma hard_pieces_spec actions second : 0 < ε ->
    hard_pieces (make_HardPair actions ε favoured) second = Some (pieces_upto second actions).
  Proof.
    intros Hε. apply returns_equal. unfold hard_pieces. eapply returns_bind; [|intros ? H; exact H].
    unfold pieces_upto. cbn [HardPair_size].
    pose proof (fun i => proj1 (in_range 1 (actions + 1) i)) as Hrange.
    induction (Py.range 1 (actions + 1)) as [|i later IH]; [reflexivity|].
    cbn [Py.collect filter]. rewrite (returns_equal _ _ (IH (fun i H => Hrange i (or_intror H)))).
    rewrite !HardPair_success_spec, HardPair_share_spec by (exact Hε || apply Hrange, in_eq).
    set (rest := filter _ later). unfold starts_a_piece. repeat compare; reflexivity.
  Qed.
End Formulas.

(* ε is √(n/16T), rounded down to a multiple of 2⁻⁶⁴. *)
Lemma hard_pair_spec actions T : (3 <= actions)%Z -> (actions ^ 3 <= T)%Z ->
  exists ε, 0 <= ε /\ 16 * IZR T * ε ^ 2 <= IZR actions < 16 * IZR T * (ε + / 2 ^ 64) ^ 2 /\
    forall favoured, (3 <= favoured <= actions)%Z ->
      hard_pair actions T favoured = Some (make_HardPair actions ε favoured).
Proof.
  intros Hactions HT. assert (Hpositive : (0 < 16 * T)%Z) by nia.
  set (scaled := (actions * 2 ^ 128)%Z). set (square := (scaled / (16 * T))%Z).
  assert (Hsquare : (0 <= square)%Z) by (apply Z.div_pos; lia).
  pose proof (Z.sqrt_spec square Hsquare) as Hroot. pose proof (Z.sqrt_nonneg square) as Hsign.
  pose proof (Z.mul_div_le scaled _ Hpositive) as Hfloor.
  pose proof (Z.mul_succ_div_gt scaled _ Hpositive) as Hnext. fold square in Hfloor, Hnext.
  set (root := Z.sqrt square) in *. cbv zeta in Hroot.
  assert (Hbelow : (16 * T * (root * root) <= scaled)%Z) by nia.
  assert (Habove : (scaled < 16 * T * ((root + 1) * (root + 1)))%Z) by nia.
  apply IZR_le in Hbelow, Hsign. apply IZR_lt in Habove. unfold scaled in Hbelow, Habove.
  exists (IZR root / IZR (2 ^ 64)). split; [|split].
  - simpl Z.pow. lra.
  - push_IZR. simpl Z.pow in *. lra.
  - intros favoured Hfavoured. unfold hard_pair, Py.floor_divide, Py.isqrt.
    rewrite !Z.shiftl_mul_pow2 by lia. fold scaled square.
    repeat (compare; cbn [bind]); try lia.
    rewrite divide_spec by (apply IZR_nonzero; lia). reflexivity.
Qed.

#[global] Opaque hard_pair hard_pieces.
