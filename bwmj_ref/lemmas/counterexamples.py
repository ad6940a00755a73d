"""For constants that the theorem does not cover: clean estimates that break one of its lemmas.

Each is put to the algorithm's own steps, and is given only if those really do what it says.
"""

from dataclasses import dataclass
from fractions import Fraction
from itertools import count

from bwmj_ref.lemmas import family
from bwmj_ref.lemmas.statements import breaking_radius
from bwmj_ref.model.actions import EVERYTHING, ONE_MINUS_ALPHA, Interval
from bwmj_ref.model.numbers import ONE, ZERO, Number, as_fraction, ratio
from bwmj_ref.rji_os.batch_size import batch_size
from bwmj_ref.rji_os.epochs import Epoch, conclude
from bwmj_ref.rji_os.find_jumps import Call, Leaf, Split, resume
from bwmj_ref.rji_os.tuning import Tuning

_EPOCH, _DELTA, _MEAN = 3, ratio(1, 8), ratio(1, 2)


@dataclass(frozen=True)
class Counterexample:
    """Clean estimates with ℓ = 1 − α that break a `lemma`, as the `clause` that it needs is false.

    `pieces` are each (start, mean), and `intervals` are each (left, right, left_estimate,
    right_estimate). A narrow interval's left estimate is the 0 that Find-Jumps gives it.
    """

    lemma: str
    clause: str
    horizon: int
    delta: Fraction
    pieces: tuple[tuple[Fraction, ...], ...]
    intervals: tuple[tuple[Fraction, ...], ...]
    outcome: str


def counterexamples(tuning: Tuning) -> tuple[Counterexample, ...]:
    """The margins are judged only with batch > 1, as without that the leaves need not arise."""
    if not family.splits_only_jumps(tuning):
        return (_needless_split(tuning),)
    narrow = [] if family.keeps_narrow_optimum(tuning) else [_lost_optimum(tuning, narrow=True)]
    wide = [] if family.keeps_wide_optimum(tuning) else [_lost_optimum(tuning, narrow=False)]
    return (*narrow, *wide)


def _needless_split(tuning: Tuning) -> Counterexample:
    low, high, horizon = _MEAN - _DELTA / 2, _MEAN + _DELTA / 2, 2**20
    assert 2 * breaking_radius(tuning) >= 1
    assert isinstance(resume(Call(EVERYTHING, 1, low), high, _DELTA, ratio(1, horizon)), Split)
    return _written(
        ("no-needless-split", "batch > 1", horizon),
        [(ZERO, _MEAN)],
        [Leaf(EVERYTHING, low, high)],
        "The estimates differ by Δ, so the interval is split though its means are equal.",
    )


def _lost_optimum(tuning: Tuning, narrow: bool) -> Counterexample:
    """The best action's leaf is estimated low, and the end of the next leaf high.

    The terms in 1/T help that leaf, so the horizon is doubled until they no longer save it.
    """
    error = breaking_radius(tuning) * _DELTA
    low, high, rise = _MEAN - error, _MEAN + error, _DELTA
    if not narrow:  # A leaf hides a rise of nearly Δ more than its estimates' errors.
        rise += 2 * error - min(_DELTA + 2 * error - tuning.wide * _DELTA, _DELTA) / 4
    for horizon in (2**power for power in count(20)):
        tick = ratio(1, horizon)
        jump = 3 * tick / 2
        home = Leaf(Interval(ZERO, 2 * tick), _MEAN - rise + error, low)
        home = Leaf(Interval(tick, 2 * tick), ZERO, low) if narrow else home
        leaves = [home, Leaf(Interval(2 * tick, 4 * tick), low, high)]
        result = conclude(Epoch(_EPOCH, _DELTA, tick, ONE_MINUS_ALPHA), leaves, tuning)
        is_lost = not any(left <= jump <= right for left, right in result.survivors)
        if is_lost and 256 * batch_size(horizon, _EPOCH, tuning.batch) <= horizon:
            break
    clause = "batch·narrow² ≥ 1" if narrow else "wide > 1 and batch·(wide − 1)² ≥ 1"
    return _written(
        ("optimum-survives", clause, horizon),
        [(ZERO, _MEAN - (ONE / 2 if narrow else rise)), (jump, _MEAN)],
        leaves,
        "These are leaves, and Optimistic-Shrink drops the jump, which is the best action.",
    )


def _written(
    head: tuple[str, str, int],
    pieces: list[tuple[Number, Number]],
    leaves: list[Leaf],
    outcome: str,
) -> Counterexample:
    means = tuple(tuple(map(as_fraction, piece)) for piece in pieces)
    rows = tuple(tuple(map(as_fraction, (*leaf.interval, *leaf[1:]))) for leaf in leaves)
    return Counterexample(*head, as_fraction(_DELTA), means, rows, outcome)
