"""A database of made-up results, recorded through the real store."""

from generators import GENERATORS, generate
from harness.outcome import Outcome
from harness.provenance import Provenance
from harness.store.campaigns import Start, open_campaign
from harness.store.database import open_for_writing
from harness.store.instances import staging
from harness.suites.plan import Block, InstanceKey, Plan
from harness.verdicts.judging import judge
from harness.workers.task import Limits, Setting


def record_nights(path, instances, algorithms, outcome, nights=1, judged=False, cluster=False):
    """`outcome(night, instance's place, algorithm)` gives a run's fields, or None if it did not run."""
    settings = [Setting(algorithm, "ff", "first") for algorithm in algorithms]
    with open_for_writing(path) as connection, staging() as staged:
        specs = map(GENERATORS.parse, instances)
        keys = [
            InstanceKey(str(spec), staged.add(spec, generate(spec)).content_hash) for spec in specs
        ]
        staged.store(connection)
        plan = Plan("made-up", 1, Limits(10, 40, 500), [Block(keys, settings)], "", {}, None, {})
        for night in range(nights):
            environment = {"build": {}, "uncommitted": None, "cluster": cluster}
            log = open_campaign(
                connection,
                plan,
                Provenance(f"{night:04}" * 10, False, "m", environment),
                None,
                Start.FRESH,
            )
            for place, key in enumerate(keys):
                for setting in settings:
                    if fields := outcome(night, place, setting.algorithm):
                        usual = {
                            "status": "sat",
                            "setup_seconds": 0.0,
                            "wall_seconds": 1.0,
                            "machine": "m",
                            "visits": 9,
                            "checks": 99,
                        }
                        log.record(log.task(key, setting, 1), Outcome(**usual | fields))
            log.finish()
        if judged:
            judge(connection)
