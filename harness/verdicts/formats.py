"""A judgement for a terminal, and as Markdown, JSON and JUnit."""

import json
import re
from bisect import bisect
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from itertools import accumulate
from typing import Any
from xml.etree import ElementTree

from harness.markdown import escaped
from harness.verdicts.finding import NOTE, REGRESSION, SEVERITIES, Caveat, Finding, Kind
from harness.verdicts.judgements import Judgement
from solver.specs.spelling import counted

MOST_LINES, MOST_CHANGE_POINTS = 40, 10
# A comment on a pull request may have 65,536 characters.
COMMENT_SIZE = 60_000
_NOT_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def headline(judgement: Judgement) -> str:
    counts = {s: sum(f.severity == s for f in judgement.findings) for s in SEVERITIES}
    parts = [counted(count, name) for name, count in counts.items() if count and name != NOTE]
    if any(finding.kind == Kind.NO_HISTORY for finding in judgement.findings):
        parts.append("too little history to judge everything")
    if any(finding.caveat == Caveat.UNDECIDED for finding in judgement.findings):
        parts.append("some runs are still in doubt")
    against = f" against campaign {judgement.baseline_id}" if judgement.baseline_id else ""
    accepted = f" (accepted: {judgement.accepted_note})" if judgement.accepted_note else ""
    summary = ", ".join(parts) or "no change in what was compared"
    subject = f"campaign {judgement.campaign_id} of {judgement.suite}{against}"
    if judgement.is_unbuilt:
        summary = "the build failed"
    if judgement.is_versus:
        subject = f"{judgement.commit:.10} against {judgement.baseline_commit:.10}"
    return f"{judgement.colour.upper()}: {subject}: {summary}{accepted}"


def _sensitivity(judgement: Judgement) -> list[str]:
    shares = {"instructions": judgement.visible_in_instructions, "time": judgement.visible_in_time}
    seen = [f"of {float(f'{100 * s:.2g}'):g}% in {name}" for name, s in shares.items() if s]
    return [f"It could have seen a slowdown {', or '.join(seen)}."] * bool(seen)


def _said(finding: Finding) -> tuple[str, list[str]]:
    """Its message; and apart from that, the last lines of a build that failed."""
    message, *quoted = (
        finding.message.split("\n") if finding.kind == Kind.BUILD else [finding.message]
    )
    return message, [f"      {line}" for line in quoted]


def _change(point: dict[str, Any]) -> str:
    old, new = ((point[end] or "unknown")[:10] for end in ("from_commit", "to_commit"))
    commits = f"commits {old}..{new}"
    if old == new and point["to_commit"]:
        commits = f"with no new commit ({new})"
    ratio = point["ratio"]
    size = "up from 0" if ratio is None else "changed" if ratio == 1 else f"x{ratio:.6g}"
    what = f"{point['configuration']} {point['metric']} {size}"
    return f"{what} between campaigns {point['previous_id']} and {point['campaign_id']}, {commits}"


def as_lines(findings: Sequence[Finding]) -> Iterator[str]:
    for finding in findings[:MOST_LINES]:
        subject = finding.subject() and f"{finding.subject(short=True)}: "
        message, quoted = _said(finding)
        yield f"  {finding.severity:<11} {finding.kind:<12} {subject}{message}"
        yield from quoted
    if (rest := len(findings) - MOST_LINES) > 0:
        yield f"  and {rest} more, in the view `verdicts`"


def as_text(judgement: Judgement) -> str:
    def lines() -> Iterator[str]:
        yield headline(judgement)
        yield from _sensitivity(judgement)
        yield from as_lines(judgement.findings)
        if judgement.change_points:
            yield "Latest change points:"
            yield from (
                f"  {_change(point)}" for point in judgement.change_points[:MOST_CHANGE_POINTS]
            )
        if judgement.bisect:
            yield f"To find the commit: {judgement.bisect}"

    return "\n".join(lines())


def as_markdown(judgement: Judgement) -> str:
    lines = [f"## {escaped(headline(judgement))}", ""]
    lines += [line for said in _sensitivity(judgement) for line in (said, "")]
    if judgement.findings:
        lines += ["| Verdict | Kind | Run | Finding |", "|---|---|---|---|"]
        cells = (
            (f.severity, f.kind, f.subject(short=True), _said(f)[0]) for f in judgement.findings
        )
        rows = [f"| {' | '.join(map(escaped, row))} |" for row in cells]
        if judgement.is_versus:
            rows = rows[: bisect(list(accumulate(map(len, rows))), COMMENT_SIZE)]
        rest = len(judgement.findings) - len(rows)
        lines += [*rows, "", *[f"And {rest} more, in the view `verdicts`.", ""] * (rest > 0)]
    for _, quoted in map(_said, judgement.findings):
        lines += [*quoted, ""] if quoted else []
    if judgement.bisect:
        lines += ["To find the commit:", "", f"    {judgement.bisect}", ""]
    lines += [
        f"- {escaped(_change(point))}" for point in judgement.change_points[:MOST_CHANGE_POINTS]
    ]
    return "\n".join(lines).rstrip() + "\n"


def as_json(judgement: Judgement) -> str:
    fields = judgement._asdict() | {"judgement": judgement.colour, "summary": headline(judgement)}
    fields["verdicts"] = list(map(asdict, fields.pop("findings")))
    return json.dumps(fields)


def as_junit(judgement: Judgement) -> str:
    """A case for the night, and one for each finding. What could not be judged is skipped."""
    suite = ElementTree.Element("testsuite", name=judgement.suite)
    summary = ElementTree.SubElement(
        suite, "testcase", classname=judgement.suite, name="campaign ran"
    )
    ElementTree.SubElement(summary, "system-out").text = headline(judgement)
    # GitLab keeps only the first case of each name, and shows a failure's text but not its message.
    used = Counter[str]()
    for finding in judgement.findings:
        name = _NOT_XML.sub("?", ": ".join(filter(None, (finding.kind, finding.subject()))))
        used[name] += 1
        name += f" ({used[name]})" * (used[name] > 1)
        classname = f"{judgement.suite}.{finding.kind}"
        case = ElementTree.SubElement(suite, "testcase", classname=classname, name=name)
        if finding.severity == REGRESSION:
            failed = ElementTree.SubElement(
                case, "failure", type=finding.kind, message=finding.message
            )
            failed.text = ": ".join(filter(None, (finding.subject(), finding.message)))
        elif finding.kind == Kind.NO_HISTORY or finding.caveat == Caveat.UNDECIDED:
            ElementTree.SubElement(case, "skipped", message=finding.message)
        else:
            ElementTree.SubElement(case, "system-out").text = finding.message
    for total, path in (("tests", "*"), ("failures", "*/failure"), ("skipped", "*/skipped")):
        suite.set(total, str(len(suite.findall(path))))
    root = ElementTree.Element("testsuites")
    root.append(suite)
    return _NOT_XML.sub("?", ElementTree.tostring(root, encoding="unicode"))
