"""An engine to and from its saved state, which must agree with itself."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise, starmap

from bwmj_ref.formats.states.checks import require
from bwmj_ref.formats.states.codec import encode
from bwmj_ref.formats.states.document import opened, sealed
from bwmj_ref.formats.states.money import (
    AMOUNTS,
    MONEY_STATES,
    AtOffer,
    Counts,
    Ladder,
    Mark,
    Marked,
    SetAside,
    Watching,
)
from bwmj_ref.learners.heap import members
from bwmj_ref.learners.zoom_plus import ZoomPlus
from bwmj_ref.model.errors import located
from bwmj_ref.model.numbers import ONE, Number, ratio
from bwmj_ref.model.parsing import MAX_HORIZON
from bwmj_ref.online.changes import Count, Watch, count_of
from bwmj_ref.online.engine import Engine, Past, Saved
from bwmj_ref.online.menu import Market, Menu, Name, parse_menu
from bwmj_ref.online.outcomes import NOTHING, ByPlace, Outcomes, rounds_of

_OFFERS: dict[str, Name] = {"Pricer": "price", "Bidder": "bid", "Principal": "share"}


def write_engine(kind: str, saved: Saved) -> str:
    engine, horizon, max_reward = saved
    menu, ladder, offers = engine.menu, None, None
    learner, used, _, _ = engine.progress
    units, scale = menu.units, 10**menu.decimals
    if isinstance(units, range):
        ladder = Ladder(*(ratio(unit, scale) for unit in (units[0], units[-1], units.step)))
    else:
        offers = tuple(ratio(unit, scale) for unit in units)
    outcomes = tuple(
        AtOffer(menu.amount(place), Counts(*told), Counts(*used.get(place, NOTHING)))
        for place, told in sorted(engine.told.items())
    )
    fields = {
        AMOUNTS[kind]: max_reward or menu.market.break_even,
        "ladder": ladder,
        "offers": offers,
        "state": learner,
        "outcomes": outcomes,
        "watching": _watching(engine, horizon),
    }
    return sealed({"format": 1, "learner": kind} | {key: encode(x) for key, x in fields.items()})


def _watching(engine: Engine, horizon: int) -> Watching:
    amount, watch, past = engine.menu.amount, engine.watch, engine.past
    marks, aside = sorted(watch.marks.items()), sorted(past.set_aside.items())
    return Watching(
        horizon=horizon,
        looked=watch.looked,
        silence=watch.silence,
        marked=tuple(
            Marked(amount(k), tuple(Mark(n, ratio(s)) for n, s in some)) for k, some in marks
        ),
        changes=past.changes,
        set_aside=tuple(SetAside(amount(place), Counts(*told)) for place, told in aside),
        awaits_trade=past.awaits_trade,
    )


def read_engine(kind: str, text: str | bytes) -> Saved:
    with opened(text, {kind: MONEY_STATES[kind]}) as saved:
        amount, learner = saved[AMOUNTS[kind]], saved["state"]
        require(amount > 0 or (amount == 0 and kind == "Pricer"), f"{AMOUNTS[kind]}: is too low")
        max_reward = amount if kind == "Principal" else None
        market = Market(_OFFERS[kind], ONE if max_reward else amount)
        menu = parse_menu(market, saved["offers"], *(saved["ladder"] or [None] * 3))
        require(learner.payoff == menu.payoff, "state: its payoff is not that of the offers")
        told, used = _outcomes(menu, learner, saved["outcomes"], max_reward is not None)
        watching = saved["watching"] or Watching(learner.horizon, 0, 0, (), 0, (), False)
        with located("watching"):
            require(1 <= watching.horizon <= MAX_HORIZON, "horizon: is impossible")
            watch, past = _watch(menu, watching, told), _past(menu, watching, bool(max_reward))
        engine = Engine(menu, learner, told, used, watch, past)
        require(engine.rounds <= MAX_HORIZON, "outcomes: there are more than 1e18")
        return Saved(engine, watching.horizon, max_reward)


def _watch(menu: Menu, watching: Watching, told: ByPlace) -> Watch:
    easiest, marks = told.get(len(menu) - 1, NOTHING), {}
    require(watching.looked <= rounds_of(told), "looked: is more than was told")
    require(watching.silence <= easiest.rounds - easiest.trades, "silence: is more than was told")
    for i, (offer, counts) in enumerate(watching.marked):
        with located(f"marked[{i}]"):
            place = menu.place_of(offer)
            require(bool(counts) and counts[0].rounds > 0, "has no rounds")
            steps = [
                Counts(n, 0, ratio(s)) for n, s in (*counts, count_of(told.get(place, NOTHING)))
            ]
            require(all(starmap(_is_part, pairwise(steps))), "a count is impossible")
            marks[place] = tuple(starmap(Count, counts))
    return Watch(watching.looked, watching.silence, marks)


def _past(menu: Menu, watching: Watching, is_exact: bool) -> Past:
    set_aside: dict[int, Outcomes] = {}
    for i, (offer, told) in enumerate(watching.set_aside):
        with located(f"set_aside[{i}]"):
            set_aside[_place_of(menu, offer, told, set_aside, is_exact)] = Outcomes(*told)
    return Past(watching.changes, set_aside, watching.awaits_trade)


def _place_of(menu: Menu, offer: Number, told: Counts, earlier: ByPlace, is_exact: bool) -> int:
    place = menu.place_of(offer)
    require(place not in earlier, "this offer is given twice")
    require(told.rounds > 0, "has no rounds")
    require(is_exact == (told.exact is not None), "only rewards have an exact sum")
    require(_is_part(told, told), "a total is impossible")
    return place


def _outcomes(
    menu: Menu, learner: ZoomPlus, outcomes: Sequence[AtOffer], is_exact: bool
) -> tuple[ByPlace, ByPlace]:
    """Those that were told, and those that were used."""
    in_cells: Counter[int] = Counter()
    for cell in members(learner.cells):
        in_cells[menu.place_for(cell.interval.right)] += cell.rounds
    all_told: dict[int, Outcomes] = {}
    all_used = {}
    for i, (offer, told, used) in enumerate(outcomes):
        with located(f"outcomes[{i}]"):
            place = _place_of(menu, offer, told, all_told, is_exact)
            fed = in_cells.pop(place, 0)
            require(used.rounds == fed, f"the learner has used {fed:,} of them")
            require(_is_part(used, told), "a total is impossible")
            all_told[place], all_used[place] = Outcomes(*told), Outcomes(*used)
    require(in_cells.total() == 0, "state: it has used outcomes that were never told")
    return all_told, all_used


def _is_part(part: Counts, whole: Counts) -> bool:
    """Whether each total of the part, and of the rest, is from 0 to its rounds."""
    rest = whole.rounds - part.rounds
    if not (part.trades <= part.rounds and 0 <= whole.trades - part.trades <= rest):
        return False
    if whole.exact is None or part.exact is None:
        return 0 <= (whole.exact or 0) <= whole.rounds
    return 0 <= part.exact <= part.rounds and 0 <= whole.exact - part.exact <= rest
