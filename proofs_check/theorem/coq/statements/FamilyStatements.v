(* One theorem for every learner that obeys `Rule.v`. Those of `Statements.v` are instances. *)

From Bwmj Require Export Statements Rule.

(** * Which constants are covered, and what they give *)

Definition covered k :=
  let batch := Tuning_batch k in let wide := Tuning_wide k in let narrow := Tuning_narrow k in
  1 < batch /\ 0 < narrow /\ 1 <= batch * narrow ^ 2 /\ 1 < wide /\ 1 <= batch * (wide - 1) ^ 2.

(* Clean estimates are within `radius k`·Δ of their means. For covered constants that is at least
   1/(2√batch), at which Hoeffding's inequality gives a miss the chance 1/T. *)
Definition radius k :=
  Rmin (Rmin (Tuning_narrow k / 2) ((Tuning_wide k - 1) / 2)) ((1 + 1 / Tuning_batch k) / 4).
Definition gap_factor k := Rmax (Tuning_wide k) (Tuning_narrow k) + 1 + 2 * radius k.

Definition paper := make_Tuning 8 2 (1 / 2) false.

Definition paper_is_an_instance := forall p T A, (1 <= T)%Z ->
  covered paper /\ radius paper = 1 / 4 /\ allowed (exactly paper T) /\
  (follows p T A <-> obeys (exactly paper T) p A).

(* With u = 2⁻⁵³, these errors are 64u and 2²⁵u. *)
Definition doubles_are_allowed := forall Q, (1 <= horizon Q <= 2 ^ 45)%Z -> roughness Q = 1%Z ->
  0 <= ε Q <= / 2 ^ 47 -> 0 <= η Q <= / 2 ^ 28 ->
  (forall j, 1 <= length_in Q j /\
     Z.abs (length_in Q j - nominal_length (tuning Q) (horizon Q) j) <= 1)%Z ->
  (forall K, if narrow Q K then width K <= tick Q + ε Q else tick Q - ε Q < width K) ->
  allowed Q.

(** * The lemmas *)

(* Rounding is paid for by a smaller radius, so no lemma has a term for it. *)
Definition reach Q j := radius (tuning Q) * Δ j - (ε Q + η Q).
Definition strays Q P : list (Z * event) -> R :=
  Σ (fun '(j, what) =>
    match what with
    | Estimated α e => if Rle_dec (Rabs (e - μ P α)) (reach Q j) then 0 else 1
    | _ => 0
    end).

Definition in_the_family Q P A := valid P /\ covered (tuning Q) /\ allowed Q /\
  obeys Q (payoff P) A.
Definition stayed_clean Q P A past :=
  Forall in_unit past /\ (size past <= horizon Q)%Z /\ strays Q P (log (state_after A past)) = 0.

(* What Find-Jumps can play in K: all of a wide interval, and the right end of a narrow one. *)
Definition can_play Q K α := contains K α /\ (narrow Q K = true -> α = hi K).

(* Rounded midpoints may take two more halvings. `room` is the splits that all jumps allow. *)
Definition deepest Q := (Z.log2_up (horizon Q) + 2 * roughness Q)%Z.
Definition all_room Q P := (IZR (n P) - 1) * IZR (deepest Q).

Definition is_right Q P (logged : Z * event) :=
  let (j, what) := logged in
  let ρ := radius (tuning Q) in
  match what with
  | Estimated _ _ => True
  | Searched K true => μ P (lo K) < μ P (hi K)
  | Searched K false => (0 <= lo K <= hi K /\ hi K <= 1) /\
      (narrow Q K = false -> μ P (hi K) - μ P (lo K) <= (1 + 2 * ρ) * Δ j)
  | Concluded result =>
      let live := EpochResult_survivors result in
      (1 <= j)%Z /\ tick Q <= Δ j /\
      OPT P - (1 + ρ) * Δ j <= EpochResult_optimum_estimate result /\
      (forall α, in_unit α -> u P α = OPT P -> exists K, In K live /\ contains K α) /\
      (forall K α, In K live -> can_play Q K α ->
         OPT P - u P α <= gap_factor (tuning Q) * Δ j + 2 * tick Q) /\
      IZR (size live) <= 1 + IZR j * all_room Q P
  end.

Definition family_lemmas := forall Q P A past, in_the_family Q P A -> stayed_clean Q P A past ->
  let s := state_after A past in
  Forall (is_right Q P) (log s) /\
  Forall (fun c => (depth c <= deepest Q + 1)%Z) (pending s) /\
  IZR (finished s + size (pending s)) <= 1 + (IZR (epoch s) + 1) * all_room Q P /\
  OPT P - u P (policy_of A past) <= 2 * gap_factor (tuning Q) * Δ (epoch s) + 2 * tick Q.

(* With the paper's constants and its clean event, where it has 7Δ/4 + 1/T and 4Δ + 2/T. *)
Definition sharper_lemmas := forall P T j result, happened P T j (Concluded result) ->
  OPT P - 5 * Δ j / 4 <= EpochResult_optimum_estimate result /\
  forall K α, In K (EpochResult_survivors result) -> contains K α ->
    1 / IZR T < width K \/ α = hi K -> OPT P - u P α <= 7 * Δ j / 2 + 2 / IZR T.

(** * The upper bound *)

(* `limit`, for plays that lose g·Δ, batches of N j, and D levels of calls. *)
Definition clean_limit g (N : Z -> Z) D T pieces i :=
  Σ (fun j => g * Δ j * (2 * IZR (N j) * (IZR j + 2) * IZR pieces * IZR D)) (Py.range 1 (i + 1))
  + g * Δ (i + 1) * IZR T + 2.

(* With the roughness x. The last term charges each estimate 3 for its own chance of missing. *)
Definition family_limit k x T pieces i :=
  let D := (levels T + 2 * x)%Z in
  clean_limit (2 * gap_factor k) (fun j => nominal_length k T j + x)%Z D T pieces i
  + IZR (6 * pieces * (D + 2) ^ 3).

Definition family_upper_bound := forall Q P A W i, in_the_family Q P A -> fits P W -> (0 <= i)%Z ->
  expected_regret P W (policy_of A) (horizon Q)
  <= family_limit (tuning Q) (roughness Q) (horizon Q) (n P) i.

Definition family_rate k x (pieces T : Z) := 12 * gap_factor k *
  sqrt (Tuning_batch k * IZR pieces * IZR T * (ln (IZR T) / ln 2 + 3 + 2 * IZR x) ^ 3).

Definition family_closed_form := forall Q P A W, in_the_family Q P A -> fits P W ->
  expected_regret P W (policy_of A) (horizon Q)
  <= family_rate (tuning Q) (roughness Q) (n P) (horizon Q).
