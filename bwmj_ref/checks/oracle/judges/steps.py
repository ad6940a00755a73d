"""The `steps` level: the plays are some run of the pseudocode, up to the rounding of doubles.

A play is wrong when no reading of the plays explains it. Past T = 2⁴⁵ that rounding blurs whole
intervals and the readings multiply, so a second, finer tolerance follows exact learners there.

Many a wrong play could also begin a call at its other end, or turn to that end early. So the first
irregular play raises a doubt, which is the finding unless the learner goes on to finish that call.
"""

from collections.abc import Sequence
from dataclasses import replace

from bwmj_ref.checks.findings import Finding, Found
from bwmj_ref.checks.oracle.branches import CLOSE_CALL
from bwmj_ref.checks.oracle.diagnosis.blame import diagnose, nearest
from bwmj_ref.checks.oracle.diagnosis.precision import blame_precision, is_no_double
from bwmj_ref.checks.oracle.judges.judge import Evidence, Judge
from bwmj_ref.checks.oracle.readings.beam import Beam
from bwmj_ref.checks.oracle.readings.reading import Reading, first_reading
from bwmj_ref.checks.tolerance import tolerances
from bwmj_ref.model.actions import Payoff
from bwmj_ref.model.numbers import Number

_TOO_FINE = "doubles cannot resolve 1/T past T = 2^45; use exact numbers or a lower horizon"
_TOO_COARSE = "the actions are too coarse to follow every search order; log more digits"
_BLURRED = Finding("too-fine", "cannot be judged", hint=_TOO_FINE, conclusive=False)
_INTERLEAVES = 4  # Turns within one call. A learner with too small an N makes at most two.


class StepsJudge(Judge):
    """Keeps a beam of readings for each tolerance, coarsest first, for as long as it explains."""

    def __init__(self, horizon: int, payoff: Payoff, logged: Number) -> None:
        self.beams = [Beam(first_reading(payoff, t)) for t in tolerances(horizon, logged)]
        self.past_doubles = len(self.beams) > 1
        if self.past_doubles:  # Once they multiply there, they never come back together.
            self.beams[0].limit = 8
        self.doubles_lost = self.is_exact = False  # See `_keep_up`.
        self.is_regular = True
        self.sampled: dict[int, list[Number]] = {}  # This epoch's actions, and the last one's.

    def play(self, action: Number, rounds: int, last: bool) -> None:
        before = self.beams
        if len(before) > 1:
            self.beams = [beam for beam in before if beam.play(action, rounds)] or before
            is_explained = self.beams is not before
        else:
            is_explained = before[0].play(action, rounds)
        first, beam = self.beams[0], self.beams[-1]
        if not is_explained:
            raise Found(self._weighed(self.doubt or self._finding(beam.alive, action, rounds)))
        if self.is_regular and not (beam.alive[0].is_regular or first.alive[0].is_regular):
            readings = [reading for beam in before for reading in beam.before]
            self.is_regular, self.doubt = False, self._finding(readings, action, rounds)
        if self.past_doubles:
            self._keep_up(action)
        reading = beam.alive[0]
        self.epoch = epoch = reading.agenda.epoch.number
        if beam.pieces == 0 and reading.batch.rounds == 0:
            if epoch not in self.sampled:
                for past in reading.agenda.past:
                    self.most_leaves = max(self.most_leaves, len(past.leaves))
                self.sampled = {epoch - 1: self.sampled.get(epoch - 1, []), epoch: []}
            self.sampled[epoch].append(action)

    def feedback(self, total: Number, rounds: int, times: int = 1) -> None:
        if times > 1:
            total, rounds = total * times, rounds * times
        for beam in self.beams:
            beam.feedback(total, rounds, times)
        self.epoch = beam.alive[0].agenda.epoch.number
        if self.doubt is not None:
            calls = (reading.call for beam in self.beams for reading in beam.alive)
            if any(call is None or call.turns >= _INTERLEAVES for call in calls):
                self.doubt = None

    def room(self, action: Number) -> int:
        return min(beam.room(action) for beam in self.beams)

    def uncertainty(self) -> Number:
        """The width of the range in which the action just played could have lain."""
        calls = (reading.call for reading in self.beams[0].alive)
        ends = (call.task.end(call.end) for call in calls if call is not None)
        return max(end.right - end.left for end in ends)

    def evidence(self) -> Evidence:
        seen = +self.beams[-1].alive[0].agenda.seen
        return Evidence(seen, seen.pop(CLOSE_CALL, 0))

    def _keep_up(self, action: Number) -> None:
        """Gives up the tolerance of doubles once its readings have multiplied.

        A later finding then counts only if an action shows that the learner is not in doubles.
        """
        if self.beams[0].pruned:
            if len(self.beams) == 1:
                self.doubt = None
                raise Found(_BLURRED)
            self.doubles_lost, self.beams = True, self.beams[1:]
        self.is_exact = self.is_exact or (self.doubles_lost and is_no_double(action))

    def _finding(self, readings: Sequence[Reading], action: Number, rounds: int) -> Finding:
        likely = [reading for reading in readings if reading.is_regular] or readings
        reading = min(likely, key=lambda reading: abs(nearest(reading, action).action - action))
        sampled = self.sampled.get(reading.agenda.epoch.number, ())
        finding = diagnose(reading, action, rounds, sampled)
        seen = set[Number]().union(*self.sampled.values())
        return blame_precision(finding, reading.agenda, nearest(reading, action), action, seen)

    def _weighed(self, finding: Finding) -> Finding:
        if self.beams[-1].pruned or (self.doubles_lost and not self.is_exact):
            hint = _TOO_FINE if self.past_doubles else _TOO_COARSE
            return replace(finding, hint=hint, conclusive=False, digits=None)
        return finding
