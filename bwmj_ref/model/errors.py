"""The one error that users see, and how outside text is quoted in it."""

from collections.abc import Iterator
from contextlib import contextmanager

from bwmj_ref.model.reprs import full_repr


class InputError(ValueError):
    """Input that cannot be used. The message names the cause and the place."""


@contextmanager
def located(place: object) -> Iterator[None]:
    """Put `place` in front of any InputError raised inside."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def plain(text: str) -> str:
    """Escape whatever a terminal would act on, or XML would refuse."""
    return "".join(c if c.isprintable() or c == "\n" else ascii(c)[1:-1] for c in text)


def quoted(value: object, limit: int = 60) -> str:
    try:
        text = str(value)
    except ValueError:  # It holds more digits than Python will print.
        text = full_repr(value)
    return repr(text if len(text) <= limit else text[:limit] + "…")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def missing_extra(extra: str, purpose: str) -> InputError:
    return InputError(
        f"{purpose} needs the '{extra}' extra: in a clone of bwmj-ref, run pip install '.[{extra}]'"
    )
