"""Routes and users' policies on separate processes, judged by the true motion."""

import signal

import numpy as np
import pytest

pytest.importorskip("line_march_msgs", reason="needs ROS 2 and the built line_march_msgs")

from floors import floor_of
from line_march_ros.runtime import topics
from nav_msgs.msg import OccupancyGrid
from nav_msgs.msg import Path as PathMessage
from ros.fleet import running_fleet
from ros.operating import places, saved_summary, start_with_monitor
from ros.scenarios import LONG_PERIOD, burgers, fused_policy

from line_march.geometry.wall_distance import wall_distance
from line_march.scenario.maps import FloorMap

pytestmark = [pytest.mark.ros, pytest.mark.fleet]

# Two rooms, and a door at x = 2.05, y = 0.9.
ROOMS = floor_of((0, 0, 2, 1.8), (2.1, 0, 4.2, 2.6), (2, 0.55, 2.1, 1.25))
GOAL = (3.3, 2.0)


def test_line_waits_at_a_shut_door_outlives_the_node_that_plans_and_parks(tmp_path):
    robots = [
        {"name": f"tb{label}", "pose": pose}
        for label, pose in enumerate([(1.5, 0.9, 0), (1.0, 1.3, -1), (0.6, 0.6, 1)], 1)
    ]
    march = {"speed": 0.1, "spacing": 0.5, "route": [(2.7, 0.9), GOAL]}
    keys = {"map": ROOMS, "march": march, "robots": robots}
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

        fleet.wait_until(lambda: places(fleet)[0, 1] > 1.2, "first waypoint", within=20)
        fleet.end("chain_coordinator", signal.SIGINT)
        fleet.watch(1)
        restarted = fleet.now
        fleet.restart("chain_coordinator")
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


def test_example_policy_forms_a_line_and_all_stand_once_it_raises(tmp_path):
    policy, fuse = fused_policy(tmp_path)
    scenario, decider = burgers(3, period=LONG_PERIOD), "chain_coordinator"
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
