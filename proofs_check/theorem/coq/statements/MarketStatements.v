(* The paper's corollaries and its lower bound, in the markets' own terms. *)

From Bwmj Require Export Statements.

(* In a round one makes an offer, sees a number and gains an amount. A market gives, for each offer,
   the expectation of any function f of those two. A policy picks offers from what it has seen. *)
Definition market := R -> (R -> R -> R) -> R.
Definition profit (M : market) offer := M offer (fun _ gain => gain).

Fixpoint earnings (M : market) (π : policy) (more : nat) (past : list R) : R :=
  match more with
  | O => 0
  | S fewer => M (π past) (fun seen gain => gain + earnings M π fewer (seen :: past))
  end.

(* How much more a fixed offer earns in T rounds than the policy does. *)
Definition loss_against M π T offer := IZR T * profit M offer - earnings M π (Z.to_nat T) [].

(** * The three markets *)

(* A buyer buys at any price up to their valuation. The seller sees only whether they did. *)
Definition selling (valuations : law R) : market := fun price f =>
  E valuations (fun v => if Rle_dec price v then f 1 price else f 0 0).

(* The same, where each sale has a cost. *)
Definition selling_at cost (valuations : law R) : market := fun price f =>
  E valuations (fun v => if Rle_dec price v then f 1 (price - cost) else f 0 0).

(* A bid wins if it is at least the highest rival bid. The bidder sees only whether it did. *)
Definition bidding (value : R) (rivals : law R) : market := fun bid f =>
  E rivals (fun m => if Rle_dec m bid then f 1 (value - bid) else f 0 0).

(* An agent has actions, each with a cost and a probability for each of the principal's rewards. *)
Definition outcomes (rewards : list R) a : law R := combine (Action_outcomes a) rewards.
Definition yield rewards a := E (outcomes rewards a) (fun reward => reward).
Definition is_agent rewards actions := actions <> [] /\ forall a, In a actions ->
  length (Action_outcomes a) = length rewards /\ is_law (fun _ => True) (outcomes rewards a).

(* For the share ρ it takes an action that pays it most, and among those one that yields most. *)
Definition pay rewards ρ a := ρ * yield rewards a - Action_cost a.
Definition is_best rewards ρ actions a := In a actions /\ forall b, In b actions ->
  pay rewards ρ b < pay rewards ρ a \/
  pay rewards ρ b = pay rewards ρ a /\ yield rewards b <= yield rewards a.
Definition responds rewards (response : R -> list Action -> Action) := forall ρ actions,
  in_unit ρ -> is_agent rewards actions -> is_best rewards ρ actions (response ρ actions).

(* Each round's agent is drawn from `types`. The principal sees the reward and keeps 1 − ρ of it. *)
Definition hiring rewards (types : law (list Action)) response : market := fun ρ f =>
  E types (fun actions =>
    E (outcomes rewards (response ρ actions)) (fun reward => f reward ((1 - ρ) * reward))).

(** * The corollaries. A follows RJI-OS with the payoff 1 − α, and knows nothing of the market. *)

Definition one_minus_α := make_Payoff 1 1.

Definition posted_price_regret := forall valuations T A price,
  is_law in_unit valuations -> (1 <= T)%Z -> follows one_minus_α T A -> in_unit price ->
  loss_against (selling valuations) (fun past => 1 - policy_of A past) T price
  <= rate (size valuations + 1) T.

Definition first_price_regret := forall value rivals T A bid, 0 < value ->
  is_law (Rle 0) rivals -> (1 <= T)%Z -> follows one_minus_α T A -> 0 <= bid ->
  loss_against (bidding value rivals) (fun past => value * policy_of A past) T bid
  <= value * rate (size rivals + 1) T.

Definition contract_regret := forall rewards actions response T A ρ,
  Forall in_unit rewards -> is_agent rewards actions -> responds rewards response ->
  (1 <= T)%Z -> follows one_minus_α T A -> in_unit ρ ->
  loss_against (hiring rewards [(1, actions)] response) (policy_of A) T ρ <= rate (size actions) T.

(* Each of the d types has at most `most` actions. *)
Definition bayesian_contract_regret := forall rewards types most response T A ρ,
  Forall in_unit rewards -> is_law (fun x => is_agent rewards x /\ (size x <= most)%Z) types ->
  responds rewards response -> (1 <= T)%Z -> follows one_minus_α T A -> in_unit ρ ->
  loss_against (hiring rewards types response) (policy_of A) T ρ <= rate (most * size types) T.

(** * The lower bound *)

(* The paper's policies are deterministic. This allows a finite mixture of them too. There are two
   rewards, so to see the reward is to see the outcome. The constant 1/220 is above the paper's
   5/(1008·e) ≈ 1/548. *)
Definition lower_bound := forall (count T : Z) (mixture : law policy),
  (3 <= count)%Z -> (count ^ 3 <= T)%Z -> is_law stays_in_unit mixture ->
  exists actions ρ,
    size actions = count /\ is_agent [1; 0] actions /\ in_unit ρ /\
    hd_error (map Action_cost actions) = Some 0 /\ Forall in_unit (map Action_cost actions) /\
    forall response, responds [1; 0] response ->
      sqrt (IZR count * IZR T) / 220
      <= E mixture (fun π => loss_against (hiring [1; 0] [(1, actions)] response) π T ρ).

(* So that the hypothesis `responds` can always be met. *)
Definition best_responses_exist := forall rewards, exists response, responds rewards response.
