"""Linear contracts: the principal offers a share α of the reward, and the agent best-responds.

Action i is worth α·Rᵢ − cᵢ to the agent, so its best responses are the upper envelope of those
lines. Ties go to the larger Rᵢ, which favours the principal. With several types, the pieces are
the common refinement of their envelopes, and a piece's outcome is their mixture.
"""

from collections.abc import Sequence
from typing import NamedTuple

from bwmj_ref.applications.problem import Problem, Units, scale_of
from bwmj_ref.model.instance import Piece, expectation, staircase
from bwmj_ref.model.numbers import ONE, ZERO, Number
from bwmj_ref.model.stack import Stack, items_of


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


class Switch(NamedTuple):
    """At the share `start`, one type changes its action, and so the chance of each outcome."""

    start: Number
    changes: Sequence[Number]


def overtakes_at(reward: Number, cost: Number, lower_reward: Number, lower_cost: Number) -> Number:
    """The share from which the agent prefers the action with the higher expected reward."""
    return (cost - lower_cost) / (reward - lower_reward)


def best_responses(rewards: Sequence[Number], actions: Sequence[Action]) -> list[Region]:
    """From the share 0 upwards. Of two actions that are alike to both sides, the first is taken."""
    lines = [Region(ZERO, expectation(rewards, action.outcomes), action) for action in actions]
    regions: Stack[Region] | None = None
    for line in sorted(lines, key=lambda line: line.reward):
        regions = _joined(regions, line.reward, line.action)
    return items_of(regions)[::-1]


def _joined(regions: Stack[Region] | None, reward: Number, action: Action) -> Stack[Region]:
    """The regions, last one on top, once there is an action as productive as any of theirs."""
    while regions is not None and _displaces(reward, action.cost, regions.top):
        regions = regions.rest
    if regions is None:
        return Stack(Region(ZERO, reward, action), None)
    last = regions.top
    if reward == last.reward:
        return regions
    start = overtakes_at(reward, action.cost, last.reward, last.action.cost)
    return Stack(Region(start, reward, action), regions)


def _displaces(reward: Number, cost: Number, last: Region) -> bool:
    """Whether the agent prefers the new action where `last` starts, and so from there on."""
    gain = last.start * (reward - last.reward) - (cost - last.action.cost)
    return gain > 0 or (gain == 0 and reward > last.reward)


def contract(rewards: Sequence[Number], actions: Sequence[Action]) -> Problem:
    mixed = bayesian_contract(rewards, [AgentType(ONE, actions)])
    return Problem("contract", mixed.instance, mixed.units)


def bayesian_contract(rewards: Sequence[Number], types: Sequence[AgentType]) -> Problem:
    money = scale_of(max(rewards))
    values = tuple([reward / money for reward in rewards])
    steps: list[Piece] = []
    mixture = tuple([ZERO for _ in rewards])
    for start, changes in sorted(_switches(rewards, types), key=lambda switch: switch.start):
        mixture = tuple([p + more for p, more in zip(mixture, changes, strict=True)])
        steps.append(Piece(start, expectation(values, mixture), values, mixture))
    return Problem("bayesian-contract", staircase(tuple(steps)), Units("share", money=money))


def _switches(rewards: Sequence[Number], types: Sequence[AgentType]) -> list[Switch]:
    switches: list[Switch] = []
    for weight, actions in types:
        if weight > 0:
            before: Sequence[Number] = [ZERO for _ in rewards]
            for start, _, (_, after) in best_responses(rewards, actions):
                changes = [weight * (b - a) for a, b in zip(before, after, strict=True)]
                switches.append(Switch(start, changes))
                before = after
    return switches
