import json
from pathlib import Path

import pytest

from tests.support.made_up import record_nights


@pytest.mark.parametrize(("last_worker", "kinds"), [("fast", {"time"}), ("slow", {"no_history"})])
def test_times_on_a_cluster_compare_only_on_the_same_workers(cli, last_worker, kinds):
    def outcome(night, place, algorithm):
        if night == 7:
            return {"cpu_seconds": 2.0, "machine": last_worker}
        return {"cpu_seconds": 1 + night % 3 / 100, "machine": "fast"}

    instances = [f"queens:n={n}" for n in range(4, 9)]
    record_nights(
        Path("results.db"), instances, ["fc"], outcome, nights=8, judged=True, cluster=True
    )
    assert {v["kind"] for v in cli.sql("SELECT kind FROM verdicts WHERE campaign_id = 8")} == kinds


def test_a_step_on_a_cluster_is_in_its_workers_history_alone(cli):
    def outcome(night, place, algorithm):
        return {"visits": 100 + (night > 0), "machine": "new" if night == 3 else f"w{place}"}

    instances = ["queens:n=4", "queens:n=5"]
    record_nights(
        Path("results.db"), instances, ["fc"], outcome, nights=4, judged=True, cluster=True
    )
    assert cli.sql("SELECT campaign_id, machine FROM change_points") == [
        {"campaign_id": 2, "machine": "w0,w1"}
    ]
    assert [c["ran_on"] for c in cli.sql("SELECT ran_on FROM campaigns")] == ["w0,w1"] * 3 + ["new"]
    assert json.loads(cli("compare", "--json").out)["change_points"] == []
