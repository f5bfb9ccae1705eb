"""Walls, goals and a user's policy in Gazebo, judged by Gazebo's own poses."""

import math
import signal
from pathlib import Path

import numpy as np
import pytest
from gazebo.launching import Bag, figures, listening, saved, three_burgers, wait_until
from line_march_ros.conversions.geometry import read_pose
from nav_msgs.msg import Odometry

from line_march.scenario import load_scenario, with_key, with_keys
from line_march.sim.simulator import simulate

pytestmark = pytest.mark.gazebo

EXAMPLE = Path(__file__).parents[2] / "examples" / "centred_line.py"


@pytest.mark.parametrize("coordination", ["centralized", "decentralized"])
def test_office_is_marched_safely_and_as_fast_as_simulated(launch, tmp_path, coordination):
    scenario = with_key(load_scenario("office"), "coordination", coordination)
    source = "office" if coordination == "centralized" else saved(scenario, tmp_path)
    run = launch("gazebo", scenario=source, record=True, speed=2.0).finish(timeout=900)
    bag = Bag(run.out / "bag")
    real, simulated = bag.judge(scenario).summary, simulate(scenario).summary
    print(
        figures(real, bag),
        f"; to walls {real.min_wall_margin:.3f} m; track error {real.max_track_error:.3f} m",
        f"; at the goal at {real.time_to_goal} s, simulated {simulated.time_to_goal} s",
        sep="",
    )
    assert (real.is_safe, real.arrived, real.ends_in_line) == (True, True, True)
    assert real.time_to_goal == pytest.approx(simulated.time_to_goal, rel=0.1)
    assert run.summary["min_wall_margin"] == pytest.approx(real.min_wall_margin, abs=0.005)
    assert bag.messages("/line_march/map")[0].info.width == scenario.map.width
    end = bag.messages("/line_march/route")[-1].poses[-1].pose.position
    assert (end.x, end.y) == pytest.approx(scenario.march.route[-1])


def test_the_maps_wall_stops_a_robot_whose_policy_has_no_filter(launch, tmp_path):
    policy = tmp_path / "reckless.py"
    policy.write_text(
        "import line_march\n\nclass Reckless(line_march.Policy):\n    safety_filter = False\n\n"
        "    def velocities(self, state):\n        return [(-0.1, 0.0)]\n"
    )
    march = {"velocity": [-0.1, 0], "spacing": 0.6}
    changes = {"march": march, "robots": [{"name": "tb1", "pose": [0.7, 1, 3.1416]}]}
    scenario = with_keys(load_scenario("office"), {**changes, "failures": [], "duration": 10})
    run = launch("gazebo", scenario=saved(scenario, tmp_path), policy=policy, record=True)
    x = Bag(run.finish(status=1).out / "bag").judge(scenario).trajectory.x[:, 0]
    # The wall's face is at 0.1, and a Burger's front is 0.04 m ahead of its axle.
    assert x.min() == pytest.approx(0.14, abs=0.03)


def test_example_policy_forms_a_line(launch, tmp_path):
    scenario = three_burgers()
    run = launch("gazebo", scenario=saved(scenario, tmp_path), policy=EXAMPLE, record=True).finish()
    bag = Bag(run.out / "bag")
    assert bag.judge(scenario).summary.ends_in_line
    assert np.all(np.array(bag.messages("/line_march/frames")[-1].leader) == -1)
    assert "policy: file.centred_line" in (run.out / "scenario.yaml").read_text()


def test_fleet_that_waits_to_be_led_goes_to_a_goal_from_the_command_line(ros2, launch, tmp_path):
    scenario = three_burgers(march={"speed": 0.1, "spacing": 0.6}, duration=3600)
    run = launch("gazebo", scenario=saved(scenario, tmp_path), speed=2.0)
    goal = "{header: {frame_id: map}, pose: {position: {x: 1.0, y: 0.5}}}"

    def is_accepted():
        words = ("/line_march/goal_pose", "geometry_msgs/msg/PoseStamped", goal)
        ros2("topic", "pub", "--once", *words).finish()
        return "goal accepted" in run.output

    wait_until(is_accepted, "the goal is accepted", timeout=120)
    with listening(Odometry, "/tb1/odom") as so_far:

        def has_stood_there():
            places = [read_pose(each.pose.pose)[:2] for each in so_far()[-150:]]
            return len(places) == 150 and all(math.dist(at, (1, 0.5)) < 0.02 for at in places)

        wait_until(has_stood_there, "the head stands at the goal", timeout=120)
    run.process.send_signal(signal.SIGINT)
    assert (run.finish().summary["arrived"], run.summary["ends_in_line"]) == (True, True)
