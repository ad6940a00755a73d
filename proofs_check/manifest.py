"""What must be proved. The list stands apart, so that a deleted obligation is missed.

Each lemma must have an unbounded obligation, which is a step of its proof. For RJI-OS and the lower
bound these are the steps that run shipped code: the sums that join them are left to `make theorem`.
So are all the lemmas of `zoom-plus`.
"""

from collections.abc import Iterator, Mapping
from graphlib import CycleError, TopologicalSorter

from bwmj_ref.lemmas import lower_bound, statements, zoom_claims
from proofs_check.obligation import Obligation

REQUIRED = """
    find-jumps-exact shrink-exact step-is-recursion maximum-step best-leaf-survives leaves-tile
    learner-starts learner-steps
    leaf-is-flat no-needless-split depth-base depth-step
    estimate-not-too-high optimum-survives-base optimum-survives-step optimum-estimate
    survivors-near-optimal splits-in-a-call plays-are-playable play-gap
    whole-epoch-4 whole-epoch-8
    one-trade best-response-switch
    hard-regions hard-gaps hard-divergence
    zoom-stays-clean zoom-optimism zoom-step zoom-lower-half-is-played zoom-play-gap
    zoom-split-near-jump zoom-splits-per-piece zoom-bounds-narrow
    zoom-action-cost zoom-sum-of-roots zoom-regret-bound
"""


def gaps(registry: Mapping[str, Obligation]) -> Iterator[str]:
    required = set(REQUIRED.split())
    yield from (f"{name} is missing" for name in sorted(required - registry.keys()))
    yield from (f"{name} is not in the manifest" for name in sorted(registry.keys() - required))
    covered = {each.lemma for each in registry.values() if each.bound is None}
    for lemma in (*statements.LEMMAS, lower_bound.LEMMA, *zoom_claims.LEMMAS):
        if lemma.role != "hypothesis" and lemma.name not in covered:
            yield f"{lemma.name} has no unbounded obligation"
    for name, each in registry.items():
        if not each.twins:
            yield f"{name} has no false twin"
        for need in each.rests_on:
            if need not in registry:
                yield f"{name} rests on {need}, which is missing"
            elif each.bound is None and registry[need].bound is not None:
                yield f"{name} is unbounded, but rests on the bounded {need}"
    try:
        TopologicalSorter({name: each.rests_on for name, each in registry.items()}).prepare()
    except CycleError as cycle:
        yield f"a cycle: {' → '.join(cycle.args[1])}"
