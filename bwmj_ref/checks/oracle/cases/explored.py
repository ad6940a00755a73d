"""An endless supply of cases, each made from one seed, over every scale and size."""

from dataclasses import replace
from itertools import accumulate, count, takewhile
from random import Random

from bwmj_ref.checks.oracle.cases.adversary import Solved
from bwmj_ref.checks.oracle.cases.case import STYLES, Case, MeansByStart, stairs
from bwmj_ref.checks.scales import any_horizon, any_payoff, double, hair, share, small
from bwmj_ref.model.actions import Payoff
from bwmj_ref.model.numbers import ONE, ZERO, Number, ratio
from bwmj_ref.rji_os.batch_size import batch_size
from bwmj_ref.simulation.random_instances import equal_peaks

PREFIX = "explore-"
_CROWD_PLAYS = 1_250_000  # The largest crowd takes about 100,000 batches, which may be cut up.
_CROWDED = 251  # One case in this many has thousands of leaves. A prime, so shards share them.


def explored(number: int, seed: int, max_horizon: int, level: str) -> Case:
    """The same case, however many are asked for. Level `lemmas` gets only true instances."""
    name, dice = f"{PREFIX}{number}", Random(f"{seed} {number}")
    if number % _CROWDED == _CROWDED // 4:
        is_largest = number // _CROWDED % 8 == 7 and level != "lemmas"
        return (
            _throng(name, max_horizon) if is_largest else _crowded(name, dice, max_horizon, level)
        )
    if level != "lemmas" and dice.random() < 0.75:
        return solved(name, dice.getrandbits(48), max_horizon)
    for _ in range(10):  # The lemmas have nothing to judge before an epoch ends.
        case = _of_any_scale(name, dice, max_horizon, level)
        if level != "lemmas" or case.finishes_an_epoch():
            break
    return case


def solved(name: str, seed: int, max_horizon: int) -> Case:
    """The adversary acts in up to four epochs, which may be any that the horizon allows."""
    dice = Random(seed)
    horizon, payoff = any_horizon(dice, max_horizon), any_payoff(dice)
    deepest = deepest_epoch(horizon)
    if dice.random() < 0.2:  # Short enough for a learner that plays one round at a time.
        deepest = min(deepest, 3)
    last = max(dice.randint(1, deepest), dice.randint(1, deepest)) - 1 or 1
    earlier = (dice.choice((last - 1, dice.randint(1, last))) for _ in range(dice.randint(1, 3)))
    script = Solved(dice.getrandbits(48), horizon, payoff, frozenset({last, *earlier} - {0}))
    exposes = "thresholds solved at any scale"
    silence = stairs({ZERO: ZERO}, payoff)
    case = Case(name, exposes, horizon, silence, "script", last_epoch=last + 1, by_epoch=script)
    # A fade of less than 1 could make both halves split at every depth.
    return replace(case, fade=ONE) if dice.random() < 0.1 else case


def _of_any_scale(name: str, dice: Random, max_horizon: int, level: str) -> Case:
    """A whole run on a true instance, of one to five pieces."""
    horizon, payoff = any_horizon(dice, max_horizon), any_payoff(dice)
    starts, means = [ZERO], [share(dice)]
    for _ in range(dice.randint(0, 4)):
        starts.append(dice.choice((share(dice), double(starts[-1] + small(dice)))))
        delta = ratio(1, 2 ** dice.randint(1, deepest_epoch(horizon)))
        ties = payoff(ZERO) * means[0] / (payoff(starts[-1]) or ONE)  # The reward at 0 again.
        rises = (
            small(dice),
            delta + hair(dice),
            share(dice),
            share(dice),
            max(ties - means[-1], ZERO),
        )
        means.append(double(means[-1] + dice.choice(rises)))
    instance = stairs(dict(zip(sorted(starts), sorted(means), strict=True)), payoff)
    style = dice.choice([x for x in STYLES if x != "noise" or level != "lemmas"])
    exposes = f"an instance of any scale, with {style} feedback"
    return Case(name, exposes, horizon, instance, style, dice.getrandbits(32))


def deepest_epoch(horizon: int) -> int:
    """No run begins a later one. Only a run with one narrow live interval is sure to get there."""
    rounds = accumulate(batch_size(horizon, epoch) for epoch in count(1))
    return 1 + len(list(takewhile(lambda so_far: so_far < horizon, rounds)))


def crowd(name: str, horizon: int, teeth: int, start: Number, step: Number, payoff: Payoff) -> Case:
    """Thousands of leaves, each `step` wide, and as many pending calls and survivors.

    Epoch 5 cuts a ramp that begins at `start` into 64 equal leaves. In epoch 6 the means rise from
    0 to 1 along every other one of those, the `teeth`, so that each is split into 128. For over 32
    teeth, all this comes an epoch later and both counts double.
    """
    first = 5 if teeth <= 32 else 6
    leaves, tooth = 2 ** (first + 1), step * 2 ** (first + 2)
    ramp = {ZERO: ZERO} | _ramp(start, leaves * tooth, first)
    saw = {ZERO: ZERO}
    for place in range(teeth):
        saw |= _ramp(start + 2 * place * tooth, tooth, first + 1)
    script = *[stairs({ZERO: ZERO}, payoff)] * (first - 1), stairs(ramp, payoff)
    exposes = "thousands of leaves, pending calls and live intervals"
    case = Case(name, exposes, horizon, stairs(saw, payoff), "script", active=first + 1)
    return replace(case, last_epoch=first + 2, by_epoch=script, max_plays=_CROWD_PLAYS)


def _ramp(start: Number, width: Number, epoch: int) -> MeansByStart:
    """Means from 0 to 1 in steps of just over Δ/2. Two steps are split, and one is a leaf.

    Each begins half a step early, as a learner may print an action a rounding too low.
    """
    steps = 2 ** (epoch + 1)
    rise = (1 + ratio(1, 2**20)) / steps
    starts = (max(start + width * (2 * k - 1) / (2 * steps), ZERO) for k in range(steps + 1))
    return {point: min(k * rise, ONE) for k, point in enumerate(starts)}


def _throng(name: str, max_horizon: int) -> Case:
    """Over 2¹⁶ leaves in epoch 5. In each epoch, every other leaf of the last ramps gets a ramp."""
    payoff, teeth, width, script = Payoff(ratio(1, 32), ratio(1, 64)), [ZERO], ONE, []
    for epoch in range(1, 6):
        ramps = (step for start in teeth for step in _ramp(start, width, epoch).items())
        script.append(stairs(dict(ramps), payoff))
        width /= 2 ** (epoch + 1)
        teeth = [start + 2 * place * width for start in teeth for place in range(2**epoch)]
    exposes, horizon = "more leaves and live intervals than 16 bits count", min(max_horizon, 10**12)
    case = Case(name, exposes, horizon, script.pop(), "script", active=5, last_epoch=6)
    return replace(case, by_epoch=script, max_plays=2 * _CROWD_PLAYS)


def _crowded(name: str, dice: Random, max_horizon: int, level: str) -> Case:
    horizon = min(max_horizon, 10**12)
    if level == "lemmas" or dice.random() < 0.25:
        peaks = equal_peaks(dice.randint(50, 150), dice.getrandbits(32))
        return Case(name, "many pieces, each of them optimal", horizon, peaks, "random")
    height = ratio(1, dice.choice((2**5, 2**10)))  # The higher drops some, and the lower none.
    step = ratio(1, 2 ** dice.randint(15, 40))
    start = dice.randrange(2) * (1 - step * 2**15)
    return crowd(name, horizon, dice.randint(17, 64), start, step, Payoff(height, height / 2))
