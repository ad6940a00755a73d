"""The constants of RJI-OS, as data. `bwmj_ref.Constants` is their public form."""

from typing import NamedTuple

from bwmj_ref.model.numbers import Number, ratio


class Tuning(NamedTuple):
    """The factor of a batch, the margins of a wide and a narrow leaf in Δ, and sharing."""

    batch: Number
    wide: Number
    narrow: Number
    shared: bool


PAPER = Tuning(ratio(8), ratio(2), ratio(1, 2), False)
