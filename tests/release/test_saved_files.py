"""What release 0.1.0 read and wrote. Never write these files anew: users hold ones like them."""

import json
from pathlib import Path

import pytest
import yaml

from line_march.analysis.bags import analyze_bag
from line_march.cli import main
from line_march.scenario import load_scenario

HERE = Path(__file__).parent
KEPT, RUN = HERE / "version1", HERE / "run"


def assert_holds(now, then, tolerance=0.03):
    if isinstance(then, dict):
        for key in then:
            assert_holds(now[key], then[key], tolerance)
    elif isinstance(then, list):
        assert len(now) == len(then)
        for pair in zip(now, then):
            assert_holds(*pair, tolerance)
    else:
        assert now == (pytest.approx(then, abs=tolerance) if isinstance(then, float) else then)


def test_written_and_saved_scenario_still_mean_the_same():
    assert load_scenario(KEPT / "written.yaml") == load_scenario(KEPT / "scenario.yaml")


def test_saved_scenario_still_gives_every_key_and_value_of_its_summary(tmp_path):
    assert main(["run", str(KEPT / "scenario.yaml"), "--no-report", "--out", str(tmp_path)]) == 0
    now, then = (json.loads((folder / "summary.json").read_text()) for folder in (tmp_path, KEPT))
    assert now["version"] >= then.pop("version")
    assert_holds(now, then)


@pytest.mark.parametrize("options", [[], ["--pose", "/*/odom"]], ids=["frames", "odometry"])
def test_saved_bag_gives_its_whole_summary_and_scenario_and_a_report(tmp_path, options):
    assert main(["analyze", str(RUN), *options, "--out", str(tmp_path)]) == 0
    for name in ("summary.json", "scenario.yaml"):
        now, then = (yaml.safe_load((folder / name).read_text()) for folder in (tmp_path, RUN))
        assert now["version"] >= then.pop("version")
        assert_holds(now, then, 1e-9)
    assert "tb3 fails" in (tmp_path / "report.html").read_text()


def test_a_bag_of_format_1_still_opens():
    analysed = analyze_bag(HERE / "format_1")
    assert analysed.notes == ()
    assert analysed.scenario.march.spacing == 0.6
    assert analysed.summary.final_order == ("front", "back")
    assert analysed.summary.in_line == ((1.5, 4.0),)
    assert analysed.summary.min_robot_margin == pytest.approx(0.34)
    assert analysed.summary.min_obstacle_margin == pytest.approx(0.67)
    assert analysed.trajectory.leader[-1].tolist() == [-1, 0]
