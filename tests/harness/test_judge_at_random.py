"""Random honest and lying solvers, in random campaigns, from their output to the pages."""

import html
import json
import random
from pathlib import Path

import pytest

from tests.support.solvers import mock

# Each file's answers that are true, and lies, as a solver would print them.
FILES = {
    "sat.cnf": (
        "p cnf 2 2\n1 2 0\n-1 -2 0\n",
        ["s SATISFIABLE|v 1 -2 0", "s SATISFIABLE|v -1 2 0", "s SATISFIABLE"],
        ["s UNSATISFIABLE", "s SATISFIABLE|v 1 2 0", "s SATISFIABLE|v 1 -2 0|s UNSATISFIABLE"],
    ),
    "unsat.cnf": (
        "p cnf 1 2\n1 0\n-1 0\n",
        ["s UNSATISFIABLE"],
        ["s SATISFIABLE", "s SATISFIABLE|v 1 0"],
    ),
    "best.wcnf": (
        "h 1 2 0\n3 -1 0\n5 -2 0\n",
        ["o 3|s OPTIMUM FOUND|v 10", "o 5|s SATISFIABLE|v 01", "o 8|o 3|s SATISFIABLE|v 10"],
        [
            "o 5|s OPTIMUM FOUND|v 01",
            "o 1|s OPTIMUM FOUND",
            "o 0|s OPTIMUM FOUND|v 00",
            "s UNSATISFIABLE",
            "o 2|s SATISFIABLE|v 10",
        ],
    ),
    # Nothing can check this one.
    "opaque.txt": ("?", ["s UNSATISFIABLE"], ["s SATISFIABLE|v 1"]),
}
KNOWN = "instance,status,objective,optimal\nsat,sat\nunsat,unsat\nbest,,3,yes\nopaque,unsat\n"
AGAINST = ("refuted", "disputed")
RULED = (
    "SELECT campaign_id, run_id, instance, solver, ending, evidence, reason, solved FROM answers"
)


def solver(rng, label):
    """Its entry in a suite, and the files that it lies about."""
    lies = {name for name in FILES if rng.random() < 0.25}
    said = {name: rng.choice(own[2 if name in lies else 1]) for name, own in FILES.items()}
    cases = " ".join(f"*/{name}|{name}) echo '{text}';;" for name, text in said.items())
    return mock(label, f"case $1 in {cases} esac | tr '|' '\\n'"), lies, said


def campaign(rng, name, entries):
    files = [f"file:path={n}" if n.endswith("txt") else n for n in rng.sample(list(FILES), 3)]
    known = 'known = "known.csv"' * (rng.random() < 0.3)
    Path("s.toml").write_text(
        f'name = "{name}"\n{known}\n[[experiment]]\ninstances = {json.dumps(files)}\n'
        f"algorithms = [{', '.join(entries)}]\n"
    )
    return "s.toml"


@pytest.mark.parametrize(
    "seed", [pytest.param(n, marks=[pytest.mark.slow] * (n > 3)) for n in range(24)]
)
def test_no_honest_run_is_refuted_and_everything_says_the_same(cli, seed):
    rng = random.Random(seed)
    Path("known.csv").write_text(KNOWN)
    for name, (text, *_) in FILES.items():
        Path(name).write_text(text)
    solvers = {f"s{n}": solver(rng, f"s{n}") for n in range(5)}
    labels, cuts = rng.sample(list(solvers), 5), sorted(rng.sample(range(1, 5), rng.randrange(3)))
    colours = []
    for number, (start, end) in enumerate(zip([0, *cuts], [*cuts, 5], strict=True), start=1):
        suite = campaign(rng, f"c{number}", [solvers[label][0] for label in labels[start:end]])
        command = rng.choice(["run", "nightly"])
        code = cli(command, suite).code
        against = cli.sql(f"{RULED} WHERE campaign_id = {number} AND ending IN {AGAINST}")
        assert code == bool(against)
        blamed = f"SELECT DISTINCT instance FROM verdicts WHERE campaign_id = {number} AND severity = 'regression'"
        if command == "nightly":
            assert {row["instance"] for row in cli.sql(blamed)} == {
                row["instance"] for row in against
            }
        colours.append(("red" if against else "green") if command == "nightly" else None)

    rows = cli.sql(RULED)
    file_of = {row["run_id"]: row["instance"].partition("=")[2] for row in rows}
    shown = {file_of[row["run_id"]] for row in cli.sql("SELECT run_id FROM results WHERE verified")}
    for row in rows:
        name, (_, lies, said) = file_of[row["run_id"]], solvers[row["solver"]]
        assert name in lies or row["ending"] != "refuted", row
        assert name == "opaque.txt" or row["ending"] != "disputed", row
        # In whichever campaign the solution came, earlier or later.
        if name in shown and said[name] == "s UNSATISFIABLE":
            assert (row["ending"], row["evidence"]) == ("refuted", "checked")
    for colour, row in zip(colours, cli.sql("SELECT judgement FROM campaigns"), strict=True):
        assert colour in (None, row["judgement"])
    for score in cli.sql("SELECT * FROM scores"):
        assert score["solved"] == sum(
            row["solved"] for row in rows if row["solver"] == score["solver"]
        )
    listed = cli.sql("SELECT campaign_id, instance FROM disagreements")
    against = [row for row in rows if row["ending"] in AGAINST]
    assert {tuple(row.values()) for row in listed} <= {
        (r["campaign_id"], r["instance"]) for r in against
    }

    chosen = rng.randrange(len(colours)) + 1
    cli.ok("report", "--out", "site", "--campaign", chosen)
    text = html.unescape(Path("site/index.html").read_text())
    reasons = [row["reason"] for row in against if row["campaign_id"] == chosen]
    assert ("Wrong and disputed answers" in text) == bool(reasons)
    assert all(reason in text for reason in reasons)
