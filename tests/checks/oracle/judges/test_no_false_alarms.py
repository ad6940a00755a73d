"""No false alarms. `make soak` runs 10,000 generated cases for each form; CI runs the first 40."""

import os
from dataclasses import replace
from functools import partial
from random import Random

import pytest
from doubles import FORMS, Learner, as_loop
from faults import FAULTS, faulty
from support import steps

from bwmj_ref.checks.drivers.in_process import InProcess
from bwmj_ref.checks.drivers.own_loop import OwnLoop
from bwmj_ref.checks.oracle.cases import boundaries
from bwmj_ref.checks.oracle.cases.case import Case
from bwmj_ref.checks.oracle.cases.explored import explored
from bwmj_ref.checks.oracle.cases.suite import STYLES, flat, generated, suite
from bwmj_ref.checks.oracle.exchange import drive
from bwmj_ref.checks.oracle.readings.beam import Beam
from bwmj_ref.checks.tolerance import DOUBLE_HORIZON, tolerances
from bwmj_ref.model.actions import Payoff
from bwmj_ref.model.instance import Instance, Piece
from bwmj_ref.model.numbers import ratio

COUNT = 10_000 if os.environ.get("BWMJ_SOAK") else 40
EXPLORED = 2000 if os.environ.get("BWMJ_SOAK") else 60


def hard_case(seed):
    """Beyond the suite: payoffs that no double holds, ties, tiny means, offsets within rounding."""
    dice = Random(seed)
    horizon = dice.choice(
        [int(2 ** dice.uniform(0, 45)), 2 ** dice.randint(1, 45), 10 ** dice.randint(3, 13)]
    )
    case = generated(f"hard-{seed}", seed, horizon, dice.choice(STYLES))
    low, high = sorted(dice.sample(range(101), 2))
    payoff = dice.choice([case.instance.payoff, Payoff(ratio(high, 100), ratio(high - low, 100))])
    pieces = case.instance.pieces[:4]
    if seed % 4 == 1:  # Gaps of exactly Δ, and jumps on the points that are played.
        starts, means = (sorted(dice.sample(range(17), len(pieces))) for _ in range(2))
        pieces = tuple(
            Piece(ratio(s * (i > 0), 16), ratio(m, 16))
            for i, (s, m) in enumerate(zip(starts, means, strict=True))
        )
    elif seed % 4 == 2:
        pieces = (
            tuple(piece._replace(mean=piece.mean / dice.choice([1, 100])) for piece in pieces[:1])
            + pieces[1:]
        )
    elif seed % 4 == 3:
        setting = boundaries.Setting("hard", max(horizon, 2**26), dice.randint(3, 7), payoff)
        offset = ratio(dice.randint(-3, 3), 2 ** dice.randint(44, 56))
        return setting.case("corner", "", dice.choice(boundaries.CORNERS)(setting, offset))
    return replace(case, instance=Instance(payoff, pieces))


@pytest.mark.parametrize("form", FORMS)
def test_a_correct_learner_raises_no_alarm(form):
    driver, close_calls = InProcess(partial(Learner, **FORMS[form])), 0
    for seed in range(COUNT):
        result = drive(driver, hard_case(seed), "steps").result
        assert (seed, result.outcome, result.finding) == (seed, "pass", None)
        close_calls += result.close_calls
    assert close_calls > COUNT / 4


@pytest.mark.parametrize("form", FORMS)
def test_nor_in_explored_cases(form):
    driver = InProcess(partial(Learner, **FORMS[form]))
    for number in range(EXPLORED):
        result = drive(driver, explored(number, 1, 10**12, "steps"), "steps").result
        assert (number, result.outcome, result.finding) == (number, "pass", None)


@pytest.mark.parametrize("reuse", [None, "epoch", "always"])
def test_nor_in_explored_cases_at_level_lemmas(reuse):
    driver = InProcess(partial(Learner, order="random", cut="random", reuse=reuse), "lemmas")
    for number in range(EXPLORED // 2):
        result = drive(driver, explored(number, 1, 10**12, "lemmas"), "lemmas").result
        assert (number, result.finding) == (number, None)


@pytest.mark.parametrize("owns_its_loop", [False, True])
def test_nor_one_round_at_a_time(owns_its_loop):
    learner, ended = partial(Learner, order="random", ends="any", cut="rounds"), 0
    driver = OwnLoop(as_loop(learner)) if owns_its_loop else InProcess(learner)
    for seed in range(COUNT // 5):
        result = drive(driver, hard_case(seed), "steps", max_plays=30_000).result
        assert (seed, result.finding) == (seed, None)
        ended += result.epoch > 1
    assert ended > COUNT / 15


@pytest.mark.parametrize("reuse", [None, "epoch", "always"])
def test_nor_at_level_lemmas(reuse):
    driver = InProcess(partial(Learner, order="random", cut="random", reuse=reuse), "lemmas")
    for seed in range(COUNT // 2):
        case = hard_case(seed)
        if case.style not in ("script", "noise"):
            assert (seed, drive(driver, case, "lemmas").result.finding) == (seed, None)


def test_fifteen_significant_digits_are_enough():
    driver = InProcess(faulty(("yield action, rounds", "yield f'{action:.15g}', rounds")))
    cases = [case for case in suite("steps") if case.last_epoch < 64 and case.active != 0]
    for case in (*cases, *map(hard_case, range(COUNT // 4))):
        assert (case.name, drive(driver, case, "steps").result.outcome) == (case.name, "pass")


def test_a_learner_that_keeps_its_ends_to_fifteen_digits_may_miss_a_width_of_exactly_1_over_t():
    rounding = faulty(("(a + b) / 2", "float(f'{(a + b) / 2:.15g}')"))
    [case] = [case for case in suite("steps") if case.name == "narrow-width-tie"]
    result = drive(InProcess(rounding), case, "steps").result
    assert (result.outcome, result.close_calls > 0) == ("pass", True)
    assert drive(InProcess(Learner), case, "steps").result.close_calls == 0


def test_a_batch_size_within_rounding_of_a_whole_number_may_be_either():
    horizon = next(
        t for t in range(10**13, 10**13 + 10**4) if len(tolerances(t)[0].batch_sizes(15)) > 1
    )
    for size in tolerances(horizon)[0].batch_sizes(15):
        for extra, outcome in ((0, "pass"), (2, "fail")):
            learner = faulty(
                (
                    "self.search(live, delta, n)",
                    f"self.search(live, delta, {size + extra} if j == 15 else n)",
                )
            )
            assert (
                drive(InProcess(learner, "steps"), flat(horizon, 1, "", ""), "steps").result.outcome
                == outcome
            )


def test_ends_taken_in_turn_that_doubles_blur_together_are_no_failure():
    driver, case = InProcess(partial(Learner, **FORMS["ends-in-turn"])), hard_case(7)
    assert drive(driver, replace(case, horizon=2**52), "steps").result.outcome == "inconclusive"


@pytest.mark.parametrize("form", FORMS)
def test_past_the_reach_of_doubles_the_verdict_is_never_a_failure(form):
    driver = InProcess(partial(Learner, **FORMS[form]))
    cases = [replace(hard_case(s), horizon=DOUBLE_HORIZON << s * 4 % 15) for s in range(COUNT // 4)]
    outcomes = {drive(driver, case, "steps", 1500).result.outcome for case in cases}
    assert outcomes - {"skipped"} == {"pass", "inconclusive"}


@pytest.mark.parametrize("form", ["best-first-alternating", "alternating-ends", "right-end-first"])
def test_readings_do_not_multiply(form, monkeypatch):
    """The oracle's time goes with their number. Unmerged, they double at each narrow leaf."""
    counts, play = [], Beam.play
    monkeypatch.setattr(Beam, "play", lambda x, *a: counts.append(len(x.alive)) or play(x, *a))
    [case] = [case for case in suite("steps") if case.name == "many-pieces"]
    driver = InProcess(partial(Learner, **FORMS[form]))
    assert drive(driver, replace(case, last_epoch=7), "steps").result.outcome == "pass"
    assert max(counts) <= 6
    assert sum(counts) < 2 * len(counts)


@pytest.mark.parametrize("form", ["alternating-ends", "right-first"])
@pytest.mark.parametrize("fault", ["need-with-1-over-T", "need-with-3-over-T"])
def test_merged_readings_still_pin_down_a_cut(form, fault):
    """Under random feedback, the estimates beside the narrow leaf may belong to either call."""
    step = steps({0: 0, "1/3": "0.99"}, Payoff(ratio(1), ratio(3, 4)))
    for seed in range(5):
        case = Case("step", "", 10**7, step, "random", seed, last_epoch=4)
        wrong = partial(faulty(FAULTS[fault]), **FORMS[form])
        assert drive(InProcess(wrong), case, "steps").result.outcome == "fail"
