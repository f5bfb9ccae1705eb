"""A TurtleBot 4, a ros2_control base and a Burger in one line, with no start poses."""

import signal

import pytest

pytest.importorskip("line_march_msgs", reason="needs ROS 2 and the built line_march_msgs")

from line_march_ros.runtime import topics
from ros.fleet import running_fleet
from ros.scenarios import LONG_PERIOD, burgers

from line_march.scenario import dump_scenario, with_keys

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
