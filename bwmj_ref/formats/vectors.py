"""Test vectors: one reference run in a JSON file, for projects that want no Python in their CI."""

from pydantic import Field

from bwmj_ref.formats.fields import Amount, Count, Horizon, Strict, Unit, Version
from bwmj_ref.formats.instances import PayoffSpec


class VectorPlay(Strict):
    action: Unit = Field(description="The expected action, as the nearest double.")
    exact_action: Unit = Field(description='The expected action, as a "p/q" string.')
    rounds: Count = Field(description="The batch size N, even where the horizon cuts it short.")
    total: Amount | None = Field(description="The feedback to give; null ends the vector.")


class Vector(Strict):
    """Start a learner, then for each play compare what it asks for and give it the total."""

    format: Version
    name: str
    exposes: str = Field(description="The mistakes that this vector is built to show.")
    tags: list[str] = Field(description="The branches of the algorithms that it goes through.")
    exact_only: bool = Field(description="A decision is within rounding: skip it in doubles.")
    tolerance: Unit = Field(description="How far an action in doubles may be from `action`.")
    horizon: Horizon
    payoff: PayoffSpec
    plays: list[VectorPlay]
