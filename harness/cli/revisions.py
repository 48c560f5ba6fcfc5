"""The commands that compare revisions of a repository."""

import json
from dataclasses import asdict
from typing import Annotated

import typer

from harness.cli.announcing import Junit, Markdown, announce, require_files, with_bisect
from harness.cli.options import DEFAULT_DATABASE, AsJson, Budget, Database, SuiteName
from harness.suites.loading import load_suite


def versus(
    suite: SuiteName,
    base: Annotated[str, typer.Argument(metavar="BASE", help="A revision, such as main.")],
    new: Annotated[str, typer.Argument(metavar="NEW", help="The revision to judge.")],
    db: Database = DEFAULT_DATABASE,
    budget: Budget = None,
    junit: Junit = None,
    markdown: Markdown = None,
    as_json: AsJson = False,
) -> int:
    """Build two revisions of your solver, and judge the second.

    Exits with 1 if it is worse. Your work tree and the nightly baseline are left alone.

    Example: cspbench versus suite.toml main HEAD --markdown summary.md
    """
    from harness.revisions.versus import versus

    loaded = load_suite(suite)
    require_files(junit, markdown)
    judgement = versus(loaded, base, new, db, budget)
    return announce(with_bisect(judgement, suite, db), as_json, junit, markdown)


def bisect(
    suite: SuiteName,
    good: Annotated[str, typer.Argument(metavar="GOOD", help="A revision from before the fault.")],
    bad: Annotated[str, typer.Argument(metavar="BAD", help="A later one that has it.")],
    db: Database = DEFAULT_DATABASE,
    budget: Budget = None,
    as_json: AsJson = False,
) -> None:
    """Find the commit that made your solver worse.

    Example: cspbench bisect suite.toml v1.0 HEAD
    """
    from harness.revisions.bisecting import bisect
    from harness.verdicts.formats import as_lines

    blame = bisect(load_suite(suite), good, bad, db, budget)
    if as_json:
        lists = {
            "regressions": list(map(asdict, blame.regressions)),
            "steps": [step._asdict() for step in blame.steps],
        }
        print(json.dumps(blame._asdict() | lists))
        return
    subject = blame.subject.encode(errors="replace").decode()
    which = "first bad commit" + " that could be tested" * bool(blame.untested)
    print(f"The {which} is {blame.first_bad} ({subject})")
    print(*as_lines(blame.regressions), sep="\n")
    if blame.untested:
        print("These come just before it and do not build or run, so any of them may be to blame:")
        print(*(f"  {commit}" for commit in blame.untested), sep="\n")
