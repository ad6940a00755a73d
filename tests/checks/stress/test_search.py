"""The families, the moves, and what the search finds."""

from itertools import islice
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bwmj_ref import load
from bwmj_ref.checks.stress.candidate import Candidate, Probe, Visits, probe
from bwmj_ref.checks.stress.families import FAMILIES, Space, starting_points
from bwmj_ref.checks.stress.moves import MOVES, Sighting, hide_jumps
from bwmj_ref.checks.stress.reports import instance_file
from bwmj_ref.checks.stress.search import LEAST_BUDGET, Search, find_worst
from bwmj_ref.formats.documents import parse_json
from bwmj_ref.learners.grids import grid
from bwmj_ref.simulation.entrants import built_in_entrant
from bwmj_ref.testing.strategies import horizons


@settings(max_examples=40)
@given(st.integers(1, 12), horizons(), st.integers(0, 10**6))
def test_every_candidate_is_a_file_with_at_most_n_pieces(size, horizon, seed):
    dice, space = Random(seed), Space(size, horizon)
    for candidate in dice.sample(list(islice(starting_points(dice, space), 45)), 4):
        for move in [lambda _, seen: seen.candidate, *dice.sample(MOVES, len(MOVES))]:
            played = dice.sample(list(enumerate(candidate.starts)), (len(candidate.steps) + 1) // 2)
            visits = {place: Visits(1, start, start) for place, start in played}
            candidate = move(dice, Sighting(candidate, visits, space))
            assert len(candidate.steps) <= size
        assert load(parse_json(instance_file(candidate))).instance == candidate.instance()


def test_the_first_points_cover_every_family_noise_and_payoff():
    points = list(islice(starting_points(Random(0), Space(5, 10**6)), 3 * len(FAMILIES)))
    for family in FAMILIES:
        kin = [point for point in points if point.family == family]
        assert {point.noisy for point in kin} == {True, False}
        assert any(point.payoff != (1, 0) for point in kin)
    tied = next(point for point in points if point.family == "tied peaks")
    assert tied.peaks == pytest.approx([tied.peaks[0]] * 5)


@pytest.mark.parametrize("name", ["rji-os", "zoom", "grid-thompson"])
def test_hidden_jumps_change_no_play_and_raise_the_optimum(name):
    entrant, space = built_in_entrant(name), Space(4, 10**4)
    before = Candidate("test").with_steps([(0, 0.1), (0.3, 0.6), (0.7, 0.8)])
    regret, visits = probe(entrant, before, space.horizon, 1)
    after = hide_jumps(Sighting(before, visits, space))
    rise = max(after.peaks) - max(before.peaks)
    assert rise > 0
    assert probe(entrant, after, space.horizon, 1).regret == pytest.approx(regret + rise * 10**4)


@pytest.mark.parametrize("budget", [LEAST_BUDGET, 50, 128])
@pytest.mark.parametrize("size", [1, 5])
def test_the_search_spends_its_budget_on_seeds_of_their_own(budget, size):
    seeds = []

    def measure(jobs):
        seeds.extend(seed for _, seed in jobs)
        return [Probe(0.0, {}) for _ in jobs]

    find_worst(Search(measure, Space(size, 1), 7), budget)
    assert seeds == list(range(7, 7 + budget))


def test_refining_climbs_above_every_starting_point():
    def measure(jobs):
        return [Probe(-abs(x.steps[-1].mean - 0.6) - abs(x.starts[-1] - 0.3), {}) for x, _ in jobs]

    search = Search(measure, Space(2, 10**6), 0)
    winner = find_worst(search, 300)
    starting = max(probes[0].regret for probes in islice(search.probes.values(), 100))
    assert search.regrets(winner)[0] > starting / 2


def test_the_search_finds_the_jump_just_past_a_grid_point():
    """Under ℓ = 1 − α alone, as a grid loses far more where ℓ(1) > 0."""
    entrant, horizon = built_in_entrant("grid-kl-ucb"), 10**5

    def measure(jobs):
        return [
            probe(entrant, x, horizon, seed) if x.payoff == (1, 0) else Probe(0.0, {})
            for x, seed in jobs
        ]

    winner = find_worst(Search(measure, Space(2, horizon), 0), LEAST_BUDGET)
    assert probe(entrant, winner, horizon, 99).regret >= 0.8 * horizon / len(grid(horizon))
