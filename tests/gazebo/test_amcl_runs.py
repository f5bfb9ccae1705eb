"""Nav2's AMCL from one run to the next, against sim_node's model of the real base."""

import json

import numpy as np
import pytest
from gazebo.launching import listening, saved, wait_for_motion, wait_until
from gazebo.test_localization_launch import ROOM, end, run_node, start, wait_for_arrival
from line_march_ros.conversions.geometry import read_pose, seconds
from nav_msgs.msg import Odometry

from line_march.scenario import with_keys

pytestmark = pytest.mark.amcl

ALARM = "does not fit the map"


def test_three_runs_begin_where_the_robots_are_and_one_that_is_moved_stands(ros2, launch, tmp_path):
    def fault(robot, name):
        service = "/line_march/set_fault", "line_march_msgs/srv/SetFault"
        return ros2("service", "call", *service, f"{{robot: {robot}, fault: {name}}}")

    def begin(name, scenario):
        station = launch("base_station", scenario=saved(scenario, tmp_path), out=name, timeout=1)
        wait_until(lambda: "all ready" in station.output, f"{name} is ready", timeout=120)
        start(ros2)
        return station

    box = {"position": [2.0, 0.35], "radius": 0.15}
    truth = saved(with_keys(ROOM, {"obstacles": [box]}), tmp_path).rename(tmp_path / "truth.yaml")
    run_node(
        ros2,
        "sim_node",
        scenario=truth,
        hardware="true",
        clock="false",
        lidar="true",
        tf="prefixed",
    )
    robots = [launch("robot", robot=name, localization="amcl", timeout=1) for name in ROOM.names]

    for name in ("first", "second"):
        station = begin(name, ROOM)
        wait_for_arrival(within=0.08)
        end(station)
        assert ALARM not in station.output
        believed = json.loads((tmp_path / name / "summary.json").read_text())["robots"]
        assert min(robot["path_length"] for robot in believed.values()) > 1.0
        for robot in ROOM.names * (name == "first"):
            fault(robot, "put_on_mark").finish()

    station = begin("third", with_keys(ROOM, {"march.route": [[0.5, 1.0]]}))
    wait_for_motion("tb2", 0.4, topic="ground_truth")
    with listening(Odometry, "/tb2/ground_truth") as so_far:
        wait_until(so_far, "tb2 is heard")
        carrier = fault("tb2", "carried")
        wait_until(lambda: so_far() and ALARM in station.output, "the base station warns")
        carrier.finish()
        rows = np.array([(seconds(m.header.stamp), *read_pose(m.pose.pose)[:2]) for m in so_far()])
    steps = np.linalg.norm(np.diff(rows[:, 1:], axis=0), axis=1)
    took = rows[np.flatnonzero(steps)[-1] + 1, 0] - rows[steps.argmax() + 1, 0]
    print(f"\nmoved by {steps.max():.2f} m, and at rest {took:.2f} s later")
    assert steps.max() == pytest.approx(1.0, abs=0.1)
    assert 0 < took < 3
    end(station, *robots)
