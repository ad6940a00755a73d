"""`python -m proofs_check` proves everything; `replay` re-runs a counterexample with no solver."""

import sys
from operator import attrgetter
from time import monotonic

import click

from bwmj_ref.model.console import escape_what_cannot_be_printed
from bwmj_ref.model.errors import InputError
from bwmj_ref.model.parsing import parse_number
from bwmj_ref.simulation.workers import WorkerLost, in_workers
from proofs_check import manifest, obligations, probability  # noqa: F401  (registers them)
from proofs_check.obligation import REGISTRY, replay


@click.group(invoke_without_command=True)
@click.option("--only", multiple=True, type=click.Choice(list(REGISTRY)), metavar="NAME")
@click.option("--fail-fast", is_flag=True, help="Stop at the first problem.")
@click.option("--verbose", is_flag=True, help="Print the counterexample to each twin.")
@click.option("--soak", is_flag=True, envvar="BWMJ_SOAK", help="Add the slow obligations.")
@click.pass_context
def main(
    context: click.Context, only: tuple[str, ...], fail_fast: bool, verbose: bool, soak: bool
) -> None:
    escape_what_cannot_be_printed()
    if context.invoked_subcommand is not None:
        return
    try:
        from proofs_check.runner import examine
    except InputError as error:
        raise click.UsageError(str(error)) from None

    began = monotonic()
    problems = [*manifest.gaps(REGISTRY), *probability.failures()]
    if problems:
        sys.exit("\n".join(f"✗ {problem}" for problem in problems))
    click.echo("✓ the batch size is exact, and the exact binomial tails are within 1/(2T²)")
    left_out = [name for name, each in REGISTRY.items() if each.slow and not (soak or only)]
    chosen = [REGISTRY[name] for name in only or REGISTRY if name not in left_out]
    failed = 0
    try:
        # A fresh process for each, so that the solver's search does not depend on what ran before.
        with in_workers(examine, chosen, fresh=True, describe=attrgetter("name")) as outcomes:
            for name, paths, seconds, problems, refutations in outcomes:
                mark, scope = "✗" if problems else "✓", REGISTRY[name].bound or "unbounded"
                click.echo(f"{mark} {name:<26}{paths:>6} paths {seconds:5.1f} s  {scope}")
                for line in problems + refutations * verbose:
                    click.echo(f"    {line}")
                failed += bool(problems)
                if failed and fail_fast:
                    sys.exit(1)
    except WorkerLost as error:
        sys.exit(f"✗ {error}")
    if failed:
        sys.exit(f"{failed} of {len(chosen)} obligations failed")
    twins = sum(len(each.twins) for each in chosen)
    click.echo(
        f"{len(chosen)} obligations confirmed over all paths, {twins} twins refuted, "
        f"in {monotonic() - began:.0f} s"
    )
    if left_out:
        click.echo(f"Left to make soak: {', '.join(left_out)}")


@main.command("replay")
@click.argument("name", type=click.Choice(list(REGISTRY)), metavar="NAME")
@click.option("--twin")
@click.argument("values", nargs=-1, metavar="NAME=P/Q...")
def replay_command(name: str, twin: str | None, values: tuple[str, ...]) -> None:
    """Run an obligation on these rationals. Exits with 1 if a conclusion is false."""
    try:
        numbers = {key: parse_number(text) for key, _, text in (v.partition("=") for v in values)}
        failed, reached = replay(REGISTRY[name].body, numbers, twin)
    except KeyError as missing:
        raise click.UsageError(f"no value is given for {missing}") from None
    except ValueError as error:
        raise click.UsageError(str(error)) from None
    if failed is not None:
        sys.exit(f"✗ '{failed}' is false")
    click.echo(f"✓ held: {', '.join(sorted(reached))}" if reached else "a hypothesis is not met")


if __name__ == "__main__":
    main()
