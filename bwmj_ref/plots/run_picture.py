"""One run: the reward function, where the rounds went, and the live intervals epoch by epoch."""

from collections import Counter
from os import PathLike
from textwrap import fill
from typing import TYPE_CHECKING, Self

from bwmj_ref.applications.problem import Problem, show_action
from bwmj_ref.model.actions import EVERYTHING, Interval, joined
from bwmj_ref.model.numbers import ONE, Number, ratio
from bwmj_ref.plots import canvas
from bwmj_ref.simulation.history import Record
from bwmj_ref.simulation.loop import Turn
from bwmj_ref.simulation.report import Report

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_BINS = 200


class RunPicture:
    """An observer of a run."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.rounds: Counter[int] = Counter()
        self.live = [[EVERYTHING]]

    @classmethod
    def of(cls, record: Record) -> Self:
        picture = cls(record.problem)
        for play in record.plays():
            picture._count(ratio(play.action), play.rounds)
        for epoch in record.epochs():
            if epoch.optimum_estimate is not None:
                picture.live.append(joined([Interval(*map(ratio, x)) for x in epoch.survivors]))
        return picture

    def __call__(self, turn: Turn) -> None:
        self._count(turn.action, turn.rounds)
        self.live += [joined(result.survivors) for result in turn.epoch_results]

    def draw(self, report: Report, path: str | PathLike[str] | None) -> "Figure":
        painters = [self._reward, self._rounds, *([self._live] if report.epoch_rows else [])]
        figure = canvas.new_figure(2.3 * len(painters) + 0.4)
        panels = figure.subplots(len(painters), sharex=True)
        for paint, axes in zip(painters, panels, strict=True):
            paint(axes)
            axes.axvline(float(report.best_action), color="C3", linestyle=":", linewidth=1)
        units = self.problem.units
        best = show_action(units, report.best_action)
        panels[-1].set_xlabel(f"{units.action_name} (dotted: the best, {best})")
        title = f"{report.learner}, T = {report.horizon:,}: regret {float(report.regret):,.0f}"
        figure.suptitle(fill(title, 80), parse_math=False)
        return canvas.finish(figure, path)

    def _count(self, action: Number, rounds: int) -> None:
        self.rounds[min(int(float(action * _BINS)), _BINS - 1)] += rounds

    def _x(self, action: Number) -> float:
        return float(self.problem.units.to_user(action))

    def _reward(self, axes: "Axes") -> None:
        instance, money = self.problem.instance, self.problem.units.money
        xs: list[float] = []
        ys: list[float] = []
        for piece, end in zip(instance.pieces, [*instance.starts[1:], ONE], strict=True):
            for action in (piece.start, end):
                xs.append(self._x(action))
                ys.append(float(instance.payoff(action) * piece.mean * money))
        axes.plot(xs, ys, color="black", linewidth=1.2)
        axes.set(ylabel="expected reward", ylim=(0, None))

    def _rounds(self, axes: "Axes") -> None:
        centres = [self._x(ONE * (2 * place + 1) / (2 * _BINS)) for place in self.rounds]
        width = abs(float(self.problem.units.stride)) / _BINS
        axes.bar(centres, [float(rounds) for rounds in self.rounds.values()], width, log=True)
        axes.set_ylabel("rounds played")

    def _live(self, axes: "Axes") -> None:
        for epoch, intervals in enumerate(self.live, 1):
            for interval in intervals:
                ends = [self._x(end) for end in interval]
                axes.plot(ends, [epoch, epoch], "|-", color="C0", linewidth=3, markersize=4)
        epochs = len(self.live)
        axes.set(ylabel="live in epoch", ylim=(epochs + 0.7, 0.3))
        axes.set_yticks(range(1, epochs + 1, 1 + epochs // 9))
