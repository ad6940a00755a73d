"""How the search changes an instance, given where the learner played on it.

Regret depends on how the peaks ℓ(start)·mean compare, to within about 1/√T. So a move that shifts a
jump keeps its peak, where a blind step in start or mean would undo every tie.
"""

from collections.abc import Callable, Mapping
from random import Random
from typing import NamedTuple

from bwmj_ref.checks.stress.candidate import Candidate, Visits
from bwmj_ref.checks.stress.families import FAMILIES, Space, between, other_payoff

JUST_PAST = 2.0**-48  # Well above the rounding of an action to a double.


class Sighting(NamedTuple):
    """An instance, and where the learner went in a run on it."""

    candidate: Candidate
    visits: Mapping[int, Visits]
    space: Space


def hide_jumps(seen: Sighting) -> Candidate:
    """Move each jump down to just past the last action played below it.

    No played action changes its mean, so that run would go exactly as it did, while OPT rises. If a
    piece is to spare, the mean also jumps to 1 just past all that was played.
    """
    candidate, visits, space = seen
    steps, start = [], 0.0
    for place, step in enumerate(candidate.steps):
        steps.append((min(start, step.start), step.mean))
        if place in visits:
            start = visits[place].last + JUST_PAST
    if len(steps) < space.size and start < 1:
        steps.append((start, 1.0))
    return candidate.with_steps(steps)


def _dodge(_: Random, seen: Sighting) -> Candidate:
    """Move each jump up to just past the learner's favourite action in its piece."""
    candidate, visits, _space = seen
    starts = [
        visits[place].favourite + JUST_PAST if place and place in visits else step.start
        for place, step in enumerate(candidate.steps)
    ]
    return candidate.with_peaks(starts, candidate.peaks)


def _favour_the_neglected(dice: Random, seen: Sighting) -> Candidate:
    """As in the proof of the lower bound, the least played piece becomes the best."""
    candidate, visits, space = seen
    peaks = candidate.peaks
    place = min(range(len(peaks)), key=lambda i: visits[i].rounds if i in visits else 0)
    peaks[place] = max(peaks) + between(dice, space.noise, 100 * space.noise)
    return candidate.with_peaks(candidate.starts, peaks)


def _nudge_a_peak(dice: Random, seen: Sighting) -> Candidate:
    candidate, _, space = seen
    peaks = candidate.peaks
    peaks[dice.randrange(len(peaks))] += dice.gauss(0, between(dice, space.noise, 0.3))
    return candidate.with_peaks(candidate.starts, peaks)


def _rescale_the_gaps(dice: Random, seen: Sighting) -> Candidate:
    candidate = seen.candidate
    best, factor = max(candidate.peaks), dice.choice([0, between(dice, 0.1, 10)])
    peaks = [best - factor * (best - peak) for peak in candidate.peaks]
    return candidate.with_peaks(candidate.starts, peaks)


def _rescale_the_means(dice: Random, seen: Sighting) -> Candidate:
    """Sometimes so that the last is 1."""
    candidate = seen.candidate
    factor = dice.choice([between(dice, 0.6, 1.6), 1 / (candidate.steps[-1].mean or 1)])
    return candidate.with_steps((start, mean * factor) for start, mean in candidate.steps)


def _shift_a_jump(dice: Random, seen: Sighting) -> Candidate:
    candidate, _, space = seen
    starts = candidate.starts
    if len(starts) > 1:
        starts[dice.randrange(1, len(starts))] += dice.gauss(0, between(dice, space.noise, 0.3))
    return candidate.with_peaks(starts, candidate.peaks)


def _stretch(dice: Random, seen: Sighting) -> Candidate:
    candidate, factor = seen.candidate, between(dice, 1 / 3, 3)
    return candidate.with_peaks([x * factor for x in candidate.starts], candidate.peaks)


def _shake(dice: Random, seen: Sighting) -> Candidate:
    """Every jump at once, and every peak by less."""
    candidate, reach = seen.candidate, between(dice, 0.02, 0.2)
    starts = [start and start + dice.gauss(0, reach) for start in candidate.starts]
    spread = between(dice, min(seen.space.noise, reach), reach)
    return candidate.with_peaks(starts, [dice.gauss(peak, spread) for peak in candidate.peaks])


def _add_a_tie(dice: Random, seen: Sighting) -> Candidate:
    """A new peak as high as the best. If no piece is to spare, it replaces the lowest."""
    candidate, _, space = seen
    starts, peaks = candidate.starts, candidate.peaks
    starts.append(dice.uniform(0, min(1, 2 * starts[-1] + 0.1)))
    peaks.append(max(peaks))
    if len(starts) > space.size:
        lowest = min(range(1, len(peaks)), key=peaks.__getitem__)
        del starts[lowest], peaks[lowest]
    return candidate.with_peaks(starts, peaks)


def _change_the_setting(dice: Random, seen: Sighting) -> Candidate:
    """The other kind of outcome, or another payoff under which the peaks are the same."""
    candidate = seen.candidate
    if dice.random() < 0.5:
        return candidate._replace(noisy=not candidate.noisy)
    payoff = dice.choice([other_payoff(dice), (1.0, 0.0)])
    return candidate._replace(payoff=payoff).with_peaks(candidate.starts, candidate.peaks)


def _start_afresh(dice: Random, seen: Sighting) -> Candidate:
    """A family that does well is drawn from again."""
    candidate, _, space = seen
    return FAMILIES[candidate.family](dice, space, candidate)


MOVES: tuple[Callable[[Random, Sighting], Candidate], ...] = (
    lambda dice, seen: hide_jumps(seen),
    _dodge,
    _favour_the_neglected,
    _nudge_a_peak,
    _rescale_the_gaps,
    _rescale_the_means,
    _shift_a_jump,
    _stretch,
    _shake,
    _add_a_tie,
    _change_the_setting,
    _start_afresh,
)
