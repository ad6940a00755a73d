(* Generated from the Python source by `make theorem`. Do not edit. *)

From Bwmj Require Import Runtime.

Module Translation (N : NUMBERS).
Local Open Scope Z_scope.

Module model.

Module numbers.

Definition ONE : N.F := (N.of_int 1).

Definition ZERO : N.F := (N.of_int 0).

End numbers.

Module learner.

Record Play := make_Play {
  Play_action : N.F;
  Play_rounds : Z
}.

Definition halvings (horizon' : Z)
    : Z :=
  (Py.bit_length (Z.sub horizon' 1)).

End learner.

Module stack.

Inductive Stack T' := make_Stack {
  Stack_top : T';
  Stack_rest : (option (Stack T'))
}.
Arguments make_Stack {T'}.
Arguments Stack_top {T'}.
Arguments Stack_rest {T'}.

Definition stack_of {T' : Type} (items' : (list T'))
    : option (option (model.stack.Stack T')) :=
  let 'stack' := None in
  let? (stack') :=
    Py.for_each (List.rev items') (fun '(stack') 'item' =>
      let 'stack' := (model.stack.make_Stack item' stack') in
      Some (Py.Continue ((Some stack')))) (stack') in
  Some stack'.

Definition items_of {T' : Type} (stack' : (option (model.stack.Stack T')))
    : option (list T') :=
  let 'items' := [] in
  let? (stack', items') :=
    N.while (fun '(stack', items') =>
      match stack' with
      | None => Some (Py.Break (stack', items'))
      | Some stack' =>
        let '(model.stack.make_Stack item' stack') := stack' in
        let 'items' := (List.app items' [item']) in
        Some (Py.Continue (stack', items'))
      end) (stack', items') in
  Some items'.

End stack.

Module actions.

Record Payoff := make_Payoff {
  Payoff_at_zero : N.F;
  Payoff_slope : N.F
}.

Record Interval := make_Interval {
  Interval_left : N.F;
  Interval_right : N.F
}.

Definition EVERYTHING : model.actions.Interval := (model.actions.make_Interval model.numbers.ZERO model.numbers.ONE).

Definition Payoff_call (self' : model.actions.Payoff) (action' : N.F)
    : N.F :=
  (N.sub (model.actions.Payoff_at_zero self') (N.mul (model.actions.Payoff_slope self') action')).

Definition Payoff_inverse (self' : model.actions.Payoff) (value' : N.F)
    : option N.F :=
  let? value1 := N.divide (N.sub (model.actions.Payoff_at_zero self') value') (model.actions.Payoff_slope self') in
  Some value1.

Definition ONE_MINUS_ALPHA : model.actions.Payoff := (model.actions.make_Payoff model.numbers.ONE model.numbers.ONE).

End actions.

Module instance.

Record Piece := make_Piece {
  Piece_start : N.F;
  Piece_mean : N.F;
  Piece_values : (list N.F);
  Piece_probabilities : (list N.F)
}.

Record Instance := make_Instance {
  Instance_payoff : model.actions.Payoff;
  Instance_pieces : (list model.instance.Piece)
}.

Definition staircase (steps' : (list model.instance.Piece))
    : option model.instance.Instance :=
  let 'pieces' := [] in
  let 'end' := None in
  let? (pieces', end') :=
    Py.for_each (List.rev steps') (fun '(pieces', end') 'step' =>
      match (N.leb (model.instance.Piece_start step') (N.of_int 1)) with
      | true =>
        match end' with
        | None =>
          let 'pieces' := (List.app pieces' [step']) in
          let 'end' := (model.instance.Piece_start step') in
          Some (Py.Continue (pieces', (Some end')))
        | Some end' =>
          match (N.ltb (model.instance.Piece_start step') end') with
          | true =>
            let 'pieces' := (List.app pieces' [step']) in
            let 'end' := (model.instance.Piece_start step') in
            Some (Py.Continue (pieces', (Some end')))
          | false => Some (Py.Continue (pieces', (Some end')))
          end
        end
      | false => Some (Py.Continue (pieces', end'))
      end) (pieces', end') in
  Some (model.instance.make_Instance model.actions.ONE_MINUS_ALPHA (List.rev (Py.copy pieces'))).

Definition expectation (values' : (list N.F)) (probabilities' : (list N.F))
    : option N.F :=
  let? value1 := Py.zip values' probabilities' in
  Some (List.fold_left N.add (List.flat_map (fun '(v', p') => [(N.mul v' p')]) value1) model.numbers.ZERO).

Definition Instance_size (self' : model.instance.Instance)
    : Z :=
  (Z.add 1 (Py.len (List.flat_map (fun '(a', b') =>
    match (N.ltb (model.instance.Piece_mean a') (model.instance.Piece_mean b')) with
    | true => [b']
    | false => []
    end) (Py.pairwise (model.instance.Instance_pieces self'))))).

Definition Instance_peaks (self' : model.instance.Instance)
    : (list N.F) :=
  (Py.copy (List.flat_map (fun 'piece' => [(N.mul (model.actions.Payoff_call (model.instance.Instance_payoff self') (model.instance.Piece_start piece')) (model.instance.Piece_mean piece'))]) (model.instance.Instance_pieces self'))).

Definition Instance_optimum (self' : model.instance.Instance)
    : option N.F :=
  let? value1 := Py.reduce N.max (model.instance.Instance_peaks self') in
  Some value1.

Definition Instance_starts (self' : model.instance.Instance)
    : (list N.F) :=
  (Py.copy (List.flat_map (fun 'piece' => [(model.instance.Piece_start piece')]) (model.instance.Instance_pieces self'))).

Definition Instance_piece_at (self' : model.instance.Instance) (action' : N.F)
    : option model.instance.Piece :=
  let? value1 := Py.bisect_right N.leb (model.instance.Instance_starts self') action' in
  let? value2 := Py.index (model.instance.Instance_pieces self') (Z.sub value1 1) in
  Some value2.

Definition Instance_reward (self' : model.instance.Instance) (action' : N.F)
    : option N.F :=
  let? value1 := model.instance.Instance_piece_at self' action' in
  Some (N.mul (model.actions.Payoff_call (model.instance.Instance_payoff self') action') (model.instance.Piece_mean value1)).

End instance.

End model.

Module applications.

Module problem.

Record Units := make_Units {
  Units_action_name : unit;
  Units_origin : N.F;
  Units_stride : N.F;
  Units_money : N.F
}.

Record Problem := make_Problem {
  Problem_kind : unit;
  Problem_instance : model.instance.Instance;
  Problem_units : applications.problem.Units
}.

Definition scale_of (largest' : N.F)
    : N.F :=
  match (N.ltb (N.of_int 0) largest') with
  | true => largest'
  | false => model.numbers.ONE
  end.

Definition Units_to_model (self' : applications.problem.Units) (action' : N.F)
    : option N.F :=
  let? value1 := N.divide (N.sub action' (applications.problem.Units_origin self')) (applications.problem.Units_stride self') in
  Some value1.

Definition Units_to_user (self' : applications.problem.Units) (action' : N.F)
    : N.F :=
  (N.add (applications.problem.Units_origin self') (N.mul (applications.problem.Units_stride self') action')).

End problem.

Module hard_pair.

Record HardPair := make_HardPair {
  HardPair_size : Z;
  HardPair_epsilon : N.F;
  HardPair_favoured : Z
}.

Definition hard_pair (size' : Z) (horizon' : Z) (favoured' : Z)
    : option applications.hard_pair.HardPair :=
  match (Z.ltb size' 3) with
  | true => None
  | false =>
    match (Z.ltb horizon' (Z.pow size' 3)) with
    | true => None
    | false =>
      match (Z.leb 3 favoured') with
      | true =>
        match (Z.leb favoured' size') with
        | true =>
          let? value1 := Py.floor_divide (Z.shiftl size' 128) (Z.mul 16 horizon') in
          let? value2 := Py.isqrt value1 in
          let? value3 := N.divide (N.of_int value2) (N.of_int (Z.shiftl 1 64)) in
          Some (applications.hard_pair.make_HardPair size' value3 favoured')
        | false => None
        end
      | false => None
      end
    end
  end.

Definition K : N.F := (N.div (N.of_int 21) (N.of_int 10)).

Definition HardPair_share (self' : applications.hard_pair.HardPair) (action' : Z)
    : option N.F :=
  match (Z.eqb action' 1) with
  | true => Some model.numbers.ZERO
  | false =>
    let? value1 := N.divide (N.of_int 1) (N.mul (N.add (N.div model.numbers.ONE (N.of_int 2)) (N.mul (applications.hard_pair.HardPair_epsilon self') (N.of_int (Z.sub action' 2)))) applications.hard_pair.K) in
    Some (N.sub (N.of_int 1) value1)
  end.

Definition HardPair_success (self' : applications.hard_pair.HardPair) (action' : Z) (second' : bool)
    : N.F :=
  match (Z.eqb action' 1) with
  | true => model.numbers.ZERO
  | false =>
    match (Z.eqb action' 2) with
    | true => (N.div (N.add (N.of_int 1) (applications.hard_pair.HardPair_epsilon self')) (N.of_int 2))
    | false =>
      let 'raised' :=
        (match second' with
        | true =>
          match (Z.eqb action' (applications.hard_pair.HardPair_favoured self')) with
          | true => true
          | false => false
          end
        | false => false
        end) in
      (N.add (N.div model.numbers.ONE (N.of_int 2)) (N.mul (applications.hard_pair.HardPair_epsilon self') (N.of_int (match raised' with
      | true => (Z.sub action' 1)
      | false => (Z.sub action' 2)
      end))))
    end
  end.

Definition hard_pieces (pair' : applications.hard_pair.HardPair) (second' : bool)
    : option (list model.instance.Piece) :=
  let? value3 :=
    Py.collect (fun 'action' =>
      match (Z.eqb action' 1) with
      | true =>
        let? value1 := applications.hard_pair.HardPair_share pair' action' in
        Some [(model.instance.make_Piece value1 (applications.hard_pair.HardPair_success pair' action' second') [] [])]
      | false =>
        match (Py.not (N.eqb (applications.hard_pair.HardPair_success pair' action' second') (applications.hard_pair.HardPair_success pair' (Z.sub action' 1) second'))) with
        | true =>
          let? value2 := applications.hard_pair.HardPair_share pair' action' in
          Some [(model.instance.make_Piece value2 (applications.hard_pair.HardPair_success pair' action' second') [] [])]
        | false => Some []
        end
      end) (Py.range 1 (Z.add (applications.hard_pair.HardPair_size pair') 1)) in
  Some value3.

End hard_pair.

Module listed.

Definition payoff_of (stake' : N.F) (discounts' : (list N.F))
    : option model.actions.Payoff :=
  let? value1 := Py.index discounts' (Z.sub (Py.len discounts') 1) in
  let? value2 := N.divide value1 stake' in
  Some (model.actions.make_Payoff model.numbers.ONE value2).

Definition place_of (discounts' : (list N.F)) (action' : N.F)
    : option Z :=
  let? value1 := Py.index discounts' (Z.sub (Py.len discounts') 1) in
  let? value2 := Py.bisect_right N.leb discounts' (N.mul action' value1) in
  Some (Z.sub value2 1).

End listed.

Module auctions.

Record Trader := make_Trader {
  Trader_threshold : N.F;
  Trader_probability : N.F
}.

Definition _trades (units' : applications.problem.Units) (amounts' : (list N.F)) (probabilities' : (list N.F))
    : option model.instance.Instance :=
  let? value1 := Py.zip amounts' probabilities' in
  let? value3 :=
    Py.collect (fun '(amount', probability') =>
      match (N.ltb (N.of_int 0) probability') with
      | true =>
        let? value2 := applications.problem.Units_to_model units' amount' in
        Some [(applications.auctions.make_Trader (N.max value2 model.numbers.ZERO) probability')]
      | false => Some []
      end) value1 in
  let 'traders' := value3 in
  let 'mean' := model.numbers.ZERO in
  let 'steps' := [(model.instance.make_Piece model.numbers.ZERO mean' [] [])] in
  let? (mean', steps') :=
    Py.for_each (Py.sorted N.leb (fun trader' => (applications.auctions.Trader_threshold trader')) traders') (fun '(mean', steps') '(applications.auctions.make_Trader threshold' probability') =>
      let 'mean' := (N.add mean' probability') in
      let 'steps' := (List.app steps' [(model.instance.make_Piece threshold' mean' [] [])]) in
      Some (Py.Continue (mean', steps'))) (mean', steps') in
  let? value4 := model.instance.staircase (Py.copy steps') in
  Some value4.

Definition posted_price (valuations' : (list N.F)) (probabilities' : (list N.F)) (max_price' : (option N.F)) (cost' : N.F)
    : option applications.problem.Problem :=
  let? value2 :=
    match max_price' with
    | None =>
      let? value1 := Py.reduce N.max valuations' in
      Some value1
    | Some max_price' => Some max_price'
    end in
  let 'stake' := (applications.problem.scale_of (N.sub value2 cost')) in
  let 'units' := (applications.problem.make_Units tt (N.add cost' stake') (N.opp stake') stake') in
  let? value3 := applications.auctions._trades units' valuations' probabilities' in
  Some (applications.problem.make_Problem tt value3 units').

Definition first_price (value' : N.F) (rival_bids' : (list N.F)) (probabilities' : (list N.F))
    : option applications.problem.Problem :=
  let 'units' := (applications.problem.make_Units tt model.numbers.ZERO value' value') in
  let? value1 := applications.auctions._trades units' rival_bids' probabilities' in
  Some (applications.problem.make_Problem tt value1 units').

End auctions.

Module jumps.

Definition jumps (at_zero' : N.F) (at_one' : N.F) (pieces' : (list model.instance.Piece))
    : option applications.problem.Problem :=
  let 'money' := (N.max (N.max at_zero' at_one') model.numbers.ONE) in
  let? value1 := N.divide (N.max at_zero' at_one') money' in
  let? value2 := N.divide (N.abs (N.sub at_zero' at_one')) money' in
  let 'payoff' := (model.actions.make_Payoff value1 value2) in
  match (N.ltb at_one' at_zero') with
  | true => Some (applications.problem.make_Problem tt (model.instance.make_Instance payoff' (Py.copy pieces')) (applications.problem.make_Units tt model.numbers.ZERO model.numbers.ONE money'))
  | false =>
    let 'mirrored' := [] in
    let 'end' := model.numbers.ONE in
    let? (mirrored', end') :=
      Py.for_each (List.rev pieces') (fun '(mirrored', end') '(model.instance.make_Piece start' mean' values' probabilities') =>
        let 'mirrored' := (List.app mirrored' [(model.instance.make_Piece (N.sub (N.of_int 1) end') mean' values' probabilities')]) in
        let 'end' := start' in
        Some (Py.Continue (mirrored', end'))) (mirrored', end') in
    let 'units' := (applications.problem.make_Units tt model.numbers.ONE (N.opp model.numbers.ONE) money') in
    Some (applications.problem.make_Problem tt (model.instance.make_Instance payoff' (Py.copy mirrored')) units')
  end.

End jumps.

Module principal_agent.

Record Action := make_Action {
  Action_cost : N.F;
  Action_outcomes : (list N.F)
}.

Record AgentType := make_AgentType {
  AgentType_probability : N.F;
  AgentType_actions : (list applications.principal_agent.Action)
}.

Record Region := make_Region {
  Region_start : N.F;
  Region_reward : N.F;
  Region_action : applications.principal_agent.Action
}.

Record Switch := make_Switch {
  Switch_start : N.F;
  Switch_changes : (list N.F)
}.

Definition overtakes_at (reward' : N.F) (cost' : N.F) (lower_reward' : N.F) (lower_cost' : N.F)
    : option N.F :=
  let? value1 := N.divide (N.sub cost' lower_cost') (N.sub reward' lower_reward') in
  Some value1.

Definition _displaces (reward' : N.F) (cost' : N.F) (last' : applications.principal_agent.Region)
    : bool :=
  let 'gain' := (N.sub (N.mul (applications.principal_agent.Region_start last') (N.sub reward' (applications.principal_agent.Region_reward last'))) (N.sub cost' (applications.principal_agent.Action_cost (applications.principal_agent.Region_action last')))) in
  (match (N.ltb (N.of_int 0) gain') with
  | true => true
  | false =>
    match (N.eqb gain' (N.of_int 0)) with
    | true =>
      match (N.ltb (applications.principal_agent.Region_reward last') reward') with
      | true => true
      | false => false
      end
    | false => false
    end
  end).

Definition _joined (regions' : (option (model.stack.Stack applications.principal_agent.Region))) (reward' : N.F) (action' : applications.principal_agent.Action)
    : option (model.stack.Stack applications.principal_agent.Region) :=
  let? (regions') :=
    N.while (fun '(regions') =>
      match regions' with
      | None => Some (Py.Break (regions'))
      | Some regions' =>
        match (applications.principal_agent._displaces reward' (applications.principal_agent.Action_cost action') (model.stack.Stack_top regions')) with
        | true =>
          let 'regions' := (model.stack.Stack_rest regions') in
          Some (Py.Continue (regions'))
        | false => Some (Py.Break ((Some regions')))
        end
      end) (regions') in
  match regions' with
  | None => Some (model.stack.make_Stack (applications.principal_agent.make_Region model.numbers.ZERO reward' action') None)
  | Some regions' =>
    let 'last' := (model.stack.Stack_top regions') in
    match (N.eqb reward' (applications.principal_agent.Region_reward last')) with
    | true => Some regions'
    | false =>
      let? value1 := applications.principal_agent.overtakes_at reward' (applications.principal_agent.Action_cost action') (applications.principal_agent.Region_reward last') (applications.principal_agent.Action_cost (applications.principal_agent.Region_action last')) in
      let 'start' := value1 in
      Some (model.stack.make_Stack (applications.principal_agent.make_Region start' reward' action') (Some regions'))
    end
  end.

Definition best_responses (rewards' : (list N.F)) (actions' : (list applications.principal_agent.Action))
    : option (list applications.principal_agent.Region) :=
  let? value2 :=
    Py.collect (fun 'action' =>
      let? value1 := model.instance.expectation rewards' (applications.principal_agent.Action_outcomes action') in
      Some [(applications.principal_agent.make_Region model.numbers.ZERO value1 action')]) actions' in
  let 'lines' := value2 in
  let 'regions' := None in
  let? (regions') :=
    Py.for_each (Py.sorted N.leb (fun line' => (applications.principal_agent.Region_reward line')) lines') (fun '(regions') 'line' =>
      let? value3 := applications.principal_agent._joined regions' (applications.principal_agent.Region_reward line') (applications.principal_agent.Region_action line') in
      let 'regions' := value3 in
      Some (Py.Continue ((Some regions')))) (regions') in
  let? value4 := model.stack.items_of regions' in
  Some (List.rev value4).

Definition _switches (rewards' : (list N.F)) (types' : (list applications.principal_agent.AgentType))
    : option (list applications.principal_agent.Switch) :=
  let 'switches' := [] in
  let? (switches') :=
    Py.for_each types' (fun '(switches') '(applications.principal_agent.make_AgentType weight' actions') =>
      match (N.ltb (N.of_int 0) weight') with
      | true =>
        let 'before' := (List.flat_map (fun '_ => [model.numbers.ZERO]) rewards') in
        let? value1 := applications.principal_agent.best_responses rewards' actions' in
        let? (switches', before') :=
          Py.for_each value1 (fun '(switches', before') '(applications.principal_agent.make_Region start' _ (applications.principal_agent.make_Action _ after')) =>
            let? value2 := Py.zip before' after' in
            let 'changes' := (List.flat_map (fun '(a', b') => [(N.mul weight' (N.sub b' a'))]) value2) in
            let 'switches' := (List.app switches' [(applications.principal_agent.make_Switch start' changes')]) in
            let 'before' := after' in
            Some (Py.Continue (switches', before'))) (switches', before') in
        Some (Py.Continue (switches'))
      | false => Some (Py.Continue (switches'))
      end) (switches') in
  Some switches'.

Definition bayesian_contract (rewards' : (list N.F)) (types' : (list applications.principal_agent.AgentType))
    : option applications.problem.Problem :=
  let? value1 := Py.reduce N.max rewards' in
  let 'money' := (applications.problem.scale_of value1) in
  let? value3 :=
    Py.collect (fun 'reward' =>
      let? value2 := N.divide reward' money' in
      Some [value2]) rewards' in
  let 'values' := (Py.copy value3) in
  let 'steps' := [] in
  let 'mixture' := (Py.copy (List.flat_map (fun '_ => [model.numbers.ZERO]) rewards')) in
  let? value4 := applications.principal_agent._switches rewards' types' in
  let? (steps', mixture') :=
    Py.for_each (Py.sorted N.leb (fun switch' => (applications.principal_agent.Switch_start switch')) value4) (fun '(steps', mixture') '(applications.principal_agent.make_Switch start' changes') =>
      let? value5 := Py.zip mixture' changes' in
      let 'mixture' := (Py.copy (List.flat_map (fun '(p', more') => [(N.add p' more')]) value5)) in
      let? value6 := model.instance.expectation values' mixture' in
      let 'steps' := (List.app steps' [(model.instance.make_Piece start' value6 values' mixture')]) in
      Some (Py.Continue (steps', mixture'))) (steps', mixture') in
  let? value7 := model.instance.staircase (Py.copy steps') in
  Some (applications.problem.make_Problem tt value7 (applications.problem.make_Units tt model.numbers.ZERO model.numbers.ONE money')).

Definition contract (rewards' : (list N.F)) (actions' : (list applications.principal_agent.Action))
    : option applications.problem.Problem :=
  let? value1 := applications.principal_agent.bayesian_contract rewards' [(applications.principal_agent.make_AgentType model.numbers.ONE actions')] in
  let 'mixed' := value1 in
  Some (applications.problem.make_Problem tt (applications.problem.Problem_instance mixed') (applications.problem.Problem_units mixed')).

End principal_agent.

End applications.

Module learners.

Module heap.

Inductive Heap T' := make_Heap {
  Heap_key : N.F;
  Heap_top : T';
  Heap_left : (option (Heap T'));
  Heap_right : (option (Heap T'))
}.
Arguments make_Heap {T'}.
Arguments Heap_key {T'}.
Arguments Heap_top {T'}.
Arguments Heap_left {T'}.
Arguments Heap_right {T'}.

Definition push {T' : Type} (heap' : (option (learners.heap.Heap T'))) (key' : N.F) (item' : T')
    : option (learners.heap.Heap T') :=
  let? result :=
    N.recursive (fun itself '(heap', key', item') =>
      match heap' with
      | None => Some (learners.heap.make_Heap key' item' None None)
      | Some heap' =>
        match (N.leb (learners.heap.Heap_key heap') key') with
        | true =>
          let? value1 := (fun heap' key' item' => itself (heap', key', item')) (learners.heap.Heap_right heap') (learners.heap.Heap_key heap') (learners.heap.Heap_top heap') in
          Some (learners.heap.make_Heap key' item' (Some value1) (learners.heap.Heap_left heap'))
        | false =>
          let? value2 := (fun heap' key' item' => itself (heap', key', item')) (learners.heap.Heap_right heap') key' item' in
          Some (learners.heap.make_Heap (learners.heap.Heap_key heap') (learners.heap.Heap_top heap') (Some value2) (learners.heap.Heap_left heap'))
        end
      end) (heap', key', item') in
  Some result.

Definition replace_top {T' : Type} (heap' : (learners.heap.Heap T')) (key' : N.F) (item' : T')
    : option (learners.heap.Heap T') :=
  let? result :=
    N.recursive (fun itself '(heap', key', item') =>
      let '(learners.heap.make_Heap _ _ left' right') := heap' in
      match right' with
      | None =>
        match left' with
        | None => Some (learners.heap.make_Heap key' item' left' right')
        | Some left' =>
          match (N.ltb key' (learners.heap.Heap_key left')) with
          | true =>
            let? value1 := (fun heap' key' item' => itself (heap', key', item')) left' key' item' in
            Some (learners.heap.make_Heap (learners.heap.Heap_key left') (learners.heap.Heap_top left') (Some value1) right')
          | false => Some (learners.heap.make_Heap key' item' (Some left') right')
          end
        end
      | Some right' =>
        match (N.ltb key' (learners.heap.Heap_key right')) with
        | true =>
          match left' with
          | None =>
            let? value2 := (fun heap' key' item' => itself (heap', key', item')) right' key' item' in
            Some (learners.heap.make_Heap (learners.heap.Heap_key right') (learners.heap.Heap_top right') left' (Some value2))
          | Some left' =>
            match (N.ltb (learners.heap.Heap_key left') (learners.heap.Heap_key right')) with
            | true =>
              let? value3 := (fun heap' key' item' => itself (heap', key', item')) right' key' item' in
              Some (learners.heap.make_Heap (learners.heap.Heap_key right') (learners.heap.Heap_top right') (Some left') (Some value3))
            | false =>
              match (N.ltb key' (learners.heap.Heap_key left')) with
              | true =>
                let? value4 := (fun heap' key' item' => itself (heap', key', item')) left' key' item' in
                Some (learners.heap.make_Heap (learners.heap.Heap_key left') (learners.heap.Heap_top left') (Some value4) (Some right'))
              | false => Some (learners.heap.make_Heap key' item' (Some left') (Some right'))
              end
            end
          end
        | false =>
          match left' with
          | None => Some (learners.heap.make_Heap key' item' left' (Some right'))
          | Some left' =>
            match (N.ltb key' (learners.heap.Heap_key left')) with
            | true =>
              let? value5 := (fun heap' key' item' => itself (heap', key', item')) left' key' item' in
              Some (learners.heap.make_Heap (learners.heap.Heap_key left') (learners.heap.Heap_top left') (Some value5) (Some right'))
            | false => Some (learners.heap.make_Heap key' item' (Some left') (Some right'))
            end
          end
        end
      end) (heap', key', item') in
  Some result.

End heap.

Module pool.

Inductive Pool := make_Pool {
  Pool_action : N.F;
  Pool_rounds : Z;
  Pool_total : N.F;
  Pool_below : (option Pool);
  Pool_above : (option Pool)
}.

Record Samples := make_Samples {
  Samples_rounds : Z;
  Samples_total : N.F
}.

Definition beyond (pool' : (option learners.pool.Pool)) (action' : N.F)
    : option learners.pool.Samples :=
  let '(rounds', total') := (0, model.numbers.ZERO) in
  let? (pool', rounds', total') :=
    N.while (fun '(pool', rounds', total') =>
      match pool' with
      | None => Some (Py.Break (pool', rounds', total'))
      | Some pool' =>
        match (N.ltb action' (learners.pool.Pool_action pool')) with
        | true =>
          let '(rounds', total', pool') := ((Z.add rounds' (learners.pool.Pool_rounds pool')), (N.add total' (learners.pool.Pool_total pool')), (learners.pool.Pool_below pool')) in
          Some (Py.Continue (pool', rounds', total'))
        | false =>
          let 'pool' := (learners.pool.Pool_above pool') in
          Some (Py.Continue (pool', rounds', total'))
        end
      end) (pool', rounds', total') in
  Some (learners.pool.make_Samples rounds' total').

Definition add (pool' : (option learners.pool.Pool)) (action' : N.F) (rounds' : Z) (total' : N.F)
    : option learners.pool.Pool :=
  let? result :=
    N.recursive (fun itself '(pool', action', rounds', total') =>
      match pool' with
      | None => Some (learners.pool.make_Pool action' rounds' total' None None)
      | Some pool' =>
        let '(learners.pool.make_Pool here' its_rounds' its_total' below' above') := pool' in
        match (N.ltb action' here') with
        | true =>
          let? value1 := (fun pool' action' rounds' total' => itself (pool', action', rounds', total')) below' action' rounds' total' in
          Some (learners.pool.make_Pool here' its_rounds' its_total' (Some value1) above')
        | false =>
          match (N.ltb here' action') with
          | true =>
            let? value2 := (fun pool' action' rounds' total' => itself (pool', action', rounds', total')) above' action' rounds' total' in
            let 'above' := value2 in
            Some (learners.pool.make_Pool here' (Z.add its_rounds' rounds') (N.add its_total' total') below' (Some above'))
          | false => Some (learners.pool.make_Pool here' (Z.add its_rounds' rounds') (N.add its_total' total') below' above')
          end
        end
      end) (pool', action', rounds', total') in
  Some result.

End pool.

Module zoom.

Record Cell := make_Cell {
  Cell_interval : model.actions.Interval;
  Cell_lower : N.F;
  Cell_upper : N.F;
  Cell_rounds : Z;
  Cell_total : N.F
}.

Definition index (cell' : learners.zoom.Cell) (payoff' : model.actions.Payoff)
    : N.F :=
  (N.mul (model.actions.Payoff_call payoff' (model.actions.Interval_left (learners.zoom.Cell_interval cell'))) (learners.zoom.Cell_upper cell')).

Definition start (payoff' : model.actions.Payoff)
    : option (learners.heap.Heap learners.zoom.Cell) :=
  let 'root' := (learners.zoom.make_Cell model.actions.EVERYTHING model.numbers.ZERO model.numbers.ONE 0 model.numbers.ZERO) in
  let? value1 := learners.heap.push None (learners.zoom.index root' payoff') root' in
  Some value1.

Record Look := make_Look {
  Look_cell : learners.zoom.Cell;
  Look_split : (option learners.zoom.Cell)
}.

Definition tighten (cell' : learners.zoom.Cell) (lower' : N.F) (upper' : N.F) (rounds' : Z) (total' : N.F)
    : learners.zoom.Cell :=
  (learners.zoom.make_Cell (learners.zoom.Cell_interval cell') (N.max (learners.zoom.Cell_lower cell') lower') (N.min (learners.zoom.Cell_upper cell') upper') rounds' total').

Definition EAGERNESS : Z := 4.

Definition should_split (cell' : learners.zoom.Cell) (payoff' : model.actions.Payoff) (resolution' : N.F)
    : bool :=
  let 'width' := (N.sub (model.actions.Interval_right (learners.zoom.Cell_interval cell')) (model.actions.Interval_left (learners.zoom.Cell_interval cell'))) in
  let 'lost_to_width' := (N.mul (N.mul (model.actions.Payoff_slope payoff') width') (learners.zoom.Cell_lower cell')) in
  let 'lost_to_noise' := (N.mul (model.actions.Payoff_call payoff' (model.actions.Interval_left (learners.zoom.Cell_interval cell'))) (N.sub (learners.zoom.Cell_upper cell') (learners.zoom.Cell_lower cell'))) in
  (match (N.ltb resolution' width') with
  | true =>
    match (N.ltb lost_to_noise' (N.mul (N.of_int learners.zoom.EAGERNESS) lost_to_width')) with
    | true => true
    | false => false
    end
  | false => false
  end).

Definition halves (cell' : learners.zoom.Cell)
    : (learners.zoom.Cell * learners.zoom.Cell) :=
  let '(model.actions.make_Interval left' right') := (learners.zoom.Cell_interval cell') in
  let 'middle' := (N.div (N.add left' right') (N.of_int 2)) in
  ((learners.zoom.make_Cell (model.actions.make_Interval left' middle') model.numbers.ZERO (learners.zoom.Cell_upper cell') 0 model.numbers.ZERO), (learners.zoom.make_Cell (model.actions.make_Interval middle' right') (learners.zoom.Cell_lower cell') (learners.zoom.Cell_upper cell') (learners.zoom.Cell_rounds cell') (learners.zoom.Cell_total cell'))).

Definition settle (cells' : (learners.heap.Heap learners.zoom.Cell)) (cell' : learners.zoom.Cell) (payoff' : model.actions.Payoff) (resolution' : N.F)
    : option ((learners.heap.Heap learners.zoom.Cell) * learners.zoom.Look) :=
  let? value1 := learners.heap.replace_top cells' (learners.zoom.index cell' payoff') cell' in
  let 'cells' := value1 in
  let 'best' := (learners.heap.Heap_top cells') in
  match (learners.zoom.should_split best' payoff' resolution') with
  | true =>
    let '(lower', upper') := (learners.zoom.halves best') in
    let? value2 := learners.heap.replace_top cells' (learners.zoom.index upper' payoff') upper' in
    let 'cells' := value2 in
    let? value3 := learners.heap.push (Some cells') (learners.zoom.index lower' payoff') lower' in
    Some (value3, (learners.zoom.make_Look cell' (Some best')))
  | false => Some (cells', (learners.zoom.make_Look cell' None))
  end.

End zoom.

Module zoom_plus.

Record ZoomPlus := make_ZoomPlus {
  ZoomPlus_horizon : Z;
  ZoomPlus_payoff : model.actions.Payoff;
  ZoomPlus_cells : (learners.heap.Heap learners.zoom.Cell);
  ZoomPlus_pool : (option learners.pool.Pool)
}.

Definition zoom_plus (horizon' : Z) (payoff' : model.actions.Payoff)
    : option learners.zoom_plus.ZoomPlus :=
  let? value1 := learners.zoom.start payoff' in
  Some (learners.zoom_plus.make_ZoomPlus horizon' payoff' value1 None).

Definition GROWTH : Z := 4.

Definition next_play (cells' : (learners.heap.Heap learners.zoom.Cell))
    : model.learner.Play :=
  (model.learner.make_Play (model.actions.Interval_right (learners.zoom.Cell_interval (learners.heap.Heap_top cells'))) (Z.max 1 (Z.div (learners.zoom.Cell_rounds (learners.heap.Heap_top cells')) learners.zoom_plus.GROWTH))).

Definition ZoomPlus_play (self' : learners.zoom_plus.ZoomPlus)
    : model.learner.Play :=
  (learners.zoom_plus.next_play (learners.zoom_plus.ZoomPlus_cells self')).

Definition sampled (cells' : (learners.heap.Heap learners.zoom.Cell)) (total' : N.F)
    : learners.pool.Samples :=
  (learners.pool.make_Samples (Z.add (learners.zoom.Cell_rounds (learners.heap.Heap_top cells')) (model.learner.Play_rounds (learners.zoom_plus.next_play cells'))) (N.add (learners.zoom.Cell_total (learners.heap.Heap_top cells')) total')).

Record Bounds := make_Bounds {
  Bounds_lower : N.F;
  Bounds_upper : N.F
}.

Definition BITS : Z := 4.

Definition rounded (rounds' : Z)
    : option Z :=
  let 'dropped' := (Z.max 0 (Z.sub (Py.bit_length rounds') learners.zoom_plus.BITS)) in
  let? value1 := Py.shift_right rounds' dropped' in
  let? value2 := Py.shift_left value1 dropped' in
  Some value2.

Definition LEAST_LEVEL : N.F := (N.div (N.of_int 1) (N.of_int 2)).

Definition budget {doubles : Py.Doubles N.F} (rounds' : Z) (horizon' : Z)
    : option N.F :=
  let? value1 := learners.zoom_plus.rounded rounds' in
  let 'count' := value1 in
  let? value2 := N.divide (N.of_int horizon') (N.of_int (Z.mul count' (Z.max 1 (model.learner.halvings horizon')))) in
  let? value3 := Py.rough_log value2 in
  let? value4 := N.divide (N.max learners.zoom_plus.LEAST_LEVEL value3) (N.of_int count') in
  Some value4.

Definition SHORT_SPAN : Z := 2.

Definition LONG_SPAN : Z := 16.

Definition windows (cell' : model.actions.Interval)
    : (list model.actions.Interval) :=
  let 'width' := (N.sub (model.actions.Interval_right cell') (model.actions.Interval_left cell')) in
  (List.flat_map (fun 'span' => [(model.actions.make_Interval (model.actions.Interval_right cell') (N.add (model.actions.Interval_right cell') (N.mul (N.of_int span') width')))]) [learners.zoom_plus.SHORT_SPAN; learners.zoom_plus.LONG_SPAN]).

Definition pooled (cell' : model.actions.Interval) (own' : learners.pool.Samples) (pool' : (option learners.pool.Pool))
    : option (list learners.pool.Samples) :=
  let? value1 := learners.pool.beyond pool' (model.actions.Interval_right cell') in
  let 'right' := value1 in
  let? value3 :=
    Py.collect (fun 'window' =>
      let? value2 := learners.pool.beyond pool' (model.actions.Interval_right window') in
      Some [value2]) (learners.zoom_plus.windows cell') in
  let 'outside' := value3 in
  Some (List.flat_map (fun '(learners.pool.make_Samples rounds' total') => [(learners.pool.make_Samples (Z.sub (Z.add (learners.pool.Samples_rounds own') (learners.pool.Samples_rounds right')) rounds') (N.sub (N.add (learners.pool.Samples_total own') (learners.pool.Samples_total right')) total'))]) outside').

Definition confidence_bounds {doubles : Py.Doubles N.F} (cell' : model.actions.Interval) (own' : learners.pool.Samples) (pool' : (option learners.pool.Pool)) (horizon' : Z)
    : option learners.zoom_plus.Bounds :=
  let? value1 := N.divide (learners.pool.Samples_total own') (N.of_int (learners.pool.Samples_rounds own')) in
  let? value2 := learners.zoom_plus.budget (learners.pool.Samples_rounds own') horizon' in
  let '(mean', allowed') := (value1, value2) in
  let? value3 := Py.upper_root mean' allowed' in
  let 'upper' := value3 in
  let? value4 := learners.zoom_plus.pooled cell' own' pool' in
  let? (upper') :=
    Py.for_each value4 (fun '(upper') '(learners.pool.make_Samples rounds' total') =>
      let? value5 := N.divide total' (N.of_int rounds') in
      let? value6 := learners.zoom_plus.budget rounds' horizon' in
      let? value7 := Py.upper_root value5 value6 in
      let 'upper' := (N.min upper' value7) in
      Some (Py.Continue (upper'))) (upper') in
  let? value8 := Py.lower_root mean' allowed' in
  Some (learners.zoom_plus.make_Bounds value8 upper').

Definition advance (cells' : (learners.heap.Heap learners.zoom.Cell)) (own' : learners.pool.Samples) (bounds' : learners.zoom_plus.Bounds) (payoff' : model.actions.Payoff) (resolution' : N.F)
    : option ((learners.heap.Heap learners.zoom.Cell) * learners.zoom.Look) :=
  let 'cell' := (learners.zoom.tighten (learners.heap.Heap_top cells') (learners.zoom_plus.Bounds_lower bounds') (learners.zoom_plus.Bounds_upper bounds') (learners.pool.Samples_rounds own') (learners.pool.Samples_total own')) in
  let? value1 := learners.zoom.settle cells' cell' payoff' resolution' in
  Some value1.

Definition ZoomPlus_observe {doubles : Py.Doubles N.F} (self' : learners.zoom_plus.ZoomPlus) (total' : N.F)
    : option (learners.zoom_plus.ZoomPlus * learners.zoom.Look) :=
  let '(learners.zoom_plus.make_ZoomPlus horizon' payoff' cells' pool') := self' in
  let '(model.learner.make_Play action' rounds') := (learners.zoom_plus.ZoomPlus_play self') in
  let 'own' := (learners.zoom_plus.sampled cells' total') in
  let? value1 := learners.zoom_plus.confidence_bounds (learners.zoom.Cell_interval (learners.heap.Heap_top cells')) own' pool' horizon' in
  let 'bounds' := value1 in
  let? value2 := N.divide (N.of_int 1) (N.of_int horizon') in
  let? value3 := learners.zoom_plus.advance cells' own' bounds' payoff' value2 in
  let '(cells', look') := value3 in
  let? value4 := learners.pool.add pool' action' rounds' total' in
  Some ((learners.zoom_plus.make_ZoomPlus horizon' payoff' cells' (Some value4)), look').

End zoom_plus.

End learners.

Module rji_os.

Module batch_size.

Definition _DIGITS : Z := 40.

Definition _bounds {bracket : Py.Bracket N.F} (horizon' : Z) (scale' : N.F) (digits' : Z)
    : option (Z * Z) :=
  let? value1 := Py.logarithm (Z.mul 4 (Z.pow horizon' 2)) digits' in
  let '(low', high') := value1 in
  Some ((N.ceiling (N.mul scale' low')), (N.ceiling (N.mul scale' high'))).

Definition batch_size {bracket : Py.Bracket N.F} (horizon' : Z) (epoch' : Z) (factor' : N.F) (digits' : Z)
    : option Z :=
  let? value1 := Py.power 4 epoch' in
  let? value2 := rji_os.batch_size._bounds horizon' (N.mul factor' (N.of_int value1)) digits' in
  let '(least', most') := value2 in
  let? (digits', least', most') :=
    N.while (fun '(digits', least', most') =>
      match (Py.not (Z.eqb least' most')) with
      | true =>
        let 'digits' := (Z.add digits' digits') in
        let? value3 := Py.power 4 epoch' in
        let? value4 := rji_os.batch_size._bounds horizon' (N.mul factor' (N.of_int value3)) digits' in
        let '(least', most') := value4 in
        Some (Py.Continue (digits', least', most'))
      | false => Some (Py.Break (digits', least', most'))
      end) (digits', least', most') in
  Some least'.

End batch_size.

Module find_jumps.

Record Call := make_Call {
  Call_interval : model.actions.Interval;
  Call_depth : Z;
  Call_left_estimate : (option N.F)
}.

Record Leaf := make_Leaf {
  Leaf_interval : model.actions.Interval;
  Leaf_left_estimate : N.F;
  Leaf_right_estimate : N.F
}.

Record Split := make_Split {
  Split_lower : rji_os.find_jumps.Call;
  Split_upper : rji_os.find_jumps.Call
}.

Inductive Call_or_Leaf_or_Split :=
| is_Call (_ : rji_os.find_jumps.Call)
| is_Leaf (_ : rji_os.find_jumps.Leaf)
| is_Split (_ : rji_os.find_jumps.Split).

Definition is_narrow (interval' : model.actions.Interval) (resolution' : N.F)
    : bool :=
  (N.leb (N.sub (model.actions.Interval_right interval') (model.actions.Interval_left interval')) resolution').

Definition resume (call' : rji_os.find_jumps.Call) (estimate' : N.F) (delta' : N.F) (resolution' : N.F)
    : rji_os.find_jumps.Call_or_Leaf_or_Split :=
  let '(rji_os.find_jumps.make_Call interval' depth' left_estimate') := call' in
  match (rji_os.find_jumps.is_narrow interval' resolution') with
  | true => (rji_os.find_jumps.is_Leaf (rji_os.find_jumps.make_Leaf interval' model.numbers.ZERO estimate'))
  | false =>
    match left_estimate' with
    | None => (rji_os.find_jumps.is_Call (rji_os.find_jumps.make_Call interval' depth' (Some estimate')))
    | Some left_estimate' =>
      match (N.leb delta' (N.sub estimate' left_estimate')) with
      | true =>
        let 'middle' := (N.div (N.add (model.actions.Interval_left interval') (model.actions.Interval_right interval')) (N.of_int 2)) in
        (rji_os.find_jumps.is_Split (rji_os.find_jumps.make_Split (rji_os.find_jumps.make_Call (model.actions.make_Interval (model.actions.Interval_left interval') middle') (Z.add depth' 1) None) (rji_os.find_jumps.make_Call (model.actions.make_Interval middle' (model.actions.Interval_right interval')) (Z.add depth' 1) None)))
      | false => (rji_os.find_jumps.is_Leaf (rji_os.find_jumps.make_Leaf interval' left_estimate' estimate'))
      end
    end
  end.

Definition action (call' : rji_os.find_jumps.Call) (resolution' : N.F)
    : N.F :=
  match (rji_os.find_jumps.is_narrow (rji_os.find_jumps.Call_interval call') resolution') with
  | true => (model.actions.Interval_right (rji_os.find_jumps.Call_interval call'))
  | false =>
    match (rji_os.find_jumps.Call_left_estimate call') with
    | None => (model.actions.Interval_left (rji_os.find_jumps.Call_interval call'))
    | Some _ => (model.actions.Interval_right (rji_os.find_jumps.Call_interval call'))
    end
  end.

End find_jumps.

Module tuning.

Record Tuning := make_Tuning {
  Tuning_batch : N.F;
  Tuning_wide : N.F;
  Tuning_narrow : N.F;
  Tuning_shared : bool
}.

Definition PAPER : rji_os.tuning.Tuning := (rji_os.tuning.make_Tuning (N.of_int 8) (N.of_int 2) (N.div (N.of_int 1) (N.of_int 2)) false).

End tuning.

Module optimistic_shrink.

Definition shrink_narrow (leaf' : rji_os.find_jumps.Leaf) (best' : N.F) (payoff' : model.actions.Payoff) (delta' : N.F) (resolution' : N.F) (tuning' : rji_os.tuning.Tuning)
    : (option model.actions.Interval) :=
  let 'margin' := (N.add (N.mul delta' (rji_os.tuning.Tuning_narrow tuning')) resolution') in
  let 'optimistic' := (N.add (N.mul (model.actions.Payoff_call payoff' (model.actions.Interval_right (rji_os.find_jumps.Leaf_interval leaf'))) (rji_os.find_jumps.Leaf_right_estimate leaf')) margin') in
  match (N.leb best' optimistic') with
  | true => (Some (rji_os.find_jumps.Leaf_interval leaf'))
  | false => None
  end.

Definition shrink_wide (leaf' : rji_os.find_jumps.Leaf) (best' : N.F) (payoff' : model.actions.Payoff) (delta' : N.F) (resolution' : N.F) (tuning' : rji_os.tuning.Tuning)
    : option (option model.actions.Interval) :=
  let '(rji_os.find_jumps.make_Leaf interval' estimate' _) := leaf' in
  let 'needed' := (N.sub (N.sub best' (N.mul delta' (rji_os.tuning.Tuning_wide tuning'))) (N.mul (N.of_int 2) resolution')) in
  match (N.leb needed' (N.mul (model.actions.Payoff_call payoff' (model.actions.Interval_right interval')) estimate')) with
  | true => Some (Some interval')
  | false =>
    match (N.leb needed' (N.mul (model.actions.Payoff_call payoff' (model.actions.Interval_left interval')) estimate')) with
    | true =>
      let? value1 := N.divide needed' estimate' in
      let? value2 := model.actions.Payoff_inverse payoff' value1 in
      Some (Some (model.actions.make_Interval (model.actions.Interval_left interval') value2))
    | false => Some None
    end
  end.

Definition optimistic_shrink (leaf' : rji_os.find_jumps.Leaf) (optimum_estimate' : N.F) (payoff' : model.actions.Payoff) (delta' : N.F) (resolution' : N.F) (tuning' : rji_os.tuning.Tuning)
    : option (option model.actions.Interval) :=
  match (rji_os.find_jumps.is_narrow (rji_os.find_jumps.Leaf_interval leaf') resolution') with
  | true => Some (rji_os.optimistic_shrink.shrink_narrow leaf' optimum_estimate' payoff' delta' resolution' tuning')
  | false =>
    let? value1 := rji_os.optimistic_shrink.shrink_wide leaf' optimum_estimate' payoff' delta' resolution' tuning' in
    Some value1
  end.

End optimistic_shrink.

Module epochs.

Record Epoch := make_Epoch {
  Epoch_number : Z;
  Epoch_delta : N.F;
  Epoch_resolution : N.F;
  Epoch_payoff : model.actions.Payoff
}.

Record State := make_State {
  State_epoch : rji_os.epochs.Epoch;
  State_pending : (model.stack.Stack rji_os.find_jumps.Call);
  State_leaves : (option (model.stack.Stack rji_os.find_jumps.Leaf))
}.

Record EpochResult := make_EpochResult {
  EpochResult_leaves : (list rji_os.find_jumps.Leaf);
  EpochResult_optimum_estimate : N.F;
  EpochResult_survivors : (list model.actions.Interval)
}.

Record Step := make_Step {
  Step_epoch : rji_os.epochs.Epoch;
  Step_call : rji_os.find_jumps.Call;
  Step_estimate : N.F;
  Step_outcome : rji_os.find_jumps.Call_or_Leaf_or_Split;
  Step_result : (option rji_os.epochs.EpochResult)
}.

Definition begin (epoch' : rji_os.epochs.Epoch) (live' : (list model.actions.Interval))
    : option rji_os.epochs.State :=
  let? value1 := model.stack.stack_of (List.flat_map (fun 'interval' => [(rji_os.find_jumps.make_Call interval' 1 None)]) live') in
  let 'pending' := value1 in
  match pending' with
  | None => None
  | Some pending' => Some (rji_os.epochs.make_State epoch' pending' None)
  end.

Definition start (payoff' : model.actions.Payoff) (resolution' : N.F)
    : option rji_os.epochs.State :=
  let? value1 := rji_os.epochs.begin (rji_os.epochs.make_Epoch 1 (N.div model.numbers.ONE (N.of_int 2)) resolution' payoff') [model.actions.EVERYTHING] in
  Some value1.

Definition following (epoch' : rji_os.epochs.Epoch)
    : rji_os.epochs.Epoch :=
  (rji_os.epochs.make_Epoch (Z.add (rji_os.epochs.Epoch_number epoch') 1) (N.div (rji_os.epochs.Epoch_delta epoch') (N.of_int 2)) (rji_os.epochs.Epoch_resolution epoch') (rji_os.epochs.Epoch_payoff epoch')).

Definition improve (optimum_estimate' : N.F) (leaf' : rji_os.find_jumps.Leaf) (payoff' : model.actions.Payoff)
    : N.F :=
  let '(rji_os.find_jumps.make_Leaf (model.actions.make_Interval left' right') left_estimate' right_estimate') := leaf' in
  (N.max (N.max optimum_estimate' (N.mul (model.actions.Payoff_call payoff' left') left_estimate')) (N.mul (model.actions.Payoff_call payoff' right') right_estimate')).

Definition conclude (epoch' : rji_os.epochs.Epoch) (leaves' : (list rji_os.find_jumps.Leaf)) (tuning' : rji_os.tuning.Tuning)
    : option rji_os.epochs.EpochResult :=
  let '(rji_os.epochs.make_Epoch _ delta' resolution' payoff') := epoch' in
  let 'optimum_estimate' := model.numbers.ZERO in
  let? (optimum_estimate') :=
    Py.for_each leaves' (fun '(optimum_estimate') 'leaf' =>
      let 'optimum_estimate' := (rji_os.epochs.improve optimum_estimate' leaf' payoff') in
      Some (Py.Continue (optimum_estimate'))) (optimum_estimate') in
  let? value2 :=
    Py.collect (fun 'leaf' =>
      let? value1 := rji_os.optimistic_shrink.optimistic_shrink leaf' optimum_estimate' payoff' delta' resolution' tuning' in
      Some [value1]) leaves' in
  let 'shrunk' := value2 in
  Some (rji_os.epochs.make_EpochResult leaves' optimum_estimate' (List.flat_map (fun 'kept' =>
    match kept' with
    | None => []
    | Some kept' => [kept']
    end) shrunk')).

Definition advance (state' : rji_os.epochs.State) (estimate' : N.F) (tuning' : rji_os.tuning.Tuning)
    : option (rji_os.epochs.State * rji_os.epochs.Step) :=
  let '(rji_os.epochs.make_State epoch' (model.stack.make_Stack call' pending') leaves') := state' in
  let 'outcome' := (rji_os.find_jumps.resume call' estimate' (rji_os.epochs.Epoch_delta epoch') (rji_os.epochs.Epoch_resolution epoch')) in
  match outcome' with
  | rji_os.find_jumps.is_Call outcome' =>
    let 'pending' := (model.stack.make_Stack outcome' pending') in
    Some ((rji_os.epochs.make_State epoch' pending' leaves'), (rji_os.epochs.make_Step epoch' call' estimate' (rji_os.find_jumps.is_Call outcome') None))
  | rji_os.find_jumps.is_Leaf outcome' =>
    let 'leaves' := (model.stack.make_Stack outcome' leaves') in
    match pending' with
    | None =>
      let? value1 := model.stack.items_of (Some leaves') in
      let? value2 := rji_os.epochs.conclude epoch' (List.rev value1) tuning' in
      let 'result' := value2 in
      let? value3 := rji_os.epochs.begin (rji_os.epochs.following epoch') (rji_os.epochs.EpochResult_survivors result') in
      Some (value3, (rji_os.epochs.make_Step epoch' call' estimate' (rji_os.find_jumps.is_Leaf outcome') (Some result')))
    | Some pending' => Some ((rji_os.epochs.make_State epoch' pending' (Some leaves')), (rji_os.epochs.make_Step epoch' call' estimate' (rji_os.find_jumps.is_Leaf outcome') None))
    end
  | rji_os.find_jumps.is_Split outcome' =>
    let 'pending' := (model.stack.make_Stack (rji_os.find_jumps.Split_lower outcome') (Some (model.stack.make_Stack (rji_os.find_jumps.Split_upper outcome') pending'))) in
    Some ((rji_os.epochs.make_State epoch' pending' leaves'), (rji_os.epochs.make_Step epoch' call' estimate' (rji_os.find_jumps.is_Split outcome') None))
  end.

End epochs.

Module sharing.

Record Known := make_Known {
  Known_action : N.F;
  Known_estimate : N.F
}.

Definition remember (known' : (option (model.stack.Stack rji_os.sharing.Known))) (new' : rji_os.sharing.Known) (passed' : N.F)
    : option (model.stack.Stack rji_os.sharing.Known) :=
  let? value1 := model.stack.items_of known' in
  let? value2 :=
    model.stack.stack_of (List.flat_map (fun 'each' =>
      match (N.leb passed' (rji_os.sharing.Known_action each')) with
      | true => [each']
      | false => []
      end) value1) in
  Some (model.stack.make_Stack new' value2).

Definition look_up (known' : (option (model.stack.Stack rji_os.sharing.Known))) (state' : rji_os.epochs.State)
    : option (option N.F) :=
  let 'action' := (rji_os.find_jumps.action (model.stack.Stack_top (rji_os.epochs.State_pending state')) (rji_os.epochs.Epoch_resolution (rji_os.epochs.State_epoch state'))) in
  let? value1 := model.stack.items_of known' in
  let 'found' :=
    (List.flat_map (fun 'each' =>
      match (N.eqb (rji_os.sharing.Known_action each') action') with
      | true => [(rji_os.sharing.Known_estimate each')]
      | false => []
      end) value1) in
  match (Z.ltb 0 (Py.len found')) with
  | true =>
    let? value2 := Py.index found' 0 in
    Some (Some value2)
  | false => Some None
  end.

Definition reuse (state' : rji_os.epochs.State) (known' : (option (model.stack.Stack rji_os.sharing.Known))) (tuning' : rji_os.tuning.Tuning)
    : option (rji_os.epochs.State * (list rji_os.epochs.Step)) :=
  let 'steps' := [] in
  let? value1 := rji_os.sharing.look_up known' state' in
  let 'estimate' := value1 in
  let? (state', steps', estimate') :=
    N.while (fun '(state', steps', estimate') =>
      match estimate' with
      | None => Some (Py.Break (state', steps', estimate'))
      | Some estimate' =>
        let? value2 := rji_os.epochs.advance state' estimate' tuning' in
        let '(state', step') := value2 in
        let 'steps' := (List.app steps' [step']) in
        match (rji_os.epochs.Step_result step') with
        | None =>
          let? value3 := rji_os.sharing.look_up known' state' in
          let 'estimate' := value3 in
          Some (Py.Continue (state', steps', estimate'))
        | Some _ =>
          let 'estimate' := None in
          Some (Py.Continue (state', steps', None))
        end
      end) (state', steps', estimate') in
  Some (state', (Py.copy steps')).

End sharing.

Module learner.

Record Steps := make_Steps {
  Steps_played : rji_os.epochs.Step;
  Steps_reused : (list rji_os.epochs.Step)
}.

Definition Steps_result (self' : rji_os.learner.Steps)
    : option (option rji_os.epochs.EpochResult) :=
  let 'last' := (rji_os.learner.Steps_played self') in
  let? (last') :=
    Py.for_each (rji_os.learner.Steps_reused self') (fun '(last') 'step' =>
      let 'last' := step' in
      Some (Py.Continue (last'))) (last') in
  Some (rji_os.epochs.Step_result last').

Record RjiOs := make_RjiOs {
  RjiOs_horizon : Z;
  RjiOs_state : rji_os.epochs.State;
  RjiOs_play : model.learner.Play;
  RjiOs_tuning : rji_os.tuning.Tuning;
  RjiOs_known : (option (model.stack.Stack rji_os.sharing.Known))
}.

Definition _next_play (state' : rji_os.epochs.State) (batch' : Z)
    : model.learner.Play :=
  (model.learner.make_Play (rji_os.find_jumps.action (model.stack.Stack_top (rji_os.epochs.State_pending state')) (rji_os.epochs.Epoch_resolution (rji_os.epochs.State_epoch state'))) batch').

Definition _beginning {bracket : Py.Bracket N.F} (horizon' : Z) (state' : rji_os.epochs.State) (tuning' : rji_os.tuning.Tuning)
    : option rji_os.learner.RjiOs :=
  let? value1 := rji_os.batch_size.batch_size horizon' (rji_os.epochs.Epoch_number (rji_os.epochs.State_epoch state')) (rji_os.tuning.Tuning_batch tuning') rji_os.batch_size._DIGITS in
  let 'batch' := value1 in
  Some (rji_os.learner.make_RjiOs horizon' state' (rji_os.learner._next_play state' batch') tuning' None).

Definition RjiOs_observe {bracket : Py.Bracket N.F} (self' : rji_os.learner.RjiOs) (total' : N.F)
    : option (rji_os.learner.RjiOs * rji_os.learner.Steps) :=
  let '(rji_os.learner.make_RjiOs horizon' state' (model.learner.make_Play action' batch') tuning' known') := self' in
  let? value1 := N.divide total' (N.of_int batch') in
  let? value2 := rji_os.epochs.advance state' value1 tuning' in
  let '(state', played') := value2 in
  let 'steps' := (rji_os.learner.make_Steps played' []) in
  match (rji_os.tuning.Tuning_shared tuning') with
  | true =>
    match (rji_os.epochs.Step_result played') with
    | None =>
      let? value3 := rji_os.sharing.remember known' (rji_os.sharing.make_Known action' (rji_os.epochs.Step_estimate played')) (model.actions.Interval_left (rji_os.find_jumps.Call_interval (rji_os.epochs.Step_call played'))) in
      let 'known' := value3 in
      let? value4 := rji_os.sharing.reuse state' (Some known') tuning' in
      let '(state', reused') := value4 in
      let 'steps' := (rji_os.learner.make_Steps played' reused') in
      let? value5 := rji_os.learner.Steps_result steps' in
      match value5 with
      | None => Some ((rji_os.learner.make_RjiOs horizon' state' (rji_os.learner._next_play state' batch') tuning' (Some known')), steps')
      | Some _ =>
        let? value6 := rji_os.learner._beginning horizon' state' tuning' in
        Some (value6, steps')
      end
    | Some _ =>
      let? value7 := rji_os.learner.Steps_result steps' in
      match value7 with
      | None => Some ((rji_os.learner.make_RjiOs horizon' state' (rji_os.learner._next_play state' batch') tuning' known'), steps')
      | Some _ =>
        let? value8 := rji_os.learner._beginning horizon' state' tuning' in
        Some (value8, steps')
      end
    end
  | false =>
    let? value9 := rji_os.learner.Steps_result steps' in
    match value9 with
    | None => Some ((rji_os.learner.make_RjiOs horizon' state' (rji_os.learner._next_play state' batch') tuning' known'), steps')
    | Some _ =>
      let? value10 := rji_os.learner._beginning horizon' state' tuning' in
      Some (value10, steps')
    end
  end.

Definition rji_os {bracket : Py.Bracket N.F} (horizon' : Z) (payoff' : model.actions.Payoff) (tuning' : rji_os.tuning.Tuning)
    : option rji_os.learner.RjiOs :=
  let? value1 := N.divide (N.of_int 1) (N.of_int horizon') in
  let? value2 := rji_os.epochs.start payoff' value1 in
  let? value3 := rji_os.learner._beginning horizon' value2 tuning' in
  Some value3.

End learner.

End rji_os.

Module lemmas.

Module claims.

Record Factors := make_Factors {
  Factors_batch : N.F;
  Factors_radius : N.F;
  Factors_shortfall : N.F;
  Factors_gap : N.F
}.

Definition PRINTED : lemmas.claims.Factors := (lemmas.claims.make_Factors (N.of_int 8) (N.div (N.of_int 1) (N.of_int 4)) (N.div (N.of_int 7) (N.of_int 4)) (N.of_int 4)).

Definition clean_radius (delta' : N.F) (factors' : lemmas.claims.Factors)
    : N.F :=
  (N.mul delta' (lemmas.claims.Factors_radius factors')).

Definition clean_event (estimate' : N.F) (mean' : N.F) (delta' : N.F) (factors' : lemmas.claims.Factors)
    : (N.F * N.F) :=
  ((N.abs (N.sub estimate' mean')), (lemmas.claims.clean_radius delta' factors')).

Definition leaf_is_flat (leaf' : model.actions.Interval) (left_mean' : N.F) (right_mean' : N.F) (delta' : N.F) (resolution' : N.F) (factors' : lemmas.claims.Factors)
    : (option (N.F * N.F)) :=
  match (N.leb (N.sub (model.actions.Interval_right leaf') (model.actions.Interval_left leaf')) resolution') with
  | true => None
  | false => (Some ((N.sub right_mean' left_mean'), (N.mul delta' (N.add (N.of_int 1) (N.mul (N.of_int 2) (lemmas.claims.Factors_radius factors'))))))
  end.

Definition no_needless_split (left_mean' : N.F) (right_mean' : N.F) (split' : bool)
    : (option (N.F * N.F)) :=
  match (Py.not (N.eqb left_mean' right_mean')) with
  | true => None
  | false =>
    (Some ((N.of_int (match split' with
    | true => 2
    | false => 0
    end)), (N.of_int 0)))
  end.

Definition depth_bound (depth' : Z) (halvings' : Z)
    : (N.F * N.F) :=
  ((N.of_int depth'), (N.of_int (Z.add halvings' 1))).

Definition optimum_survives (optimal' : model.actions.Interval) (live' : model.actions.Interval)
    : (N.F * N.F) :=
  ((N.max (N.sub (model.actions.Interval_left live') (model.actions.Interval_left optimal')) (N.sub (model.actions.Interval_right optimal') (model.actions.Interval_right live'))), (N.of_int 0)).

Definition optimum_estimate (estimate' : N.F) (optimum' : N.F) (delta' : N.F) (resolution' : N.F) (factors' : lemmas.claims.Factors)
    : (N.F * N.F) :=
  ((N.sub (N.sub optimum' (N.mul delta' (lemmas.claims.Factors_shortfall factors'))) resolution'), estimate').

Definition playable (live' : model.actions.Interval) (resolution' : N.F)
    : model.actions.Interval :=
  match (N.leb (N.sub (model.actions.Interval_right live') (model.actions.Interval_left live')) resolution') with
  | true => (model.actions.make_Interval (model.actions.Interval_right live') (model.actions.Interval_right live'))
  | false => live'
  end.

Definition side_condition (delta' : N.F) (resolution' : N.F) (factors' : lemmas.claims.Factors)
    : bool :=
  (N.leb resolution' (N.mul delta' (N.sub (lemmas.claims.Factors_shortfall factors') (lemmas.claims.Factors_radius factors')))).

Definition survivors_near_optimal (gap' : N.F) (delta' : N.F) (resolution' : N.F) (factors' : lemmas.claims.Factors)
    : (N.F * N.F) :=
  (gap', (N.add (N.mul delta' (lemmas.claims.Factors_gap factors')) (N.mul (N.of_int 2) resolution'))).

Definition call_count (calls' : Z) (epoch' : Z) (size' : Z) (halvings' : Z)
    : (option (N.F * N.F)) :=
  match (Z.ltb halvings' 1) with
  | true => None
  | false => (Some ((N.of_int calls'), (N.of_int (Z.mul (Z.mul (Z.add epoch' 2) size') halvings'))))
  end.

Definition live_count (live' : Z) (epoch' : Z) (size' : Z) (halvings' : Z)
    : (option (N.F * N.F)) :=
  match (Z.ltb halvings' 1) with
  | true => None
  | false => (Some ((N.of_int live'), (N.of_int (Z.mul (Z.mul epoch' size') halvings'))))
  end.

Definition play_gap (gap' : N.F) (delta' : N.F) (resolution' : N.F) (factors' : lemmas.claims.Factors)
    : (N.F * N.F) :=
  (gap', (N.add (N.mul (N.mul (N.of_int 2) delta') (lemmas.claims.Factors_gap factors')) (N.mul (N.of_int 2) resolution'))).

Definition epoch_rounds (epoch' : Z) (batch' : Z) (size' : Z) (halvings' : Z)
    : Z :=
  (Z.mul (Z.mul (Z.mul (Z.mul 2 batch') (Z.add epoch' 2)) size') halvings').

Definition epoch_cost (delta' : N.F) (rounds' : Z) (factors' : lemmas.claims.Factors)
    : N.F :=
  (N.mul (N.mul (N.mul (N.of_int 2) delta') (lemmas.claims.Factors_gap factors')) (N.of_int rounds')).

Definition regret_limit (early_cost' : N.F) (next_delta' : N.F) (horizon' : Z) (factors' : lemmas.claims.Factors)
    : N.F :=
  (N.add (N.add early_cost' (lemmas.claims.epoch_cost next_delta' horizon' factors')) (N.of_int 2)).

Definition regret_bound {bracket : Py.Bracket N.F} (horizon' : Z) (size' : Z) (factors' : lemmas.claims.Factors) (roughness' : Z)
    : option N.F :=
  let 'halvings' := (Z.add (Z.max (model.learner.halvings horizon') 1) (Z.mul 2 roughness')) in
  let 'early_cost' := model.numbers.ZERO in
  let 'best' := (lemmas.claims.regret_limit early_cost' (N.div model.numbers.ONE (N.of_int 2)) horizon' factors') in
  let? (early_cost', best') :=
    Py.for_each (Py.range 1 (Z.add halvings' 1)) (fun '(early_cost', best') 'epoch' =>
      let? value1 := Py.power 2 epoch' in
      let? value2 := N.divide (N.of_int 1) (N.of_int value1) in
      let? value3 := rji_os.batch_size.batch_size horizon' epoch' (lemmas.claims.Factors_batch factors') rji_os.batch_size._DIGITS in
      let '(delta', batch') := (value2, (Z.add value3 roughness')) in
      let 'early_cost' := (N.add early_cost' (lemmas.claims.epoch_cost delta' (lemmas.claims.epoch_rounds epoch' batch' size' halvings') factors')) in
      match (N.ltb best' early_cost') with
      | true => Some (Py.Break (early_cost', best'))
      | false =>
        let 'best' := (N.min best' (lemmas.claims.regret_limit early_cost' (N.div delta' (N.of_int 2)) horizon' factors')) in
        Some (Py.Continue (early_cost', best'))
      end) (early_cost', best') in
  Some best'.

End claims.

Module zoom_claims.

Definition REACH : Z := (Z.add 1 learners.zoom.EAGERNESS).

Definition STRETCH : N.F := (N.add (N.of_int 1) (N.div (N.of_int 1) (N.of_int learners.zoom.EAGERNESS))).

Definition action_cost (root_count' : N.F) (omega' : N.F)
    : N.F :=
  (N.add (N.of_int 1) (N.div (N.mul (N.mul (N.mul (N.of_int 5) lemmas.zoom_claims.STRETCH) omega') root_count') (N.of_int 2))).

Definition regret_limit (actions' : Z) (root' : N.F) (omega' : N.F)
    : N.F :=
  (N.add (N.of_int actions') (lemmas.zoom_claims.action_cost root' omega')).

Definition guards (interval' : model.actions.Interval) (action' : N.F)
    : bool :=
  (match (N.ltb (model.actions.Interval_left interval') action') with
  | true =>
    match (N.leb action' (model.actions.Interval_right interval')) with
    | true => true
    | false =>
      match (N.eqb (model.actions.Interval_left interval') action') with
      | true =>
        match (N.eqb action' (N.of_int 0)) with
        | true => true
        | false => false
        end
      | false => false
      end
    end
  | false =>
    match (N.eqb (model.actions.Interval_left interval') action') with
    | true =>
      match (N.eqb action' (N.of_int 0)) with
      | true => true
      | false => false
      end
    | false => false
    end
  end).

End zoom_claims.

Module family.

Definition splits_only_jumps (tuning' : rji_os.tuning.Tuning)
    : bool :=
  (N.ltb (N.of_int 1) (rji_os.tuning.Tuning_batch tuning')).

Definition keeps_narrow_optimum (tuning' : rji_os.tuning.Tuning)
    : bool :=
  let '(rji_os.tuning.make_Tuning batch' _ narrow' _) := tuning' in
  (match (N.ltb (N.of_int 0) narrow') with
  | true =>
    match (N.leb (N.of_int 1) (N.mul (N.mul batch' narrow') narrow')) with
    | true => true
    | false => false
    end
  | false => false
  end).

Definition keeps_wide_optimum (tuning' : rji_os.tuning.Tuning)
    : bool :=
  let '(rji_os.tuning.make_Tuning batch' wide' _ _) := tuning' in
  (match (N.ltb (N.of_int 1) wide') with
  | true =>
    match (N.leb (N.of_int 1) (N.mul (N.mul batch' (N.sub wide' (N.of_int 1))) (N.sub wide' (N.of_int 1)))) with
    | true => true
    | false => false
    end
  | false => false
  end).

Definition is_covered (tuning' : rji_os.tuning.Tuning)
    : bool :=
  (match (lemmas.family.splits_only_jumps tuning') with
  | true =>
    match (lemmas.family.keeps_narrow_optimum tuning') with
    | true =>
      match (lemmas.family.keeps_wide_optimum tuning') with
      | true => true
      | false => false
      end
    | false => false
    end
  | false => false
  end).

Definition radius (tuning' : rji_os.tuning.Tuning)
    : option N.F :=
  let '(rji_os.tuning.make_Tuning batch' wide' narrow' _) := tuning' in
  let? value1 := N.divide (N.of_int 1) batch' in
  Some (N.min (N.min (N.div narrow' (N.of_int 2)) (N.div (N.sub wide' (N.of_int 1)) (N.of_int 2))) (N.div (N.add (N.of_int 1) value1) (N.of_int 4))).

Definition factors (tuning' : rji_os.tuning.Tuning) (clean_radius' : N.F)
    : lemmas.claims.Factors :=
  let 'gap' := (N.add (N.add (N.max (rji_os.tuning.Tuning_wide tuning') (rji_os.tuning.Tuning_narrow tuning')) (N.of_int 1)) (N.mul (N.of_int 2) clean_radius')) in
  (lemmas.claims.make_Factors (rji_os.tuning.Tuning_batch tuning') clean_radius' (N.add (N.of_int 1) clean_radius') gap').

Definition expected_regret {bracket : Py.Bracket N.F} (tuning' : rji_os.tuning.Tuning) (horizon' : Z) (size' : Z) (roughness' : Z)
    : option N.F :=
  let? value1 := lemmas.family.radius tuning' in
  let? value2 := lemmas.claims.regret_bound horizon' size' (lemmas.family.factors tuning' value1) roughness' in
  let 'clean' := value2 in
  Some (N.add clean' (N.of_int (Z.mul (Z.mul 6 size') (Z.pow (Z.add (Z.add (Z.max (model.learner.halvings horizon') 1) (Z.mul 2 roughness')) 2) 3)))).

End family.

Module zoom_plus_claims.

Definition REACH : Z := (Z.mul 2 lemmas.zoom_claims.REACH).

Definition is_near (interval' : model.actions.Interval) (piece_start' : N.F)
    : bool :=
  (N.ltb (N.sub (model.actions.Interval_right interval') piece_start') (N.mul (N.of_int lemmas.zoom_plus_claims.REACH) (N.sub (model.actions.Interval_right interval') (model.actions.Interval_left interval')))).

Definition most_watched (size' : Z) (scales' : Z)
    : Z :=
  (Z.add 1 (Z.mul (Z.mul lemmas.zoom_plus_claims.REACH size') scales')).

Definition regret_limit (actions' : Z) (root' : N.F) (omega' : N.F) (error' : N.F) (rounds' : Z)
    : N.F :=
  (N.add (N.mul (N.mul (N.of_int 2) error') (N.of_int rounds')) (lemmas.zoom_claims.regret_limit actions' root' omega')).

Definition regret_bound (horizon' : Z) (size' : Z) (omega' : N.F) (error' : N.F)
    : option N.F :=
  let 'actions' := (lemmas.zoom_plus_claims.most_watched size' (model.learner.halvings horizon')) in
  let? value1 := Py.isqrt (Z.mul actions' horizon') in
  Some (lemmas.zoom_plus_claims.regret_limit actions' (N.of_int (Z.add value1 1)) omega' error' horizon').

End zoom_plus_claims.

End lemmas.

End Translation.
