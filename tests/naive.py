"""The pseudocode as printed: recursive, one round at a time, in Fractions. It shares no code."""

from fractions import Fraction

import gmpy2


class Horizon(Exception):
    pass


def batch(horizon, delta, factor=8):
    with gmpy2.context(precision=400):
        return int(gmpy2.ceil(gmpy2.mpq(factor / delta**2) * gmpy2.log(gmpy2.mpfr(4 * horizon**2))))


def naive_rji_os(horizon, ell, play, factor=8, wide=2, narrow=Fraction(1, 2), shared=False):
    """`play(action, rounds)` plays a batch, and raises Horizon when the rounds run out."""
    tick, known = Fraction(1, horizon), {}

    def estimate(action, rounds):
        if not shared:
            return play(action, rounds)
        if action not in known:
            known[action] = play(action, rounds)
        return known[action]

    def find_jumps(a, b, delta, rounds):
        if b - a <= tick:
            return [(a, b, 0, estimate(b, rounds))]
        at_a, at_b = estimate(a, rounds), estimate(b, rounds)
        if at_b - at_a >= delta:
            mid = (a + b) / 2
            return find_jumps(a, mid, delta, rounds) + find_jumps(mid, b, delta, rounds)
        return [(a, b, at_a, at_b)]

    def shrink(a, b, at_a, at_b, delta, best):
        if b - a <= tick:
            return [(a, b)] if ell(b) * at_b + narrow * delta + tick >= best else []
        room_a, room_b = (ell(x) * at_a + wide * delta + 2 * tick - best for x in (a, b))
        if room_a < 0:
            return []
        return [(a, b if room_b >= 0 else a + (b - a) * room_a / (room_a - room_b))]

    live, delta = [(Fraction(0), Fraction(1))], Fraction(1, 2)
    try:
        while True:
            rounds = batch(horizon, delta, factor)
            known.clear()
            leaves = [leaf for a, b in live for leaf in find_jumps(a, b, delta, rounds)]
            best = max(max(ell(a) * at_a, ell(b) * at_b) for a, b, at_a, at_b in leaves)
            live = [kept for leaf in leaves for kept in shrink(*leaf, delta, best)]
            delta /= 2
    except Horizon:
        return


def round_by_round(horizon, ell, outcome):
    """The action of every round, where `outcome(t, action)` is the feedback of round t."""
    actions = []

    def estimate(action, rounds):
        total = 0
        for _ in range(rounds):
            if len(actions) == horizon:
                raise Horizon
            total += outcome(len(actions), action)
            actions.append(action)
        return Fraction(total) / rounds

    naive_rji_os(horizon, ell, estimate)
    return actions
