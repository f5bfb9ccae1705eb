"""Routes, halts and users' policies on separate processes, judged by the true motion."""

import signal
from pathlib import Path

import numpy as np
import pytest

pytest.importorskip("line_march_msgs", reason="needs ROS 2 and the built line_march_msgs")

from floors import floor_of
from geometry_msgs.msg import Twist
from line_march_ros.runtime import topics
from nav_msgs.msg import OccupancyGrid
from nav_msgs.msg import Path as PathMessage
from ros.fleet import running_fleet
from ros.operating import places, saved_summary, start_with_monitor
from ros.scenarios import LONG_PERIOD, burgers, burgers_in_line

from line_march.geometry.wall_distance import wall_distance
from line_march.scenario.maps import FloorMap

pytestmark = [pytest.mark.ros, pytest.mark.fleet]

MODES = ("centralized", "decentralized")
EXAMPLE = Path(__file__).parents[3] / "examples" / "centred_line.py"
# Two rooms, and a door at x = 2.05, y = 0.9.
ROOMS = floor_of((0, 0, 2, 1.8), (2.1, 0, 4.2, 2.6), (2, 0.55, 2.1, 1.25))
GOAL = (3.3, 2.0)


@pytest.mark.parametrize("coordination", MODES)
def test_line_waits_at_a_shut_door_outlives_the_node_that_plans_and_parks(coordination, tmp_path):
    robots = [
        {"name": f"tb{label}", "pose": pose}
        for label, pose in enumerate([(1.5, 0.9, 0), (1.0, 1.3, -1), (0.6, 0.6, 1)], 1)
    ]
    march = {"speed": 0.1, "spacing": 0.5, "route": [(2.7, 0.9), GOAL]}
    keys = {"map": ROOMS, "march": march, "robots": robots, "coordination": coordination}
    latest = {}
    with running_fleet(burgers(3, period=LONG_PERIOD, **keys), tmp_path, hardware=False) as fleet:
        for kind, topic in ((PathMessage, topics.ROUTE), (OccupancyGrid, topics.MAP)):
            keep = lambda message, topic=topic: latest.update({topic: message})  # noqa: E731
            fleet.node.create_subscription(kind, topic, keep, topics.LATCHED)
        start_with_monitor(fleet, failure_injector={})
        fleet.wait_until(lambda: places(fleet)[1, 0] > 2.03, "tb2 in the door", within=30)
        assert fleet.set_failure("tb2", True).success
        assert fleet.wait_for_diagnosis("tb3", "no way to the goal").level == b"\x01"
        fleet.wait_until(lambda: fleet.stands("tb3"), "queue", within=2)
        queued = fleet.now

        controller = "chain_coordinator" if coordination == "centralized" else "tb1"
        fleet.wait_until(lambda: places(fleet)[0, 1] > 1.2, "first waypoint", within=20)
        fleet.end(controller, signal.SIGINT)
        fleet.watch(1)
        restarted = fleet.now
        fleet.restart(controller)
        fleet.wait_for_link(lambda: np.hypot(*(places(fleet)[0] - GOAL)) < 0.03, "head at the goal")
        assert fleet.motion("tb1", restarted)[:, 2].min() > 1.2
        assert fleet.travel("tb3", queued) == 0

        assert fleet.set_failure("tb2", False).success
        fleet.wait_for_link(lambda: places(fleet)[2, 0] > 2.2, "tb3 through the door")
        fleet.wait_until(fleet.stands, "parked line", within=20)
        fleet.watch(4)
        gaps = np.linalg.norm(np.diff(places(fleet), axis=0), axis=1)
        assert gaps == pytest.approx(0.5, abs=0.025)
        for name in fleet.scenario.names:
            assert wall_distance(ROOMS, *fleet.motion(name)[:, 1:3].T).min() > 0.13 + 0.1
        fleet.wait_for_link(lambda: len(latest) == 2, "route and map")
        summary = saved_summary(fleet)
    assert (summary["arrived"], summary["ends_in_line"]) == (True, True)
    assert summary["min_robot_margin"] > 0.05

    end, grid = latest[topics.ROUTE].poses[-1].pose.position, latest[topics.MAP]
    assert (end.x, end.y) == pytest.approx(GOAL)
    cells = np.reshape(grid.data, (grid.info.height, grid.info.width))
    assert FloorMap.from_occupancy(cells, round(grid.info.resolution, 6), (0, 0, 0)) == ROOMS


def test_halt_beside_a_pillar_halts_and_a_halted_or_stopped_line_is_in_line(tmp_path):
    pillar = {"name": "pillar", "position": [1.3, 0.02], "radius": 0.2}
    scenario = burgers_in_line(3, period=LONG_PERIOD, obstacles=[pillar])
    with running_fleet(scenario, tmp_path, hardware=False) as fleet:
        teleop = fleet.node.create_publisher(Twist, topics.STEERING, 10)
        start_with_monitor(fleet, obstacle_node={})

        def order(speed):
            def obeyed():
                message = Twist()
                message.linear.x = speed
                teleop.publish(message)
                return fleet.chain.orders.velocity == (speed, 0.0)

            fleet.wait_for_link(obeyed, "order")

        order(0.09)
        fleet.wait_until(lambda: places(fleet)[0, 0] > 1.3, "tb1 beside the pillar", within=20)
        order(0.0)
        fleet.watch(10)
        halted = fleet.now
        fleet.watch(5)
        assert [fleet.travel(name, halted) for name in scenario.names] == [0, 0, 0]

        order(0.13)
        fleet.wait_until(lambda: places(fleet)[:, 0].min() > 2.7, "way past", within=40)
        marching = fleet.now - fleet.began
        order(0.0)
        fleet.watch(6)
        resting = fleet.now - fleet.began
        order(0.13)
        fleet.watch(4)
        assert fleet.call(topics.STOP).success
        fleet.watch(5)
        summary = saved_summary(fleet)
    for time in (marching, resting):
        assert any(start <= time <= end for start, end in summary["in_line"])
    assert summary["ends_in_line"]


@pytest.mark.parametrize("coordination", MODES)
def test_example_policy_forms_a_line_and_all_stand_once_it_raises(coordination, tmp_path):
    fuse = tmp_path / "fuse"
    policy = tmp_path / "fused_line.py"
    first_step = "        velocity = np.zeros_like"
    blow = f"        assert not __import__('os').path.exists({str(fuse)!r}), 'blown'\n"
    policy.write_text(EXAMPLE.read_text().replace(first_step, blow + first_step))
    scenario = burgers(3, period=LONG_PERIOD, coordination=coordination)
    decider = "chain_coordinator" if coordination == "centralized" else "tb1"
    with running_fleet(scenario, tmp_path, hardware=False) as fleet:
        nodes = {name: {"policy": policy} for name in (*scenario.names, decider)}
        fleet.start_all(supervisor_node={"policy": policy, "autostart": True}, **nodes)
        fleet.wait_for_line(within=20)
        assert fleet.chain.formation.leader.tolist() == [-1, -1, -1]

        fuse.touch()
        fleet.wait_until(fleet.stands, "stop", within=0.5)
        stopped = fleet.now
        fuse.unlink()
        fleet.wait_for_diagnosis("tb3", "the policy has given up")
        fleet.watch(2)
        assert [fleet.travel(name, stopped) for name in scenario.names] == [0, 0, 0]
        assert "AssertionError: blown" in fleet.log(decider)
        assert fleet.measures().min_robot_margin > 0.05
