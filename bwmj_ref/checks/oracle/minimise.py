"""Makes a failing case small, by trying simpler ones on the learner until none fails alike."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import islice

from bwmj_ref.checks.oracle.cases.case import Case, stairs
from bwmj_ref.checks.oracle.exchange import Exchange
from bwmj_ref.checks.oracle.zoom_plus.cases import ZoomCase
from bwmj_ref.model.actions import ONE_MINUS_ALPHA
from bwmj_ref.model.instance import Instance
from bwmj_ref.model.numbers import ZERO

MAX_ATTEMPTS = 60
MAX_WORK = 30_000  # In plays that are judged one by one.
_REPEATS_PER_PLAY = 20


def size(exchange: Exchange) -> tuple[int, ...]:
    case = exchange.case
    plain = [case.style == "mean", case.instance.payoff == ONE_MINUS_ALPHA].count(True)
    return exchange.result.plays, case.size, case.horizon, -plain


def _fewer_pieces(instance: Instance) -> Iterator[Instance]:
    pieces = instance.pieces
    subsets = [pieces[:1], pieces[::2], pieces[: -len(pieces) // 2]]
    subsets += [pieces[:i] + pieces[i + 1 :] for i in range(1, min(len(pieces), 8))]
    for subset in dict.fromkeys(subsets):
        if 0 < len(subset) < len(pieces):
            yield replace(instance, pieces=subset)


def simpler(case: Case) -> Iterator[Case]:
    instance, script = case.instance, tuple(case.by_epoch)

    def with_means(place: int, means: Instance) -> Case:
        return replace(case, by_epoch=(*script[:place], means, *script[place + 1 :]))

    if isinstance(case, ZoomCase) and case.script:  # The same means, but by action.
        yield replace(case, style="mean", script=None)
    for fewer in _fewer_pieces(instance):
        yield replace(case, instance=fewer)
    if case.active > 1:
        yield replace(case, active=case.active - 1)
    for place, means in enumerate(script):
        if any(piece.mean for piece in means.pieces):
            yield with_means(place, stairs({ZERO: ZERO}))
    for place, means in enumerate(script):
        yield from (with_means(place, fewer) for fewer in islice(_fewer_pieces(means), 3))
    if case.style not in ("mean", "script"):
        yield replace(case, style="mean")
    if instance.payoff != ONE_MINUS_ALPHA:
        yield replace(case, instance=replace(instance, payoff=ONE_MINUS_ALPHA))
    for power in range(3, len(str(case.horizon - 1))):
        yield replace(case, horizon=10**power)


def minimise(failure: Exchange, attempt: Callable[[Case, int], Exchange]) -> Exchange:
    """`attempt` runs a case for at most so many plays."""
    candidates, work = simpler(failure.case), 0
    for _ in range(MAX_ATTEMPTS):
        case = next(candidates, None)
        if case is None or work > MAX_WORK:
            break
        exchange = attempt(case, failure.plays + 1)
        work += len(exchange.events) // 2 + exchange.plays // _REPEATS_PER_PLAY
        if exchange.broken and not failure.broken:
            break
        if exchange.rule == failure.rule and size(exchange) < size(failure):
            failure, candidates = exchange, simpler(case)
    return failure
