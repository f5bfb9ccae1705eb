"""A discovery server tells a node only of the topics that it already uses.

This runs in a process of its own, as Fast DDS keeps some of its settings until the process ends.
"""

import contextlib
import shutil

import pytest

pytest.importorskip("line_march_msgs", reason="needs ROS 2 and the built line_march_msgs")

import rclpy
from line_march_ros.runtime import topics
from line_march_ros.runtime.isolation import private_domain
from network.discovery import discovery_server
from ros.fleet import Fleet
from ros.scenarios import LONG_PERIOD, burgers_in_line

pytestmark = pytest.mark.network


def test_marcher_and_guard_still_find_the_types_of_command_and_pose(tmp_path):
    if "fastrtps" not in rclpy.get_rmw_implementation_identifier():
        pytest.skip("needs Fast DDS")
    assert shutil.which("fastdds")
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
