"""What version 1 read and wrote. A later release may add to it, but change none of it."""

import json
from pathlib import Path

import pytest

from line_march.cli import main
from line_march.scenario import load_scenario

KEPT = Path(__file__).parents[1] / "fixtures" / "version1"


def assert_holds(now, then):
    if isinstance(then, dict):
        for key in then:
            assert_holds(now[key], then[key])
    elif isinstance(then, list):
        assert len(now) == len(then)
        for pair in zip(now, then):
            assert_holds(*pair)
    else:
        assert now == (pytest.approx(then, abs=0.03) if isinstance(then, float) else then)


def test_written_and_saved_scenario_still_mean_the_same():
    assert load_scenario(KEPT / "written.yaml") == load_scenario(KEPT / "scenario.yaml")


def test_saved_scenario_still_gives_every_key_and_value_of_its_summary(tmp_path):
    assert main(["run", str(KEPT / "scenario.yaml"), "--no-report", "--out", str(tmp_path)]) == 0
    now, then = (json.loads((folder / "summary.json").read_text()) for folder in (tmp_path, KEPT))
    assert now["version"] >= then.pop("version")
    assert_holds(now, then)
