"""Steps that a port may have changed. Each ends the sentence "every play fits a learner that…".

They only word the hint. A verdict never rests on them.
"""

from collections.abc import Callable
from math import log, log2, sqrt

from bwmj_ref.checks.oracle.zoom_plus.tiling import UNIT, Rule, spanning
from bwmj_ref.learners.zoom_plus import rounded
from bwmj_ref.model.actions import ONE_MINUS_ALPHA


def _in_bits(bits: int, bias: float = 0) -> Callable[[int], int]:
    def count(rounds: int) -> int:
        step = 1 << max(0, rounds.bit_length() - bits)
        return (rounds + min(int(bias * step), step - 1)) // step * step

    return count


def _wrapped(rounds: int) -> int:
    return rounded(rounds % 2**32 or 1)


CHANGES = {
    "uses no windows": Rule(upper_ranges=spanning(0)),
    "lacks the window of 2 widths": Rule(upper_ranges=spanning(0, 16)),
    "lacks the window of 16 widths": Rule(upper_ranges=spanning(0, 2)),
    "takes U′ from the windows only, and not from b alone": Rule(upper_ranges=spanning(2, 16)),
    "has its windows to the left of b": Rule(
        upper_ranges=lambda b, w: [(b - span * w, b) for span in (0, 2, 16)]
    ),
    "leaves out a window's far end": Rule(
        upper_ranges=lambda b, w: [(b, b), (b, b + 2 * w - 1), (b, b + 16 * w - 1)]
    ),
    "leaves b out of its windows": Rule(
        upper_ranges=lambda b, w: [(b, b), (b + 1, b + 2 * w), (b + 1, b + 16 * w)]
    ),
    "measures its windows from a": Rule(upper_ranges=spanning(0, 1, 15)),
    "pools the windows for L′ too": Rule(lower_ranges=spanning(0, 2, 16)),
    "does not round the count": Rule(count=lambda rounds: rounds),
    "rounds the count up": Rule(count=_in_bits(4, 1)),
    "rounds the count to the nearest": Rule(count=_in_bits(4, 0.5)),
    "keeps three bits of the count": Rule(count=_in_bits(3)),
    "keeps five bits of the count": Rule(count=_in_bits(5)),
    "rounds the count in 32 bits": Rule(count=_wrapped),
    "rounds D down": Rule(scales=lambda horizon: horizon.bit_length() - 1),
    "does not round D": Rule(scales=log2),
    "has a D that is one too large at a power of two": Rule(scales=int.bit_length),
    "leaves D out of the level": Rule(scales=lambda _: 1),
    "takes the level's logarithm to base 2": Rule(
        level=lambda t, m, d: max(0.5, log2(t / (m * d)))
    ),
    "lets the level fall below 1/2": Rule(level=lambda t, m, d: max(1e-18, log(t / (m * d)))),
    "keeps the level at 1 or more": Rule(level=lambda t, m, d: max(1, log(t / (m * d)))),
    "uses Hoeffding's bounds in place of KL's": Rule(
        lower_bound=lambda p, budget: max(p - sqrt(budget / 2), 0),
        upper_bound=lambda p, budget: min(p + sqrt(budget / 2), 1),
    ),
    "lets L fall": Rule(keeps_lower=False),
    "lets U rise": Rule(keeps_upper=False),
    "replaces both bounds, even by looser ones": Rule(keeps_lower=False, keeps_upper=False),
    "takes ℓ(b) for ℓ(a) in the index": Rule(index_at_right=True),
    "takes ℓ(b) for ℓ(a) in the test for halving": Rule(test_at_right=True),
    "assumes that ℓ = 1 − α": Rule(payoff=lambda _: ONE_MINUS_ALPHA),
    **{f"has {k} for 4 in the test for halving": Rule(eagerness=k) for k in (1, 2, 8)},
    "halves a cell whose width is exactly 1/T": Rule(is_wide=lambda w, t: w * t >= UNIT),
    "halves cells of any width": Rule(is_wide=lambda width, _: width > 2),
    "starts the lower half from U = 1": Rule(lower_half=lambda _: (0.0, 1.0)),
    "lets the lower half inherit L": Rule(lower_half=lambda cell: (cell.lower, cell.upper)),
    "drops the upper half's samples": Rule(upper_half=lambda x: x._replace(rounds=0, total=0.0)),
    "starts the upper half from L = 0": Rule(upper_half=lambda cell: cell._replace(lower=0.0)),
    "rounds a block's length up": Rule(block=lambda rounds: max(1, -(-rounds // 4))),
    "plays ⌊m/8⌋ rounds, as `zoom` does": Rule(block=lambda rounds: max(1, rounds // 8)),
    "renews its bounds after every round": Rule(block=lambda _: 1),
}
