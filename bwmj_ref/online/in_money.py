"""All that `Pricer`, `Bidder` and `Principal` share: asking, telling, reading and saving."""

import logging
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from os import PathLike
from pathlib import Path
from threading import Lock
from typing import Any, Generic, Self, TypeAlias, TypeVar, cast

import numpy

from bwmj_ref.formats.output import atomic_bytes
from bwmj_ref.learners.pool import Samples
from bwmj_ref.model.errors import InputError, located, quoted
from bwmj_ref.model.numbers import ONE, Number, as_decimal, as_fraction, ratio
from bwmj_ref.model.parsing import Numeric, parse_amount, parse_count, parse_float, parse_horizon
from bwmj_ref.online import notices
from bwmj_ref.online.bounds import CONFIDENCE, Evidence
from bwmj_ref.online.engine import Engine, Past, Saved
from bwmj_ref.online.menu import Menu
from bwmj_ref.online.outcomes import ByPlace, Row, rounds_of, total_of
from bwmj_ref.online.restoring import taken_over

T = TypeVar("T")
Outcome: TypeAlias = Numeric | numpy.bool_
Told: TypeAlias = tuple[Decimal, int | Decimal | Fraction, int]

_TRUTH = (bool, numpy.bool_)
_OURS = {"_engine", "_given_horizon", "_max_reward", "_lock", "_save_lock", "_offer", "_place_of"}
_LOG = logging.getLogger("bwmj_ref")


@dataclass(frozen=True)
class Best:
    """The offer to make if learning stopped now, and what it earns a round, in money.

    `reward` is an estimate. The truth is between `low` and `high`, and no offer on the list earns
    more than `ceiling`. If the outcomes have `contradicted` the assumption that a better deal
    trades no less often, the figures rest on the outcomes at this offer alone.
    """

    action: Decimal
    reward: float
    low: float
    high: float
    ceiling: float
    contradicted: bool


class readable(Generic[T]):
    """Like `property`, but a subclass that has its own attribute of that name keeps working."""

    def __init__(self, fget: Callable[[Any], T]) -> None:
        self.fget, self.__doc__ = fget, fget.__doc__

    def __get__(self, learner: object, _: object = None) -> T:
        return cast(T, self) if learner is None else self.fget(learner)


class InMoney:
    """`max_reward` is None where an outcome is yes or no."""

    _KIND: str
    _AMOUNT: str  # The name of the setting that says what a trade is worth.
    _OUTCOME: str

    def __init__(self, horizon: Numeric, menu: Menu, max_reward: Number | None = None) -> None:
        rounds = parse_horizon(horizon)
        self._resume(Saved(Engine.start(menu, rounds, Past()), rounds, max_reward))

    def _resume(self, saved: Saved) -> None:
        self._engine, self._given_horizon, self._max_reward = saved
        self._lock, self._save_lock = Lock(), Lock()
        self._offer = lru_cache(maxsize=1024)(saved.engine.menu.offer)
        self._place_of = lru_cache(maxsize=1024, typed=True)(saved.engine.menu.place_of)

    @readable
    def settings(self) -> dict[str, Any]:
        """The keyword arguments that make a new learner like this one."""
        menu = self._engine.menu
        amount = _in_money(self._max_reward or menu.market.break_even)
        offers: dict[str, Any]
        if isinstance(menu.units, range):
            low, high = sorted(map(menu.offer, (0, len(menu) - 1)))
            tick = _in_money(ratio(menu.units.step, 10**menu.decimals))
            offers = {"low": low, "high": high, "tick": tick}
        else:
            offers = {f"{menu.market.name}s": sorted(map(menu.offer, range(len(menu))))}
        return {"horizon": self._given_horizon, self._AMOUNT: amount, **offers}

    @property
    def rounds(self) -> int:
        """How many outcomes have been told, with those that are set aside."""
        with self._lock:
            return self._engine.rounds

    @readable
    def changes(self) -> int:
        """How often `ask` has found that the market changed, and has started again."""
        return self._engine.past.changes

    @readable
    def outcomes(self) -> list[Told]:
        """The outcomes in use, summed by offer, as the rows that `tell_all` takes."""
        with self._lock:
            told = dict(self._engine.told)
        return self._as_rows(told)

    @readable
    def set_aside(self) -> list[Told]:
        """The outcomes from before the last change, in the same form."""
        return self._as_rows(self._engine.past.set_aside)

    def ask(self) -> Decimal:
        """What to offer now. It is on the list, and stays the same until more has been told."""
        with self._lock:
            before = self._engine
            if before.until_look > 0:
                return self._offer(before.next_place())
            self._engine, change = before.after_look()
            offer, is_new = self._offer(self._engine.next_place()), self._engine is not before
        if is_new:  # Outside the lock, as a handler may call this learner.
            text = notices.of_new_start(before.menu, change, rounds_of(before.told))
            _log(self, logging.WARNING if change else logging.INFO, text)
        return offer

    def tell_all(self, rows: Iterable[Iterable[Any]]) -> None:
        """Tell every (offer, outcome) or (offer, total, rounds) at once, or none if one is bad."""
        if isinstance(rows, str | Mapping) or not isinstance(rows, Iterable):
            raise InputError(f"rows: expected a list of rows, got {quoted(rows)}")
        parsed = []
        for index, row in enumerate(rows):
            is_row = isinstance(row, Iterable) and not isinstance(row, str | bytes | Mapping | set)
            try:
                if len(cells := list(row) if is_row else []) not in (2, 3):
                    form = f"{self._engine.menu.market.name}, {self._OUTCOME}"
                    raise InputError(f"expected ({form}) or ({form}, rounds), got {quoted(row)}")
                parsed.append(self._parse_row(*cells))
            except InputError as error:
                raise InputError(f"rows[{index}]: {error}") from None
        with self._lock:
            self._engine.add_all(parsed)

    def best(self, confidence: Numeric = CONFIDENCE) -> Best | None:
        """The offer that earns most, allowing for luck, or None before any outcome.

        With the chance `confidence`, all three bounds hold at every call, however many are made.
        """
        chance = parse_float(confidence, "confidence", most=1)
        if chance in (0, 1):
            raise InputError(f"confidence: must be between 0 and 1, got {quoted(confidence)}")
        with self._lock:
            menu, is_stale = self._engine.menu, not self._engine.told
            told = dict(self._engine.told or self._engine.past.set_aside)
        samples = {place: Samples(x.rounds, total_of(x)) for place, x in told.items()}
        if not samples:
            return None
        scale = self._max_reward or ONE
        evidence = Evidence(samples, len(menu), lambda k: scale * menu.margin(k), chance, is_stale)
        place = evidence.surest()
        return Best(menu.offer(place), *evidence.earnings(place))

    def save(self, path: str | PathLike[str]) -> None:
        """Write the state to disk. Whatever happens, the file has the old state or the new one."""
        file = _parse_path(path)
        # The lock keeps a slow thread from writing an older state over a newer one.
        with self._save_lock, atomic_bytes(file, durable=True) as draft:
            draft.write(self.to_json().encode())

    def restore(self, path: str | PathLike[str]) -> bool:
        """Go on from a saved file, with this learner's settings. Returns False if there is none.

        The file replaces what this learner has been told. If it was saved with other settings, the
        outcomes that still apply are kept, and a warning is logged.
        """
        try:
            text = _parse_path(path).read_bytes()
        except FileNotFoundError:
            return False
        except OSError as error:
            raise InputError(f"{path}: cannot be read: {error.strerror}") from None
        with located(path):
            saved = self._read_state(text)
        engine, dropped = taken_over(
            saved, self._engine.menu, self._given_horizon, self._max_reward
        )
        kept, is_uncapped = engine.rounds, (saved.max_reward or 0) > (self._max_reward or 0)
        with self._lock:
            self._engine = engine
        if dropped is not None:
            notice = notices.of_other_settings(saved.engine.menu, kept, dropped, is_uncapped)
            _log(self, logging.WARNING, f"{path} {notice}")
        return True

    def to_json(self) -> str:
        """The whole state, which `from_json` opens in this release and in every later one."""
        # Imported here because pydantic would be a third of the start-up time of a command.
        from bwmj_ref.online.saving import write_engine

        with self._lock:
            return write_engine(
                self._KIND, Saved(self._engine, self._given_horizon, self._max_reward)
            )

    @classmethod
    def from_json(cls, text: str | bytes) -> Self:
        """Raises InputError for anything but a whole and consistent state of this class."""
        learner = cls.__new__(cls)
        with located("saved learner"):
            learner._resume(cls._read_state(text))
        return learner

    @classmethod
    def _read_state(cls, text: str | bytes) -> Saved:
        from bwmj_ref.online.saving import read_engine

        return read_engine(cls._KIND, text)

    def __reduce__(self) -> tuple[Any, ...]:
        """The saved text, and any attributes that a subclass or a user has added."""

        def theirs(state: object) -> object:
            if isinstance(state, tuple):  # A dict, and the slots.
                return tuple(map(theirs, state))
            return (
                {k: x for k, x in state.items() if k not in _OURS} if type(state) is dict else state
            )

        return type(self).from_json, (self.to_json(),), theirs(self.__getstate__()) or None

    def _as_rows(self, told: ByPlace) -> list[Told]:
        offer, most = self._engine.menu.offer, self._max_reward
        return sorted(
            (offer(place), _in_money(total_of(x) * most) if most else x.trades, x.rounds)
            for place, x in told.items()
        )

    def _tell_one(self, offer: Numeric, outcome: Outcome, rounds: Numeric) -> None:
        place, count, total = self._parse_row(offer, outcome, rounds)
        if count:
            with self._lock:
                self._engine.add(place, count, total)

    def _parse_row(self, offer: Any, outcome: Any, rounds: Any = 1, /) -> Row:
        place, count = self._place(offer), parse_rounds(rounds)
        if isinstance(outcome, _TRUTH) and count == 1:
            return place, count, int(outcome)
        if type(outcome) is int and 0 <= outcome <= count:
            return place, count, outcome
        return place, count, _parse_trades(outcome, count, self._OUTCOME)

    def _place(self, offer: Any) -> int:
        try:
            return self._place_of(offer)
        except TypeError:  # It cannot be hashed, so it is no number, and the menu will say so.
            return self._engine.menu.place_of(offer)


def _log(learner: InMoney, level: int, text: str) -> None:
    _LOG.log(level, "%s: %s", type(learner).__name__, text, extra={"learner": learner})


def _in_money(amount: Number) -> Decimal | Fraction:
    text = as_decimal(amount)
    return as_fraction(amount) if text is None else Decimal(text)


def _parse_path(path: object) -> Path:
    if not isinstance(path, str | PathLike):
        raise InputError(f"path: expected the path of a file, got {quoted(path)}")
    return Path(path)


def parse_rounds(rounds: Numeric) -> int:
    if type(rounds) is int and rounds >= 0:
        return rounds
    with located("rounds"):
        return parse_count(rounds, least=0)


def _parse_trades(outcome: Outcome, rounds: int, name: str) -> int:
    """True is refused for many rounds, where it could mean one trade or all of them."""
    trades, is_amount = None, False
    with suppress(InputError):
        is_amount = parse_amount(outcome) > 0
        trades = parse_count(outcome, least=0)
    if trades is None or trades > rounds:
        wanted = "True or False" if rounds == 1 else f"a whole number from 0 to {rounds:,}"
        hint = "; tell how many offers were taken, and not what they earned" if is_amount else ""
        raise InputError(f"{name}: expected {wanted}, got {quoted(outcome)}{hint}")
    return trades
