"""A saved learner, taken over by one whose settings may be others."""

from bwmj_ref.learners.zoom_plus import zoom_plus
from bwmj_ref.model.errors import InputError
from bwmj_ref.model.numbers import Number
from bwmj_ref.online.changes import Count, Watch, count_of
from bwmj_ref.online.engine import GROWTH, Engine, Saved
from bwmj_ref.online.menu import Menu
from bwmj_ref.online.outcomes import NOTHING, ByPlace, added, merged, rounds_of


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

    scale = saved.max_reward / max_reward if max_reward and saved.max_reward else 1

    def place_now(place: int) -> int | None:
        """An outcome does not depend on the cost, so it applies wherever its offer is listed."""
        try:
            return menu.place_of(old.menu.amount(place))
        except InputError:
            return None

    def moved(outcomes: ByPlace) -> tuple[ByPlace, ByPlace]:
        kept, dropped = {}, {}
        for place, before in outcomes.items():
            now, (rounds, total) = place_now(place), count_of(before)
            if now is None or total * scale > rounds:
                dropped[place] = before
            else:
                kept[now] = added(NOTHING, now, rounds, total * scale)
        return kept, dropped

    (told, dropped), (set_aside, dropped_aside) = moved(old.told), moved(old.past.set_aside)
    watch = Watch()
    # The tests go on where they were, or a cost that moves daily would hide every change. Only a
    # lower max_reward starts them afresh, as it may put a marked sum above its rounds.
    if scale <= 1:
        marks = {
            now: tuple(Count(rounds, trades * scale) for rounds, trades in some)
            for place, some in old.watch.marks.items()
            if (now := place_now(place)) is not None
        }
        is_as_easy = place_now(len(old.menu) - 1) == len(menu) - 1
        watch = Watch(min(old.watch.looked, rounds_of(told)), old.watch.silence * is_as_easy, marks)
    past = old.past._replace(set_aside=set_aside)
    engine = Engine(menu, zoom_plus(horizon, menu.payoff), told, {}, watch, past)
    return engine, merged(dropped, dropped_aside)
