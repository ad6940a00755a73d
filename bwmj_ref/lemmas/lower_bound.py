"""The `lower-bound` claim: the hard pair has the regions, gaps and divergence of its proof."""

from collections.abc import Iterator

from bwmj_ref.applications.hard_pair import HardPair, K
from bwmj_ref.lemmas.ledger import Claim, Lemma, LemmaReport, open_ledger, verdicts
from bwmj_ref.model.actions import EVERYTHING, Interval
from bwmj_ref.model.numbers import Number

LEMMA = Lemma("lower-bound", "the hard pair's regions, gaps and divergence", role="unconditional")


def regions(pair: HardPair, action: int, second: bool) -> Iterator[Claim]:
    """For i ≥ 2: shares and successes rise, and the agent is indifferent at αᵢ."""
    success, share = pair.success(action, second), pair.share(action)
    gain = success - pair.success(action - 1, second)
    yield pair.share(action - 1), share
    yield share, 1
    yield -gain, 0
    yield success, 1
    yield abs(share * gain - pair.extra_cost(action, second)), 0


def gap(pair: HardPair, action: int, second: bool) -> Claim | None:
    """α₂ wins the first instance by ε/k, and the favoured share wins the second by ε/3k."""
    best, margin = (pair.favoured, pair.epsilon / (3 * K)) if second else (2, pair.epsilon / K)
    if action == best:
        return None
    return margin, _peak(pair, best, second) - _peak(pair, action, second)


def divergence(pair: HardPair) -> Claim:
    """(p − q)²/(q·(1 − q)), which bounds KL(p, q) at the favoured action, is at most 16ε²/3."""
    p, q = pair.success(pair.favoured, False), pair.success(pair.favoured, True)
    return (p - q) * (p - q) / (q * (1 - q)), 16 * pair.epsilon * pair.epsilon / 3


def _peak(pair: HardPair, action: int, second: bool) -> Number:
    return (1 - pair.share(action)) * pair.success(action, second)


def check_pair(pair: HardPair) -> dict[str, LemmaReport]:
    ledger = open_ledger([LEMMA])
    tally = ledger[LEMMA.name]
    tally.check(divergence(pair), EVERYTHING)
    for action in range(2, pair.size + 1):
        place = Interval(pair.share(action - 1), pair.share(action))
        for second in (False, True):
            for claim in (*regions(pair, action, second), gap(pair, action, second)):
                tally.check(claim, place)
    return verdicts(ledger)
