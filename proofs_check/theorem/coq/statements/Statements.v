(* The paper's lemmas and its upper bound, for every learner that follows the pseudocode. *)

From Bwmj Require Export Pseudocode.

(* How many estimates miss by more than Δ/4. The clean event is that none does. *)
Definition misses P : list (Z * event) -> R :=
  Σ (fun '(j, what) =>
    match what with
    | Estimated α e => if Rle_dec (Rabs (e - μ P α)) (Δ j / 4) then 0 else 1
    | _ => 0
    end).

(* The learner A has seen these outcomes; they are clean, and within the horizon; and on such
   outcomes, this happened in epoch j. *)
Definition reached P T A past :=
  valid P /\ (1 <= T)%Z /\ follows (payoff P) T A /\ Forall in_unit past.
Definition cleanly_reached P T A past :=
  reached P T A past /\ (size past <= T)%Z /\ misses P (log (state_after A past)) = 0.
Definition happened P T j what := exists A past,
  cleanly_reached P T A past /\ In (j, what) (log (state_after A past)).

(** * On any feedback. `Z.log2_up T` is ⌈log₂T⌉. *)

Definition optimum_exists := forall P, valid P ->
  (exists α, in_unit α /\ u P α = OPT P) /\ (forall α, in_unit α -> u P α <= OPT P).

Definition depth_bound := forall P T A past c,
  reached P T A past -> In c (pending (state_after A past)) -> (depth c <= Z.log2_up T + 1)%Z.

(* This also bounds the chance of any miss, which is the clean event's failure. *)
Definition clean_event := forall P W T A,
  valid P -> fits P W -> (1 <= T)%Z -> follows (payoff P) T A ->
  expected W (policy_of A) (Z.to_nat T) [] (fun past => misses P (log (state_after A past)))
  <= 1 / (2 * IZR T).

(** * The lemmas, on the clean event *)

Definition leaf_is_flat := forall P T j K, happened P T j (Searched K false) ->
  width K <= 1 / IZR T \/
  forall α β, contains K α -> contains K β -> μ P α - μ P β <= 3 * Δ j / 2.

Definition no_needless_split := forall P T j K is_split, happened P T j (Searched K is_split) ->
  μ P (lo K) = μ P (hi K) -> is_split = false.

Definition optimum_survives := forall P T j result α, happened P T j (Concluded result) ->
  in_unit α -> u P α = OPT P -> exists K, In K (EpochResult_survivors result) /\ contains K α.

Definition optimum_estimate := forall P T j result, happened P T j (Concluded result) ->
  OPT P - 7 * Δ j / 4 - 1 / IZR T <= EpochResult_optimum_estimate result.

(* The first inequality is the condition that the paper's proof omits. *)
Definition survivors_near_optimal := forall P T j result K α, happened P T j (Concluded result) ->
  In K (EpochResult_survivors result) -> contains K α -> 1 / IZR T < width K \/ α = hi K ->
  1 / IZR T <= 3 * Δ j / 2 /\ OPT P - u P α <= 4 * Δ j + 2 / IZR T.

Definition call_count := forall P T A past, cleanly_reached P T A past -> (2 <= T)%Z ->
  let s := state_after A past in
  (finished s + size (pending s) <= (epoch s + 2) * n P * Z.log2_up T)%Z.

Definition live_count := forall P T j result, happened P T j (Concluded result) -> (2 <= T)%Z ->
  (size (EpochResult_survivors result) <= (j + 1) * n P * Z.log2_up T)%Z.

Definition play_gap := forall P T A past, cleanly_reached P T A past ->
  OPT P - u P (policy_of A past) <= 8 * Δ (epoch (state_after A past)) + 2 / IZR T.

(** * The upper bound *)

(* Epochs 1 to k at their longest, and then T rounds at the gap of epoch k + 1. *)
Definition levels T := Z.max (Z.log2_up T) 1.
Definition longest T pieces j :=
  2 * IZR (batch_length T j) * (IZR j + 2) * IZR pieces * IZR (levels T).
Definition early T pieces k := Σ (fun j => 8 * Δ j * longest T pieces j) (Py.range 1 (k + 1)).
Definition limit T pieces k := early T pieces k + 8 * Δ (k + 1) * IZR T + 2.

Definition regret_bound := forall P T A past k, cleanly_reached P T A past -> (0 <= k)%Z ->
  regret P (policy_of A) past <= limit T (n P) k.

Definition upper_bound := forall P W T A k,
  valid P -> fits P W -> (1 <= T)%Z -> follows (payoff P) T A -> (0 <= k)%Z ->
  expected_regret P W (policy_of A) T <= limit T (n P) k + 1 / 2.

(* 90·√(nT)·(log₂T + 3)^(3/2). The paper has O(√(nT)·log²T). *)
Definition rate (pieces T : Z) := 90 * sqrt (IZR pieces * IZR T * (ln (IZR T) / ln 2 + 3) ^ 3).

Definition upper_bound_closed_form := forall P W T A,
  valid P -> fits P W -> (1 <= T)%Z -> follows (payoff P) T A ->
  expected_regret P W (policy_of A) T <= rate (n P) T.

(** * Which laws `has_mean` admits *)

Definition finite_laws_qualify := forall d, is_law in_unit d -> has_mean (E d) (E d (fun x => x)).

(* An integral is defined only for some functions, such as the measurable ones. Any that obeys the
   rule on those can be extended to all. *)
Definition integrals_qualify := forall (integral : (R -> R) -> R -> Prop) m, in_unit m ->
  (forall f v w, integral f v -> integral f w -> v = w) ->
  (forall f v a b, integral f v -> (forall x, in_unit x -> f x <= a + b * x) -> v <= a + b * m) ->
  exists draw, has_mean draw m /\ forall f v, integral f v -> draw f = v.

Definition uniform_law_qualifies := exists draw, has_mean draw (1 / 2) /\
  forall f (is_integrable : Riemann_integrable f 0 1), draw f = RiemannInt is_integrable.
