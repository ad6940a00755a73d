"""`python -m proofs_check` proves everything; `replay` re-runs a counterexample with no solver."""

import sys
from multiprocessing import get_context
from time import monotonic

import click

from bwmj_ref.model.parsing import parse_number
from proofs_check import manifest, obligations, probability  # noqa: F401  (registers them)
from proofs_check.obligation import REGISTRY


@click.group(invoke_without_command=True)
@click.option("--only", multiple=True, type=click.Choice(list(REGISTRY)), metavar="NAME")
@click.option("--fail-fast", is_flag=True, help="Stop at the first problem.")
@click.option("--verbose", is_flag=True, help="Print the counterexample to each twin.")
@click.pass_context
def main(context: click.Context, only: tuple[str, ...], fail_fast: bool, verbose: bool) -> None:
    if context.invoked_subcommand is not None:
        return
    from proofs_check.runner import examine_named

    began = monotonic()
    problems = [*manifest.gaps(REGISTRY), *probability.failures()]
    if problems:
        sys.exit("\n".join(f"✗ {problem}" for problem in problems))
    click.echo("✓ the batch size is exact, and the exact binomial tails are within 1/(2T²)")
    names = only or list(REGISTRY)
    failed = 0
    # A fresh process for each, so that the solver's search does not depend on what ran before.
    with get_context("fork").Pool(maxtasksperchild=1) as pool:
        for name, paths, seconds, problems, refutations in pool.imap_unordered(
            examine_named, names
        ):
            scope = REGISTRY[name].bound or "unbounded"
            click.echo(
                f"{'✗' if problems else '✓'} {name:<26}{paths:>6} paths {seconds:5.1f} s  {scope}"
            )
            for line in problems + refutations * verbose:
                click.echo(f"    {line}")
            failed += bool(problems)
            if failed and fail_fast:
                sys.exit(1)
    twins = sum(len(REGISTRY[name].twins) for name in names)
    if failed:
        sys.exit(f"{failed} of {len(names)} obligations failed")
    click.echo(
        f"{len(names)} obligations confirmed over all paths, {twins} twins refuted, "
        f"in {monotonic() - began:.0f} s"
    )


@main.command()
@click.argument("name", type=click.Choice(list(REGISTRY)), metavar="NAME")
@click.option("--twin")
@click.argument("values", nargs=-1, metavar="NAME=P/Q...")
def replay(name: str, twin: str | None, values: tuple[str, ...]) -> None:
    """Run an obligation on these rationals. Exits with 1 if a conclusion is false."""
    try:
        numbers = {key: parse_number(text) for key, _, text in (v.partition("=") for v in values)}
        failed, reached = REGISTRY[name].replay(numbers, twin)
    except KeyError as missing:
        raise click.UsageError(f"no value is given for {missing}") from None
    except ValueError as error:
        raise click.UsageError(str(error)) from None
    if failed is not None:
        sys.exit(f"✗ '{failed}' is false")
    click.echo(f"✓ held: {', '.join(sorted(reached))}" if reached else "a hypothesis is not met")


if __name__ == "__main__":
    main()
