(* The rule of docs/reference/zoom-plus.md, one round at a time, with every choice that it leaves
   open. Each confidence bound may be off by δ, and each choice by η. *)

From Bwmj Require Export Pseudocode.

(** * Confidence bounds *)

Definition kl p q := p * (ln p - ln q) + (1 - p) * (ln (1 - p) - ln (1 - q)).
Definition slack := / 2 ^ 38.

(* q is not below the root of kl(p, ·) = budget, and is at most `slack` above it. *)
Definition is_root p budget q :=
  p <= q <= 1 /\ (q < 1 -> p < q /\ budget <= kl p q) /\
  (p < q - slack -> kl p (q - slack) <= budget).

(* M is a count rounded down to its four leading bits, and β is its level. *)
Definition grain m := (2 ^ Z.max 0 (Z.log2 m - 3))%Z.
Definition leading m := (m / grain m * grain m)%Z.
Definition level_of T M := Rmax (1 / 2) (ln (IZR T / (IZR M * IZR (Z.log2_up T)))).

(* q is within δ of the upper bound of m samples with the mean p. Even with δ = 0, the logarithm and
   the root have `slack`. A lower bound is 1 less the upper bound of 1 − p. *)
Definition is_bound T δ m p q := in_unit q /\ exists budget root,
  Rabs (IZR (leading m) * budget - level_of T (leading m)) <= slack /\
  is_root p budget root /\ Rabs (q - root) <= δ.

Definition average s := Samples_total s / IZR (Samples_rounds s).

(** * Cells *)

Definition right_end cell := hi (Cell_interval cell).
Definition midpoint cell := (lo (Cell_interval cell) + right_end cell) / 2.
Definition block_of cell := Z.max 1 (Cell_rounds cell / 4).

Definition lower_half cell :=
  make_Cell (make_Interval (lo (Cell_interval cell)) (midpoint cell)) 0 (Cell_upper cell) 0 0.
Definition upper_half cell :=
  make_Cell (make_Interval (midpoint cell) (right_end cell))
    (Cell_lower cell) (Cell_upper cell) (Cell_rounds cell) (Cell_total cell).

(* Steps 1 and 2. A cell's `score` is its index, and it is halved if its `excess` is above 0. *)
Definition score p cell := line p (lo (Cell_interval cell)) * Cell_upper cell.
Definition excess p cell :=
  4 * Payoff_slope p * width (Cell_interval cell) * Cell_lower cell
  - line p (lo (Cell_interval cell)) * (Cell_upper cell - Cell_lower cell).

Definition may_stay p T η cell := width (Cell_interval cell) <= 1 / IZR T \/ excess p cell <= η.
Definition may_halve p T η cell := 1 / IZR T < width (Cell_interval cell) /\ - η < excess p cell.

Definition takes p T η cells taken others := exists chosen rest,
  Permutation (chosen :: rest) cells /\
  (forall cell, In cell cells -> score p cell <= score p chosen + η) /\
  (may_stay p T η chosen /\ taken = chosen /\ Permutation others rest \/
   may_halve p T η chosen /\ taken = lower_half chosen /\
   Permutation others (upper_half chosen :: rest)).

(* Step 4. The window [b, b + span·w] has the samples at b, and of the cells that end in it. *)
Fixpoint window K (own : Samples) (others : list Cell) span :=
  match others with
  | [] => own
  | cell :: rest =>
      let s := window K own rest span in
      if Rle_dec (right_end cell) (hi K) then s
      else if Rle_dec (right_end cell) (hi K + span * width K)
      then make_Samples (Samples_rounds s + Cell_rounds cell) (Samples_total s + Cell_total cell)
      else s
  end.

Definition are_bounds T δ K own others L U :=
  let is_upper s q := is_bound T δ (Samples_rounds s) (average s) q in
  is_bound T δ (Samples_rounds own) (1 - average own) (1 - L) /\
  exists alone short long, U = Rmin (Rmin alone short) long /\ is_upper own alone /\
    is_upper (window K own others 2) short /\ is_upper (window K own others 16) long.

Definition tightened cell own L U :=
  make_Cell (Cell_interval cell) (Rmax (Cell_lower cell) L) (Rmin (Cell_upper cell) U)
    (Samples_rounds own) (Samples_total own).

(** * Runs *)

(* The taken cell and the others, and the rounds and the total of the block so far. *)
Record tiling := make_tiling { in_play : Cell; at_rest : list Cell; done : Z; so_far : R }.

Definition zoom_round p T δ η s x s' :=
  let cell := in_play s in
  if (done s + 1 <? block_of cell)%Z
  then s' = make_tiling cell (at_rest s) (done s + 1) (so_far s + x)
  else
    let own := make_Samples (Cell_rounds cell + block_of cell) (Cell_total cell + (so_far s + x)) in
    done s' = 0%Z /\ so_far s' = 0 /\ exists L U,
      are_bounds T δ (Cell_interval cell) own (at_rest s) L U /\
      takes p T η (tightened cell own L U :: at_rest s) (in_play s') (at_rest s').

(* A learner is its tiling after any outcomes. Only the first T rounds are played. *)
Definition zooms p T δ η (A : list R -> tiling) :=
  A [] = make_tiling (make_Cell (make_Interval 0 1) 0 1 0 0) [] 0 0 /\
  forall past x, Forall in_unit past -> in_unit x -> (size past < T)%Z ->
    zoom_round p T δ η (A past) x (A (x :: past)).

Definition zoom_policy T (A : list R -> tiling) : policy :=
  fun past => if (size past <=? T)%Z then right_end (in_play (A past)) else 0.

(* A right end b may be played as another number, φ b, if that is always the same one. *)
Definition prints T (φ : R -> R) :=
  φ 1 = 1 /\ forall b, in_unit b -> in_unit (φ b) /\ Rabs (φ b - b) <= 1 / IZR T / 4.
