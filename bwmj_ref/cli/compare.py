"""`bwmj compare`."""

from dataclasses import asdict
from pathlib import Path

import click

from bwmj_ref.cli import flags, learner_options, printing
from bwmj_ref.formats.sources import load
from bwmj_ref.learners.catalogue import LEARNERS
from bwmj_ref.model.errors import InputError
from bwmj_ref.model.parsing import parse_horizon
from bwmj_ref.simulation.comparison import Comparison, compare
from bwmj_ref.simulation.entrants import MAX_PLAYS, built_in_entrant


@click.command("compare")
@click.argument("instance")
@click.option(
    "--horizons", default="1e4,1e5,1e6,1e7,1e8", metavar="T,T,...", help="The horizons to run."
)
@click.option(
    "--learners", default=",".join(LEARNERS), metavar="NAME,...", help="The built-in learners."
)
@learner_options.own_learners(MAX_PLAYS)
@flags.count("--seeds", 1, 10**5, default=10, help="Runs of each.")
@flags.SEED
@flags.WORKERS
@flags.PLOT
@flags.JSON
def compare_command(
    instance: str,
    horizons: str,
    learners: str,
    own: learner_options.OwnLearners,
    seeds: int,
    seed: int,
    workers: int | None,
    plot: Path | None,
    as_json: bool,
) -> None:
    """Compare the learners' regret on INSTANCE, by horizon.

    --program and --factory add learners of your own, and may be repeated.
    """
    problems = {t: load(instance, t) for t in sorted(set(map(parse_horizon, horizons.split(","))))}
    names = list(dict.fromkeys(name.strip() for name in learners.split(",") if name.strip()))
    entrants = [*map(built_in_entrant, names), *own.entrants()]
    if not entrants:
        raise InputError("--learners: is empty, and no --program or --factory is given")
    flags.check_outputs([plot], [instance, *own.files])
    if plot is not None:
        from bwmj_ref.plots.canvas import picture_format
        from bwmj_ref.plots.regret_curves import draw_comparison

        picture_format(plot)
    progress = printing.progress("runs")
    result = compare(problems, entrants, range(seed, seed + seeds), workers, progress)
    if plot is not None:
        draw_comparison(result, Path(instance).name, plot)
    if as_json:
        printing.print_json({"format": 1, **asdict(result)})
    else:
        click.echo(_summary(result))


def _summary(result: Comparison) -> str:
    rows = [["T", *(f"{horizon:g}" for horizon in result.horizons), "exponent"]]
    for name, estimates in result.regret.items():
        margins = ("" if x.margin is None else f" ± {x.margin:.2g}" for x in estimates)
        cells = [f"{x.mean:.3g}{margin}" for x, margin in zip(estimates, margins, strict=True)]
        exponent = result.exponent[name]
        rows.append([name, *cells, "-" if exponent is None else f"{exponent:.2f}"])
    bounds = zip(result.bound, result.worst, strict=True)
    cells = [f"{bound:.3g}{' (trivial)' if bound > worst else ''}" for bound, worst in bounds]
    rows.append(["rji-os bound", *cells, ""])
    legend = f"Mean regret over {result.seeds} seeds ± its 95% interval."
    return f"{printing.table(rows)}\n\n{legend} A trivial bound is above T·OPT."
