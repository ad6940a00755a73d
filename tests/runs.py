"""Seeded runs of the pseudocode in Fractions, in any order; one-play edits of them; and traces."""

import json
from fractions import Fraction
from itertools import accumulate, pairwise
from random import Random
from typing import NamedTuple

from acceptor import concluded, size

EDITS = ("dropped", "repeated", "swapped", "resized", "moved")


class Run(NamedTuple):
    """`notes` are the true ones, each under the number of plays before it."""

    horizon: int
    payoff: tuple
    means: dict
    plays: list
    notes: dict

    def ell(self, action):
        return self.payoff[0] + (self.payoff[1] - self.payoff[0]) * action

    def cut_to_horizon(self):
        ends = accumulate((rounds for _, rounds, _ in self.plays), initial=0)
        kept = [play for play, at in zip(self.plays, ends, strict=False) if at < self.horizon]
        return self._replace(plays=kept)

    def trace(self, write=str):
        """`write` gives an action's form: `str` is exact, and `float` rounds it."""
        payoff = dict(zip(("at_zero", "at_one"), map(float, self.payoff), strict=True))
        pieces = [{"start": start, "mean": mean} for start, mean in self.means.items()]
        instance = {"kind": "jumps", "payoff": payoff, "pieces": pieces}
        lines = [{"type": "start", "horizon": self.horizon, "payoff": payoff, "instance": instance}]
        for place, (action, rounds, total) in enumerate(self.plays):
            lines += [self.notes[place]] if place in self.notes else []
            lines.append({"type": "play", "action": write(action), "rounds": rounds})
            lines.append({"type": "feedback", "total": total})
        return "".join(json.dumps(line, default=str) + "\n" for line in lines)


def valid_run(seed, longest=150):
    """Its feedback may be clean, or far from it, and its batches whole or in pieces."""
    dice = Random(seed)
    horizon = int(10 ** dice.uniform(2, 9)) if seed % 8 else 2 ** dice.randint(10, 28)
    payoff = Fraction(dice.randint(6, 8), 8), Fraction(dice.randint(0, 4), 8)
    jumps = sorted({Fraction(dice.randint(1, 48), 48) for _ in range(dice.randint(0, 3))})
    levels = sorted(Fraction(dice.choice([0, *range(10, 98)]), 97) for _ in [0, *jumps])
    run = Run(horizon, payoff, dict(zip([0, *jumps], levels, strict=True)), [], {})
    order = dice.choice(["depth", "depth", "breadth", "right", "random"])
    habit = dice.choice(["left", "left", "right", "any", "turns"])
    most_cuts, noise = dice.choice([0, 0, 2]), dice.choice([0.02, 0.24, 0.7])

    def batch(action, epoch):
        n = size(horizon, epoch)
        mean = max(m for start, m in run.means.items() if start <= action)
        mean = min(mean and max(mean + dice.uniform(-noise, noise) / 2**epoch, 0.05), 1)
        cuts = sorted({0, n, *(dice.randrange(n) for _ in range(dice.randint(0, most_cuts)))})
        return [(action, b - a, round(mean * (b - a))) for a, b in pairwise(cuts)]

    def estimates(ends, epoch):
        batches = [batch(end, epoch) for end in ends]
        means = [Fraction(sum(x[2] for x in plays), size(horizon, epoch)) for plays in batches]
        if habit == "right" or (habit == "any" and dice.random() < 0.5):
            batches.reverse()
        while batches := [plays for plays in batches if plays]:
            run.plays.append((dice.choice(batches) if habit == "turns" else batches[0]).pop(0))
        return means

    pending = [(Fraction(0), Fraction(1))]
    epoch = 1
    while True:
        leaves = []
        while pending:
            if len(run.plays) >= longest or sum(x[1] for x in run.plays) >= horizon:
                return run.cut_to_horizon()
            places = {"right": -1, "random": dice.randrange(len(pending))}
            a, b = pending.pop(places.get(order, 0))
            if (b - a) * horizon <= 1:
                leaves.append((a, b, 0, *estimates([b], epoch)))
                continue
            low, high = estimates([a, b], epoch)
            if high - low >= Fraction(1, 2**epoch):
                halves = [(a, (a + b) / 2), ((a + b) / 2, b)]
                pending = halves + pending if order == "depth" else pending + halves
            else:
                leaves.append((a, b, low, high))
        best, pending = concluded(leaves, epoch, horizon, run.ell)
        keys = "left", "right", "left_estimate", "right_estimate"
        note = {"type": "epoch", "epoch": epoch, "optimum_estimate": best}
        note["leaves"] = [dict(zip(keys, leaf, strict=True)) for leaf in leaves]
        note["survivors"] = [{"left": a, "right": b} for a, b in pending]
        run.notes[len(run.plays)], epoch = note, epoch + 1


def edited_run(run, edit, seed):
    """With one play changed, and no notes. That may or may not leave it a valid run."""
    dice, plays = Random(seed), list(run.plays)
    place = dice.randrange(len(plays))
    action, rounds, total = plays[place]
    if edit == "dropped" and len(plays) > 1:
        del plays[place]
    elif edit == "repeated":
        plays.insert(dice.choice([place, dice.randint(place, len(plays))]), plays[place])
    elif edit == "swapped":
        other = dice.choice([max(place - 1, 0), dice.randrange(len(plays))])
        plays[place], plays[other] = plays[other], plays[place]
    elif edit == "resized":
        rounds = max(dice.choice([rounds - 1, rounds + 1, rounds // 2, rounds * 2, rounds * 4]), 1)
        plays[place] = action, rounds, min(total, rounds)
    elif edit == "moved":
        step = dice.choice([1, -1]) * Fraction(1, dice.choice([run.horizon, 10**4, 10**11]))
        action = dice.choice([min(max(action + step, 0), 1), dice.choice(plays)[0]])
        plays[place] = action, rounds, total
    return run._replace(plays=plays, notes={}).cut_to_horizon()
