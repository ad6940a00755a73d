(* `zoom-plus` with its actions rounded to a list, as in `Pricer`, `Bidder` and `Principal`. *)

From Bwmj Require Export ZoomPlusStatements.

(* An offer is known by its discount: how much less than the stake it earns on a trade. *)
Definition is_menu stake (discounts : list R) :=
  hd_error discounts = Some 0 /\ Forall (fun '(a, b) => a < b) (Py.pairwise discounts) /\
  0 < last discounts 0 <= stake.

(* The discount that the shipped applications/listed.py picks for the shipped learner's action. *)
Definition picked {F : Doubles} stake discounts T past : option R :=
  let? p := listed.payoff_of stake discounts in
  let? place := listed.place_of discounts (zoom_plus_policy p T past) in
  Py.index discounts place.
Definition listed_policy {F : Doubles} stake discounts T : policy := fun past =>
  match picked stake discounts T past with Some discount => discount | None => 0 end.

Definition listed_never_fails := forall (F : Doubles) stake discounts T past,
  is_menu stake discounts -> supported T -> Forall in_unit past ->
  exists discount, picked stake discounts T past = Some discount /\ In discount discounts.

(* The offer with the discount c shows an outcome x with the law `d c`, and gains (stake − c)·x.
   The means rise along the list, and take only the values in `means`. Nothing is asked of the
   offers that are not listed, so demand need not be a step function. *)
Definition listed_regret :=
  forall (F : Doubles) (M : market) offer stake discounts d means T other,
  let mean c := E (d c) (fun x => x) in
  is_menu stake discounts -> supported T -> In other discounts ->
  (forall c, In c discounts -> is_law in_unit (d c) /\ In (mean c) means /\
     forall f, M (offer c) f = E (d c) (fun x => f x ((stake - c) * x))) ->
  (forall b c, In b discounts -> In c discounts -> b <= c -> mean b <= mean c) ->
  loss_against M (fun past => offer (listed_policy stake discounts T past)) T (offer other)
  <= stake * zoom_plus_rate (size means) T.

(* The seller's case. The prices are `high` less the discounts, and sell at these `rates`. *)
Definition listed_price_regret :=
  forall (F : Doubles) valuations cost high discounts rates T other,
  is_law (Rle 0) valuations -> is_menu (high - cost) discounts -> supported T ->
  In other discounts ->
  Forall (fun c => In (selling valuations (high - c) (fun sold _ => sold)) rates) discounts ->
  loss_against (selling_at cost valuations)
    (fun past => high - listed_policy (high - cost) discounts T past) T (high - other)
  <= (high - cost) * zoom_plus_rate (size rates) T.
