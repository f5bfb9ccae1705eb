"""A discovery server tells a node only of the topics that it already uses.

This runs in a process of its own, as Fast DDS keeps some of its settings until the process ends.
"""

import contextlib
import os
import shutil

import pytest

pytest.importorskip("line_march_msgs", reason="needs ROS 2 and the built line_march_msgs")

import rclpy
from line_march_ros.runtime import topics
from line_march_ros.runtime.isolation import private_domain
from network.discovery import discovery_server
from ros.fleet import Fleet
from ros.scenarios import LONG_PERIOD, burgers_in_line

from line_march.fleet.runs import NO_RING
from line_march_msgs.msg import PoseDeviation

pytestmark = pytest.mark.network


@pytest.fixture(autouse=True)
def fast_dds():
    if "fastrtps" not in rclpy.get_rmw_implementation_identifier():
        pytest.skip("needs Fast DDS")
    assert shutil.which("fastdds")


def test_marcher_and_guard_still_find_the_types_of_command_and_pose(tmp_path):
    scenario = burgers_in_line(1, period=LONG_PERIOD)
    with (
        private_domain(),
        discovery_server(),
        contextlib.closing(Fleet(scenario, tmp_path)) as fleet,
    ):
        fleet.start_all(
            sim_node={"command_type": "stamped", "amcl": True},
            tb1={"localization": "external", "pose_topic": "amcl_pose"},
        )
        fleet.wait_for_link(lambda: fleet.call(topics.START).success, "start")
        fleet.wait_until(lambda: fleet.travel("tb1") > 0.3, "march")
        fleet.end("tb1")
        fleet.wait_until(fleet.stands, "the guard's stop", within=1)


@contextlib.contextmanager
def server_on_each_robot(scenario, folder, **parameters):
    """As the TurtleBot 4's manual has it: a robot knows its own server, and the laptop all."""
    with private_domain(), discovery_server() as first, discovery_server(1) as second:
        os.environ["ROS_DISCOVERY_SERVER"] = f"{first};{second}"
        with contextlib.closing(Fleet(scenario, folder, simulated=False)) as fleet:
            fleet.start("sim_node", amcl=True, amcl_deviation=0.03)
            fleet.start("supervisor_node", run="first")
            if scenario.coordination == "centralized":
                fleet.start("chain_coordinator", run="first")
            for name, server in zip(scenario.names, (first, f";{second}")):
                fleet.variables["ROS_DISCOVERY_SERVER"] = server
                fleet.start(name, scenario="", **parameters.get(name, {}))
            yield fleet


def test_robots_that_do_not_hear_each_other_march_and_learn_of_deviations_by_a_coordinator(
    tmp_path,
):
    amcl = {"localization": "external", "pose_topic": "amcl_pose"}
    with server_on_each_robot(burgers_in_line(2, period=LONG_PERIOD), tmp_path, tb1=amcl) as fleet:
        relayed = []
        # Only a publisher is told of the subscriptions.
        probe = fleet.node.create_publisher(
            PoseDeviation, topics.RELAYED_DEVIATIONS, topics.LATCHED
        )
        fleet.node.create_subscription(
            PoseDeviation, topics.RELAYED_DEVIATIONS, relayed.append, topics.LATCHED
        )
        fleet.wait_until(lambda: fleet.call(topics.START).success, "start")
        fleet.wait_until(lambda: fleet.travel("tb2") > 0.1 and relayed, "march")
        assert (relayed[-1].robot, relayed[-1].deviation) == pytest.approx((0, 0.03), abs=0.006)
        fleet.wait_until(lambda: probe.get_subscription_count() == 3, "both robots, and the test")


def test_ring_of_robots_that_do_not_hear_each_other_is_told_why_it_cannot_start(tmp_path):
    scenario = burgers_in_line(2, period=LONG_PERIOD, coordination="decentralized")
    with server_on_each_robot(scenario, tmp_path) as fleet:
        fleet.wait_until(lambda: NO_RING in fleet.call(topics.PREFLIGHT).message, "reason")
        assert not fleet.call(topics.START).success
