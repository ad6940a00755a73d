"""RJI-OS in plain floats, speaking protocol 1. Try: bwmj conform -- python3 examples/learner.py"""

import json
import math
import sys


class Stop(Exception):
    """The oracle has ended the case."""


def send(**message):
    print(json.dumps(message), flush=True)


def estimate(action, rounds):
    send(type="play", action=action, rounds=rounds)
    reply = json.loads(sys.stdin.readline() or sys.exit())
    if reply["type"] == "stop":
        raise Stop
    return reply["total"] / rounds


def find_jumps(left, right, delta, horizon):
    rounds = math.ceil(8 / delta**2 * math.log(4 * horizon**2))
    if right - left <= 1 / horizon:
        return [(left, right, 0.0, estimate(right, rounds))]
    low, high = estimate(left, rounds), estimate(right, rounds)
    if high - low < delta:
        return [(left, right, low, high)]
    middle = (left + right) / 2
    return find_jumps(left, middle, delta, horizon) + find_jumps(middle, right, delta, horizon)


def rji_os(horizon, at_zero, at_one):
    def payoff(action):
        return at_zero + (at_one - at_zero) * action

    live, epoch = [(0.0, 1.0)], 1
    while True:
        delta = 2.0**-epoch
        leaves = [leaf for ends in live for leaf in find_jumps(*ends, delta, horizon)]
        best = max(max(payoff(a) * low, payoff(b) * high) for a, b, low, high in leaves)
        needed = best - 2 * delta - 2 / horizon
        live = []
        for left, right, low, high in leaves:
            if right - left <= 1 / horizon:
                if payoff(right) * high + delta / 2 + 1 / horizon >= best:
                    live.append((left, right))
            elif payoff(right) * low >= needed:
                live.append((left, right))
            elif payoff(left) * low >= needed:
                cut = (at_zero - needed / low) / (at_zero - at_one)
                live.append((left, min(max(cut, left), right)))
        keys = ("left", "right", "left_estimate", "right_estimate")
        send(  # Only --level lemmas needs this note.
            type="epoch",
            epoch=epoch,
            leaves=[dict(zip(keys, leaf, strict=True)) for leaf in leaves],
            optimum_estimate=best,
            survivors=[{"left": left, "right": right} for left, right in live],
        )
        epoch += 1


def main():
    while line := sys.stdin.readline():
        start = json.loads(line)
        try:
            rji_os(start["horizon"], start["payoff"]["at_zero"], start["payoff"]["at_one"])
        except Stop:
            continue


if __name__ == "__main__":
    main()
