"""Correct ports of `zoom-plus`, each written in its own way, with no code from the package."""

import heapq
from bisect import bisect_left, bisect_right, insort
from collections import defaultdict
from fractions import Fraction
from functools import partial
from math import exp, expm1, log, log1p, sqrt
from random import Random


def kl(p, q):
    """As the page writes it, which loses digits when q is near p."""
    return (p * log(p / q) if p else 0) + ((1 - p) * log((1 - p) / (1 - q)) if p < 1 else 0)


def bisected(p, budget, end, steps=31):
    inside = p
    for _ in range(steps if p != end else 0):
        middle = (inside + end) / 2
        if 0 < middle < 1:
            inside, end = (middle, end) if kl(p, middle) <= budget else (inside, middle)
    return (inside + end) / 2


def newton(p, budget, end):
    """On y = ln((1 − p)/(1 − q)), in which kl is convex and has no pole."""
    if end == 0:
        return 1 - newton(1 - p, budget, 1)
    if p in (0, 1):
        return p or -expm1(-budget)
    rise = sqrt(budget / 2)
    y = -log1p(-rise / (1 - p)) if rise < 0.99 * (1 - p) else (budget - p * log(p)) / (1 - p)
    for _ in range(100):
        rise = -(1 - p) * expm1(-y)
        step = ((1 - p) * y - p * log1p(rise / p) - budget) * (p + rise) / rise
        y -= step
        if abs(step) * (1 - p) * exp(-y) < 1e-13:
            break
    return p - (1 - p) * expm1(-y)


class Plain:
    """A scan of the cells. The tests plant faults by replacing its methods."""

    root = staticmethod(bisected)

    def __init__(self, horizon, payoff):
        self.horizon, self.top, self.slope = horizon, payoff[0], payoff[0] - payoff[1]
        self.cells = {1.0: {"a": 0.0, "b": 1.0, "L": 0.0, "U": 1.0, "m": 0, "x": 0.0}}
        self.actions, self.indices = [1.0], {1.0: self.top}

    def payoff(self, action):
        return self.top - self.slope * action

    def index(self, cell):
        return self.payoff(cell["a"]) * cell["U"]

    def take(self):
        return self.cells[max(self.indices, key=self.indices.get)]

    def should_halve(self, cell):
        width, noise = cell["b"] - cell["a"], self.payoff(cell["a"]) * (cell["U"] - cell["L"])
        return width > 1 / self.horizon and 4 * self.slope * width * cell["L"] > noise

    def halve(self, cell):
        middle = (cell["a"] + cell["b"]) / 2
        lower = self.cells[middle] = cell | {"b": middle, "L": 0.0, "m": 0, "x": 0.0}
        cell["a"] = middle
        insort(self.actions, middle)
        self.indices[cell["b"]] = self.index(cell)
        return lower

    def block(self, rounds):
        return max(1, rounds // 4)

    def ask(self):
        cell = self.take()
        self.cell = self.halve(cell) if self.should_halve(cell) else cell
        return self.cell["b"], self.block(self.cell["m"])

    def count(self, rounds):
        return int(f"{rounds:b}"[:4].ljust(rounds.bit_length(), "0"), 2)

    def level(self, count):
        return max(0.5, log(self.horizon / (count * max(1, (self.horizon - 1).bit_length()))))

    def bound(self, start, stop, end):
        inside = self.actions[bisect_left(self.actions, start) : bisect_right(self.actions, stop)]
        rounds, total = (sum(self.cells[b][key] for b in inside) for key in "mx")
        count = self.count(rounds)
        return self.root(min(total / rounds, 1), self.level(count) / count, end)

    def windows(self, b, w):
        return [(b, b), (b, b + 2 * w), (b, b + 16 * w)]

    def lower(self, b, w):
        return self.bound(b, b, 0)

    def tell(self, total):
        cell = self.cell
        cell["m"], cell["x"] = cell["m"] + self.block(cell["m"]), cell["x"] + total
        b, w = cell["b"], cell["b"] - cell["a"]
        cell["L"] = max(cell["L"], self.lower(b, w))
        cell["U"] = min(cell["U"], *(self.bound(*window, 1) for window in self.windows(b, w)))
        self.indices[b] = self.index(cell)


class Sloppy(Plain):
    """Each bound is off by nearly all that the page allows, and actions have 15 digits."""

    def __init__(self, horizon, payoff):
        super().__init__(horizon, payoff)
        self.dice = Random(horizon)

    def root(self, p, budget, end):
        return newton(p, budget, end) + self.dice.choice((-0.99e-9, 0.99e-9))

    def ask(self):
        action, rounds = super().ask()
        return float(f"{action:.15g}"), rounds


def heaped(horizon, payoff, play):
    """A heap that chooses again after halving, sums by dyadic range, and Newton's method."""
    top, slope, depth = payoff[0], payoff[0] - payoff[1], (horizon - 1).bit_length()
    sums = defaultdict(lambda: [0, 0.0])  # By (j, k): the samples in (k·2⁻ʲ, (k + 1)·2⁻ʲ].

    def bound(rounds, total, end):
        count = rounds - rounds % 2 ** max(rounds.bit_length() - 4, 0)
        budget = max(0.5, log(horizon / count / max(depth, 1))) / count
        return newton(min(total / rounds, 1), budget, end)

    heap = [(-top, 0, 0, 0.0, 1.0, 0, 0.0)]
    while True:
        _, j, k, low, high, rounds, total = heapq.heappop(heap)
        height = top - slope * k / 2**j
        if 2**j < horizon and 4 * slope * low / 2**j > height * (high - low):
            other = top - slope * (2 * k + 1) / 2 ** (j + 1)
            heapq.heappush(heap, (-height * high, j + 1, 2 * k, 0.0, high, 0, 0.0))
            heapq.heappush(heap, (-other * high, j + 1, 2 * k + 1, low, high, rounds, total))
            continue
        block = rounds // 4 or 1
        gained = play((k + 1) / 2**j, block)
        rounds, total, last = rounds + block, total + gained, ((k + 1) << (depth - j)) - 1
        for scale in range(depth + 1):
            entry = sums[scale, last >> (depth - scale)]
            entry[:] = entry[0] + block, entry[1] + gained
        low = max(low, bound(rounds, total, 0))
        for span in (0, 2, 16):
            parts = [(rounds, total), *(sums[j, k + 1 + i] for i in range(span))]
            high = min(high, bound(*map(sum, zip(*parts, strict=True)), 1))
        heapq.heappush(heap, (-height * high, j, k, low, high, rounds, total))


def rational(horizon, payoff, play):
    """Whole numbers and fractions, random ties, and blocks that are cut in two at random."""
    top, slope = Fraction(payoff[0]), Fraction(payoff[0]) - Fraction(payoff[1])
    dice, scales, one = Random(horizon), len(f"{horizon - 1:b}"), 2**60
    ends, samples, bounds = [0, one], {one: (0, 0)}, {one: (0.0, 1.0)}
    ranking = [(-top, 0.0, one)]

    def bound(start, stop, end):
        inside = [samples[b] for b in ends[bisect_left(ends, start) : bisect_right(ends, stop)]]
        rounds, total = map(sum, zip(*inside, strict=True))
        count = rounds >> (cut := max(rounds.bit_length() - 4, 0)) << cut
        level = max(0.5, log(horizon) - log(count) - log(scales))
        return bisected(float(total / rounds), level / count, end, 45)

    def rank(a, b):
        insort(ranking, (-(top - slope * a / one) * Fraction(bounds[b][1]), dice.random(), b))

    while True:
        b = ranking.pop(0)[2]
        a, (low, high) = ends[bisect_left(ends, b) - 1], map(Fraction, bounds[b])
        if (b - a) * horizon > one and 4 * slope * (b - a) * low > (top * one - slope * a) * (
            high - low
        ):
            rank((a + b) // 2, b)
            insort(ends, b := (a + b) // 2)
            samples[b], bounds[b] = (0, 0), (0.0, float(high))
        block = max(samples[b][0] // 4, 1)
        first = dice.randint(1, block)
        gained = sum(Fraction(play(f"{b}/{one}", n)) for n in (first, block - first) if n)
        samples[b] = samples[b][0] + block, samples[b][1] + gained
        uppers = (bound(b, b + span * (b - a), 1) for span in (0, 2, 16))
        bounds[b] = max(bounds[b][0], bound(b, b, 0)), min(bounds[b][1], *uppers)
        rank(a, b)


class RoundByRound(Plain):
    def __init__(self, horizon, payoff):
        super().__init__(horizon, payoff)
        self.due = 0

    def ask(self):
        if not self.due:
            (self.action, self.due), self.sum = super().ask(), 0
        return self.action

    def tell(self, outcome):
        self.due, self.sum = self.due - 1, self.sum + outcome
        if not self.due:
            super().tell(self.sum)


def changed(**methods):
    return type("Changed", (Plain,), methods)


def coarse(steps):
    return changed(root=staticmethod(partial(bisected, steps=steps)))


CLASSES = {"plain": Plain, "sloppy": Sloppy}
LOOPS = {"heaped": heaped, "rational": rational}
