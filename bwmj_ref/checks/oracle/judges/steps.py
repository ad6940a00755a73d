"""The `steps` level: the plays are some run of the pseudocode, up to the rounding of doubles.

A play is wrong when no reading of the plays explains it. Past T = 2⁴⁵ that rounding blurs whole
intervals and the readings multiply, so a second, finer tolerance follows exact learners there.

Many a wrong play could also begin a call at its other end, or turn to that end early. So the first
irregular play raises a doubt, which is the finding unless the learner goes on to finish that call.
"""

from collections.abc import Sequence
from dataclasses import replace

from bwmj_ref.checks.findings import Finding, Found
from bwmj_ref.checks.oracle.diagnosis.blame import diagnose, nearest
from bwmj_ref.checks.oracle.diagnosis.precision import blame_precision, is_no_double
from bwmj_ref.checks.oracle.judges.judge import Evidence, Judge
from bwmj_ref.checks.oracle.readings.beam import Beam
from bwmj_ref.checks.oracle.readings.reading import Reading
from bwmj_ref.checks.tolerance import tolerances
from bwmj_ref.model.actions import Payoff
from bwmj_ref.model.numbers import Number

_TOO_FINE = "doubles cannot resolve 1/T past T = 2^45; use exact numbers or a lower horizon"
_TOO_COARSE = "the actions are too coarse to follow every search order; log more digits"
_BLURRED = Finding("too-fine", "cannot be judged", hint=_TOO_FINE, conclusive=False)
_INTERLEAVES = 4  # Turns within one call. A learner with too small an N makes at most two.


class StepsJudge(Judge):
    def __init__(self, horizon: int, payoff: Payoff, logged: Number) -> None:
        self.tracks = [Beam(Reading(horizon, payoff, t)) for t in tolerances(horizon, logged)]
        self.past_doubles = len(self.tracks) > 1
        if self.past_doubles:  # Once they multiply there, they never come back together.
            self.tracks[0].limit = 8
        self.doubles_lost = self.is_exact = False
        self.is_regular = True
        self.sampled: dict[int, list[Number]] = {}  # This epoch's actions, and the last one's.

    def play(self, action: Number, rounds: int, last: bool) -> None:
        before = self.tracks
        if len(before) > 1:
            self.tracks = [track for track in before if track.play(action, rounds)] or before
            is_explained = self.tracks is not before
        else:
            is_explained = before[0].play(action, rounds)
        first, track = self.tracks[0], self.tracks[-1]
        if not is_explained:
            raise Found(self._weighed(self.doubt or self._finding(track.alive, action, rounds)))
        if self.is_regular and not (track.alive[0].is_regular or first.alive[0].is_regular):
            readings = [reading for beam in before for reading in beam.before]
            self.is_regular, self.doubt = False, self._finding(readings, action, rounds)
        if self.past_doubles:
            self._keep_up(action)
        reading = track.alive[0]
        self.epoch = epoch = reading.epoch.number
        if track.pieces == 0 and reading.batch.rounds == 0:
            if epoch not in self.sampled:
                self.sampled = {epoch - 1: self.sampled.get(epoch - 1, []), epoch: []}
            self.sampled[epoch].append(action)

    def feedback(self, total: Number, rounds: int, times: int = 1) -> None:
        if times > 1:
            total, rounds = total * times, rounds * times
        for track in self.tracks:
            track.feedback(total, rounds, times)
        self.epoch = track.alive[0].epoch.number
        if self.doubt is not None:
            alive = (reading for track in self.tracks for reading in track.alive)
            if any(reading.task is None or reading.turns >= _INTERLEAVES for reading in alive):
                self.doubt = None

    def room(self, action: Number) -> int:
        return min(track.room(action) for track in self.tracks)

    def evidence(self) -> Evidence:
        reading = self.tracks[-1].alive[0]
        return Evidence(+reading.branches, reading.close_calls)

    def _keep_up(self, action: Number) -> None:
        """Gives up the tolerance of doubles once its readings have multiplied."""
        if self.tracks[0].pruned:
            if len(self.tracks) == 1:
                self.doubt = None
                raise Found(_BLURRED)
            self.doubles_lost, self.tracks = True, self.tracks[1:]
        self.is_exact = self.is_exact or (self.doubles_lost and is_no_double(action))

    def _finding(self, readings: Sequence[Reading], action: Number, rounds: int) -> Finding:
        reading = min(
            readings, key=lambda r: (not r.is_regular, abs(nearest(r, action).action - action))
        )
        finding = diagnose(reading, action, rounds, self.sampled.get(reading.epoch.number, ()))
        seen = set[Number]().union(*self.sampled.values())
        return blame_precision(finding, reading, nearest(reading, action).action, action, seen)

    def _weighed(self, finding: Finding) -> Finding:
        if self.tracks[-1].pruned or (self.doubles_lost and not self.is_exact):
            hint = _TOO_FINE if self.past_doubles else _TOO_COARSE
            return replace(finding, hint=hint, conclusive=False, digits=None)
        return finding
