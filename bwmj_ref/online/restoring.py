"""A saved learner, taken over by one whose settings may be others."""

from bwmj_ref.model.errors import InputError
from bwmj_ref.model.numbers import Number
from bwmj_ref.online.engine import GROWTH, Engine, Past, Saved
from bwmj_ref.online.menu import Menu
from bwmj_ref.online.outcomes import NOTHING, ByPlace, Row, added


def taken_over(
    saved: Saved, menu: Menu, horizon: int, max_reward: Number | None
) -> tuple[Engine, ByPlace | None]:
    """The engine, and None if it goes on exactly. Otherwise, the saved outcomes that it dropped."""
    old = saved.engine
    learner, used, _, _ = old.progress
    has_outgrown = horizon <= old.rounds and horizon <= learner.horizon <= GROWTH * old.rounds
    is_as_long = horizon == learner.horizon or has_outgrown
    if is_as_long and max_reward == saved.max_reward and menu.is_like(old.menu):
        return Engine(menu, learner, old.told, used, old.watch, old.past), None

    def moved(place: int, outcomes: ByPlace) -> Row | None:
        """An outcome does not depend on the cost, so it applies wherever its offer is listed."""
        rounds, trades, exact = outcomes[place]
        total: Number | int = trades
        if exact is not None and max_reward and saved.max_reward:
            total = exact * saved.max_reward / max_reward
        try:
            return (
                (menu.place_of(old.menu.amount(place)), rounds, total) if total <= rounds else None
            )
        except InputError:
            return None

    aside = filter(None, (moved(place, old.past.set_aside) for place in old.past.set_aside))
    past = Past(old.past.changes, {row[0]: added(NOTHING, *row) for row in aside})
    rows = {place: moved(place, old.told) for place in old.told}
    engine = Engine.start(menu, horizon, past)
    engine.add_all(list(filter(None, rows.values())))
    return engine, {place: old.told[place] for place, row in rows.items() if row is None}
