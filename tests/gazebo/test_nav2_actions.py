"""Nav2's own `BasicNavigator` leads three Burgers on AMCL, judged by Gazebo's own poses."""

import json
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from gazebo.launching import Bag, saved

from line_march import load_scenario
from line_march.scenario import with_keys

pytest.importorskip("nav2_simple_commander", reason="needs Nav2's simple commander")
pytestmark = [pytest.mark.gazebo, pytest.mark.amcl]

SCRIPT = Path(__file__).with_name("navigator_script.py")


def test_basic_navigator_drives_all_four_actions_cancels_and_fails(launch, tmp_path):
    robots = [{"name": f"tb{n}", "pose": [4.6 - 0.6 * n, 4.5, 0]} for n in (1, 2, 3)]
    keys = {"robots": robots, "events": [], "duration": "none", "march.speed": 0.15}
    scenario = with_keys(load_scenario("office_led"), keys)
    file = saved(scenario, tmp_path)
    run = launch("gazebo", scenario=file, localization="amcl", record=True, speed=2.0)
    words = [sys.executable, SCRIPT, "--ros-args", "-r", "__ns:=/line_march/nav2"]
    script = subprocess.run(words, capture_output=True, text=True, timeout=600, check=False)
    lines = [line for line in script.stdout.splitlines() if line.startswith("result")]
    assert dict(json.loads(line.removeprefix("result")) for line in lines) == {
        **dict.fromkeys(("pose", "poses", "waypoints", "path"), "SUCCEEDED"),
        "cancel": "CANCELED",
        "failure": "FAILED",
    }, script.stderr + run.output
    run.process.send_signal(signal.SIGINT)
    summary, bag = run.finish().summary, Bag(run.out / "bag")
    assert min(summary["min_robot_margin"], summary["min_wall_margin"]) > 0
    # The script sends each goal as soon as it is told that the last one was reached.
    *reached, canceled = summary["trips"]
    times = np.array([each["start"] for each in (*reached[1:], canceled)])
    x, y, _ = bag.poses(["/tb1"], times, "ground_truth")[..., 0]
    errors = np.linalg.norm(np.column_stack([x, y]) - [each["goal"] for each in reached], axis=1)
    doubt = max(each["max_pose_error"] for each in summary["robots"].values())
    print(f"\nthe head was {errors.round(3)} m off its goals, and AMCL at most {doubt:.3f} m")
    assert (len(reached), canceled["arrival"]) == (5, None)
    assert max(errors.max(), doubt) < 0.2
    # The script's initial pose is metres away from every robot.
    for name in scenario.names:
        believed = [each.pose.pose.position for each in bag.messages(f"/{name}/amcl_pose")]
        assert max(abs(each.y - 4.5) for each in believed) < 0.3
