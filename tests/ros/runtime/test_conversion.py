import math

import numpy as np
import pytest

pytest.importorskip("line_march_msgs", reason="needs ROS 2 and the built line_march_msgs")

from line_march_ros.protocol.record import FleetRecord
from line_march_ros.protocol.reports import Condition, Mode, Orders
from line_march_ros.runtime import conversion
from line_march_ros.runtime.odometry import read_odometry
from nav_msgs.msg import Odometry
from rclpy.serialization import deserialize_message, serialize_message
from ros.air import started_fleet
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
def test_chain_arrives_as_it_was_sent_in_a_message_that_was_used_before(count, begun):
    fleet = started_fleet(burgers(count)) if begun else FleetRecord(burgers(count), 0.35)
    fleet.obey(Orders(2**62, Mode.STOP, begun, (0.0, -0.1) if begun else None))
    fleet.cycle = 77
    before = fleet.chain(0.25, cycle_time=0.01)
    used = conversion.set_chain(msg.Chain(), started_fleet(burgers(3)).chain(9.0), 9.0)
    sent = conversion.set_chain(used, before, 12.25)
    message = deserialize_message(serialize_message(sent), msg.Chain)
    assert (message.header.frame_id, conversion.seconds(message.header.stamp)) == ("world", 12.25)
    assert_same(conversion.read_chain(message), before)


def test_values_from_a_later_version_stop_a_robot():
    assert conversion.read_report(msg.RobotState(condition=200)).condition is Condition.FAILED
    assert conversion.read_orders(msg.Orders(mode=200)).mode is Mode.STOP


@pytest.mark.parametrize("frame", ["", "o", "od", "odom", "tb10/odom", "räder/odom"])
@pytest.mark.parametrize("child", ["", "base", "base_link", "tb10/base_footprint"])
def test_odometry_is_read_as_rclpy_wrote_it_whatever_the_frame_names(frame, child):
    odometry = Odometry(child_frame_id=child)
    odometry.header.frame_id = frame
    conversion.set_stamp(odometry.header.stamp, 12.25)
    conversion.set_pose(odometry.pose.pose, (1.5, -2.5, 3.0))
    conversion.set_twist(odometry.twist.twist, (0.1, 0.2, 0.3))
    odometry.pose.covariance[:] = odometry.pose.pose.position.z = 9.0
    stamp, pose, twist = read_odometry(serialize_message(odometry))
    assert (stamp, *pose, *twist) == pytest.approx((12.25, 1.5, -2.5, 3.0, 0.1, 0.2, 0.3))


@pytest.mark.parametrize("quaternion", [(0, 0, 0, 0), (0, 0, math.nan, 1), (0, 0, math.inf, 1)])
def test_quaternion_that_is_no_rotation_has_no_yaw(quaternion):
    assert math.isnan(conversion.yaw(quaternion))
