import pytest

pytest.importorskip("line_march_msgs", reason="needs ROS 2 and the built line_march_msgs")

import time

import rclpy
from line_march_ros.conversions.geometry import seconds, set_stamp
from line_march_ros.nodes.clock_node import ClockNode
from line_march_ros.runtime import topics
from line_march_ros.runtime.executor import Executor
from line_march_ros.runtime.gazebo_names import STEP_CLOCK
from line_march_ros.runtime.isolation import private_domain
from rclpy.parameter import Parameter
from rosgraph_msgs.msg import Clock

pytestmark = pytest.mark.ros


def test_every_fifth_step_is_passed_on_from_the_beginning_and_after_a_reset():
    with private_domain():
        context = rclpy.Context()
        rclpy.init(args=[], context=context)
        settings = [Parameter("interval", value=0.045), Parameter("begin", value=0.025)]
        node, heard = ClockNode(context=context, parameter_overrides=settings), []
        steps = node.create_publisher(Clock, STEP_CLOCK, 100)
        node.create_subscription(Clock, topics.CLOCK, heard.append, 100)
        executor, give_up = Executor([node]), time.monotonic() + 60

        def serve_until(condition):
            while not condition():
                assert time.monotonic() < give_up
                executor.spin_once(0.01)

        serve_until(steps.get_subscription_count)
        for step in [*range(20), *range(10)]:
            message = Clock()
            set_stamp(message.clock, step / 100)
            steps.publish(message)
        serve_until(lambda: len(heard) == 6)
        node.destroy_node()
        rclpy.shutdown(context=context)
    ticks = [seconds(each.clock) for each in heard]
    assert ticks == pytest.approx([0.03, 0.08, 0.13, 0.18, 0.03, 0.08])
