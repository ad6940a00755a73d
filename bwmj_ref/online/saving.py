"""An engine to and from its saved state, which must agree with itself."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict

from bwmj_ref.formats.states.checks import require
from bwmj_ref.formats.states.codec import encode
from bwmj_ref.formats.states.document import opened, sealed
from bwmj_ref.formats.states.money import AMOUNTS, MONEY_STATES, AtOffer, Counts, Ladder
from bwmj_ref.learners.heap import members
from bwmj_ref.learners.zoom_plus import ZoomPlus
from bwmj_ref.model.errors import located
from bwmj_ref.model.numbers import ONE, Number, ratio
from bwmj_ref.model.parsing import MAX_HORIZON
from bwmj_ref.online.engine import Engine, Outcomes
from bwmj_ref.online.menu import Market, Menu, Name, parse_menu

_OFFERS: dict[str, Name] = {"Pricer": "price", "Bidder": "bid", "Principal": "share"}


def write_engine(kind: str, engine: Engine, max_reward: Number | None) -> str:
    menu, ladder, offers = engine.menu, None, None
    units, scale = menu.units, 10**menu.decimals
    if isinstance(units, range):
        ladder = Ladder(*(ratio(unit, scale) for unit in (units[0], units[-1], units.step)))
    else:
        offers = tuple(ratio(unit, scale) for unit in units)
    outcomes = tuple(
        AtOffer(menu.amount(place), *(Counts(**asdict(x)) for x in (told, engine.unused[place])))
        for place, told in sorted(engine.told.items())
    )
    fields = {
        AMOUNTS[kind]: max_reward or menu.market.break_even,
        "ladder": ladder,
        "offers": offers,
        "state": engine.learner,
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
        return _engine(menu, learner, saved["outcomes"]), max_reward


def _engine(menu: Menu, learner: ZoomPlus, outcomes: Sequence[AtOffer]) -> Engine:
    used: Counter[int] = Counter()
    for cell in members(learner.cells):
        used[menu.place_for(cell.interval.right)] += cell.rounds
    all_told, all_unused = {}, {}
    for i, (offer, told, unused) in enumerate(outcomes):
        with located(f"outcomes[{i}]"):
            place = menu.place_of(offer)
            require(place not in all_told, "this offer is given twice")
            require(told.rounds > 0, "has no rounds")
            for rounds, trades, exact in (told, unused):
                require(trades <= rounds and 0 <= (exact or 0) <= rounds, "a total is impossible")
            fed = used.pop(place, 0)
            require(told.rounds - unused.rounds == fed, f"the learner has used {fed:,} of them")
            require(0 <= told.trades - unused.trades <= fed, "the unused trades are impossible")
            all_told[place], all_unused[place] = Outcomes(*told), Outcomes(*unused)
    require(used.total() == 0, "state: it has used outcomes that were never told")
    engine = Engine(menu, learner, all_told, all_unused)
    require(engine.rounds <= MAX_HORIZON, "outcomes: there are more than 1e18")
    return engine
