"""What a learner in money logs."""

from bwmj_ref.model.errors import counted
from bwmj_ref.online.changes import Change
from bwmj_ref.online.menu import Menu
from bwmj_ref.online.outcomes import ByPlace, rounds_of


def of_new_start(menu: Menu, change: Change | None, set_aside: int) -> str:
    cause = "trade has resumed since the market changed"
    if change is not None:
        cause = f"the outcomes are not those of one steady market: {_evidence(menu, change)}"
    return f"{cause}. It has set {counted(set_aside, 'outcome')} aside, and starts again."


def _evidence(menu: Menu, change: Change) -> str:
    (first, before), (second, after) = change.first, change.second
    one, other = (f"{float(count.trades):,.0f} of {count.rounds:,}" for count in (before, after))
    return {
        "silence": f"its first {before.rounds:,} offers made no trade, and then {other} did",
        "time": f"{menu.named(first)} traded in {one} rounds, and then in {other}",
        "order": f"{menu.named(first)} traded in {one} rounds, but {menu.named(second)} in {other}",
    }[change.kind]


def of_other_settings(saved: Menu, kept: int, dropped: ByPlace, is_uncapped: bool) -> str:
    lost = "none"
    if dropped:
        low, high = sorted(map(saved.offer, (min(dropped), max(dropped))))
        where = f"{low:f}" if low == high else f"{len(dropped):,} offers from {low:f} to {high:f}"
        lost = f"the {rounds_of(dropped):,} at {where}, which the new settings do not allow"
    text = f"was saved with other settings. It kept {counted(kept, 'outcome')}, and dropped {lost}."
    return text + " Its sums may hold rewards above the new max_reward." * is_uncapped
