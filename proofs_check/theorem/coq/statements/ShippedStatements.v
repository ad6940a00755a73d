(* The shipped RJI-OS is one of the learners of `Statements.v`, and with other constants one of
   those of `FamilyStatements.v`. Every run is checked against the same inequalities. *)

From Bwmj Require Export FamilyStatements.

(* All that is assumed of model/logarithm.py: it brackets ln, as tightly as its digits allow. *)
Class Logarithm := {
  bracket : Py.Bracket R;
  bracket_narrows : forall value ε, (2 <= value)%Z -> 0 < ε ->
    exists enough, forall digits, (1 <= digits)%Z ->
    exists low high, Py.logarithm value digits = Some (low, high) /\
      low <= ln (IZR value) <= high /\ ((enough <= digits)%Z -> high - low <= ε)
}.
#[global] Existing Instance bracket.

(** * The shipped RJI-OS, driven one round at a time *)

(* What the Python says has happened, once it has played α. The latest event is first. *)
Definition decided (s : Step) :=
  match Step_result s with Some result => [Concluded result] | None => [] end ++
  match Step_outcome s with
  | is_Call _ => []
  | is_Leaf leaf => [Searched (Leaf_interval leaf) false]
  | is_Split _ => [Searched (Call_interval (Step_call s)) true]
  end.
Definition events α steps (own := Steps_played steps) := map (pair (Epoch_number (Step_epoch own)))
  (flat_map decided (rev (Steps_reused steps)) ++ decided own ++ [Estimated α (Step_estimate own)]).

(* The batch in progress has had `waited` rounds, with this total. *)
Record run := make_run { shipped : RjiOs; reported : list (Z * event); waited : Z; total : R }.
Definition asked r := RjiOs_play (shipped r).

Fixpoint after {L : Logarithm} k p T (past : list R) : option run :=
  match past with
  | [] => let? first := rji_os T p k in Some (make_run first [] 0 0)
  | x :: earlier =>
      let? r := after k p T earlier in
      if (waited r + 1 <? Play_rounds (asked r))%Z
      then Some (make_run (shipped r) (reported r) (waited r + 1) (total r + x))
      else
        let? (next, s) := RjiOs_observe (shipped r) (total r + x) in
        Some (make_run next (events (Play_action (asked r)) s ++ reported r) 0 0)
  end.

(* By `never_fails`, the second case does not arise. *)
Definition rji_os_policy {L : Logarithm} k p T : policy :=
  fun past => match after k p T past with Some r => Play_action (asked r) | None => 0 end.

(* Constants that can be run, covered or not. With a lower margin, no interval need survive. *)
Definition is_ratio x := exists a b, (1 <= a /\ 1 <= b)%Z /\ x = IZR a / IZR b.
Definition runnable k := is_ratio (Tuning_batch k) /\ 1 <= Tuning_wide k /\ 0 <= Tuning_narrow k.

Definition never_fails := forall (L : Logarithm) k p T past,
  runnable k -> falls p -> (1 <= T)%Z -> Forall in_unit past ->
  exists r, after k p T past = Some r /\ in_unit (Play_action (asked r)).

(* The shipped learner has the actions, batch sizes, depths and events of A. *)
Definition is_shipped {L : Logarithm} k p T A := policy_of A = rji_os_policy k p T /\
  forall past r, Forall in_unit past -> after k p T past = Some r ->
    asked r = make_Play (policy_of A past) (nominal_length k T (epoch (state_after A past))) /\
    Call_depth (Stack_top (State_pending (RjiOs_state (shipped r)))) = depth (next_call A past) /\
    reported r = log (state_after A past).

Definition shipped_obeys := forall (L : Logarithm) k p T, runnable k -> falls p -> (1 <= T)%Z ->
  exists A, obeys (exactly k T) p A /\ is_shipped k p T A.

(* `PAPER` is the default of rji_os/tuning.py. *)
Definition shipped_follows := forall (L : Logarithm) p T, falls p -> (1 <= T)%Z ->
  PAPER = paper /\ exists A, follows p T A /\ is_shipped PAPER p T A.

(* `claims.regret_bound` is the bound in reports. *)
Definition shipped_upper_bound := forall (L : Logarithm) P W T, valid P -> fits P W -> (1 <= T)%Z ->
  exists bound, claims.regret_bound T (n P) claims.PRINTED 0 = Some bound /\
    expected_regret P W (rji_os_policy PAPER (payoff P) T) T <= bound + 1 / 2 <= rate (n P) T.

(* `family.expected_regret` is the bound of `bwmj verify`. *)
Definition shipped_family_bound := forall (L : Logarithm) k P W T,
  covered k -> is_ratio (Tuning_batch k) -> valid P -> fits P W -> (1 <= T)%Z ->
  exists bound, family.expected_regret k T (n P) 0 = Some bound /\
    expected_regret P W (rji_os_policy k (payoff P) T) T <= bound.

(** * lemmas/claims.py, with δ for Δⱼ, r for 1/T and D for ⌈log₂T⌉ *)

(* A claim is a pair, and says that its left side is at most its right. `None` claims nothing. *)
Definition claims_are_the_lemmas :=
  forall K K' δ r e m m' best optimum gap k j pieces D batch ρ shortfall G,
  let f := claims.make_Factors batch ρ shortfall G in
  claims.PRINTED = claims.make_Factors 8 (1 / 4) (7 / 4) 4 /\
  claims.clean_event e m δ f = (Rabs (e - m), ρ * δ) /\
  claims.leaf_is_flat K m m' δ r f
  = (if Rle_dec (width K) r then None else Some (m' - m, (1 + 2 * ρ) * δ)) /\
  (forall is_split, claims.no_needless_split m m' is_split
   = if Req_EM_T m m' then Some (if is_split then 2 else 0, 0) else None) /\
  claims.depth_bound k D = (IZR k, IZR (D + 1)) /\
  claims.optimum_survives K K' = (Rmax (lo K' - lo K) (hi K - hi K'), 0) /\
  claims.optimum_estimate best optimum δ r f = (optimum - shortfall * δ - r, best) /\
  claims.playable K r = (if Rle_dec (width K) r then make_Interval (hi K) (hi K) else K) /\
  (claims.side_condition δ r f = true <-> r <= (shortfall - ρ) * δ) /\
  claims.survivors_near_optimal gap δ r f = (gap, G * δ + 2 * r) /\
  claims.call_count k j pieces D
  = (if (D <? 1)%Z then None else Some (IZR k, IZR ((j + 2) * pieces * D))) /\
  claims.live_count k j pieces D
  = (if (D <? 1)%Z then None else Some (IZR k, IZR (j * pieces * D))) /\
  claims.play_gap gap δ r f = (gap, 2 * G * δ + 2 * r).

(* `bound` is the least of the `limits`, over the number of early epochs from 0 to D. *)
Definition is_least (limits : Z -> R) D (bound : option R) := exists k,
  (0 <= k <= D)%Z /\ bound = Some (limits k) /\ forall i, (0 <= i <= D)%Z -> limits k <= limits i.

Definition claimed_bound_is_the_least := forall (L : Logarithm) T pieces,
  (1 <= T)%Z -> (1 <= pieces)%Z ->
  halvings T = Z.log2_up T /\
  is_least (limit T pieces) (levels T) (claims.regret_bound T pieces claims.PRINTED 0).

(** * lemmas/family.py, from which `bwmj verify` takes its answer *)

Definition verify_has_the_condition := forall k, family.is_covered k = true <-> covered k.

Definition verify_has_the_bound := forall (L : Logarithm) k rough T pieces,
  covered k -> is_ratio (Tuning_batch k) -> (0 <= rough <= 1)%Z -> (1 <= T)%Z -> (1 <= pieces)%Z ->
  family.radius k = Some (radius k) /\
  family.factors k (radius k)
  = claims.make_Factors (Tuning_batch k) (radius k) (1 + radius k) (gap_factor k) /\
  is_least (family_limit k rough T pieces) (levels T + 2 * rough)
    (family.expected_regret k T pieces rough).
