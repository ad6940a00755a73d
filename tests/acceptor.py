"""Whether plays are a run of the pseudocode, by trying every way to read them.

It is in Fractions, forgives nothing, and shares no code with the package. A state holds the epoch,
the pending intervals, the leaves, and the call in progress. That is its interval, and the rounds
and the total so far at each end that it must play.
"""

from fractions import Fraction
from functools import cache

from naive import batch


@cache
def size(horizon, epoch):
    return batch(horizon, Fraction(1, 2**epoch))


def concluded(leaves, epoch, horizon, ell):
    """OPT(j) and the survivors."""
    delta, tick, survivors = Fraction(1, 2**epoch), Fraction(1, horizon), []
    best = max(max(ell(a) * low, ell(b) * high) for a, b, low, high in leaves)
    for a, b, low, high in sorted(leaves):
        at_a, at_b = (ell(x) * low + 2 * delta + 2 * tick - best for x in (a, b))
        if b - a <= tick:
            survivors += [(a, b)] if ell(b) * high + delta / 2 + tick >= best else []
        elif at_a >= 0:
            survivors.append((a, b if at_b >= 0 else a + (b - a) * at_a / (at_a - at_b)))
    return best, survivors


def _after(state, play, horizon, ell, in_order):
    (epoch, pending, leaves, call), (action, rounds, total) = state, play
    n = size(horizon, epoch)
    if call is None:
        for a, b in sorted(pending)[: 1 if in_order else None]:
            ends = [b] if (b - a) * horizon <= 1 else [a, b]
            if action in ends:
                call = a, b, tuple((end, 0, 0) for end in ends)
                begun = epoch, pending - {(a, b)}, leaves, call
                yield from _after(begun, play, horizon, ell, in_order)
        return
    a, b, ends = call
    due = [end for end, done, _ in ends if done < n][: 1 if in_order else None]
    ends = tuple((x, k + rounds, s + total) if x == action else (x, k, s) for x, k, s in ends)
    if action not in due or any(done > n for _, done, _ in ends):
        return
    if any(done < n for _, done, _ in ends):
        yield epoch, pending, leaves, (a, b, ends)
        return
    low, high = [0, *(Fraction(s) / n for _, _, s in ends)][-2:]
    if len(ends) == 2 and high - low >= Fraction(1, 2**epoch):
        pending |= {(a, (a + b) / 2), ((a + b) / 2, b)}
    else:
        leaves |= {(a, b, low, high)}
    if pending:
        yield epoch, pending, leaves, None
    else:
        yield epoch + 1, frozenset(concluded(leaves, epoch, horizon, ell)[1]), frozenset(), None


def accepts(plays, horizon, ell, in_order=False):
    """`plays` are (action, rounds, total). `in_order` allows only depth first, left to right."""
    states, remaining = {(1, frozenset({(Fraction(0), Fraction(1))}), frozenset(), None)}, horizon
    for action, rounds, total in plays:
        play, remaining = (action, min(rounds, remaining), total), remaining - rounds
        states = {new for old in states for new in _after(old, play, horizon, ell, in_order)}
    return bool(states)
