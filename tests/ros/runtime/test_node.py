import signal
import subprocess
import sys

import pytest

pytest.importorskip("line_march_msgs", reason="needs ROS 2 and the built line_march_msgs")

import rclpy
from line_march_ros.runtime.isolation import private_domain
from line_march_ros.runtime.node import FleetNode
from rclpy.parameter import Parameter
from rclpy.time import Time
from ros.commands import node_command

from line_march_msgs.msg import Chain

pytestmark = pytest.mark.ros


@pytest.mark.parametrize(
    ("command", "complaint"),
    [
        (["sim_node"], "no scenario is named"),
        (["marcher_node", "r2d2", {}], "the namespace '/r2d2' is no robot of the scenario"),
        (["marcher_node", "tb1", {"scan_topic": "a b"}], "topic name must not contain"),
        (["marcher_node", "tb1", {"timeout": -1}], "parameter timeout is -1; it takes a number"),
        (["monitor_node", None, {"out": "."}], "already holds a run"),
    ],
)
def test_bad_input_ends_a_node_with_one_line_and_status_two(command, complaint, tmp_path):
    (tmp_path / "summary.json").write_text("mine")
    parameters = {"scenario": "turtlebot3", **command[2]} if command[2:] else {}
    with private_domain():
        result = subprocess.run(
            node_command(*command[:2], **parameters),
            cwd=tmp_path,
            capture_output=True,
            text=True,
            timeout=120,
        )
    assert result.returncode == 2
    [line] = result.stderr.splitlines()
    assert complaint in line
    assert (tmp_path / "summary.json").read_text() == "mine"


@pytest.mark.parametrize(
    ("simulated", "stamp", "other_scenario", "follows"),
    [(True, 0, 0, True), (True, 30, 0, False), (False, 30, 0, True), (False, 0, 1, False)],
)
def test_chain_is_followed_unless_it_is_foreign_or_the_simulated_clock_has_yet_to_reach_it(
    simulated, stamp, other_scenario, follows
):
    settings = {"scenario": "turtlebot3", "use_sim_time": simulated}
    overrides = [Parameter(name, value=value) for name, value in settings.items()]
    with private_domain():
        context = rclpy.Context()
        context.init()
        node = FleetNode("observer", context=context, parameter_overrides=overrides)
        chain = Chain(scenario_id=node.scenario_id ^ other_scenario)
        chain.header.stamp.sec = stamp
        answer = node.can_follow(chain, "a marcher")
        node.destroy_node()
        context.shutdown()
    assert answer is follows


def test_chain_that_waited_long_keeps_its_simulated_time():
    settings = {"scenario": "turtlebot3", "use_sim_time": True}
    overrides = [Parameter(name, value=value) for name, value in settings.items()]
    with private_domain():
        context = rclpy.Context()
        context.init()
        node = FleetNode("observer", context=context, parameter_overrides=overrides)
        node.get_clock().set_ros_time_override(Time(seconds=30.55))
        chain = Chain()
        chain.header.stamp.sec = 30
        sent_at = node.sent_at(chain)
        node.destroy_node()
        context.shutdown()
    assert sent_at == 30


HANGS_AS_ROS_ENDS = """
import threading, rclpy
from line_march_ros.runtime import session
session._SECONDS_TO_END = 1
def hang():
    threading.Event().wait()
with session.ros_session([]):
    rclpy.get_default_context().on_shutdown(hang)
"""


def test_process_ends_although_the_shutdown_of_ros_hangs():
    with private_domain():
        result = subprocess.run([sys.executable, "-c", HANGS_AS_ROS_ENDS], timeout=60)
    assert result.returncode == -signal.SIGALRM
