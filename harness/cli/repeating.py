"""`cspbench rerun --run`: one stored run again, to look at."""

from pathlib import Path

from harness.campaigns.repeating import repeat_run
from harness.metrics import numbers_of
from harness.outcome import Status


def repeat(run_id: int, database: Path) -> int:
    task, outcome = repeat_run(run_id, database)
    if outcome.output:
        print(outcome.output.rstrip(), end="\n\n")
    facts = {
        "run": task,
        "status": ": ".join(filter(None, (outcome.status, outcome.message))),
        "objective": outcome.objective,
        "solutions": outcome.solutions if task.setting.goal == "all" else None,
        "verified": {True: "yes", False: "no", None: None}[outcome.verified],
        "time": f"{outcome.cpu_seconds + outcome.setup_seconds:.3g} s with set-up",
        **{name: f"{value:,}" for name, value in numbers_of(outcome).items()},
        "build": outcome.solver_build,
    }
    for name, value in facts.items():
        if value is not None:
            print(f"{name:<10} {value}")
    return int(outcome.status == Status.ERROR or outcome.verified is False)
