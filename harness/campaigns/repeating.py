"""Makes one stored run again, with today's build, and stores nothing."""

from contextlib import closing
from functools import partial
from pathlib import Path

from harness.campaigns.rerunning import plan_to_repeat
from harness.campaigns.running import Running, built
from harness.errors import StoreError
from harness.identity import InstanceKey, Setting
from harness.outcome import Outcome
from harness.store.campaigns import CampaignLog
from harness.store.database import open_for_writing, require_database
from harness.suites.plan import Block
from harness.workers.pool import LocalPool
from harness.workers.task import Task
from migrations.engine import driver_of

_RUN = """
    SELECT campaign_id, repetition, spec, content_hash, file_hash, algorithm, ordering, goal,
           estimator
    FROM run JOIN instance i ON i.id = instance_id JOIN setting t ON t.id = setting_id
    WHERE run.id = ?"""


def repeat_run(run_id: int, database: Path) -> tuple[Task, Outcome]:
    require_database(database)
    with open_for_writing(database) as connection:
        if not (row := driver_of(connection).execute(_RUN, [run_id]).fetchone()):
            raise StoreError(f"there is no run {run_id}; see `run_id` in the view `results`")
        instance, setting = InstanceKey(*row[2:5]), Setting(*row[5:])
        whole = plan_to_repeat(connection, row[0])
        # Only its own solver need be here.
        roster = built(whole._replace(blocks=[Block([instance], [setting])]))
        campaign = CampaignLog(connection, row[0], whole, is_resumed=True)
        with closing(LocalPool(1, roster.most_cores)) as pool:
            tasks = iter([campaign.task(instance, setting, row[1])])
            [made] = Running(connection, pool, campaign, roster, "").perform(
                partial(next, tasks, None)
            )
    return made
