"""The cases for `zoom-plus`. Names are stable, as lists of known failures refer to them."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache
from random import Random

from bwmj_ref.applications.built_in import FIGURES
from bwmj_ref.checks.oracle.algorithms import ZOOM_PLUS
from bwmj_ref.checks.oracle.cases.case import Case, Responder, Style, stairs
from bwmj_ref.checks.oracle.cases.explored import PREFIX
from bwmj_ref.checks.oracle.cases.suite import DEFAULT_HORIZON
from bwmj_ref.checks.oracle.zoom_plus.adversary import Mood, Script
from bwmj_ref.checks.oracle.zoom_plus.tiling import COARSEST
from bwmj_ref.checks.scales import any_horizon, any_payoff, double, share, small
from bwmj_ref.learners.zoom_plus import zoom_plus
from bwmj_ref.model.actions import ONE_MINUS_ALPHA, Payoff
from bwmj_ref.model.instance import Instance, Piece
from bwmj_ref.model.learner import Play
from bwmj_ref.model.numbers import ONE, ZERO, Number, ratio
from bwmj_ref.simulation.random_instances import equal_peaks, random_instance

_FIGURE = FIGURES["figure-1"].instance
_OTHER_PAYOFF = Payoff(ratio(7, 8), ratio(5, 8))
_MOST_BLOCKS = 3000
_CROWDED = 251  # One explored case in this many has thousands of cells.


@dataclass(frozen=True)
class ZoomCase(Case):
    """Its epochs are blocks. With a `script`, feedback depends on the block and not the action."""

    algorithm = ZOOM_PLUS
    last_epoch: int = _MOST_BLOCKS
    script: Script | None = None

    @property
    def end(self) -> int:
        return self.last_epoch if self.script is None else len(self.script.means)

    @property
    def overstay(self) -> int:
        return 0

    def piece(self, action: Number, epoch: int) -> Piece:
        if self.script is None:
            return self.instance.piece_at(action)
        return Piece(ZERO, ratio(self.script.means[epoch - 1]))

    def reference_run(self) -> Iterator[tuple[Play, Number | None]]:
        learner, responder = zoom_plus(self.horizon, self.instance.payoff), Responder(self)
        remaining = self.horizon
        for block in range(1, self.end + 1):
            if (remaining := remaining - learner.play.rounds) <= 0:
                break
            total = responder.total(*learner.play, block)
            yield learner.play, total
            learner, _ = learner.observe(total)
        yield learner.play, None


def _drawn(name: str, exposes: str, horizon: int, instance: Instance, seed: int = 0) -> ZoomCase:
    return ZoomCase(name, exposes, horizon, instance, "random", seed)


def _scripted(name: str, exposes: str, script: Script) -> ZoomCase:
    return ZoomCase(name, exposes, script.horizon, script.instance, "script", script=script)


def _flat(mean: float, payoff: Payoff = ONE_MINUS_ALPHA) -> Instance:
    return stairs({ZERO: ratio(mean)}, payoff)


def _two_alike(start: Number, slope: Number) -> Instance:
    """Two pieces with one mean, for a dive in the second."""
    return stairs({ZERO: ONE / 2, start: ONE / 2}, Payoff(ONE, slope))


def _generated(name: str, dice: Random, max_horizon: int, blocks: int) -> ZoomCase:
    """One to five pieces, whose starts, means and payoff are of any scale."""
    horizon, payoff = any_horizon(dice, max_horizon), any_payoff(dice)
    count = dice.randint(0, 4)
    starts, means = [ZERO, *(share(dice) for _ in range(count))], [share(dice)]
    for _ in range(count):
        means.append(dice.choice((share(dice), double(means[-1] + small(dice)))))
    instance = stairs(dict(zip(sorted(starts), sorted(means), strict=True)), payoff)
    if dice.random() < 0.3:
        instance = random_instance(count + 2, dice.getrandbits(32), payoff)
    seed, blocks = dice.getrandbits(32), dice.randint(blocks // 8, blocks)
    # Only a script can stop before the cells are too narrow for doubles to see the slope.
    if dice.random() < 0.25 and payoff.slope * 2**45 >= payoff.at_zero * horizon:
        style: Style = dice.choice(("random", "random", "mean"))
        exposes = f"an instance of any scale, with {style} feedback"
        return ZoomCase(name, exposes, horizon, instance, style, seed, last_epoch=blocks)
    moods: tuple[Mood, ...] = "steady", "fickle", "crowding", "collapsing"
    [mood] = dice.choices(moods, (5, 4, 1, 1))
    script = Script(horizon, instance, mood, blocks, dice.choice((0.05, 0.2, 0.5)), seed)
    if mood == "collapsing" or dice.random() < 0.1:
        script = replace(script, calm=horizon >> dice.randint(1, horizon.bit_length()))
    return _scripted(name, f"{mood} feedback of any scale, with decisions at their ties", script)


def explored(number: int, seed: int, max_horizon: int, level: str) -> Case:
    name, dice = f"{PREFIX}{number}", Random(f"zoom-plus {seed} {number}")
    if number % _CROWDED == _CROWDED // 4:
        horizon = min(2 ** dice.randint(18, 22), max_horizon)
        script = Script(horizon, _flat(1), "crowding", dice.randint(12_000, 70_000))
        return _scripted(name, "thousands of cells", script)
    if dice.random() < 0.02:
        instance = _two_alike(ratio(dice.randint(1, 15), 16), ratio(1, 2 ** dice.randint(2, 5)))
        horizon, blocks = any_horizon(dice, max_horizon), dice.choice((2000, 4000, 12_000))
        dives = dice.choice((100, 200, 600))
        script = Script(horizon, instance, "diving", blocks, 0.3, dice.getrandbits(32), dives=dives)
        return _scripted(name, "windows that hold many narrower cells", script)
    return _generated(name, dice, max_horizon, 4000 if dice.random() < 0.05 else 400)


def _short() -> Iterator[ZoomCase]:
    """Short enough for a learner that plays one round at a time."""
    for horizon in (1, 2, 3, 4, 5, 16, 17, 100, 1000):
        exposes = "the level and the narrowest cell at a small horizon"
        yield _drawn(f"horizon-{horizon}", exposes, horizon, _flat(0.9), horizon)
    yield _drawn("figure-1-short", "a whole run on outcomes of 0 and 1", 30_000, _FIGURE)
    yield _drawn("all-one-short", "a mean of exactly 1", 2**10, _flat(1))
    for name, mood, horizon, payoff in _SOLVED:
        instance = replace(_FIGURE, payoff=payoff)
        script = Script(horizon, instance, mood, 200, 0.3, horizon)
        yield _scripted(name, f"{mood} feedback, with decisions at their ties", script)
    moods: tuple[Mood, ...] = "steady", "fickle"
    for mood in moods:
        script = Script(30_000, _FIGURE, mood, 300, 0.7, hair=1.5 * COARSEST)
        yield _scripted(f"ties-wide-{mood}", "a wrong step, as against imprecise bounds", script)
    for horizon, side in ((2**10 - 1, "below"), (2**10, "tie"), (2**10 + 1, "above")):
        script = Script(horizon, _flat(1), "crowding", 130)
        yield _scripted(f"narrow-width-{side}", "a cell whose width is about 1/T", script)
    busy = _scripted("", "", Script(10**5, _flat(1, _OTHER_PAYOFF), "crowding", 60))
    for name, horizon in (("same", 10**5), ("other", 3000)):
        script = Script(horizon, _FIGURE, "steady", 80, 0.3)
        case = _scripted(f"leftovers-{name}-horizon", "state left from the case before", script)
        yield replace(case, prelude=replace(busy, name=case.name))


_SOLVED: tuple[tuple[str, Mood, int, Payoff], ...] = (
    ("ties-steady", "steady", 20_000, ONE_MINUS_ALPHA),
    ("ties-payoff", "steady", 2**15, _OTHER_PAYOFF),
    ("ties-tiny-payoff", "steady", 4000, Payoff(ratio(1, 2**230), ratio(1, 2**230))),
    ("ties-fickle", "fickle", 5000, ONE_MINUS_ALPHA),
    ("ties-fickle-payoff", "fickle", 10**5, _OTHER_PAYOFF),
    ("ties-power-of-two", "fickle", 2**29, ONE_MINUS_ALPHA),
    ("ties-past-a-power-of-two", "steady", 2**32 + 1, _OTHER_PAYOFF),
)


def _long(horizon: int) -> Iterator[ZoomCase]:
    """Under a gentle slope there are few cells, so that counts grow large in few plays."""
    gentle, gentler, gentlest = (Payoff(ONE, ratio(1, 2**bits)) for bits in (14, 17, 19))
    for name, instance, blocks, solving, exposes in (
        ("all-zero", _flat(0), 200, 0, "a mean of exactly 0, and the largest blocks"),
        ("gentle-slope", _flat(0.6, gentle), 700, 0.25, "counts and totals past 32 bits"),
        ("gentlest-slope", _flat(0.9, gentlest), 500, 0.25, "counts at which the level is 1/2"),
        ("tiny-mean", _flat(2.0**-20), 400, 0.25, "bounds near 0"),
        ("nearly-one", _flat(1 - 2.0**-12, gentler), 400, 0.25, "bounds near 1"),
        ("figure-1-long", _FIGURE, 1400, 0.1, "a long run"),
    ):
        yield _scripted(name, exposes, Script(horizon, instance, "steady", blocks, solving))
    script = Script(horizon, _flat(1), "crowding", 900)
    yield _scripted("deepest-cell", "a cell that is halved down to 1/T", script)
    script = Script(horizon, _flat(0.9), "collapsing", 1800, 0.05, calm=3000)
    yield _scripted("collapse-early", "bounds that come from windows of over 100 cells", script)
    late = _flat(0.7, Payoff(ONE, ONE / 2))
    script = Script(horizon, late, "collapsing", 3300, 0.7, calm=horizon // 10)
    yield _scripted("collapse-late", "a window of a few samples, beside very many", script)
    script = Script(horizon, _two_alike(ONE / 2, ONE / 8), "diving", 2400, 0.3, dives=600)
    yield _scripted("fine-neighbours", "over 512 cells, and windows that hold many", script)


@cache
def _fixed() -> list[ZoomCase]:
    peaks = _drawn("equal-peaks", "many cells whose indices are close", 10**6, equal_peaks(4, 0))
    top = DEFAULT_HORIZON
    scales = (_generated(f"scale-{k}", Random(k), top, 250) for k in range(24))
    return [*_short(), replace(peaks, last_epoch=800), *_long(top), *scales]


def suite(level: str, max_horizon: int = DEFAULT_HORIZON, seed: int = 0) -> list[Case]:
    """The seed changes only the `generated-*` cases."""
    dice, top = Random(f"zoom-plus {seed}"), min(max_horizon, DEFAULT_HORIZON)
    drawn = [_generated(f"generated-{k}", dice, top, 250) for k in range(8)]
    cases = [*_fixed(), *drawn]
    if max_horizon > DEFAULT_HORIZON:
        script = Script(max_horizon, _flat(0.6, Payoff(ONE, ratio(1, 2**22))), "steady", 700, 0.08)
        cases.append(_scripted("gentle-slope-longest", "the largest counts", script))
    return [case for case in cases if case.horizon <= max_horizon]
