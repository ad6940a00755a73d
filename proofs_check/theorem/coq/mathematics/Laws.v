(* Expectation over one finite law, and over the rounds of a run with any laws. *)

From Bwmj Require Export Basics.

Lemma E_cons {A} p (x : A) d f : E ((p, x) :: d) f = p * f x + E d f.
Proof. reflexivity. Qed.

Lemma E_coin p f : E (coin p) f = p * f 1 + (1 - p) * f 0.
Proof. unfold E. simpl. ring. Qed.

Lemma coin_is_law p : in_unit p -> is_law in_unit (coin p).
Proof.
  unfold in_unit. intros Hp. split; [|rewrite E_coin; ring].
  repeat apply Forall_cons; [lra | lra | constructor].
Qed.

Lemma certain_is_law {A} (allowed : A -> Prop) x : allowed x -> is_law allowed [(1, x)].
Proof. intros Hx. split; [constructor; [split; [lra | exact Hx] | easy] | cbn; lra]. Qed.

Lemma E_ext {A} (d : law A) f g : (forall x, f x = g x) -> E d f = E d g.
Proof. intros H. induction d as [|[p x] d IH]; rewrite ?E_cons, ?H, ?IH; reflexivity. Qed.

Lemma E_plus {A} (d : law A) f g : E d (fun x => f x + g x) = E d f + E d g.
Proof. induction d as [|[p x] d IH]; rewrite ?E_cons, ?IH; cbn; ring. Qed.

Lemma E_scale {A} (d : law A) c f : E d (fun x => c * f x) = c * E d f.
Proof. induction d as [|[p x] d IH]; rewrite ?E_cons, ?IH; cbn; ring. Qed.

Section OneLaw.
  Context {A} {allowed : A -> Prop} {d : law A} (Hd : is_law allowed d).

  Lemma E_le f g : (forall x, allowed x -> f x <= g x) -> E d f <= E d g.
  Proof.
    intros H. destruct Hd as [Hentries _]. clear Hd.
    induction Hentries as [|[p x] rest [Hp Hx] _ IH]; [cbn; lra|].
    rewrite !E_cons. specialize (H x Hx). nra.
  Qed.

  Lemma E_const c : E d (fun _ => c) = c.
  Proof. rewrite (E_ext _ _ (fun _ => c * 1)), E_scale, (proj2 Hd); intros; ring. Qed.

  Lemma E_affine a b f : E d (fun x => a + b * f x) = a + b * E d f.
  Proof. rewrite E_plus, E_const, E_scale. reflexivity. Qed.
End OneLaw.

Lemma mean_in_unit d : is_law in_unit d -> in_unit (E d (fun x => x)).
Proof.
  intros Hd. split; [rewrite <- (E_const Hd 0) at 1 | rewrite <- (E_const Hd 1)];
    apply (E_le Hd); intros x Hx; apply Hx.
Qed.

Lemma finite_law_has_mean d : is_law in_unit d -> has_mean (E d) (E d (fun x => x)).
Proof. intros Hd f a b Hbelow. rewrite <- (E_affine Hd). apply (E_le Hd), Hbelow. Qed.

(* If V grows by at most ε a round, apart from a bet on the outcome against its mean, then in T
   rounds it grows by at most T·ε in expectation. So does anything that ends below V. *)
Lemma expected_within P W π (V f : list R -> R) ε T : fits P W -> (0 <= T)%Z ->
  (forall h, Forall in_unit h -> (size h < T)%Z -> in_unit (π h) /\
     exists bet, forall x, in_unit x -> V (x :: h) <= V h + ε + bet * (x - μ P (π h))) ->
  (forall h, Forall in_unit h -> size h = T -> f h <= V h) ->
  expected W π (Z.to_nat T) [] f <= V [] + IZR T * ε.
Proof.
  intros HW HT Hround Hend. replace (IZR T) with (INR (Z.to_nat T))
    by now rewrite INR_IZR_INZ, Z2Nat.id.
  assert (Hleft : (Z.of_nat (Z.to_nat T) + size (@nil R) = T)%Z) by (cbn; lia).
  revert Hleft. generalize (Forall_nil in_unit). generalize (@nil R).
  induction (Z.to_nat T) as [|t IH]; intros past Hpast Hleft.
  - specialize (Hend past Hpast Hleft). simpl. lra.
  - destruct (Hround past Hpast) as (Hunit & bet & Hbet); [lia|]. rewrite S_INR. cbn [expected].
    eapply Rle_trans;
      [apply (HW past _ Hunit _ (V past + (INR t + 1) * ε - bet * μ P (π past)) bet) | lra].
    intros x Hx. specialize (Hbet x Hx). eapply Rle_trans; [apply IH; [auto|] | lra].
    rewrite size_cons. lia.
Qed.
