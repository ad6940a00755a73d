"""Numbers as people type them in tables: 1,234.5 or 1.234,5 or € 1 234,50, and 30% or yes."""

import re
import unicodedata
from typing import NamedTuple, Self

from bwmj_ref.model.errors import InputError, quoted
from bwmj_ref.model.numbers import ONE, ZERO, Number
from bwmj_ref.model.parsing import MAX_DIGITS, parse_number

# The minus sign, and the full-width forms of ASCII.
_PLAIN = {ord("−"): "-"} | {0xFEE0 + code: chr(code) for code in range(33, 127)}
_CODES = "USD|EUR|GBP|JPY|CNY|RMB|CHF|CAD|AUD|NZD|INR|BRL|MXN|SEK|NOK|DKK|PLN|CZK|kr\\.?|zł|Kč"
_CURRENCY = rf"(?:{_CODES}|[A-Z]{{0,2}}[^\w\s.,+-])?"
_AMOUNT = re.compile(rf"([+-]?)({_CURRENCY}) ?([+-]?[\d.,][\d.,'’ eE+/-]*?) ?({_CURRENCY})")
_BARE = re.compile(r"[0-9]+(\.(?:[0-9]{1,2}|[0-9]{4,}))?")  # The commonest, and never in doubt.

# Beside English, the words that a spreadsheet in these languages saves for a truth value.
_YES = "yes y true t won ja wahr oui vrai sí si sì verdadero vero sim verdadeiro"
_NO = "no n false f lost nein falsch non faux falso não"
_OUTCOMES = dict.fromkeys(_YES.split(), ONE) | dict.fromkeys(_NO.split(), ZERO)


def _grammar(decimal: str, group: str) -> re.Pattern[str]:
    western = rf"[1-9]\d{{0,2}}(?P<group>[{group}'’ ])\d{{3}}(?:(?P=group)\d{{3}})*"
    indian = rf"[1-9]\d?(?:[{group}]\d\d)+[{group}]\d{{3}}"
    tail = rf"(?:[{decimal}]\d*)?"
    return re.compile(rf"[+-]?(?:(?:{western}|{indian}){tail}|\d*{tail}(?:[eE][+-]?\d+)?|\d+/\d+)")


_GRAMMARS = {".": _grammar(".", ","), ",": _grammar(",", ".")}


class Stored(str):
    """A number that a workbook stores: its decimal mark is never in doubt, unlike equal text's.

    The unit that its format shows comes first, before a space.
    """

    __slots__ = ()
    __hash__ = str.__hash__

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Stored) and str.__eq__(self, other)

    def strip(self, chars: str | None = None, /) -> Self:
        return self


UNSAVED = Stored("=")  # A formula with no saved value.


class NumberCell(NamedTuple):
    """A cell that holds a number, with its `unit`: a currency, "%" or nothing.

    `readings` has the number under each decimal mark that fits: "1,250" gives 1250 and 1.25.
    """

    text: str
    unit: str
    readings: dict[str, Number]

    @property
    def is_ambiguous(self) -> bool:
        return len(self.readings) > 1 and self.readings["."] != self.readings[","]

    def number(self, decimal: str | None) -> Number:
        if decimal is None and self.is_ambiguous:
            raise InputError(
                f"{quoted(self.text)} could have a decimal mark or a thousands separator; "
                "settle it with --decimal point or --decimal comma"
            )
        if decimal is None:
            return next(iter(self.readings.values()))
        if decimal not in self.readings:
            raise InputError(
                f"{quoted(self.text)} does not fit the decimal mark '{decimal}' of this table; "
                "mend the cell, or name the mark with --decimal"
            )
        return self.readings[decimal]


def read_cell(text: str) -> NumberCell:
    """A number, with or without a currency."""
    if not text:
        raise InputError("the cell is empty")
    if text is UNSAVED:
        raise InputError("the cell is empty, as its formula has no saved value")
    if len(text) > MAX_DIGITS:
        raise InputError(f"the cell is longer than the limit of {MAX_DIGITS:,} digits")
    if isinstance(text, Stored):
        unit, _, digits = text.rpartition(" ")
        return NumberCell(text, unit, dict.fromkeys(".,", parse_number(digits)))
    if bare := _BARE.fullmatch(text):
        return NumberCell(text, "", dict.fromkeys("." if bare[1] else ".,", parse_number(text)))
    plain = re.sub(r"\s+", " ", text).translate(_PLAIN)
    if plain != "-" and re.fullmatch(rf"{_CURRENCY} ?- ?{_CURRENCY}", plain):
        plain = plain.replace("-", "0")  # A dash beside a currency sign is an accountant's zero.
    match = _AMOUNT.fullmatch(plain)
    sign, before, digits, after = match.groups() if match else ("", "", "", "")
    readings = {}
    if any(map(str.isdigit, digits)) and _is_currency(before + after) and not (before and after):
        for mark, grammar in _GRAMMARS.items():
            if grammar.fullmatch(sign + digits):
                ungrouped = re.sub(rf"[^\deE+/{mark}-]", "", sign + digits)
                readings[mark] = parse_number(ungrouped.replace(mark, "."))
    if not readings:
        raise InputError(f"{quoted(text)} is not a finite number")
    return NumberCell(text, before + after, readings)


def read_weight(text: str) -> NumberCell:
    """A number or a percentage."""
    if isinstance(text, Stored) and (cell := read_cell(text)).unit == "%":
        return cell._replace(readings={mark: x / 100 for mark, x in cell.readings.items()})
    digits, signs = re.subn(r"\A[%％]|[%％]\Z", "", text)
    if signs == 1 and is_number(digits) and not (cell := read_cell(digits.strip())).unit:
        return NumberCell(text, "%", {mark: x / 100 for mark, x in cell.readings.items()})
    return read_cell(text)


def read_rate(text: str) -> NumberCell:
    """A number, a percentage, or a word for yes or no. A rate of 1.000 is not a thousand."""
    outcome = _OUTCOMES.get(text.casefold())
    if outcome is not None:
        return NumberCell(text, "", dict.fromkeys(".,", outcome))
    cell = read_weight(text)
    possible = {mark: x for mark, x in cell.readings.items() if x <= 1}
    return cell._replace(readings=possible or cell.readings)


def is_number(text: str) -> bool:
    try:
        read_cell(text.strip())
    except InputError:
        return False
    return True


def currency_in(text: str) -> str:
    """The first currency that the text names, or nothing."""
    return next((sign for sign in re.findall(_CURRENCY, text) if sign and _is_currency(sign)), "")


def _is_currency(sign: str) -> bool:
    return not sign or bool(re.fullmatch(_CODES, sign)) or unicodedata.category(sign[-1]) == "Sc"
