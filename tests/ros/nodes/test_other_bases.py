"""Other bases than Burgers: three kinds in one line with no start poses, and fast carts."""

import math
import signal
from pathlib import Path

import pytest

pytest.importorskip("line_march_msgs", reason="needs ROS 2 and the built line_march_msgs")

from line_march_ros.runtime import topics
from ros.fleet import running_fleet
from ros.operating import places, saved_summary
from ros.scenarios import LONG_PERIOD, burgers

from line_march.scenario import dump_scenario, load_scenario, with_keys

pytestmark = [pytest.mark.ros, pytest.mark.fleet]

ROVER = {
    **{"name": "rover", "radius": 0.2, "wheel_separation": 0.3, "wheel_acceleration": 1.0},
    **{"linear": 0.4, "angular": 2.0, "command_timeout": 0.5},
    **{"command_topic": "drive/cmd_vel", "odometry_topic": "drive/odom"},
}
ROBOTS = [
    {"name": "tb1", "pose": [0.9, 0.3, 3.0], "model": "turtlebot4"},
    {"name": "tb2", "pose": [0.0, -0.2, 0.0], "model": "rover"},
    {"name": "tb3", "pose": [-0.8, 0.2, 1.0]},
]


def test_mixed_fleet_forms_a_line_though_the_rovers_clock_is_not_its_marchers(tmp_path):
    march = {"velocity": [0.1, 0], "spacing": 0.8}
    scenario = burgers(models=[ROVER], robots=ROBOTS, march=march, period=LONG_PERIOD)
    unplaced = tmp_path / "unplaced.yaml"
    no_poses = {f"robots[{label}].pose": None for label in (1, 2, 3)}
    unplaced.write_text(dump_scenario(with_keys(scenario, no_poses)))
    with running_fleet(scenario, tmp_path) as fleet:
        fleet.start("sim_node", clock_skew=30, lidar=True)
        fleet.start("supervisor_node", scenario=unplaced)
        fleet.start("chain_coordinator", scenario=unplaced)
        for name in scenario.names:
            own = {"localization": "external", "scan_topic": "scan", "guard": False}
            fleet.start(name, scenario=unplaced, **own)
        fleet.wait_for_link(lambda: fleet.call(topics.START).success, "start")
        assert fleet.wait_for_line() == ["tb1", "tb2", "tb3"]
        assert fleet.measures().min_robot_margin >= 0

        # Without a guard, only a base with a timeout stops when its marcher is killed.
        killed = fleet.now
        for name in scenario.names:
            fleet.end(name, signal.SIGKILL)
        fleet.watch(2)
        travels = [fleet.travel(name, since=killed) for name in scenario.names]
        assert travels == pytest.approx([0.05, 0.05, 0.2], abs=0.03)


@pytest.mark.parametrize("case", ["close", "wide"])
def test_carts_march_round_corners_at_walking_pace(tmp_path, case):
    scenario = load_scenario(Path(__file__).parents[2] / "control" / "fast" / f"{case}.yaml")
    if case == "close":
        # The nodes' latency takes up a little more room.
        poses = {f"robots[{rank + 1}].pose": [13 - 2.1 * rank, 1.3, 0] for rank in range(4)}
        scenario = with_keys(scenario, {"march.spacing": 2.1, **poses})
    robots = {name: {"localization": "external", "guard": False} for name in scenario.names}
    monitor = {"out": tmp_path / "run", "pose_topic": "ground_truth", "report": False}
    with running_fleet(scenario, tmp_path) as fleet:
        fleet.start_all(**robots, monitor_node=monitor)
        fleet.wait_for_link(lambda: fleet.call(topics.PREFLIGHT).success, "pre-flight")
        fleet.wait_for_link(lambda: fleet.call(topics.START).success, "start")
        fleet.wait_for_link(lambda: "ready to measure" in fleet.log("monitor_node"), "monitor")
        fleet.watch(40)
        summary, head = saved_summary(fleet), places(fleet)[0]
    error = summary["max_track_error"]
    print(f"at the goal at {summary['time_to_goal']} s; track error {error:.3f} m")
    assert (len(summary["in_line"]), summary["ends_in_line"]) == (1, True)
    assert summary["max_track_error"] < 0.05
    assert math.dist(head, scenario.march.route[-1]) < 0.03
    assert summary["time_to_goal"] < 1.25 * summary["route_length"] / 1.4 + 5
