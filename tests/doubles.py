"""RJI-OS in doubles, in every form that the oracle must accept. `faults.py` edits this source."""

import math
import random
from itertools import pairwise


class Learner:
    def __init__(self, horizon, payoff, order="depth", cut=None, reuse=None):
        self.T, (self.l0, self.l1) = horizon, payoff
        self.order, self.cut, self.reuse = order, cut, reuse
        self.dice, self.seen, self.outbox = random.Random(horizon), {}, []
        self.plays = self.run()
        self.play = next(self.plays)

    def ask(self):
        return self.play

    def tell(self, total):
        self.play = self.plays.send(total)

    def notes(self):
        notes, self.outbox = self.outbox, []
        return notes

    def ell(self, a):
        return self.l0 + (self.l1 - self.l0) * a

    def pieces(self, n):
        cuts = sorted({0, n, *(self.dice.randrange(n) for _ in range(3 if self.cut else 0))})
        return [b - a for a, b in pairwise(cuts)]

    def sample(self, action, n):
        total, done = self.seen.get(action, (0, 0)) if self.reuse else (0, 0)
        for rounds in self.pieces(n - done) if done < n else ():
            total += yield action, rounds
        self.seen[action] = total, n
        return total / n

    def search(self, live, delta, n):
        pending, leaves = list(live), []
        while pending:
            place = {"right": -1, "random": self.dice.randrange(len(pending))}.get(self.order, 0)
            a, b = pending.pop(place)
            if b - a <= 1 / self.T:
                leaves.append((a, b, 0.0, (yield from self.sample(b, n))))
                continue
            ma = yield from self.sample(a, n)
            mb = yield from self.sample(b, n)
            if mb - ma >= delta:
                mid = (a + b) / 2
                halves = [(a, mid), (mid, b)]
                pending = halves + pending if self.order == "depth" else pending + halves
            else:
                leaves.append((a, b, ma, mb))
        return sorted(leaves)

    def shrink(self, a, b, ma, mb, delta, best):
        if (b - a) * self.T <= 1:
            return [(a, b)] if self.ell(b) * mb + delta / 2 + 1 / self.T >= best else []
        need = best - 2 * delta - 2 / self.T
        if ma == 0:
            return [(a, b)] if need <= 0 else []
        end = (self.l0 - need / ma) / (self.l0 - self.l1)
        return [(a, min(b, end))] if end >= a else []

    def run(self):
        live, j, best = [(0.0, 1.0)], 1, 0.0
        while True:
            delta = 0.5**j
            n = math.ceil(8 / delta**2 * math.log(4 * self.T / (1 / self.T)))
            self.seen = self.seen if self.reuse == "always" else {}
            leaves = yield from self.search(live, delta, n)
            best = max(max(self.ell(a) * ma, self.ell(b) * mb) for a, b, ma, mb in leaves)
            live = [kept for leaf in leaves for kept in self.shrink(*leaf, delta, best)]
            keys = "left", "right", "left_estimate", "right_estimate"
            note = {"epoch": j, "optimum_estimate": best}
            note["leaves"] = [dict(zip(keys, leaf, strict=True)) for leaf in leaves]
            note["survivors"] = [{"left": a, "right": b} for a, b in live]
            self.outbox.append(note)
            j += 1
