"""The layout that every check reports in: labelled rows of text, and JUnit XML.

✗ crash: the learner exited with status 1
    last play α = 0.5 for 3 rounds
    stderr    ZeroDivisionError: division by zero
"""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Literal, NamedTuple

from bwmj_ref.checks.findings import Finding
from bwmj_ref.model.actions import Payoff
from bwmj_ref.model.errors import counted, plain
from bwmj_ref.model.numbers import show


def labelled(rows: Iterable[tuple[str, str]], width: int = 10) -> list[str]:
    """A line for each row that has a text."""
    return [label.ljust(width) + text for label, text in rows if text]


def block(heading: str, rows: Mapping[str, str]) -> str:
    indented = ((f"    {label}", text) for label, text in rows.items())
    return plain("\n".join([heading, *labelled(indented, 14)]))


def describe(finding: Finding, played: str, rows: Mapping[str, str], place: str = "") -> str:
    """A finding about a learner, then the other `rows`.

    `played` is its last play. If the finding is about that, `place` says where it came.
    """
    mark = "✗" if finding.conclusive else "?"
    subject, label = (place, "played") if finding.of_play else ("the learner", "last play")
    said = {"expected": finding.expected, "because": finding.because, "hint": finding.hint}
    heading = f"{mark} {finding.rule}: {subject} {finding.problem}"
    texts = {label: played, **said, **rows}
    return block(heading, {key: text.replace("\n", "\n" + " " * 14) for key, text in texts.items()})


def describe_setting(horizon: int, payoff: Payoff) -> str:
    return f"T = {horizon:,}, ℓ(α) = {show(payoff.at_zero)} − {show(payoff.slope)}·α"


def describe_play(action: str, rounds: int) -> str:
    return f"α = {action} for {counted(rounds, 'round')}"


class JunitTest(NamedTuple):
    """One test of a JUnit file. Unless it passed, it has a `tag` and a text that says why."""

    name: str
    tag: Literal["failure", "error", "skipped"] | None = None
    text: str = ""


def junit_xml(suite_name: str, tests: Sequence[JunitTest]) -> str:
    from xml.etree import ElementTree  # Only this report pays for it at start-up.

    tags, name = Counter(test.tag for test in tests), f"bwmj.{suite_name}"
    totals = {"tests": len(tests), "failures": tags["failure"], "errors": tags["error"]}
    attributes = {key: str(n) for key, n in (totals | {"skipped": tags["skipped"]}).items()}
    root = ElementTree.Element("testsuites")
    suite = ElementTree.SubElement(root, "testsuite", attributes, name=name)
    for test in tests:
        element = ElementTree.SubElement(suite, "testcase", name=plain(test.name), classname=name)
        if test.tag is not None:
            heading = plain(test.text).partition("\n")[0].lstrip("✗? ")
            ElementTree.SubElement(element, test.tag, message=heading).text = plain(test.text)
    ElementTree.indent(root)
    return ElementTree.tostring(root, "unicode", xml_declaration=True) + "\n"
