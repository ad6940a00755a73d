"""How the commands print JSON, notices and progress."""

import json

import click

from bwmj_ref.cli.progress import Progress


def print_json(value: object) -> None:
    click.echo(json.dumps(value, indent=2))


def notify(text: str) -> None:
    click.echo(text, err=True)


def progress(unit: str) -> Progress:
    """A bar that lasts until its work is done, its `with` block ends, or the command does."""
    return click.get_current_context().with_resource(Progress(unit))
