"""Which of a table's first records is its header.

Under each delimiter, or on each sheet, a record that holds all the wanted names is a candidate. The
header is the first candidate that has a number under it before the next one comes. For `price`:

    1  Sorted by,price       a candidate, but row 2 comes before any number: a title
    2  shop,price,reason     the header
    3  north,9.99,price      a candidate too, but it comes after the header: data
"""

from collections.abc import Iterable, Mapping, Sequence
from statistics import multimode
from typing import NamedTuple, TypeAlias

from bwmj_ref.formats.tables.cells import is_number
from bwmj_ref.formats.tables.names import holds, named, places_of, share_other_names, width_of
from bwmj_ref.model.errors import InputError

Record: TypeAlias = tuple[int, list[str]]  # The row where it starts, and its cells.

MAX_PREAMBLE = 100
HEAD = MAX_PREAMBLE + 20  # Records to look at: the last possible header needs some under it.


class Header(NamedTuple):
    """A header, and the delimiter or sheet under which it was found. A made-up one has row 0."""

    layout: str
    row: int
    cells: list[str]

    def place_of(self, name: str) -> int:
        places = places_of(self.cells, name)
        if not places:
            remedy = f"with --no-header, give a position from 1 to {len(self.cells)}"
            raise InputError(f"has no column {named(name)}; {remedy}")
        if len(places) > 1:
            raise InputError(f"has {len(places)} columns named {named(name)}; rename all but one")
        return places[0]


def by_position(layout: str, records: Sequence[Record]) -> Header:
    """For a table with no header: 1, 2, 3 and so on, as far as most records go."""
    width = max(multimode(len(cells) for _, cells in records if width_of(cells)), default=0)
    return Header(layout, 0, [str(place) for place in range(1, width + 1)])


def find_header(layouts: Mapping[str, Sequence[Record]], names: Sequence[str]) -> Header | None:
    """By the rule above, unless `_is_title` objects. Failing that, it is the fullest candidate."""
    candidates, doubtful = _candidates(layouts, names), []
    for header in candidates:
        below = [record for record in layouts[header.layout] if record[0] > header.row]
        numbers = rows_with_numbers(below, header.cells, names[0])
        later = [other for other in candidates if below and other.row >= below[0][0]]
        if numbers and all(other.row >= numbers[0] for other in later):
            if not any(_is_title(header, numbers, other, names) for other in later):
                return header
            doubtful.append(header)
    return max(doubtful or candidates, key=lambda x: sum(map(bool, x.cells)), default=None)


def _candidates(layouts: Mapping[str, Sequence[Record]], names: Sequence[str]) -> list[Header]:
    """From the top down. A row is taken in the layout that gives it the most cells."""
    by_row: dict[int, Header] = {}
    for layout, records in layouts.items():
        for row, cells in records[:MAX_PREAMBLE]:
            if holds(cells, names) and (row not in by_row or len(cells) > len(by_row[row].cells)):
                by_row[row] = Header(layout, row, cells)
    return [by_row[row] for row in sorted(by_row)]


def _is_title(header: Header, numbers: list[int], later: Header, names: Sequence[str]) -> bool:
    """Whether the first of the rows with `numbers` is only a year: "Price", "2024", "shop,price".

    That takes a `later` candidate before any second number, of another shape and with other names.
    """
    is_between = later.row > numbers[0] and all(later.row < row for row in numbers[1:])
    is_wider = width_of(later.cells) > width_of(header.cells)
    is_other_shape = is_wider or len(later.cells) == 1 < len(header.cells)
    return is_between and is_other_shape and not share_other_names(later.cells, header.cells, names)


def other_header(header: Header, head: Sequence[Record], names: Sequence[str]) -> int | None:
    """The first row of data, if it is a candidate too and has numbers of its own under it."""
    below = [record for record in head if record[0] > header.row]
    first = rows_with_numbers(below, header.cells, names[0])[:1]
    for index, (row, cells) in enumerate(below):
        if [row] == first and holds(cells, names):
            return row if rows_with_numbers(below[index + 1 :], cells, names[0]) else None
    return None


def rows_with_numbers(records: Iterable[Record], header: Sequence[str], name: str) -> list[int]:
    place = places_of(header, name)[0]
    return [row for row, cells in records if any(map(is_number, cells[place : place + 1]))]
