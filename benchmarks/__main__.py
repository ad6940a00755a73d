"""`python -m benchmarks [NAME...]` measures, and rewrites those blocks of docs/results.md."""

import click

from benchmarks import money, regret, search_picture, speed, stress, zoom_plus
from benchmarks.page import publish

SECTIONS = {
    section.__name__.replace("_", "-"): section
    for module in (speed, regret, zoom_plus, money, stress, search_picture)
    for section in module.SECTIONS
}


@click.command()
@click.argument("names", nargs=-1, type=click.Choice(list(SECTIONS)))
def main(names: tuple[str, ...]) -> None:
    for name in names or SECTIONS:
        text = SECTIONS[name]()
        if text is not None:
            publish(name, text)


if __name__ == "__main__":
    main()
