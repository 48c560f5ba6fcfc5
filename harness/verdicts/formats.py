"""A judgement for a terminal, and as Markdown, JSON and JUnit."""

import json
import re
from bisect import bisect
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from itertools import accumulate
from typing import Any
from xml.etree import ElementTree

from harness.markdown import escaped
from harness.verdicts.finding import NOTE, REGRESSION, SEVERITIES, Caveat, Finding, Kind
from harness.verdicts.judgements import Judgement
from harness.verdicts.totals import Total, overall
from solver.specs.spelling import counted

MOST_LINES, MOST_CHANGE_POINTS, MOST_CONFIGURATIONS = 40, 10, 5
# A comment on a pull request may have 65,536 characters, and a job's summary 1 MiB.
COMMENT_SIZE, SUMMARY_SIZE = 60_000, 1_000_000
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


def _lead(judgement: Judgement) -> list[str]:
    """The overall ratios, and what a reader needs before the findings."""
    is_timed = any(f.kind == Kind.TIME and f.severity != NOTE for f in judgement.findings)

    def said(total: Total) -> str:
        noise = ", may be noise" * (total.metric == Kind.TIME and not is_timed)
        ratio = f"{total.ratio:.3f}" if 0.01 < total.ratio < 100 else f"{total.ratio:.3g}"
        games = f"{total.won:,} won, {total.lost:,} lost, of {total.instances:,}"
        return f"{total.metric} {ratio} times ({games}{noise})"

    lines = [f"Overall: {'; '.join(map(said, overall(judgement.totals)))}."] * bool(
        judgement.totals
    )
    # One configuration's loss may hide behind another's gain.
    changed = defaultdict[str, list[Total]](list)
    for total in judgement.totals:
        if (total.won or total.lost) and (is_timed or total.metric != Kind.TIME):
            changed[total.configuration].append(total)
    if len({total.configuration for total in judgement.totals}) > 1:
        worst = sorted(changed, key=lambda name: -max(total.ratio for total in changed[name]))
        lines += [
            f"Of {name}: {'; '.join(map(said, changed[name]))}."
            for name in worst[:MOST_CONFIGURATIONS]
        ]
    if judgement.red_since:
        tense = "It has been" if judgement.colour == "red" else "It had been"
        lines.append(
            f"{tense} red since campaign {judgement.red_since}, of {judgement.red_since_at:.10}."
        )
    return lines + _sensitivity(judgement)


def _commits(judgement: Judgement) -> list[str]:
    """Oldest first, since those came before the first red night."""
    lines = [
        f"{c.commit:.10} {c.subject[:200]} ({c.author})" + ", after it turned red" * c.came_later
        for c in judgement.commits[:MOST_LINES]
    ]
    rest = len(judgement.commits) - len(lines)
    return lines + [f"and {rest:,} more"] * (rest > 0)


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
        yield from _lead(judgement)
        yield from as_lines(judgement.findings)
        if judgement.commits:
            yield "Commits since the baseline:"
            yield from (f"  {line}" for line in _commits(judgement))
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
    lines += [line for said in _lead(judgement) for line in (escaped(said), "")]
    if judgement.commits:
        lines += [
            "Commits since the baseline:",
            "",
            *(f"- {escaped(c)}" for c in _commits(judgement)),
            "",
        ]
    if judgement.findings:
        lines += ["| Verdict | Kind | Run | Finding |", "|---|---|---|---|"]
        cells = (
            (f.severity, f.kind, f.subject(short=True), _said(f)[0]) for f in judgement.findings
        )
        rows = [f"| {' | '.join(map(escaped, row))} |" for row in cells]
        room = (COMMENT_SIZE if judgement.is_versus else SUMMARY_SIZE) - sum(map(len, lines))
        rows = rows[: bisect(list(accumulate(len(row.encode()) + 1 for row in rows)), room)]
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
    fields |= {name: [row._asdict() for row in fields[name]] for name in ("totals", "commits")}
    return json.dumps(fields)


def as_junit(judgement: Judgement) -> str:
    """A case for the night, and one for each finding. What could not be judged is skipped."""
    suite = ElementTree.Element("testsuite", name=judgement.suite, errors="0")
    summary = ElementTree.SubElement(
        suite, "testcase", classname=judgement.suite, name="campaign ran"
    )
    ElementTree.SubElement(summary, "system-out").text = "\n".join(
        [headline(judgement), *_lead(judgement)]
    )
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
