"""Hypothesis strategies for instances, horizons and clean feedback, in the extra `testing`."""

from importlib.util import find_spec

from bwmj_ref.model.errors import missing_extra

if not find_spec("hypothesis"):
    raise ImportError(str(missing_extra("testing", __name__)))

from bwmj_ref.checks.strategies import (
    bayesian_contract_instances,
    clean_estimates,
    contract_instances,
    first_price_instances,
    horizons,
    instances,
    jumps_instances,
    posted_price_instances,
)

__all__ = [
    "bayesian_contract_instances",
    "clean_estimates",
    "contract_instances",
    "first_price_instances",
    "horizons",
    "instances",
    "jumps_instances",
    "posted_price_instances",
]
