from array import array

import numpy as np
import pytest

pytest.importorskip("line_march_msgs", reason="needs ROS 2 and the built line_march_msgs")

from geometry_msgs.msg import Twist, TwistStamped
from line_march_ros.runtime.cdr_reader import unpack
from nav_msgs.msg import Odometry
from rclpy.serialization import serialize_message
from sensor_msgs.msg import LaserScan

from line_march_msgs.msg import Chain, RobotState


def drawn(kind, random):
    """Fill every field, with texts and lists of lengths that try all paddings."""
    message = kind()
    for name in kind.get_fields_and_field_types():
        blank, size = getattr(message, name), int(random.integers(1, 10))
        if isinstance(blank, array):
            value = array(blank.typecode, random.integers(0, 200, size).tolist())
        elif isinstance(blank, np.ndarray):
            value = random.normal(size=len(blank))
        elif isinstance(blank, str):
            value = "tb1/ødom_x"[: size - 1]
        elif isinstance(blank, (bool, int, float)):
            value = type(blank)(size - 1)
        else:
            value = drawn(type(blank), random)
        setattr(message, name, value)
    return message


def assert_alike(found, message):
    if not hasattr(message, "get_fields_and_field_types"):
        assert np.array_equal(found, message)
        return
    for name in message.get_fields_and_field_types():
        assert_alike(getattr(found, name), getattr(message, name))


@pytest.mark.parametrize("kind", [Odometry, Chain, RobotState, Twist, TwistStamped])
def test_messages_of_each_cycle_are_read_without_rclpy_as_rclpy_wrote_them(kind):
    random = np.random.default_rng(0)
    for _ in range(40):
        message = drawn(kind, random)
        found = unpack(serialize_message(message), kind)
        assert not isinstance(found, kind)
        assert_alike(found, message)


@pytest.mark.parametrize("message", [Chain(cycle=7), LaserScan(range_max=3.5)])
def test_empty_list_or_unknown_type_of_field_is_left_to_rclpy(message):
    assert unpack(serialize_message(message), type(message)) == message
