(* The shipped reductions in applications/ give their markets, whatever the size of those. *)

From Bwmj Require Export MarketStatements.

(** * model/instance.py *)

(* An action gets the last piece that starts by it. A piece with no values is a coin. *)
Definition piece_for (pieces : list Piece) α :=
  fold_left (fun last p => if Rle_dec (Piece_start p) α then p else last) pieces
    (make_Piece 0 0 [] []).
Definition law_of p : law R :=
  match Piece_values p with
  | [] => coin (Piece_mean p)
  | values => combine (Piece_probabilities p) values
  end.

(* The starts rise strictly from 0 and end by 1, and the means never fall. *)
Definition rising (pieces : list Piece) :=
  hd_error (map Piece_start pieces) = Some 0 /\
  Forall (fun p => Piece_start p <= 1 /\ in_unit (Piece_mean p)) pieces /\
  Forall (fun '(a, b) => Piece_start a < Piece_start b /\ Piece_mean a <= Piece_mean b)
    (Py.pairwise pieces).
Definition well_formed I := falls (Instance_payoff I) /\ rising (Instance_pieces I).

(* Such an `Instance` is an instance of the theorems, with its own size, optimum and rewards. *)
Definition stands_for I P :=
  valid P /\ payoff P = Instance_payoff I /\
  Instance_size I = n P /\ Instance_optimum I = Some (OPT P) /\
  forall α, in_unit α ->
    let piece := piece_for (Instance_pieces I) α in
    Instance_piece_at I α = Some piece /\ Piece_mean piece = μ P α /\
    Instance_reward I α = Some (u P α).

Definition instances_are_valid := forall I, well_formed I -> exists P, stands_for I P.

(** * The reductions *)

(* The action α is the offer `offer α`. Its outcome x is what is seen there, in units of `signal`,
   and ℓ(α)·x is the gain, in units of `money`. No offer that is `allowed` beats the optimum. *)
Record reduces (M : market) (allowed : R -> Prop) (offer : R -> R) (money signal : R)
    (problem : Problem) (I := Problem_instance problem) : Prop := {
  is_well_formed : well_formed I;
  same_units : Units_money (Problem_units problem) = money /\ forall α, in_unit α ->
    Units_to_user (Problem_units problem) α = offer α /\ allowed (offer α) /\
    Units_to_model (Problem_units problem) (offer α) = Some α;
  same_rounds : forall α, in_unit α ->
    let piece := piece_for (Instance_pieces I) α in
    is_law in_unit (law_of piece) /\ E (law_of piece) (fun x => x) = Piece_mean piece /\
    forall f, M (offer α) f
      = E (law_of piece) (fun x => f (signal * x) (money * line (Instance_payoff I) α * x));
  same_optimum : exists optimum, Instance_optimum I = Some optimum /\
    (exists best, allowed best /\ profit M best = money * optimum) /\
    forall other, allowed other -> profit M other <= money * optimum
}.

Definition size_of problem := Instance_size (Problem_instance problem).
Definition or_one x := if Rle_dec x 0 then 1 else x.

(* Without a cap, the optimum is that of all prices. *)
Definition posted_price_reduces := forall valuations cap cost, is_law (Rle 0) valuations ->
  0 <= cost ->
  let highest := match cap with Some price => price | None => largest (map snd valuations) end in
  let stake := or_one (highest - cost) in
  let allowed price := 0 <= price /\ (cap = None \/ price <= cost + stake) in
  exists problem,
    auctions.posted_price (map snd valuations) (map fst valuations) cap cost = Some problem /\
    reduces (selling_at cost valuations) allowed (fun α => cost + stake * (1 - α))
      stake 1 problem /\
    (size_of problem <= size valuations + 1)%Z.

Definition first_price_reduces := forall value rivals, 0 < value -> is_law (Rle 0) rivals ->
  exists problem, auctions.first_price value (map snd rivals) (map fst rivals) = Some problem /\
    reduces (bidding value rivals) (Rle 0) (fun α => value * α) value 1 problem /\
    (size_of problem <= size rivals + 1)%Z.

(* Two actions with one cost and one yield may differ in their outcomes. The code takes either. *)
Definition hires rewards types problem := exists response, responds rewards response /\
  let top := or_one (largest rewards) in
  reduces (hiring rewards types response) in_unit (fun α => α) top top problem /\
  IZR (size_of problem) <= Σ (fun '(_, actions) => IZR (size actions)) types.

Definition contract_reduces := forall rewards actions,
  Forall (Rle 0) rewards -> is_agent rewards actions ->
  exists problem, principal_agent.contract rewards actions = Some problem /\
    hires rewards [(1, actions)] problem.

Definition bayesian_contract_reduces := forall rewards types,
  Forall (Rle 0) rewards -> is_law (is_agent rewards) types ->
  let specs := map (fun '(p, actions) => make_AgentType p actions) types in
  exists problem, principal_agent.bayesian_contract rewards specs = Some problem /\
    hires rewards types problem.

(** * Plain jumps, and their mirror image *)

(* The payoff runs from `at_zero` to `at_one`, and the offer x has the outcomes of `piece x`. *)
Definition plain (at_zero at_one : R) (piece : R -> Piece) : market := fun x f =>
  E (law_of (piece x)) (fun seen => f seen ((at_zero + (at_one - at_zero) * x) * seen)).
Definition has_its_mean p := is_law in_unit (law_of p) /\ E (law_of p) (fun x => x) = Piece_mean p.

Definition jumps_reduce := forall at_zero at_one pieces,
  0 <= at_one < at_zero -> rising pieces -> Forall has_its_mean pieces ->
  exists problem, jumps.jumps at_zero at_one pieces = Some problem /\
    reduces (plain at_zero at_one (piece_for pieces)) in_unit (fun α => α)
      (Rmax at_zero 1) 1 problem.

(* Falling pieces are (start, next], and the first includes 0. So that one may be a single point. *)
Definition falling_piece first (later : list Piece) x :=
  fold_left (fun last p => if Rlt_dec (Piece_start p) x then p else last) later first.

Definition mirror_reduces := forall at_zero at_one first later,
  0 <= at_zero < at_one -> Forall has_its_mean (first :: later) ->
  Forall (fun p => 0 <= Piece_start p < 1) later ->
  Forall (fun '(a, b) => Piece_start a < Piece_start b) (Py.pairwise later) ->
  Forall (fun '(a, b) => Piece_mean b <= Piece_mean a) (Py.pairwise (first :: later)) ->
  exists problem, jumps.jumps at_zero at_one (first :: later) = Some problem /\
    reduces (plain at_zero at_one (falling_piece first later)) in_unit (fun α => 1 - α)
      (Rmax at_one 1) 1 problem.

(** * The hard instances that `bwmj run lower-bound-N` uses *)

Definition instance_of (pieces : list Piece) := {|
  payoff := one_minus_α;
  μ := fun α => Piece_mean (piece_for pieces α);
  starts := map Piece_start pieces
|}.
Definition coins P : world := fun _ α => E (coin (μ P α)).

(* T is capped because the shipped ε is a multiple of 2⁻⁶⁴. *)
Definition shipped_lower_bound := forall (count T : Z) (mixture : law policy),
  (3 <= count)%Z -> (count ^ 3 <= T <= 2 ^ 100)%Z -> is_law stays_in_unit mixture ->
  exists favoured second pair pieces,
    hard_pair count T favoured = Some pair /\ hard_pieces pair second = Some pieces /\
    let P := instance_of pieces in
    valid P /\ (n P <= count)%Z /\
    sqrt (IZR count * IZR T) / 220 <= E mixture (fun π => expected_regret P (coins P) π T).
