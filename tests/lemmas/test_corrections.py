"""The evidence for docs/proofs/paper.md, in its order."""

from fractions import Fraction
from math import log

from hypothesis import given
from support import q, span, steps

from bwmj_ref import load, run
from bwmj_ref.applications.hard_pair import HardPair, hard_pair
from bwmj_ref.lemmas import claims
from bwmj_ref.model.actions import ONE_MINUS_ALPHA
from bwmj_ref.rji_os import epochs, find_jumps
from bwmj_ref.rji_os.batch_size import batch_size
from bwmj_ref.rji_os.find_jumps import Call, resume
from bwmj_ref.testing.strategies import bayesian_contract_instances


def test_the_clean_event_cannot_cover_an_unsampled_estimate():
    leaf = resume(Call(span(0.5, 0.501)), q(0.9), q(0.5), q(0.001))
    error, radius = claims.clean_event(leaf.left_estimate, q(0.9), q(0.5))
    assert error > radius


def test_survivors_need_the_side_condition():
    instance, delta, tick = steps({0: 0, 0.3: 1}), q("1/64"), q("1/4")
    state, result = epochs.begin(epochs.Epoch(6, delta, tick, ONE_MINUS_ALPHA), [span(0, 1)]), None
    while result is None:
        mean = instance.piece_at(find_jumps.action(state.pending.top, tick)).mean
        state, (*_, result) = epochs.advance(state, mean)
    assert span(0.5, 1) in result.survivors
    gap, allowed = claims.survivors_near_optimal(
        instance.optimum - instance.reward(q(1)), delta, tick
    )
    assert gap - allowed == q(0.1375)
    assert not claims.side_condition(delta, tick)


def test_call_count_fails_at_horizon_one():
    lemmas = run("figure-1", 1).lemmas
    assert lemmas["depth-bound"].checks == 1  # One call, where (j + 2)·n·⌈log₂1⌉ allows none.
    assert lemmas["call-count"].verdict == "not-applicable"
    assert run("figure-1", 2).lemmas["call-count"].verdict == "held"


def test_the_first_level_can_hold_more_than_2n_calls():
    assert run("figure-1", 1e9, feedback="mean").epoch_rows[1].survivors > 2 * 3


def test_the_proofs_epoch_length_ignores_the_ceiling():
    assert batch_size(1000, 1) > 32 * log(4 * 1000**2)


def test_only_a_whole_batch_gives_an_estimate():
    assert batch_size(970, 1) == batch_size(969, 1) == 485
    assert [run("figure-1", t).epochs for t in (969, 970)] == [0, 1]
    assert [run("figure-1", t).lemmas["clean-event"].checks for t in (969, 970)] == [1, 2]


def test_no_action_attains_an_estimated_optimum_of_zero():
    report = run({"kind": "jumps", "pieces": [{"start": 0, "mean": 0}]}, 1e9)
    assert {row.optimum_estimate for row in report.epoch_rows[:-1]} == {0}
    assert report.lemmas["optimum-survives"].verdict == "held"


def test_a_valuation_of_zero_is_a_piece_of_one_point():
    problem = load({"kind": "posted-price", "valuations": [0, 8], "probabilities": [0.5, 0.5]})
    assert problem.instance.starts == (0, 1)


def test_bids_stop_at_the_value():
    problem = load({"kind": "first-price", "value": 0.5, "rival_bids": [0.9], "probabilities": [1]})
    assert (problem.user_action(1), problem.optimum) == (Fraction(1, 2), 0)


@given(bayesian_contract_instances())
def test_types_give_a_common_refinement(document):
    assert load(document).size <= 1 + sum(len(t["actions"]) - 1 for t in document["types"])


def test_the_second_hard_instance_has_a_piece_fewer():
    sizes = [
        load(name, 1000).size for name in ("lower-bound-5", "lower-bound-5-3", "lower-bound-5-5")
    ]
    assert sizes == [5, 4, 5]


def test_the_printed_divergence_bound_has_a_wrong_index():
    n, epsilon = 3, q("1/12")
    printed = 1 / ((q(0.5) - epsilon * (n + 1)) * (q(0.5) + epsilon * (n - 1)))
    assert printed > q("16/3")
    success = HardPair(n, epsilon, n).success(n, second=True)
    assert 1 / (success * (1 - success)) <= q("16/3")


def test_epsilon_is_a_rational_just_below_the_root():
    epsilon = hard_pair(3, 10**18, 3).epsilon
    assert 1 - q("1e-9") < 16 * 10**18 * epsilon * epsilon / 3 <= 1
