"""A verdict as JUnit XML, with a test for each case."""

from collections import Counter
from xml.etree import ElementTree

from bwmj_ref.checks.oracle.reports.text import describe
from bwmj_ref.checks.oracle.results import CaseResult, SuiteResult
from bwmj_ref.model.errors import plain


def _tag(case: CaseResult) -> str | None:
    if case.is_unreadable:
        return "error"
    return {"pass": None, "fail": "failure"}.get(case.outcome, "skipped")


def as_junit(result: SuiteResult) -> str:
    tags = Counter(map(_tag, result.cases))
    totals = {"tests": len(result.cases), "failures": tags["failure"], "errors": tags["error"]}
    totals["skipped"] = tags["skipped"]
    root = ElementTree.Element("testsuites")
    name = f"bwmj.{result.level}"
    suite = ElementTree.SubElement(
        root, "testsuite", {k: str(n) for k, n in totals.items()}, name=name
    )
    for case in result.cases:
        test = ElementTree.SubElement(suite, "testcase", name=plain(case.name), classname=name)
        if tag := _tag(case):
            text = plain(describe(case))
            ElementTree.SubElement(test, tag, message=text.split("\n")[0][2:]).text = text
    ElementTree.indent(root)
    return ElementTree.tostring(root, "unicode", xml_declaration=True) + "\n"
