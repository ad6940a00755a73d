"""The rules that a user's function can break, by name, and how a broken one is reported."""

from collections.abc import Mapping

from bwmj_ref.checks.reports import block
from bwmj_ref.lemmas.claims import PRINTED, Factors
from bwmj_ref.lemmas.statements import lemmas_of

RULES = {
    "survivors-within-leaves": "what is kept must be an interval within the leaf",
    "shrink-keeps-interval": "the leaf was dropped, but the pseudocode keeps some of it",
    "shrink-drops-interval": "the pseudocode drops this leaf",
    "shrink-cuts-wide-interval": "the pseudocode keeps another part of the leaf",
    "wide-plays-both-ends": "an interval wider than 1/T must estimate one end and then the other",
    "narrow-plays-right-end": "an interval no wider than 1/T must estimate its right end alone",
    "leaf-is-not-split": "the search went on in an interval that the pseudocode makes a leaf",
    "split-halves-interval": "where estimates rise by Δ or more, both halves must be searched",
    "leaves-tile": "the leaves must be the intervals that were not split, each once",
    "estimates-match-plays": "a leaf must hold the estimates of its ends, or 0 at a narrow left",
    "plays-are-playable": "plays must stay in the interval, and at its right end if it is narrow",
    "estimates-are-shared": "with shared estimates, no action may be played twice",
    "search-ends": "the search went on far past the number of estimates that call-count allows",
    "protocol": "the function handed back something of the wrong form",
    "crash": "the function raised",
}
_LONGEST = 600  # Characters of a result in a message.


def meaning(rule: str, factors: Factors = PRINTED) -> str:
    lemmas = {lemma.name: lemma.statement for lemma in lemmas_of(factors)}
    return f"the lemma claims that {lemmas[rule]}" if rule in lemmas else RULES[rule]


def describe_broken(
    rule: str, call: str, rows: Mapping[str, str], remark: str = "", factors: Factors = PRINTED
) -> str:
    """Long rows are cut short. The call never is, since it is there to be pasted."""
    short = {k: f"{text[:_LONGEST]}…" if len(text) > _LONGEST else text for k, text in rows.items()}
    return block(f"✗ {rule}: {meaning(rule, factors)}{remark}", {"call": call, **short})
