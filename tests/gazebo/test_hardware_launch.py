"""robot.launch.py and base_station.launch.py, against sim_node's model of the real base."""

import signal

import numpy as np
import pytest
from gazebo.launching import Bag, listening, saved, three_burgers, wait_for_motion, wait_until


@pytest.mark.parametrize(
    ("coordination", "command_type"), [("centralized", "twist"), ("decentralized", "stamped")]
)
def test_the_fleet_waits_for_start_and_is_in_line_again_after_a_marcher_is_killed(
    ros2, launch, tmp_path, coordination, command_type
):
    from nav_msgs.msg import Odometry

    scenario = three_burgers(duration=30, coordination=coordination)
    file = saved(scenario, tmp_path).rename(tmp_path / "fleet.yaml")
    settings = [f"scenario:={file}", f"command_type:={command_type}", "hardware:=true"]
    words = [word for each in (*settings, "clock:=false") for word in ("--param", each)]
    ros2("run", "line_march_ros", "sim_node", "--ros-args", *words)
    robots = [launch("robot", scenario=file, robot=name) for name in scenario.names]
    station = launch("base_station", scenario=file, record=True)

    def true_places():
        places = []
        for name in scenario.names:
            with listening(Odometry, f"/{name}/ground_truth") as so_far:
                wait_until(so_far, f"{name} is heard")
                position = so_far()[-1].pose.pose.position
                places.append((position.x, position.y))
        return np.array(places)

    wait_until(lambda: "all ready" in station.output, "the pre-flight check passes")
    assert true_places() == pytest.approx(np.array([each.pose[:2] for each in scenario.robots]))

    answer = ros2("service", "call", "/line_march/start", "std_srvs/srv/Trigger").finish()
    assert "success=True" in answer.output
    wait_for_motion("tb2", 0.3, topic="ground_truth")
    (marcher,) = robots[1].processes("lib/line_march_ros/marcher_node")
    marcher.kill()

    station.finish()
    # On the wall clock, a busy machine may stall a node, and the robots then stop for a moment.
    assert station.summary["in_line"][-1][1] > scenario.duration - 10
    assert len(station.summary["final_order"]) == 3
    assert station.summary["min_robot_margin"] >= 0
    assert len(Bag(station.out / "bag").messages("/line_march/frames")) == scenario.steps + 1
    x, y = true_places().T
    assert np.diff(np.sort(x)) == pytest.approx([0.6, 0.6], abs=0.05)
    assert np.ptp(y) < 0.05

    for robot in robots:
        robot.process.send_signal(signal.SIGINT)
    for robot in robots:
        robot.finish()
