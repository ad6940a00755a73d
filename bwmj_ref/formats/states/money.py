"""The saved state of a `Pricer`, a `Bidder` or a `Principal`, as JSON."""

from typing import Any, Literal, NamedTuple

from pydantic import create_model

from bwmj_ref.formats.fields import Strict, Version
from bwmj_ref.formats.states.codec import field_type
from bwmj_ref.formats.states.document import CHECKSUM
from bwmj_ref.learners.zoom_plus import ZoomPlus
from bwmj_ref.model.numbers import Number


class Ladder(NamedTuple):
    """Evenly spaced offers."""

    low: Number
    high: Number
    tick: Number


class Counts(NamedTuple):
    """`exact` is the sum of a `Principal`'s rewards in units of the largest, if it is known."""

    rounds: int
    trades: int
    exact: Number | None


class AtOffer(NamedTuple):
    """All that was told at one offer, and the part of it that the learner has used."""

    offer: Number
    told: Counts
    used: Counts


class Mark(NamedTuple):
    """`total` counts trades, or sums a `Principal`'s rewards in units of the largest."""

    rounds: int
    total: Number


class Marked(NamedTuple):
    """The counts at one offer at some earlier times, oldest first."""

    offer: Number
    marks: tuple[Mark, ...]


class SetAside(NamedTuple):
    offer: Number
    told: Counts


class Watching(NamedTuple):
    """The horizon as it was given, and what `online/changes.py` and `online/engine.py` describe."""

    horizon: int
    looked: int
    silence: int
    marked: tuple[Marked, ...]
    changes: int
    set_aside: tuple[SetAside, ...]
    awaits_trade: bool


# The argument that says what a trade is worth.
AMOUNTS = {"Pricer": "cost", "Bidder": "value", "Principal": "max_reward"}


def _model(name: str) -> type[Strict]:
    tag: Any = Literal[name]
    hints = {
        AMOUNTS[name]: Number,
        "ladder": Ladder | None,
        "offers": tuple[Number, ...] | None,
        "state": ZoomPlus,
        "outcomes": tuple[AtOffer, ...],
    }
    fields: dict[str, Any] = {key: (field_type(hint), ...) for key, hint in hints.items()}
    return create_model(
        f"saved-{name}",
        __base__=Strict,
        format=(Version, ...),
        learner=(tag, ...),
        **fields,
        watching=(field_type(Watching), None),  # The first states of version 1 lack it.
        checksum=CHECKSUM,
    )


MONEY_STATES = {name: _model(name) for name in AMOUNTS}
