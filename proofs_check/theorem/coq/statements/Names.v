(* Every name of the shipped Python that a statement uses, with the module that it comes from.

   No other translated name is in scope in this folder. So no Python function can take the place of
   one of Coq's, or of one with the same name in another module. *)

From Bwmj Require Export Python.

Export Shipped.model.actions(Interval, make_Interval, Interval_left, Interval_right,
  Payoff, make_Payoff, Payoff_at_zero, Payoff_slope).
Export Shipped.model.instance(Instance_optimum, Instance_payoff, Instance_piece_at, Instance_pieces,
  Instance_reward, Instance_size,
  Piece, make_Piece, Piece_mean, Piece_probabilities, Piece_start, Piece_values).
Export Shipped.model.learner(make_Play, Play_action, Play_rounds, halvings).
Export Shipped.model.stack(Stack_top).

Export Shipped.rji_os.epochs(Epoch_number, State_pending,
  EpochResult, make_EpochResult, EpochResult_optimum_estimate, EpochResult_survivors,
  Step, Step_call, Step_epoch, Step_estimate, Step_outcome, Step_result).
Export Shipped.rji_os.find_jumps(Call_depth, Call_interval, is_Call, is_Leaf, is_Split,
  Leaf, make_Leaf, Leaf_interval, Leaf_left_estimate, Leaf_right_estimate).
Export Shipped.rji_os.learner(RjiOs, RjiOs_observe, RjiOs_play, RjiOs_state, rji_os,
  Steps_played, Steps_reused).
Export Shipped.rji_os.tuning(PAPER,
  Tuning, make_Tuning, Tuning_batch, Tuning_wide, Tuning_narrow, Tuning_shared).

Export Shipped.lemmas(claims.call_count, claims.clean_event, claims.depth_bound,
  claims.leaf_is_flat, claims.live_count, claims.no_needless_split, claims.optimum_estimate,
  claims.optimum_survives, claims.play_gap, claims.playable, claims.regret_bound,
  claims.side_condition, claims.survivors_near_optimal, claims.make_Factors, claims.PRINTED,
  family.expected_regret, family.factors, family.is_covered, family.radius,
  zoom_claims.guards, zoom_plus_claims.is_near, zoom_plus_claims.regret_bound).

Export Shipped.applications(auctions.first_price, auctions.posted_price, jumps.jumps,
  listed.payoff_of, listed.place_of, principal_agent.bayesian_contract, principal_agent.contract).
Export Shipped.applications.hard_pair(K, hard_pair, hard_pieces).
Export Shipped.applications.principal_agent(Action, Action_cost, Action_outcomes, make_AgentType).
Export Shipped.applications.problem(Problem, Problem_instance, Problem_units,
  Units_money, Units_to_model, Units_to_user).

Export Shipped.learners(zoom.start, zoom_plus.Bounds_lower, zoom_plus.Bounds_upper,
  zoom_plus.ZoomPlus, zoom_plus.ZoomPlus_observe, zoom_plus.ZoomPlus_play, zoom_plus.advance,
  zoom_plus.next_play, zoom_plus.sampled, zoom_plus.zoom_plus).
Export Shipped.learners.heap(Heap, Heap_top).
Export Shipped.learners.pool(Samples, make_Samples, Samples_rounds, Samples_total).
Export Shipped.learners.zoom(Look_split,
  Cell, make_Cell, Cell_interval, Cell_lower, Cell_upper, Cell_rounds, Cell_total).
