"""Tables in docs/results.md, each between a pair of comments that names it."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

ROOT = Path(__file__).parent.parent
DOCS = ROOT / "docs"


def table(header: Sequence[object], rows: Iterable[Sequence[object]]) -> str:
    head, *lines = (f"| {' | '.join(map(str, line))} |" for line in (header, *rows))
    return "\n".join([head, "|---" * len(header) + "|", *lines])


def power(horizon: int) -> str:
    return "10" + str(len(str(horizon)) - 1).translate(str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹"))


def figure(value: float) -> str:
    """Three significant digits."""
    rounded = float(f"{value:.3g}")
    return (
        f"{rounded:,.0f}"
        if 100 <= rounded < 1e6
        else f"{value:#.3g}".replace("e+0", "e").replace("e+", "e")
    )


def publish(name: str, text: str) -> None:
    page = DOCS / "results.md"
    block = re.compile(rf"<!-- {name} -->\n.*?<!-- end -->", re.DOTALL)
    updated, found = block.subn(
        lambda _: f"<!-- {name} -->\n\n{text}\n\n<!-- end -->", page.read_text()
    )
    if found != 1:
        raise LookupError(f"{page.name} needs exactly one block named {name}")
    page.write_text(updated)
    print(f"\n{name}\n{text}", flush=True)
