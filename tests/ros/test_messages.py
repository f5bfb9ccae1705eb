import math

import numpy as np
import pytest

pytest.importorskip("line_march_msgs", reason="needs ROS 2 and the built line_march_msgs")

from line_march_ros.protocol.record import Fleet
from line_march_ros.protocol.reports import Condition, Mode, Orders
from line_march_ros.runtime import messages
from line_march_ros.runtime.odometry import read_odometry
from line_march_ros.runtime.slot import Slot, read_slot, write_slot
from nav_msgs.msg import Odometry
from rclpy.serialization import deserialize_message, serialize_message
from ros.logic.air import started_fleet
from ros.scenarios import burgers

from line_march_msgs import msg

pytestmark = pytest.mark.ros


def test_constants_match_the_message_definitions():
    assert all(getattr(msg.RobotState, each.name) == each for each in Condition)
    assert all(getattr(msg.Orders, each.name) == each for each in Mode)


def assert_same(after, before):
    np.testing.assert_equal(after._replace(plan=None), before._replace(plan=None))
    np.testing.assert_equal(after.plan and vars(after.plan), before.plan and vars(before.plan))


@pytest.mark.parametrize("count", range(1, 10))
@pytest.mark.parametrize("begun", [False, True])
def test_slot_bytes_are_the_chain_that_rclpy_reads_and_writes(count, begun):
    fleet = started_fleet(burgers(count)) if begun else Fleet(burgers(count), 0.35)
    fleet.obey(Orders(2**62, Mode.STOP, begun, (0.0, -0.1) if begun else None))
    fleet.cycle = 77
    before = fleet.bulletin(0.25)
    chain = deserialize_message(write_slot(Slot(12.25, 2**32 - 1, 0.01, before)), msg.Chain)
    assert (chain.header.frame_id, messages.seconds(chain.header.stamp)) == ("world", 12.25)
    assert_same(messages.read_bulletin(chain), before)

    chain.header.frame_id = "w" * count
    after = read_slot(serialize_message(chain))
    assert after[:3] == (12.25, 2**32 - 1, 0.01)
    assert_same(after.bulletin, before)


def test_values_from_a_later_version_stop_a_robot():
    assert messages.read_report(msg.RobotState(condition=200)).condition is Condition.FAILED
    assert messages.read_orders(msg.Orders(mode=200)).mode is Mode.STOP


@pytest.mark.parametrize("frame", ["", "o", "od", "odom", "tb10/odom", "räder/odom"])
@pytest.mark.parametrize("child", ["", "base", "base_link", "tb10/base_footprint"])
def test_odometry_is_read_as_rclpy_wrote_it_whatever_the_frame_names(frame, child):
    odometry = Odometry(child_frame_id=child)
    odometry.header.frame_id = frame
    messages.set_stamp(odometry.header.stamp, 12.25)
    messages.set_pose(odometry.pose.pose, (1.5, -2.5, 3.0))
    messages.set_twist(odometry.twist.twist, (0.1, 0.2, 0.3))
    odometry.pose.covariance[:] = odometry.pose.pose.position.z = 9.0
    stamp, pose, twist = read_odometry(serialize_message(odometry))
    assert (stamp, *pose, *twist) == pytest.approx((12.25, 1.5, -2.5, 3.0, 0.1, 0.2, 0.3))


@pytest.mark.parametrize("quaternion", [(0, 0, 0, 0), (0, 0, math.nan, 1), (0, 0, math.inf, 1)])
def test_quaternion_that_is_no_rotation_has_no_yaw(quaternion):
    assert math.isnan(messages.yaw(quaternion))
