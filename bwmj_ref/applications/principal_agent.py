"""Linear contracts: the principal offers a share α of the reward, and the agent best-responds.

Action i is worth α·Rᵢ − cᵢ to the agent, so its best responses are the upper envelope of those
lines. Ties go to the larger Rᵢ, which favours the principal. With several types, the pieces are
the common refinement of their envelopes, and a piece's outcome is their mixture.
"""

from collections.abc import Sequence
from typing import NamedTuple

from bwmj_ref.applications.problem import Problem, Units
from bwmj_ref.model.actions import ONE_MINUS_ALPHA
from bwmj_ref.model.instance import Instance, Piece, expectation
from bwmj_ref.model.numbers import ONE, ZERO, Number


class Action(NamedTuple):
    cost: Number
    outcomes: Sequence[Number]


class AgentType(NamedTuple):
    probability: Number
    actions: Sequence[Action]


class Region(NamedTuple):
    """The shares from `start` on at which `action`, worth `reward`, is the best response."""

    start: Number
    reward: Number
    action: Action


def overtakes_at(reward: Number, cost: Number, lower_reward: Number, lower_cost: Number) -> Number:
    """The share from which the agent prefers the action with the higher expected reward."""
    return (cost - lower_cost) / (reward - lower_reward)


def best_responses(rewards: Sequence[Number], actions: Sequence[Action]) -> list[Region]:
    lines = [(expectation(rewards, action.outcomes), action) for action in actions]
    regions: list[Region] = []
    for reward, action in sorted(lines, key=lambda line: (line[0], line[1].cost)):
        if regions and reward == regions[-1].reward:
            continue  # No cheaper than the action before it, and no more productive.
        start = ZERO
        while regions:
            last = regions[-1]
            crossing = overtakes_at(reward, action.cost, last.reward, last.action.cost)
            if crossing > last.start:
                start = crossing
                break
            regions.pop()
        regions.append(Region(start, reward, action))
    return [region for region in regions if region.start <= 1]


def contract(rewards: Sequence[Number], actions: Sequence[Action]) -> Problem:
    mixed = bayesian_contract(rewards, [AgentType(ONE, actions)])
    return Problem("contract", mixed.instance, mixed.units)


def bayesian_contract(rewards: Sequence[Number], types: Sequence[AgentType]) -> Problem:
    money = max(rewards) if max(rewards) > 0 else ONE
    values = tuple(reward / money for reward in rewards)
    switches: list[tuple[Number, list[Number]]] = []  # A share, and the mixture's change there.
    for weight, actions in types:
        before: Sequence[Number] = [ZERO] * len(rewards)
        for start, _, (_, after) in best_responses(rewards, actions) if weight > 0 else []:
            switches.append((start, [weight * (b - a) for a, b in zip(before, after, strict=True)]))
            before = after

    pieces: list[Piece] = []
    mixture = (ZERO,) * len(rewards)
    for start, change in sorted(switches, key=lambda switch: switch[0]):
        mixture = tuple(p + more for p, more in zip(mixture, change, strict=True))
        if pieces and start == pieces[-1].start:
            pieces.pop()
        pieces.append(Piece(start, expectation(values, mixture), values, mixture))
    instance = Instance(ONE_MINUS_ALPHA, tuple(pieces))
    return Problem("bayesian-contract", instance, Units("share", money=money))
