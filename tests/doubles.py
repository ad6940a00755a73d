"""RJI-OS in doubles, in every form that the oracle must accept. `faults.py` edits this source.

`order` picks the next call, and `ends` the order within it. `cut` cuts batches at random, or into
single rounds. With `reuse` it is a variant, which only level `lemmas` accepts.
"""

import json
import math
import random
import sys
from bisect import insort
from itertools import pairwise, repeat

FORMS = {
    "depth-first": {},
    "breadth-first": {"order": "breadth"},
    "right-first": {"order": "right"},
    "cut-batch": {"cut": "random"},
    "random-order": {"order": "random"},
    "right-end-first": {"ends": "right"},
    "ends-in-turn": {"ends": "turns", "cut": "random"},
    "best-first": {"order": "best"},
    "alternating-ends": {"ends": "alternate"},
    "best-first-alternating": {"order": "best", "ends": "alternate"},
    "anything-goes": {"order": "random", "ends": "any", "cut": "random"},
}


class Learner:
    def __init__(self, horizon, payoff, order="depth", cut=None, reuse=None, ends="left"):
        self.T, (self.l0, self.l1) = horizon, payoff
        self.order, self.cut, self.reuse, self.ends = order, cut, reuse, ends
        self.dice, self.seen, self.outbox = random.Random(horizon), {}, []
        self.latest, self.flipped = {}, False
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
        if self.cut != "random":
            return repeat(1, n) if self.cut == "rounds" else [n]
        cuts = sorted({0, n, *(self.dice.randrange(n) for _ in range(3))})
        return [b - a for a, b in pairwise(cuts)]

    def sample(self, action, n):
        total, done = self.seen.get(action, (0, 0)) if self.reuse else (0, 0)
        for rounds in self.pieces(n - done) if done < n else ():
            total += yield action, rounds
        self.seen[action] = total, n
        return total / n

    def both(self, a, b, n):
        ends = self.dice.choice(["left", "right", "turns"]) if self.ends == "any" else self.ends
        if ends == "alternate":
            self.flipped = not self.flipped
            ends = "left" if self.flipped else "right"
        if ends == "left":
            return (yield from self.sample(a, n)), (yield from self.sample(b, n))
        if ends == "right":
            return ((yield from self.sample(b, n)), (yield from self.sample(a, n)))[::-1]
        at_a = at_b = 0
        for piece in self.pieces(n):
            at_a += yield a, piece
            at_b += yield b, piece
        return at_a / n, at_b / n

    def rank(self, interval):
        """The interval that could earn most, going by the latest estimates, comes first."""
        return -self.ell(interval[0]) * self.latest.get(interval[1], 1)

    def joined(self, pending, halves):
        if self.order != "best":
            return halves + pending if self.order == "depth" else pending + halves
        for half in halves:
            insort(pending, half, key=self.rank)
        return pending

    def search(self, live, delta, n):
        pending, leaves = list(live), []
        if self.order == "best":
            pending.sort(key=self.rank)
        while pending:
            place = self.dice.randrange(len(pending)) if self.order == "random" else 0
            a, b = pending.pop(-1 if self.order == "right" else place)
            if b - a <= 1 / self.T:
                leaves.append((a, b, 0.0, (yield from self.sample(b, n))))
                continue
            ma, mb = yield from self.both(a, b, n)
            self.latest[b] = mb
            if mb - ma >= delta:
                mid = (a + b) / 2
                halves = [(a, mid), (mid, b)]
                pending = self.joined(pending, halves)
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


def as_loop(factory):
    """The learner as a function that owns its loop."""

    def learn(horizon, payoff, play):
        learner = factory(horizon, payoff)
        while True:
            for note in learner.notes():
                play.note(note)
            learner.tell(play(*learner.ask()))

    return learn


def serve(factory, lines=sys.stdin, once=False):
    """The learner as a program. With `once`, it exits after one case."""
    for line in lines:
        message = json.loads(line)
        if message["type"] == "start":
            learner = factory(message["horizon"], tuple(message["payoff"].values()))
        elif message["type"] == "feedback":
            learner.tell(message["total"])
        elif once:
            return
        else:
            continue
        notes = "".join(json.dumps({"type": "epoch", **note}) + "\n" for note in learner.notes())
        action, rounds = learner.ask()
        sys.stdout.write(f'{notes}{{"type": "play", "action": {action}, "rounds": {rounds}}}\n')
        sys.stdout.flush()
