"""sim.launch.py, and what all launch files share."""

import pytest
from gazebo.launching import Bag, saved, three_burgers


def test_the_fleet_forms_a_line_and_the_launch_prints_saves_records_and_ends(launch, tmp_path):
    scenario = three_burgers()
    run = launch("sim", scenario=saved(scenario, tmp_path), record=True, speed=4).finish()
    bag = Bag(run.out / "bag")
    truth = bag.judge(scenario).summary

    assert truth.ends_in_line
    assert run.summary["final_order"] == ["tb1", "tb2", "tb3"]
    assert run.summary["min_robot_margin"] == pytest.approx(truth.min_robot_margin, abs=0.02)
    assert f"{run.summary['min_robot_margin']:.3f} m" in run.output
    assert len(bag.messages("/line_march/frames")) == scenario.steps + 1
    assert "Top view" in (run.out / "report.html").read_text()
    assert "spacing: 0.6" in bag.messages("/line_march/scenario")[0].data


def test_a_broken_safety_distance_gives_a_failing_status(launch, tmp_path):
    truck = {"name": "truck", "position": [4, 0], "velocity": [-3, 0], "radius": 2}
    scenario = saved(three_burgers(duration=3, obstacles=[truck]), tmp_path)
    run = launch("sim", scenario=scenario, policy="paper", speed=4).finish(status=1)
    assert run.summary["min_obstacle_margin"] < -1
    assert "policy: paper" in (run.out / "scenario.yaml").read_text()
    assert "BROKEN" in run.output


def test_a_folder_that_holds_a_run_is_left_alone(launch, tmp_path):
    (tmp_path / "summary.json").write_text("mine")
    assert "already holds a run" in launch("sim", out=tmp_path).finish(status=1).output
    assert (tmp_path / "summary.json").read_text() == "mine"


@pytest.mark.parametrize(
    ("file", "arguments", "message"),
    [
        ("sim", {"scenario": "missing.yaml"}, "missing.yaml"),
        ("sim", {"record": "maybe"}, "record:=maybe is wrong: it takes true or false"),
        ("robot", {"scenario": "turtlebot3", "robot": "tb11"}, "one of tb1, tb2"),
        ("base_station", {}, "name a scenario"),
    ],
)
def test_bad_input_is_refused_before_anything_starts(launch, file, arguments, message):
    output = launch(file, **arguments).finish(status=1).output
    assert message in output
    assert "process started" not in output
