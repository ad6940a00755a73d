(* The one theorem about `zoom-plus`, which is this project's learner and not the paper's. It is
   Part 1 of docs/zoom-plus.md: the confidence bounds are a parameter, and regret is bounded by how
   wrong they were. That the shipped bounds are seldom wrong, Part 2, is not proved here. *)

From Bwmj Require Export Model.
Export Shipped.learners learners.heap learners.pool learners.zoom.

Definition right_end cell := Interval_right (Cell_interval cell).
Definition midpoint cell := (Interval_left (Cell_interval cell) + right_end cell) / 2.

(* The watched actions are 1,
  and the midpoints of the halved cells that end near a piece's start. *)
Definition near P cell := exists s, In s (starts P) /\
  s <= right_end cell /\ μ P s = μ P (right_end cell) /\
  zoom_plus_claims.is_near (Cell_interval cell) s = true.
Definition watched P (halved : list Cell) α :=
  α = 1 \/ exists cell, In cell halved /\ near P cell /\ α = midpoint cell.

(* A best action α*, and the limits Z, Y and ω on the bounds' errors and width. *)
Record limits := { best : R; shortfall : R; overshoot : R; omega : R }.

(* H1 to H3, of new bounds for a cell that has now been played so many rounds. *)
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
