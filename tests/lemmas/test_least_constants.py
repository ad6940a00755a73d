"""With the paper's constants, clean runs refute any lemma that is sharper than what Coq proves."""

import pytest
from support import q, steps

from bwmj_ref.lemmas.ledger import verdicts
from bwmj_ref.lemmas.monitor import RjiOsMonitor
from bwmj_ref.model.actions import Payoff
from bwmj_ref.model.instance import Instance, Piece
from bwmj_ref.rji_os.learner import rji_os
from bwmj_ref.simulation.loop import turns


def watched(instance, horizon, error, last_epoch):
    """The lemmas of a run up to the first play after `last_epoch`, and each epoch's turns."""
    monitor, epochs = RjiOsMonitor(instance, horizon), {}

    def feedback(learner, piece, rounds):
        return (piece.mean + error(learner.state.epoch, piece)) * rounds

    for turn in turns(rji_os(horizon, instance.payoff), instance, horizon, feedback):
        monitor.watch(turn.learner, turn.mean, turn.gap, turn.record)
        epochs.setdefault(turn.learner.state.epoch.number, []).append(turn)
        if len(epochs) > last_epoch:
            break
    lemmas = verdicts(monitor.ledger)
    assert {lemma.verdict for lemma in lemmas.values()} == {"held"}
    return lemmas, epochs


@pytest.mark.parametrize("closeness", [10, 30])
@pytest.mark.parametrize(
    ("name", "printed", "least"),
    [
        ("leaf-is-flat", "3/2", "3/2"),
        ("optimum-estimate", "7/4", "5/4"),
        ("survivors-near-optimal", 4, "7/2"),
        ("regret-bound", 8, 7),
    ],
)
def test_no_factor_of_delta_can_be_less(name, printed, least, closeness):
    """The leaf from 3/4 hides the best jump, and α = 0 only just survives against its left end.

    The run misses each factor by under 2^−closeness of it, and `closeness` may be any size.
    """
    tiny, last = q(1) / 2**closeness, closeness + 10
    delta, payoff, top = q(1) / 2**last, Payoff(q(1), tiny), q("1/2")
    middle = top - (q("3/2") - tiny / 8) * delta
    bottom = payoff(q("3/4")) * (middle + delta / 4) - 9 * delta / 4
    starts = q(0), q("3/4"), q("3/4") + tiny * delta
    instance = Instance(payoff, tuple(map(Piece, starts, (bottom, middle, top))))

    def error(epoch, piece):
        return 0 if epoch.number != last else delta / (-4 if piece.mean == top else 4)

    lemmas, _ = watched(instance, 2 ** (2 * last + 30), error, last)
    reached = q(printed) - q(lemmas[name].least_slack_in_delta)
    assert q(least) * (1 - tiny) < reached <= q(least)


@pytest.mark.parametrize("halvings", [20, 59])
def test_the_depth_and_the_counts_are_reached_in_the_first_epoch(halvings):
    _, epochs = watched(steps({0: 0, "1e-30": 1}), 2**halvings, lambda *_: 0, 1)
    calls = {turn.learner.state.pending.top[:2] for turn in epochs[1]}
    [result] = epochs[1][-1].epoch_results
    assert max(depth for _, depth in calls) == halvings + 1
    assert (len(calls), len(result.survivors)) == (1 + 2 * halvings, 1 + halvings)
