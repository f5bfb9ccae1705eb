import math
import os
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

pytest.importorskip("line_march_msgs", reason="needs ROS 2 and the built line_march_msgs")

from fleets import file_of
from fleets import fleet as fleet_at
from line_march_ros.conversions import fleet as conversion
from line_march_ros.conversions import geometry
from line_march_ros.conversions.routes import leg_message, plan_message, read_plan
from line_march_ros.links.odometry import read_odometry
from nav_msgs.msg import Odometry
from rclpy.serialization import deserialize_message, serialize_message
from records import started_fleet
from ros.scenarios import burgers

from line_march.analysis.leg_message import read_leg
from line_march.control.state import MotionMode
from line_march.fleet.messages import Condition, Mode, Orders
from line_march.fleet.record import FleetRecord
from line_march.geometry.route import Leg, Route
from line_march.planning.fleet_plan import FleetPlan
from line_march_msgs import msg

pytestmark = pytest.mark.ros


def test_constants_match_the_message_definitions():
    assert all(getattr(msg.RobotState, each.name) == each for each in Condition)
    assert all(getattr(msg.Orders, each.name) == each for each in Mode)


def assert_same(after, before):
    np.testing.assert_equal(after._replace(formation=None), before._replace(formation=None))
    np.testing.assert_equal(
        after.formation and vars(after.formation), before.formation and vars(before.formation)
    )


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
    assert (message.header.frame_id, geometry.seconds(message.header.stamp)) == ("world", 12.25)
    assert_same(conversion.read_chain(message, fleet.scenario), before)


@pytest.mark.parametrize(("model", "twist"), [("burger", (0.1, 0, 0.5)), ("point", (0.1, 0.5, 0))])
def test_teleops_command_travels_in_place_of_the_heads_term(model, twist):
    fleet = started_fleet(burgers(2, model=model))
    mode, terms = np.array([MotionMode.DRIVEN, MotionMode.FOLLOW]), np.array([(0, 0), (0.05, 0.02)])
    fleet.formation = replace(
        fleet.formation, mode=mode, velocity=terms, twist=twist, is_far=np.zeros(2, bool)
    )
    message = conversion.set_chain(msg.Chain(), fleet.chain(0.25), 0.25)
    assert (list(message.moves), list(message.march)) == ([6, 2], [0.1, 0.5, 0.05, 0.02])
    assert_same(conversion.read_chain(message, fleet.scenario), fleet.chain(0.25))


def test_robot_that_is_far_from_its_place_is_heard_to_be_so():
    fleet = started_fleet(fleet_at([*file_of(4), (-3, 3, 0)]))
    message = conversion.set_chain(msg.Chain(), fleet.chain(0.25), 0.25)
    heard = conversion.read_chain(message, fleet.scenario).formation.is_far.tolist()
    assert heard == fleet.formation.is_far.tolist() == [False] * 4 + [True]


def test_speed_that_is_heard_is_no_more_than_the_fleet_can_do():
    fleet = started_fleet(burgers(2))
    fleet.obey(Orders(2**62, Mode.MARCH, False, (3.0, 0.0)))
    fleet.decide(0.05)
    message = conversion.set_chain(msg.Chain(), fleet.chain(0.05), 0.05)
    heard = conversion.read_chain(message, fleet.scenario).formation.speed
    assert heard == fleet.formation.speed == fleet.scenario.limits.top_speed


@pytest.mark.parametrize(("renews", "sent"), [(False, -math.inf), (True, 0.3)])
def test_plan_that_parks_is_sent_with_minus_infinity(renews, sent):
    route = Route.through([(0, 0), (1, 0)])
    plan = FleetPlan(0.0, route, (True,), renews=renews, renew_within=max(sent, 0.0))
    message = plan_message(plan, 0, 0.0)
    heard = read_plan(message, route)
    assert message.renew_within == sent
    assert (heard.parks, heard.renew_within) == (not renews, plan.renew_within)


def test_legs_are_sent_with_an_infinite_straight_march_and_no_speed_for_a_driven_head():
    straight = Leg(1.0, Route.straight((0, 1)), 0.1)
    driven = Leg(2.0, Route.through([(0, 0), (1, 0)]), 0.0, is_driven=True)
    first, second = leg_message(straight, 0.0), leg_message(driven, 0.0)
    assert list(first.segments) == [0, 0, 0, 1, 0, math.inf]
    assert math.isnan(second.speed)
    assert (read_leg(first).route.is_straight, read_leg(second).route.is_straight) == (True, False)
    assert (read_leg(first).repeats(straight), read_leg(second).repeats(driven)) == (True, True)


def test_values_from_a_later_version_stop_a_robot():
    assert conversion.read_report(msg.RobotState(condition=200)).condition is Condition.FAILED
    assert conversion.read_orders(msg.Orders(mode=200)).mode is Mode.STOP


def test_odometry_is_read_as_it_was_written():
    odometry = Odometry()
    geometry.set_stamp(odometry.header.stamp, 12.25)
    geometry.set_pose(odometry.pose.pose, (1.5, -2.5, 3.0))
    geometry.set_twist(odometry.twist.twist, (0.1, 0.2, 0.3))
    odometry.pose.covariance[:] = odometry.pose.pose.position.z = 9.0
    stamp, pose, twist = read_odometry(odometry)
    assert (stamp, *pose, *twist) == pytest.approx((12.25, 1.5, -2.5, 3.0, 0.1, 0.2, 0.3))


@pytest.mark.parametrize("quaternion", [(0, 0, 0, 0), (0, 0, math.nan, 1), (0, 0, math.inf, 1)])
def test_quaternion_that_is_no_rotation_has_no_yaw(quaternion):
    assert math.isnan(geometry.yaw(quaternion))


@pytest.mark.parametrize("heading", [-3.1, -1.0, 0.0, 2.0, 3.1])
def test_yaw_holds_on_a_tilted_robot_and_for_a_quaternion_of_another_length(heading):
    # The product of turns about z by the heading, about y by 0.3 and about x by -0.2.
    (cz, sz), (cy, sy), (cx, sx) = [
        (math.cos(a / 2), math.sin(a / 2)) for a in (heading, 0.3, -0.2)
    ]
    x, y = sx * cy * cz - cx * sy * sz, cx * sy * cz + sx * cy * sz
    z, w = cx * cy * sz - sx * sy * cz, cx * cy * cz + sx * sy * sz
    assert geometry.yaw((1.2 * x, 1.2 * y, 1.2 * z, 1.2 * w)) == pytest.approx(heading)


def test_nodes_import_beside_a_transforms3d_that_is_too_old_for_numpy(tmp_path):
    (tmp_path / "transforms3d.py").write_text("import numpy\nnumpy.float")
    paths = os.pathsep.join([str(tmp_path), *sys.path])
    code = "import line_march_ros.nodes.composed, line_march_ros.nodes.markers_node"
    result = subprocess.run([sys.executable, "-c", code], env={**os.environ, "PYTHONPATH": paths})
    assert result.returncode == 0


@pytest.mark.parametrize(("turn", "next_turn"), [(6.0, 0.0), (0.0, 6.0), (-1.0, -1.0)])
def test_revised_orders_outrank_the_last_whatever_the_date_and_the_turn(turn, next_turn):
    def sent(orders):
        return conversion.read_orders(conversion.set_orders(msg.Orders(), orders))

    first = Orders(velocity=(0.1, 0.0), turn=turn).revised(10**18 + 12345)
    assert sent(first).turn == pytest.approx(turn % (2 * np.pi), abs=1e-5)
    assert sent(sent(first)) == sent(first)
    for last in (first, sent(first)):
        assert sent(last._replace(turn=next_turn).revised(0)).revision > sent(first).revision
