"""A learner's state to and from JSON, as its annotations describe it.

A NamedTuple is an object, so its fields' names are part of the format. A heap, a stack and a tuple
are lists. A function is its name in `_RULE_NAMES`. The file chooses among the functions that the
catalogue's own learners use in that field, and never names a class or a module.
"""

import re
from collections.abc import Callable, Sequence
from functools import cache, partial
from math import isfinite
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin, get_type_hints

from gmpy2 import mpq
from pydantic import (
    AfterValidator,
    Field,
    PlainValidator,
    StrictBool,
    StrictStr,
    WithJsonSchema,
    create_model,
)

from bwmj_ref.formats.documents import Numeral
from bwmj_ref.formats.fields import Strict
from bwmj_ref.formats.states.checks import checked, require
from bwmj_ref.learners import grids, index_policy, zoom_v
from bwmj_ref.learners.catalogue import LEARNERS
from bwmj_ref.learners.heap import Heap, flattened, unflattened
from bwmj_ref.learners.zoom_plus import ZoomPlus, pool_of_cells
from bwmj_ref.model.actions import ONE_MINUS_ALPHA, Payoff
from bwmj_ref.model.errors import InputError, quoted
from bwmj_ref.model.learner import Learner
from bwmj_ref.model.numbers import Number, as_ratio
from bwmj_ref.model.parsing import MAX_MAGNITUDE
from bwmj_ref.model.stack import Stack, items_of, stack_of
from bwmj_ref.rji_os.learner import RjiOs

EXAMPLES = {name: start(2, ONE_MINUS_ALPHA) for name, start in LEARNERS.items()}

# These names are part of the format. Pickles hold the functions' own names and modules instead.
_RULE_NAMES: dict[object, str] = {
    index_policy.ucb1: "ucb1",
    grids._kl_index: "kl_index",
    zoom_v._index: "index",
    zoom_v._cover: "cover",
}
# A field that only repeats others is left out of the file, and built again from them.
_DERIVED: dict[type, dict[str, Callable[[dict[str, Any]], object]]] = {
    ZoomPlus: {"pool": lambda fields: pool_of_cells(fields["cells"])}
}
# These are left out while they have their defaults, as the first files of version 1 lack them.
_OPTIONAL: dict[type, dict[str, object]] = {RjiOs: RjiOs._field_defaults}
_RATIO, _DIGITS = "^-?[0-9]+/[1-9][0-9]*$", "^[0-9]{1,100}$"


def name_of(learner: Learner) -> str | None:
    """Learners of one class are told apart by their functions."""
    kind = type(learner), _rules(learner)
    return next((name for name, x in EXAMPLES.items() if (type(x), _rules(x)) == kind), None)


def encode(value: object) -> object:
    if isinstance(value, mpq):
        return as_ratio(value)
    if isinstance(value, int) and value > 2**53:
        return str(value)
    if isinstance(value, Heap):
        return [{"key": encode(key), "item": encode(item)} for key, item in flattened(value)]
    if isinstance(value, Stack):
        return list(map(encode, items_of(value)))
    if isinstance(value, tuple):
        if not hasattr(value, "_fields"):
            return list(map(encode, value))
        fields = ((name, getattr(value, name)) for name in _stored(type(value)))
        defaults = _OPTIONAL.get(type(value), {}).items()
        return {name: encode(x) for name, x in fields if (name, x) not in defaults}
    if isinstance(value, partial):
        [payoff] = value.args
        return {"rule": _rule_name(value), "payoff": encode(payoff)}
    return {"rule": _rule_name(value)} if callable(value) else value


@cache
def field_type(hint: Any, rules: tuple[Any, ...] = ()) -> Any:
    """The pydantic type that reads what `encode` writes of a `hint`. `rules` are its functions."""
    origin, arguments = get_origin(hint), get_args(hint)
    if hint in _SCALARS:
        return _SCALARS[hint]
    if origin in (Union, UnionType):
        [other] = set(arguments) - {NoneType}
        return field_type(other, rules) | None
    if origin is Callable:
        return _rule_type(rules)
    if origin is Heap:
        entry = _model(f"{arguments[0].__name__}Entry", key=Number, item=arguments[0])
        return _list_type(entry, _heap, least=1)
    if origin is Stack:
        return _list_type(field_type(arguments[0]), stack_of, least=1)
    if origin is tuple:
        return _list_type(field_type(arguments[0]), tuple, least=0)
    return _record_type(hint)


def _stored(record: Any) -> list[str]:
    return [name for name in record._fields if name not in _DERIVED.get(record, ())]


def _record_type(record: Any) -> Any:
    def build(model: Strict) -> object:
        fields = dict(model)
        derived = {name: make(fields) for name, make in _DERIVED.get(record, {}).items()}
        return checked(record(**fields, **derived))

    hints, optional = get_type_hints(record), _OPTIONAL.get(record, {})
    examples = [example for example in EXAMPLES.values() if type(example) is record]
    fields: dict[str, Any] = {}
    for name in _stored(record):
        rules = tuple(getattr(x, name) for x in examples if name in _rules(x))
        # A plain default would be written into the schema, in other than its stored form.
        default = Field(default_factory=partial(optional.get, name)) if name in optional else ...
        fields[name] = field_type(hints[name], rules), default
    model = create_model(record.__name__, __base__=Strict, **fields)
    return Annotated[model, AfterValidator(build)]


def _model(title: str, **hints: object) -> Any:
    fields: dict[str, Any] = {name: (field_type(hint), ...) for name, hint in hints.items()}
    return create_model(title, __base__=Strict, **fields)


def _list_type(item: Any, build: Callable[[Any], object], least: int) -> Any:
    limits = Field(min_length=least, fail_fast=True)  # An error for each item could fill memory.
    return Annotated[list[item], limits, AfterValidator(lambda x: build(x))]


def _heap(entries: Sequence[Any]) -> object:
    return checked(unflattened([(entry.key, entry.item) for entry in entries]))


def _rules(learner: Any) -> dict[str, str]:
    fields = learner._asdict().items()
    return {name: _rule_name(x) for name, x in fields if callable(x) and not isinstance(x, tuple)}


def _rule_name(rule: Any) -> str:
    return _RULE_NAMES[rule.func if isinstance(rule, partial) else rule]


def _rule_type(rules: Sequence[Any]) -> Any:
    """A rule is a plain function, or one that is bound to the payoff."""
    known = {_rule_name(rule): rule for rule in rules}

    def build(model: Any) -> object:
        rule = known[model.rule]
        bound = isinstance(rule, partial)
        require(bound == (model.payoff is not None), f"takes {'a' if bound else 'no'} payoff")
        return partial(rule.func, model.payoff) if bound else rule

    names: Any = Literal[tuple(known)]
    title, payoff = f"Rule-{'-'.join(known)}", (field_type(Payoff) | None, None)
    model = create_model(title, __base__=Strict, rule=(names, ...), payoff=payoff)
    return Annotated[model, AfterValidator(build)]


def _exact(value: object) -> Number:
    """No limit on digits, as exact sums of outcomes have none."""
    if not isinstance(value, str) or not re.fullmatch(_RATIO, value):
        raise InputError(f'expected a ratio such as "1/3", got {quoted(value)}')
    require(abs(number := mpq(value)) <= MAX_MAGNITUDE, "the number is above the limit of 1e100")
    return number


def _whole(value: object) -> int:
    if not isinstance(value, str) or not re.fullmatch(_DIGITS, value):
        raise InputError(f"expected a whole number from 0 up, got {quoted(value)}")
    return int(value)


def _double(value: object) -> float:
    if not isinstance(value, Numeral) or not isfinite(float(value)):
        raise InputError(f"expected a finite number, got {quoted(value)}")
    return float(value)


_WHOLE = {"anyOf": [{"type": "integer", "minimum": 0}, {"type": "string", "pattern": _DIGITS}]}
_SCALARS: dict[object, object] = {
    Number: Annotated[
        Any, PlainValidator(_exact), WithJsonSchema({"type": "string", "pattern": _RATIO})
    ],
    int: Annotated[int, PlainValidator(_whole), WithJsonSchema(_WHOLE)],
    float: Annotated[float, PlainValidator(_double), WithJsonSchema({"type": "number"})],
    bool: StrictBool,
    str: StrictStr,
}
