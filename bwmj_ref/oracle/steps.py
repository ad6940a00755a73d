"""The `steps` level: the plays are some run of the pseudocode, up to the rounding of doubles.

The judge keeps every reading of the plays so far, and a play is wrong when none explains it.
"""

from dataclasses import replace

from bwmj_ref.model.actions import Payoff
from bwmj_ref.model.numbers import Number, as_decimal, ratio
from bwmj_ref.oracle.diagnosis import diagnose, nearest, options
from bwmj_ref.oracle.judge import Evidence, Judge
from bwmj_ref.oracle.reading import Reading
from bwmj_ref.oracle.results import Finding, Found
from bwmj_ref.oracle.tolerance import DOUBLE_HORIZON, tolerance_for

MAX_READINGS = 64
ROUNDED = "rounded-action"


class StepsJudge(Judge):
    def __init__(self, horizon: int, payoff: Payoff, logged: Number) -> None:
        self.readings = [Reading(horizon, payoff, tolerance_for(horizon, logged))]
        self.pruned = False
        self.sampled: dict[int, set[Number]] = {}  # This epoch's actions, and the last one's.

    @property
    def epoch(self) -> int:
        return self.readings[0].epoch.number

    def play(self, action: Number, rounds: int, last: bool) -> None:
        found = [after for before in self.readings for after in before.successors(action, rounds)]
        if not found:
            raise Found(self._finding(action, rounds))
        self.readings = found if len(found) == 1 else self._distinct(found)
        if self.readings[0].done == 0:
            self.sampled.setdefault(self.epoch, set()).add(action)
            self.sampled.pop(self.epoch - 2, None)

    def feedback(self, total: Number, rounds: int) -> None:
        for reading in self.readings:
            reading.feedback(total, rounds)

    def evidence(self) -> Evidence:
        return Evidence(+self.readings[0].branches, self.readings[0].close_calls)

    def _distinct(self, readings: list[Reading]) -> list[Reading]:
        states: list[tuple[object, ...]] = []
        distinct = []
        for reading in readings:
            if (state := reading.state()) not in states:
                states.append(state)
                distinct.append(reading)
        if len(distinct) > MAX_READINGS:
            # The first reading is the leftmost-first search, and the last the rightmost-first.
            del distinct[MAX_READINGS // 2 : -MAX_READINGS // 2]
            self.pruned = True
        return distinct

    def _finding(self, action: Number, rounds: int) -> Finding:
        reading = min(self.readings, key=lambda r: abs(nearest(r, action).action - action))
        seen = set[Number]().union(*self.sampled.values())
        near = reading.tolerance.action * 4
        finding = diagnose(reading, action, rounds, lambda x: any(abs(x - y) <= near for y in seen))
        if self.pruned:
            hint = "the actions are too coarse to follow every possible order; log more digits"
            return replace(finding, hint=hint, conclusive=False)
        miss = abs(nearest(reading, action).action - action)
        texts = [as_decimal(x) for x in {*seen, action}]
        if None in texts:  # A learner that sends fractions neither rounds nor works in doubles.
            return finding
        if reading.horizon > DOUBLE_HORIZON and _doubles_could_differ(reading, action):
            hint = "doubles cannot resolve 1/T past T = 2^45; use exact numbers or a lower horizon"
            return replace(finding, hint=hint, conclusive=False)
        digits = max(2, len(str(as_decimal(action))) - 2, *(len(str(t).strip("0.")) for t in texts))
        if reading.tolerance.logged == 0 and digits < 15 and near < miss <= ratio(1, 10**digits):
            hint = f"the action looks rounded: it is right to {digits} decimals only"
            return replace(finding, rule=ROUNDED, hint=hint, digits=digits)
        return finding


def _doubles_could_differ(reading: Reading, action: Number) -> bool:
    ends = [end for task, _ in options(reading) for end in (*task.left, *task.right)]
    ends += [leaf.right.left for leaf in reading.leaves if leaf.left_estimate is None]
    miss = min(abs(end - action) for end in ends)
    is_fine = any(
        task.right.right - task.left.left < ratio(1, 2**44) for task, _ in options(reading)
    )
    return reading.sizes[0] > 2**44 or (
        miss < ratio(1, 2**40) and (is_fine or reading.epoch.number > 1)
    )
