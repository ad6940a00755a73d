"""Mistakes that an implementer might make, each as one edit to the correct `doubles.py`."""

import sys
from functools import partial
from pathlib import Path
from struct import pack, unpack

from doubles import serve

SOURCE = (Path(__file__).parent / "doubles.py").read_text()

LOG = "math.log(4 * self.T / (1 / self.T))"
SIZE = f"math.ceil(8 / delta**2 * {LOG})"
NARROW = "b - a <= 1 / self.T"
SPLIT = "mb - ma >= delta"
KEEP = "self.ell(b) * mb + delta / 2 + 1 / self.T"
NEED = "best - 2 * delta - 2 / self.T"
BEST = "max(self.ell(a) * ma, self.ell(b) * mb)"
LIVE = "[kept for leaf in leaves for kept in self.shrink(*leaf, delta, best)]"

FAULTS = {
    # The batch size.
    "log2": ("math.log(", "math.log2("),
    "log10": ("math.log(", "math.log10("),
    "floor": ("math.ceil(", "math.floor("),
    "round": ("math.ceil(", "round("),
    "batch-plus-one": (SIZE, f"{SIZE} + 1"),
    "ceil-of-log": (SIZE, f"int(8 / delta**2) * math.ceil({LOG})"),
    "batch-times-four": (SIZE, f"{SIZE} if j == 1 else 4 * n"),
    "log-4T": (LOG, "math.log(4 * self.T)"),
    "log-2T2": (LOG, "math.log(2 * self.T**2)"),
    "log-of-4T-squared": (LOG, "2 * math.log(4 * self.T)"),
    "constant-2": ("8 / delta**2", "2 / delta**2"),
    "delta-not-squared": ("8 / delta**2", "8 / delta"),
    # The epochs.
    "epochs-from-zero": ("[(0.0, 1.0)], 1,", "[(0.0, 1.0)], 0,"),
    "harmonic-delta": ("0.5**j", "1 / (j + 1)"),
    "delta-stops-at-epoch-12": ("0.5**j", "0.5 ** min(j, 12)"),
    # Number widths.
    "int32-batch": (SIZE, f"min({SIZE}, 2**31 - 1)"),
    "uint32-total": ("return total / n", "return total % 2**32 / n"),
    "int64-horizon-squared": (LOG, "math.log(4 * self.T**2 % 2**64 or 1)"),
    "int32-horizon": ("= horizon, payoff", "= min(horizon, 2**31 - 1), payoff"),
    "float32-batch": (SIZE, f"math.ceil(f32(8 / delta**2 * {LOG}))"),
    "float32-estimate": ("return total / n", "return f32(total / n)"),
    "float32-midpoint": ("(a + b) / 2", "f32((a + b) / 2)"),
    "float32-optimum": (BEST, f"f32({BEST})"),
    "six-decimals": ("yield action, rounds", "yield round(action, 6), rounds"),
    "twelve-decimals": ("yield action, rounds", "yield round(action, 12), rounds"),
    "whole-totals": ("return total / n", "return int(total) / n"),
    "integer-division": ("return total / n", "return total // n"),
    "integer-resolution": (NARROW, "b - a <= 1 // self.T"),
    # Find-Jumps.
    "mean-over-n-minus-one": ("return total / n", "return total / (n - 1)"),
    "estimates-the-reward": ("return total / n", "return self.ell(action) * total / n"),
    "narrow-2-over-T": (NARROW, "b - a <= 2 / self.T"),
    "narrow-half-over-T": (NARROW, "b - a <= 0.5 / self.T"),
    "narrow-T-minus-one": (NARROW, "b - a <= 1 / max(self.T - 1, 1)"),
    "narrow-strictly": (NARROW, "b - a < 1 / self.T"),
    "narrow-epsilon": (NARROW, f"{NARROW} + 1e-9"),
    "narrow-plays-left": (
        "0.0, (yield from self.sample(b, n))",
        "0.0, (yield from self.sample(a, n))",
    ),
    "narrow-plays-both": ("(a, b, 0.0, ", "(a, b, (yield from self.sample(a, n)), "),
    "narrow-is-lost": (
        "leaves.append((a, b, 0.0, (yield from self.sample(b, n))))",
        "yield from self.sample(b, n)",
    ),
    "split-on-absolute-gap": (SPLIT, "abs(mb - ma) >= delta"),
    "split-reversed": (SPLIT, "ma - mb >= delta"),
    "split-at-half-delta": (SPLIT, "mb - ma >= delta / 2"),
    "split-at-three-halves": (SPLIT, "mb - ma >= 1.5 * delta"),
    "split-epsilon": (SPLIT, f"{SPLIT} - 1e-9"),
    "split-on-rewards": (SPLIT, "self.ell(b) * mb - self.ell(a) * ma >= delta"),
    "midpoint-without-offset": ("(a + b) / 2", "(b - a) / 2"),
    "lower-half-only": ("[(a, mid), (mid, b)]", "[(a, mid)]"),
    "upper-half-only": ("[(a, mid), (mid, b)]", "[(mid, b)]"),
    "upper-half-skips-a-tick": ("(mid, b)]", "(mid + 1 / self.T, b)]"),
    "estimates-swapped": ("leaves.append((a, b, ma, mb))", "leaves.append((a, b, mb, ma))"),
    # OPT(j), and stale state.
    "optimum-of-left-ends": (BEST, "self.ell(a) * ma"),
    "optimum-of-right-ends": (BEST, "self.ell(b) * mb"),
    "optimum-optimistic": (BEST, "self.ell(a) * mb"),
    "optimum-without-payoff": (BEST, "max(ma, mb)"),
    "optimum-never-reset": (
        "mb in leaves)",
        "mb in leaves); best = self.old = max(best, getattr(self, 'old', 0))",
    ),
    "optimum-of-wide-leaves": (BEST, f"({BEST} if (b - a) * self.T > 1 else 0)"),
    "optimum-of-split-intervals": (
        "mid = (a + b) / 2",
        "mid = (a + b) / 2; top = vars(self).setdefault('top', {}); "
        f"top[delta] = max(top.get(delta, 0), {BEST}); "
        "self.shrink = lambda *x: Learner.shrink(self, *x[:5], max(x[5], top.get(x[4], 0)))",
    ),
    "optimum-of-last-leaf": ("mb in leaves)", "mb in leaves[-1:])"),
    "leaves-never-cleared": (
        "pending, leaves = list(live), []",
        "pending, leaves = list(live), vars(self).setdefault('kept', [])",
    ),
    "total-never-reset": (
        "return total / n",
        "self.sum = getattr(self, 'sum', 0) + total; return self.sum / n",
    ),
    "samples-reused": ("if self.reuse else (0, 0)", "if True else (0, 0)"),
    # State left over from the case before.
    "optimum-left-over": (
        "mb in leaves)",
        "mb in leaves); best = Learner.old = max(best, getattr(Learner, 'old', 0) * (j == 1))",
    ),
    "leaves-left-over": (
        "pending, leaves = list(live), []",
        "pending, leaves = list(live), getattr(Learner, 'kept', []) * (delta == 0.5); "
        "Learner.kept = leaves",
    ),
    "batch-size-left-over": (SIZE, f"KEPT.setdefault(j, {SIZE})"),
    # Optimistic-Shrink.
    "keep-with-delta-squared": (KEEP, "self.ell(b) * mb + delta**2 + 1 / self.T"),
    "keep-without-1-over-T": (KEEP, "self.ell(b) * mb + delta / 2"),
    "keep-with-2-over-T": (KEEP, "self.ell(b) * mb + delta / 2 + 2 / self.T"),
    "keep-with-whole-delta": (KEEP, "self.ell(b) * mb + delta + 1 / self.T"),
    "keep-at-left-payoff": (KEEP, "self.ell(a) * mb + delta / 2 + 1 / self.T"),
    "narrow-always-kept": (f"{KEEP} >= best", "True"),
    "narrow-shrunk-as-wide": ("(b - a) * self.T <= 1", "False"),
    "narrow-strictly-in-shrink": ("(b - a) * self.T <= 1", "(b - a) * self.T < 1"),
    "need-without-2-over-T": (NEED, "best - 2 * delta"),
    "need-with-1-over-T": (NEED, "best - 2 * delta - 1 / self.T"),
    "need-with-3-over-T": (NEED, "best - 2 * delta - 3 / self.T"),
    "need-with-one-delta": (NEED, "best - delta - 2 / self.T"),
    "shrink-with-next-delta": ("self.shrink(*leaf, delta,", "self.shrink(*leaf, delta / 2,"),
    "shrink-with-right-estimate": ("need / ma", "need / (mb or 1)"),
    "zero-estimate-dropped": ("if need <= 0 else", "if False else"),
    "zero-estimate-kept": ("if need <= 0 else", "if True else"),
    "zero-estimate-marks-narrow": ("(b - a) * self.T <= 1", "ma == 0"),
    "zero-estimate-replaced": ("if ma == 0:", "if (ma := ma or mb) == 0:"),
    "narrow-zero-dropped": (f"{KEEP} >= best", f"mb > 0 and {KEEP} >= best"),
    "epsilon-in-division": ("need / ma", "need / (ma + 1e-9)"),
    "divides-by-zero": ("if ma == 0:", "if False:"),
    "never-cuts": ("min(b, end)", "b"),
    "cut-not-clamped": ("min(b, end)", "min(1.0, end)"),
    "cut-keeps-the-wrong-side": ("(a, min(b, end))", "(end if end < b else a, b)"),
    "slivers-dropped": ("if end >= a else", "if end > a + 1 / self.T else"),
    "cut-assumes-unit-slope": ("/ (self.l0 - self.l1)", ""),
    "payoff-ignored": ("= horizon, payoff", "= horizon, (1, 0)"),
    "never-shrinks": (LIVE, "[leaf[:2] for leaf in leaves]"),
    # Lost intervals, and limits of scale.
    "last-survivor-lost": (LIVE, f"{LIVE}; live = live[:-1] or live"),
    "survivors-merged": (LIVE, f"{LIVE}; live = [(live[0][0], live[-1][1])]"),
    "survivors-keyed-at-nine-digits": (
        LIVE,
        f"list({{round(x[0], 9): x for x in {LIVE}}}.values())",
    ),
    "room-for-64": (LIVE, f"{LIVE}[:64]"),
    "room-for-1024": (LIVE, f"{LIVE}[:1024]"),
    "depth-limit-32": (SPLIT, f"{SPLIT} and b - a > 2.0**-32"),
}

# Out of reach one round at a time. The first three show only past epoch 10. The last needs over
# 1,024 leaves, and so tens of millions of rounds.
DEEP_FAULTS = {"delta-stops-at-epoch-12", "int32-batch", "uint32-total", "room-for-1024"}

POP = 'a, b = pending.pop(-1 if self.order == "right" else place)'
SO_FAR = "max([0, *(self.ell(x) * m for x, _, m, _ in leaves[:3] + leaves[-3:])])"
ADD = "total += yield action, rounds"


def skipped_if(condition):
    return POP, f"{POP}\n            if {condition}: continue"


# These show only at some scale or size. The cases that catch them were chosen by coverage.
SCALE_FAULTS = {
    # Work skipped as useless.
    "narrow-skipped-at-payoff-0": skipped_if(f"a > 0 and {NARROW} and self.ell(b) == 0"),
    "hopeless-skipped": skipped_if(f"self.ell(a) + 2 * delta + 2 / self.T < {SO_FAR}"),
    "hopeless-not-split": (SPLIT, f"{SPLIT} and self.ell(a) * mb + 3 * delta >= {SO_FAR}"),
    "hopeless-at-any-mean": (SPLIT, f"{SPLIT} and self.ell(a) + 8 * delta >= {SO_FAR}"),
    "tiny-payoff-not-split": (SPLIT, f"{SPLIT} and self.ell(a) > 1e-9"),
    "tiny-interval-skipped": skipped_if("b - a < 1e-3 / self.T"),
    "no-shrink-at-tiny-reward": (LIVE, f"{LIVE} if best > 1e-2 else [x[:2] for x in leaves]"),
    "last-interval-played-out": (
        "self.search(live, delta, n)",
        "self.search(live, delta, n if len(live) > 1 or live[0][1] - live[0][0] > 1 / self.T "
        "else self.T)",
    ),
    # Epsilons.
    "estimate-under-1e-6-is-0": ("if ma == 0:", "if ma < 1e-6:"),
    "estimate-under-1e-9-is-0": ("if ma == 0:", "if ma < 1e-9:"),
    "estimate-under-1e-12-is-0": ("if ma == 0:", "if ma < 1e-12:"),
    "estimate-floored": ("need / ma", "need / max(ma, 1e-9)"),
    "estimate-capped": ("return total / n", "return min(total / n, 1 - 1e-12)"),
    "estimate-near-1-is-1": (
        "return total / n",
        "return 1.0 if total / n > 1 - 1e-9 else total / n",
    ),
    "slope-floored": ("/ (self.l0 - self.l1)", "/ max(self.l0 - self.l1, 1e-6)"),
    "gentle-slope-never-cuts": ("min(b, end)", "b if self.l0 - self.l1 < 1e-3 else min(b, end)"),
    "payoff-near-0-is-0": ("= horizon, payoff", "= horizon, [x * (x > 1e-9) for x in payoff]"),
    "need-near-0-is-0": ("if ma == 0:", "if need < 1e-9: return [(a, b)]\n        if ma == 0:"),
    "cut-snapped-to-right": ("min(b, end)", "b if end > b - 1e-12 else end"),
    "cut-snapped-to-left": ("min(b, end)", "a if end < a + 1e-12 else min(b, end)"),
    "split-epsilon-1e-13": (SPLIT, f"{SPLIT} - 1e-13"),
    "keep-epsilon-1e-13": (f"{KEEP} >= best", f"{KEEP} >= best - 1e-13"),
    "narrow-epsilon-1e-14": (NARROW, f"{NARROW} + 1e-14"),
    "optimum-rises-by-1e-9-or-not-at-all": (
        "live = [kept",
        "worths = [self.ell(x[k]) * x[k + 2] for x in leaves for k in (0, 1)]; "
        "best = next(x for x in worths if x > best - 1e-9); live = [kept",
    ),
    "ceiling-less-1e-10": (SIZE, f"math.ceil(8 / delta**2 * {LOG} - 1e-10)"),
    # Stale estimates, and work saved.
    "narrow-keeps-a-stale-left-estimate": ("(a, b, 0.0,", "(a, b, self.seen.get(a, [0])[0] / n,"),
    "narrow-survivors-merged-if-still-narrow": (
        LIVE,
        f"{LIVE}; k = next((k for k, (x, y) in enumerate(pairwise(live)) "
        "if x[1] == y[0] and (y[1] - x[0]) * self.T <= 1), None); "
        "live = live if k is None else [*live[:k], (live[k][0], live[k + 1][1]), *live[k + 2 :]]",
    ),
    # Number formats.
    "float32-resolution": (NARROW, "b - a <= f32(1 / self.T)"),
    "float32-payoff": ("= horizon, payoff", "= horizon, map(f32, payoff)"),
    "payoff-at-12-decimals": ("= horizon, payoff", "= horizon, [round(x, 12) for x in payoff]"),
    "total-at-9-decimals": (ADD, "total += round((yield action, rounds), 9)"),
    "estimate-at-13-decimals": ("return total / n", "return round(total / n, 13)"),
    "small-action-is-0": ("yield action, rounds", "yield action * (action > 1e-11), rounds"),
    # Capacities and overflows.
    "means-of-31-bit-chunks-unweighted": (
        ADD,
        "chunks = [min(2**31, rounds - k) for k in range(0, rounds, 2**31)]\n"
        "            for x in chunks: total += (yield action, x) * (rounds / x / len(chunks))",
    ),
    "room-for-2048-leaves": ("return sorted(leaves)", "return sorted(leaves)[:2048]"),
    "no-split-past-2048-leaves": (SPLIT, f"{SPLIT} and len(leaves) < 2048"),
    "room-for-2048-live": (LIVE, f"{LIVE}[:2048]"),
    "overflow-in-epoch-16": ("8 / delta**2", "8 * (4**j % 2**32)"),
}

# The default suite has no time for these.
EXPLORED_FAULTS = {
    "room-for-4096-live": (LIVE, f"{LIVE}[:4096]"),
    "no-split-past-8192-leaves": (SPLIT, f"{SPLIT} and len(leaves) < 8192"),
}

THRONG_FAULT = ("return sorted(leaves)", "return sorted(leaves)[: len(leaves) % 2**16]")

# Open only to a learner that cuts its batches, and so has to add them up.
ROUND_FAULTS = {
    "last-outcome-only": (ADD, "total = n * (yield action, rounds)"),
    "first-outcome-lost": (ADD, "done += 1; total += (yield action, rounds) * (done > 1)"),
    "whole-outcomes": (ADD, "total += round((yield action, rounds))"),
    "float32-sum": (ADD, "total = f32(total + (yield action, rounds))"),
    "total-left-over": (
        ADD,
        "total += KEPT.pop('sum', 0) * (not self.seen and not total); done += rounds; "
        "KEPT['sum'] = total; total += yield action, rounds; KEPT['sum'] *= done < n",
    ),
}

# Wrong as variants too, with the rule that level `lemmas` should name.
LEMMA_FAULTS = {
    "leaf-is-flat": (SPLIT, "mb - ma >= 3 * delta"),
    "no-needless-split": (SPLIT, "mb - ma >= delta or b - a == 1"),
    "depth-bound": (NARROW, "b - a <= 0.2 / self.T"),
    "optimum-survives": (f"{KEEP} >= best", "False"),
    "survivors-near-optimal": FAULTS["never-shrinks"],
    "leaves-tile": FAULTS["lower-half-only"],
    "optimum-is-maximum": FAULTS["optimum-of-left-ends"],
    "estimates-match-plays": FAULTS["mean-over-n-minus-one"],
    "batch-size": (SIZE, "3"),
    "epoch-number": ('"epoch": j,', '"epoch": j - 1 or 1,'),
    "survivors-within-leaves": ("min(b, end)", "min(1.0, end + 0.5)"),
    "plays-stay-live": (
        "self.outbox.append(note)",
        "self.outbox.append(note); live = [(0.0, 1.0)]",
    ),
    "epoch-ends": ("self.outbox.append(note)", "self.outbox += [note] * (j < 2)"),
    "protocol": ('"optimum_estimate": best', '"opt": best'),
}


def faulty(*edits):
    source = SOURCE
    for old, new in edits:
        assert source.count(old) == 1
        source = source.replace(old, new)
    scope = {"KEPT": {}, "f32": lambda x: unpack("f", pack("f", x))[0]}
    exec(source, scope)
    return scope["Learner"]


def failures(factory, cases, level="steps"):
    """Lazily, the exchanges of the cases that the learner fails."""
    from bwmj_ref.checks.drivers.in_process import InProcess  # A program needs neither.
    from bwmj_ref.checks.oracle.exchange import drive

    exchanges = (drive(InProcess(factory, level), case, level) for case in cases)
    return (exchange for exchange in exchanges if exchange.result.outcome == "fail")


if __name__ == "__main__":  # The named fault as a program that plays one round at a time.
    serve(partial(faulty((FAULTS | ROUND_FAULTS)[sys.argv[1]]), cut="rounds"))
