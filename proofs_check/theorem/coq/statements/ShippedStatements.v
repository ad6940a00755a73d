(* The shipped RJI-OS is one of the learners of `Statements.v`, and lemmas/claims.py, which every
   run is checked against, has the same inequalities. *)

From Bwmj Require Export Statements.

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

(* What a step of the Python says has happened, once it has played α. *)
Definition events α (s : Step) := map (pair (Epoch_number (Step_epoch s)))
  (match Step_result s with Some result => [Concluded result] | None => [] end ++
   match Step_outcome s with
   | is_Call _ => []
   | is_Leaf leaf => [Searched (Leaf_interval leaf) false]
   | is_Split _ => [Searched (Call_interval (Step_call s)) true]
   end ++ [Estimated α (Step_estimate s)]).

(* The batch in progress has had `waited` rounds, with this total. *)
Record run := make_run { shipped : RjiOs; reported : list (Z * event); waited : Z; total : R }.
Definition asked r := RjiOs_play (shipped r).

Fixpoint after {L : Logarithm} p T (past : list R) : option run :=
  match past with
  | [] => let? first := rji_os T p in Some (make_run first [] 0 0)
  | x :: earlier =>
      let? r := after p T earlier in
      if (waited r + 1 <? Play_rounds (asked r))%Z
      then Some (make_run (shipped r) (reported r) (waited r + 1) (total r + x))
      else
        let? (next, s) := RjiOs_observe (shipped r) (total r + x) in
        Some (make_run next (events (Play_action (asked r)) s ++ reported r) 0 0)
  end.

(* By `never_fails`, the second case does not arise. *)
Definition rji_os_policy {L : Logarithm} p T : policy :=
  fun past => match after p T past with Some r => Play_action (asked r) | None => 0 end.

Definition never_fails := forall (L : Logarithm) p T past,
  falls p -> (1 <= T)%Z -> Forall in_unit past ->
  exists r, after p T past = Some r /\ in_unit (Play_action (asked r)).

(* It has that learner's actions, batch sizes, depths and events. *)
Definition shipped_follows := forall (L : Logarithm) p T, falls p -> (1 <= T)%Z ->
  exists A, follows p T A /\ policy_of A = rji_os_policy p T /\
  forall past r, Forall in_unit past -> after p T past = Some r ->
    asked r = make_Play (policy_of A past) (batch_length T (epoch (state_after A past))) /\
    Call_depth (Stack_top (State_pending (RjiOs_state (shipped r)))) = depth (next_call A past) /\
    reported r = log (state_after A past).

(* `claims.regret_bound` is the bound in reports. *)
Definition shipped_upper_bound := forall (L : Logarithm) P W T, valid P -> fits P W -> (1 <= T)%Z ->
  exists bound, claims.regret_bound T (n P) = Some bound /\
    expected_regret P W (rji_os_policy (payoff P) T) T <= bound + 1 / 2 <= rate (n P) T.

(** * lemmas/claims.py, with δ for Δⱼ, r for 1/T and D for ⌈log₂T⌉ *)

(* A claim is a pair, and says that its left side is at most its right. `None` claims nothing. *)
Definition claims_are_the_lemmas := forall K K' δ r e m m' best optimum gap k j pieces D,
  claims.clean_event e m δ = (Rabs (e - m), δ / 4) /\
  claims.leaf_is_flat K m m' δ r
  = (if Rle_dec (width K) r then None else Some (m' - m, 3 * δ / 2)) /\
  (forall is_split, claims.no_needless_split m m' is_split
   = if Req_EM_T m m' then Some (if is_split then 2 else 0, 0) else None) /\
  claims.depth_bound k D = (IZR k, IZR (D + 1)) /\
  claims.optimum_survives K K' = (Rmax (lo K' - lo K) (hi K - hi K'), 0) /\
  claims.optimum_estimate best optimum δ r = (optimum - 7 * δ / 4 - r, best) /\
  claims.playable K r = (if Rle_dec (width K) r then make_Interval (hi K) (hi K) else K) /\
  (claims.side_condition δ r = true <-> r <= 3 * δ / 2) /\
  claims.survivors_near_optimal gap δ r = (gap, 4 * δ + 2 * r) /\
  claims.call_count k j pieces D
  = (if (D <? 1)%Z then None else Some (IZR k, IZR ((j + 2) * pieces * D))) /\
  claims.live_count k j pieces D
  = (if (D <? 1)%Z then None else Some (IZR k, IZR (j * pieces * D))) /\
  claims.play_gap gap δ r = (gap, 8 * δ + 2 * r).

Definition claimed_bound_is_the_least := forall (L : Logarithm) T pieces,
  (1 <= T)%Z -> (1 <= pieces)%Z ->
  halvings T = Z.log2_up T /\
  exists k, (0 <= k <= levels T)%Z /\ claims.regret_bound T pieces = Some (limit T pieces k) /\
    forall i, (0 <= i <= levels T)%Z -> limit T pieces k <= limit T pieces i.
