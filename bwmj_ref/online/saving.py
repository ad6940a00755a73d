"""An engine to and from its saved state, which must agree with itself."""

from collections import Counter
from collections.abc import Sequence

from bwmj_ref.formats.states.checks import require
from bwmj_ref.formats.states.codec import encode
from bwmj_ref.formats.states.document import opened, sealed
from bwmj_ref.formats.states.money import AMOUNTS, MONEY_STATES, AtOffer, Counts, Ladder
from bwmj_ref.learners.heap import members
from bwmj_ref.learners.zoom_plus import ZoomPlus
from bwmj_ref.model.errors import located
from bwmj_ref.model.numbers import ONE, Number, ratio
from bwmj_ref.model.parsing import MAX_HORIZON
from bwmj_ref.online.engine import NOTHING, Engine, Outcomes, rounds_of
from bwmj_ref.online.menu import Market, Menu, Name, parse_menu

_OFFERS: dict[str, Name] = {"Pricer": "price", "Bidder": "bid", "Principal": "share"}


def write_engine(kind: str, engine: Engine, max_reward: Number | None) -> str:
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
    }
    return sealed({"format": 1, "learner": kind} | {key: encode(x) for key, x in fields.items()})


def read_engine(kind: str, text: str | bytes) -> tuple[Engine, Number | None]:
    """The engine, and the largest reward if it is a `Principal`'s."""
    with opened(text, {kind: MONEY_STATES[kind]}) as saved:
        amount, learner = saved[AMOUNTS[kind]], saved["state"]
        require(amount > 0 or (amount == 0 and kind == "Pricer"), f"{AMOUNTS[kind]}: is too low")
        max_reward = amount if kind == "Principal" else None
        market = Market(_OFFERS[kind], ONE if max_reward else amount)
        menu = parse_menu(market, saved["offers"], *(saved["ladder"] or [None] * 3))
        require(learner.payoff == menu.payoff, "state: its payoff is not that of the offers")
        return _engine(menu, learner, saved["outcomes"], max_reward is not None), max_reward


def _engine(menu: Menu, learner: ZoomPlus, outcomes: Sequence[AtOffer], is_exact: bool) -> Engine:
    in_cells: Counter[int] = Counter()
    for cell in members(learner.cells):
        in_cells[menu.place_for(cell.interval.right)] += cell.rounds
    all_told, all_used = {}, {}
    for i, (offer, told, used) in enumerate(outcomes):
        with located(f"outcomes[{i}]"):
            place = menu.place_of(offer)
            require(place not in all_told, "this offer is given twice")
            require(told.rounds > 0, "has no rounds")
            require(is_exact == (told.exact is not None), "only rewards have an exact sum")
            fed = in_cells.pop(place, 0)
            require(used.rounds == fed, f"the learner has used {fed:,} of them")
            require(_is_part(used, told), "a total is impossible")
            all_told[place], all_used[place] = Outcomes(*told), Outcomes(*used)
    require(in_cells.total() == 0, "state: it has used outcomes that were never told")
    require(rounds_of(all_told) <= MAX_HORIZON, "outcomes: there are more than 1e18")
    return Engine(menu, learner, all_told, all_used)


def _is_part(part: Counts, whole: Counts) -> bool:
    """Whether each total of the part, and of the rest, is from 0 to its rounds."""
    rest = whole.rounds - part.rounds
    if not (part.trades <= part.rounds and 0 <= whole.trades - part.trades <= rest):
        return False
    if whole.exact is None or part.exact is None:
        return 0 <= (whole.exact or 0) <= whole.rounds
    return 0 <= part.exact <= part.rounds and 0 <= whole.exact - part.exact <= rest
