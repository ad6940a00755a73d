"""Numbers as people type them in tables: 1,234.5 or 1.234,5 or € 1 234,50."""

import re
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

from bwmj_ref.model.errors import InputError, quoted
from bwmj_ref.model.numbers import Number
from bwmj_ref.model.parsing import MAX_DIGITS, parse_number

STORED = "\ufffe"  # Marks a number that a workbook stores, whose decimal mark is never in doubt.

SUMMARY = re.compile(
    r"(grand |sub-?)?totals?:?|sum:?|summe:?|gesamt:?|average:?|mean:?", re.IGNORECASE
)

# The minus sign, and the full-width forms of ASCII.
_PLAIN = {ord("−"): "-"} | {0xFEE0 + code: chr(code) for code in range(33, 127)}
_CODES = "USD|EUR|GBP|JPY|CNY|RMB|CHF|CAD|AUD|NZD|INR|BRL|MXN|SEK|NOK|DKK|PLN|CZK|kr\\.?|zł|Kč"
_CURRENCY = rf"(?:{_CODES}|[A-Z]{{0,2}}[^\w\s.,+-])?"
_AMOUNT = re.compile(rf"([+-]?)({_CURRENCY}) ?([+-]?[\d.,][\d.,'’ eE+/-]*?) ?({_CURRENCY})")


def _grammar(decimal: str, group: str) -> re.Pattern[str]:
    western = rf"[1-9]\d{{0,2}}(?P<group>[{group}'’ ])\d{{3}}(?:(?P=group)\d{{3}})*"
    indian = rf"[1-9]\d?(?:[{group}]\d\d)+[{group}]\d{{3}}"
    tail = rf"(?:[{decimal}]\d*)?"
    return re.compile(rf"[+-]?(?:(?:{western}|{indian}){tail}|\d*{tail}(?:[eE][+-]?\d+)?|\d+/\d+)")


_GRAMMARS = {".": _grammar(".", ","), ",": _grammar(",", ".")}


class Cell(NamedTuple):
    """`readings` maps each decimal mark that makes sense of the text to the number it gives."""

    text: str
    currency: str
    readings: dict[str, Number]

    @property
    def is_ambiguous(self) -> bool:
        return len(set(self.readings.values())) > 1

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


def read_cell(text: str) -> Cell:
    if not text:
        raise InputError("the cell is empty")
    if len(text) > MAX_DIGITS:
        raise InputError(f"the cell is longer than the limit of {MAX_DIGITS:,} digits")
    if SUMMARY.fullmatch(text):
        raise InputError(f"this row is marked {quoted(text)}, so it is no observation")
    if text.startswith(STORED):
        return Cell(text[1:], "", dict.fromkeys(".,", parse_number(text[1:])))
    plain = re.sub(r"\s+", " ", text).translate(_PLAIN)
    if plain != "-" and re.fullmatch(rf"{_CURRENCY} ?- ?{_CURRENCY}", plain):
        plain = plain.replace("-", "0")  # A dash beside a currency sign is an accountant's zero.
    match = _AMOUNT.fullmatch(plain)
    sign, before, digits, after = match.groups() if match else ("", "", "", "")
    readings = {}
    if any(map(str.isdigit, digits)) and _is_currency(before + after) and not (before and after):
        for mark, grammar in _GRAMMARS.items():
            if grammar.fullmatch(sign + digits):
                bare = re.sub(rf"[^\deE+/{mark}-]", "", sign + digits)
                readings[mark] = parse_number(bare.replace(mark, "."))
    if not readings:
        raise InputError(f"{quoted(text)} is not a finite number")
    return Cell(text, before + after, readings)


def _is_currency(sign: str) -> bool:
    return not sign or bool(re.fullmatch(_CODES, sign)) or unicodedata.category(sign[-1]) == "Sc"


def shown_mark(cells: Iterable[Cell]) -> str | None:
    """The decimal mark of the first cell that can be read in one way only."""
    return next((next(iter(cell.readings)) for cell in cells if len(cell.readings) == 1), None)
