"""`--time-limit` holds wherever the time goes."""

from pathlib import Path

import pytest

import generators
from harness.cli import time_limit
from solver.algorithms import cp_setup


def _for_ever(*_):
    while True:
        pass


@pytest.mark.parametrize("command", ["solve", "estimate", "optimize"])
@pytest.mark.parametrize("stage", [(generators, "generate"), (cp_setup, "post_problem")])
def test_reading_and_setting_up_are_cut_short(cli, monkeypatch, command, stage):
    monkeypatch.setattr(*stage, _for_ever)
    monkeypatch.setattr(time_limit, "FREE_SECONDS", 0.01)
    Path("a.opb").write_text("min: 1 x1;")
    result = cli.json(command, "a.opb", "--time-limit", 0.05)
    assert (result["status"], "setting up" in result["message"]) == ("timeout", True)
    assert result["setup_seconds"] >= 0.05


@pytest.mark.slow
def test_a_conflict_on_a_creeping_bound_is_no_dead_end(cli, data):
    result = cli.json("solve", data / "stuck" / "CVRP_TW.xml.lzma", "--time-limit", 2)
    assert result["objective"] is not None
