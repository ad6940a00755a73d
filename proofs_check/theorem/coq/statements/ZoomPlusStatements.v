(* The theorems about `zoom-plus`, which is this project's learner and not the paper's. *)

From Bwmj Require Export MarketStatements ZoomPlusRule.

(** * All that is assumed of the doubles in learners/confidence.py *)

Class Doubles := {
  doubles : Py.Doubles R;
  log_is_close : forall x, / 64 <= x <= 10 ^ 18 ->
    exists y, Py.rough_log x = Some y /\ Rabs (y - ln x) <= slack;
  roots_are_close : forall p budget, in_unit p -> / (2 * 10 ^ 18) <= budget <= 128 ->
    exists upper lower, Py.upper_root p budget = Some upper /\ is_root p budget upper /\
      Py.lower_root p budget = Some lower /\ is_root (1 - p) budget (1 - lower)
}.
#[global] Existing Instance doubles.

(** * The shipped `ZoomPlus`, driven one round at a time *)

(* The learner, and the rounds and the total of its block so far. *)
Fixpoint driven {F : Doubles} p T (past : list R) : option (zoom_plus.ZoomPlus * Z * R) :=
  match past with
  | [] => let? first := zoom_plus.zoom_plus T p in Some (first, 0%Z, 0)
  | x :: earlier =>
      let? (z, rounds, total) := driven p T earlier in
      if (rounds + 1 <? Play_rounds (zoom_plus.ZoomPlus_play z))%Z
      then Some (z, (rounds + 1)%Z, total + x)
      else let? (next, _) := zoom_plus.ZoomPlus_observe z (total + x) in Some (next, 0%Z, 0)
  end.

(* Only the first T rounds are played, and in those `driven` never fails. *)
Definition zoom_plus_policy {F : Doubles} p T : policy := fun past =>
  match (size past <=? T)%Z, driven p T past with
  | true, Some (z, _, _) => Play_action (zoom_plus.ZoomPlus_play z)
  | _, _ => 0
  end.

Definition supported T := (2 <= T <= 10 ^ 18)%Z.

Definition zoom_plus_never_fails := forall (F : Doubles) p T past,
  falls p -> supported T -> Forall in_unit past -> (size past <= T)%Z ->
  driven p T past <> None /\ in_unit (zoom_plus_policy p T past).

Definition zoom_plus_rate (pieces T : Z) :=
  let D := IZR (Z.log2_up T) in
  let A := 1 + 10 * IZR pieces * D in
  let ω := 3 / 2 * sqrt (Rmax (1 / 2) (ln (IZR T / D))) + 1 / 64 in
  A + 1 + (25 / 8 * ω + 21 * sqrt D) * sqrt (A * IZR T).

Definition zoom_plus_upper_bound := forall (F : Doubles) P W T,
  valid P -> fits P W -> supported T ->
  expected_regret P W (zoom_plus_policy (payoff P) T) T <= zoom_plus_rate (n P) T.

(** * Every learner that follows `ZoomPlusRule.v` *)

Definition zoom_plus_follows := forall (F : Doubles) p T, falls p -> supported T ->
  exists A, zooms p T 0 0 A /\ zoom_policy T A = zoom_plus_policy p T.

(* The limit on δ allows the page's 10⁻⁹ up to T = 10¹². *)
Definition zoom_rule_upper_bound := forall P W T δ η A φ,
  valid P -> fits P W -> supported T -> 0 <= δ -> δ ^ 2 * IZR T <= / 10 ^ 6 -> 0 <= η ->
  zooms (payoff P) T δ η A -> prints T φ ->
  expected_regret P W (fun past => φ (zoom_policy T A past)) T
  <= zoom_plus_rate (n P) T + 4 * (δ + η) * IZR T + 3 / 2.

(** * The corollaries, in the markets of `MarketStatements.v` *)

Definition zoom_plus_posted_price := forall (F : Doubles) valuations T price,
  is_law in_unit valuations -> supported T -> in_unit price ->
  loss_against (selling valuations) (fun past => 1 - zoom_plus_policy one_minus_α T past) T price
  <= zoom_plus_rate (size valuations + 1) T.

Definition zoom_plus_first_price := forall (F : Doubles) value rivals T bid,
  0 < value -> is_law (Rle 0) rivals -> supported T -> 0 <= bid ->
  loss_against (bidding value rivals) (fun h => value * zoom_plus_policy one_minus_α T h) T bid
  <= value * zoom_plus_rate (size rivals + 1) T.

(* One agent is the case of one type. *)
Definition zoom_plus_contract := forall (F : Doubles) rewards types most response T ρ,
  Forall in_unit rewards -> is_law (fun x => is_agent rewards x /\ (size x <= most)%Z) types ->
  responds rewards response -> supported T -> in_unit ρ ->
  loss_against (hiring rewards types response) (zoom_plus_policy one_minus_α T) T ρ
  <= zoom_plus_rate (most * size types) T.

(** * The bound that a checked run reports, on any feedback and with any confidence bounds *)

(* The watched actions are 1, and the midpoints of halved cells that end near a piece's start. *)
Definition near P cell := exists s, In s (starts P) /\
  s <= right_end cell /\ μ P s = μ P (right_end cell) /\
  zoom_plus_claims.is_near (Cell_interval cell) s = true.
Definition watched P (halved : list Cell) α :=
  α = 1 \/ exists cell, In cell halved /\ near P cell /\ α = midpoint cell.

(* A best action α*, and the limits Z, Y and ω on the bounds' errors and width. *)
Record limits := { best : R; shortfall : R; overshoot : R; omega : R }.

(* What those limits ask of new bounds for a cell that has now been played so many rounds. *)
Definition within_limits P limits halved cell (rounds : Z) bounds :=
  let lower := zoom_plus.Bounds_lower bounds in
  let upper := zoom_plus.Bounds_upper bounds in
  in_unit lower /\ in_unit upper /\
  (zoom_claims.guards (Cell_interval cell) (best limits) = true ->
   μ P (best limits) - shortfall limits <= upper) /\
  (watched P halved (right_end cell) -> lower <= μ P (right_end cell) + overshoot limits) /\
  IZR rounds * Rmax (upper - lower) 0 ^ 2 <= omega limits ^ 2.

Definition block cells := Play_rounds (zoom_plus.next_play cells).
Definition loss P cells (rounds : Z) :=
  IZR rounds * (OPT P - u P (Play_action (zoom_plus.next_play cells))).

(* After whole blocks: the cells, those that were halved, the rounds played and the regret.
   `zoomed` holds of exactly what the two rules give: the start, and one more block. *)
Inductive zoomed P T limits : Heap Cell -> list Cell -> Z -> R -> Prop :=
| at_first cells : zoom.start (payoff P) = Some cells -> zoomed P T limits cells [] 0 0
| one_block cells halved t lost total bounds next look (own := zoom_plus.sampled cells total) :
    zoomed P T limits cells halved t lost ->
    within_limits P limits halved (Heap_top cells) (Samples_rounds own) bounds ->
    zoom_plus.advance cells own bounds (payoff P) (1 / IZR T) = Some (next, look) ->
    zoomed P T limits next (match Look_split look with Some c => c :: halved | None => halved end)
      (t + block cells) (lost + loss P cells (block cells)).

(* The next step does not fail, and the bound holds if the run ends anywhere in the next block. *)
Definition zoom_plus_regret := forall P T limits cells halved t lost (last : Z),
  valid P -> in_unit (best limits) -> u P (best limits) = OPT P ->
  0 <= shortfall limits -> 0 <= overshoot limits -> 0 <= omega limits ->
  zoomed P T limits cells halved t lost ->
  (0 <= last <= block cells)%Z -> (1 <= T)%Z -> (t + last <= T)%Z ->
  (forall own bounds, zoom_plus.advance cells own bounds (payoff P) (1 / IZR T) <> None) /\
  exists bound,
    zoom_plus_claims.regret_bound T (n P) (omega limits) (shortfall limits + overshoot limits)
    = Some bound /\ lost + loss P cells last <= bound.
