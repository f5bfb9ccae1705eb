import math

import pytest
from records import TIMEOUT
from ros.scenarios import burgers

from line_march.fleet.messages import Condition
from line_march.geometry.planar import AT_REST, UNKNOWN
from line_march.robot.localization.fixes import Fix
from line_march.robot.localization.localizer import Localizer

NORTH = math.pi / 2


def localizer(mode, mark=AT_REST):
    return Localizer(mode, burgers().limits, TIMEOUT, mark)


def drive(robot, steps, start=0):
    for step in range(start, start + steps):
        robot.add_odometry(step * 0.05, 900 + step * 0.05, (step * 0.01, 0, 0), (0.2, 0, 0))


def test_odometry_that_does_not_start_at_zero_is_anchored_at_the_start_pose():
    robot = localizer("anchored", (1.0, 2.0, NORTH))
    robot.add_odometry(0.0, 0.0, (5.0, 5.0, math.pi), AT_REST)
    assert robot.condition(0.0) is Condition.NO_POSE
    robot.anchor()
    robot.add_odometry(0.05, 0.0, (4.99, 5.0, math.pi), (0.2, 0.0, 0.0))
    assert robot.pose == pytest.approx((1.0, 2.01, NORTH))
    assert robot.velocity == pytest.approx((0.0, 0.2, 0.0))


@pytest.mark.parametrize("silence", [0.05, 60.0])
@pytest.mark.parametrize("leap", [AT_REST, (0.99, 0.0, 2.5)], ids=["reset", "heading"])
def test_jump_moves_the_frame_and_not_the_robot(leap, silence):
    robot = localizer("anchored", (0.0, 0.0, NORTH))
    drive(robot, 1)
    robot.anchor()
    drive(robot, 99, start=1)
    robot.add_odometry(4.95 + silence, 0.0, leap, AT_REST)
    assert robot.jumps == 1
    assert robot.pose == pytest.approx((0.0, 0.99 + 0.2 * min(silence, TIMEOUT), NORTH))


def driven_to_a_stall(*, steered=False):
    """Give a robot that is 0.99 m east of its start at 4.95 s, at 0.2 m/s."""
    robot = localizer("anchored")
    robot.odometer.is_steered = steered
    drive(robot, 1)
    robot.anchor()
    drive(robot, 99, start=1)
    if not steered:
        robot.odometer.driven_at = 4.95
    return robot


@pytest.mark.parametrize("steered", [False, True], ids=["marcher", "outside leader"])
@pytest.mark.parametrize("is_first_stale", [False, True])
@pytest.mark.parametrize("end", [(1.39, 0.0, 0.0), (1.25, 0.24, 1.5), (0.99, 0.0, 3.0)])
def test_motion_while_the_computer_stalls_is_no_jump(end, is_first_stale, steered):
    robot = driven_to_a_stall(steered=steered)
    if is_first_stale:
        robot.add_odometry(6.9, 906.9, (0.99, 0.0, 0.0), (0.2, 0.0, 0.0))
    robot.add_odometry(6.95, 906.95, end, AT_REST)
    assert robot.jumps == 0
    assert robot.pose == pytest.approx(end)


@pytest.mark.parametrize(
    ("silence", "leap"), [(60.0, AT_REST), (2.0, (1.6, 0.0, 0.0))], ids=["reset", "too far"]
)
def test_jump_during_a_stall_is_still_caught(silence, leap):
    robot = driven_to_a_stall()
    robot.add_odometry(4.95 + silence, 904.95 + silence, leap, AT_REST)
    assert robot.jumps == 1
    assert robot.pose == pytest.approx((0.99 + 0.2 * TIMEOUT, 0.0, 0.0))


def test_first_turn_on_the_spot_during_a_stall_is_no_reset():
    robot = localizer("anchored")
    drive(robot, 1)
    robot.anchor()
    robot.odometer.driven_at = 0.0
    robot.add_odometry(2.0, 902.0, (0.001, 0.0, 3.0), AT_REST)
    assert robot.pose == pytest.approx((0.001, 0.0, 3.0))


def test_slow_turn_of_an_outside_leader_during_a_silence_is_not_taken_for_drift():
    robot = driven_to_a_stall(steered=True)
    robot.add_odometry(14.95, 914.95, (0.99, 0.0, 0.4), AT_REST)
    assert robot.pose == pytest.approx((0.99, 0.0, 0.4))


def test_readings_that_arrive_in_a_bunch_are_no_jump():
    robot = localizer("anchored")
    for x in (0.0, 0.03):
        robot.add_odometry(1.0, 0.0, (x, 0.0, 0.0), AT_REST)
    assert robot.jumps == 0


def test_the_reading_after_one_that_was_held_up_is_no_jump():
    robot = localizer("anchored")
    robot.add_odometry(1.5, 900.0, AT_REST, (0.2, 0.0, 0.0))
    robot.anchor()
    robot.add_odometry(1.501, 900.5, (0.1, 0.0, 0.0), (0.2, 0.0, 0.0))
    assert robot.jumps == 0
    assert robot.pose == pytest.approx((0.1, 0.0, 0.0))


def test_stale_or_not_finite_odometry_is_named():
    robot = localizer("world")
    drive(robot, 1)
    assert [robot.condition(now) for now in (0.3, 0.4)] == [Condition.READY, Condition.NO_ODOMETRY]
    robot.add_odometry(0.1, 0.0, AT_REST, UNKNOWN)
    assert robot.condition(0.1) is Condition.BAD_ODOMETRY


@pytest.mark.parametrize(("stamp", "expected"), [(900.5, 3.1), (0.0, 3.0), (2000.0, 3.0)])
def test_late_pose_is_carried_forward_unless_its_clock_is_another(stamp, expected):
    robot = localizer("external")
    drive(robot, 21)
    robot.add_fix(1.0, Fix(stamp, (3.0, 1.0, 0.0), from_scans=True))
    assert robot.pose == pytest.approx((expected, 1.0, 0.0))


def test_leap_of_the_external_pose_stops_the_robot_and_is_believed_if_it_lasts():
    robot = localizer("external")
    robot.add_fix(0.0, Fix(0.0, (3.0, 1.0, 0.0)))
    robot.add_odometry(0.0, 900.0, AT_REST, AT_REST)
    robot.add_fix(0.0, Fix(0.0, (3.0, 1.0, 0.0)))
    robot.begin()
    seen = []
    for now in (0.125, 0.25, 0.375, 0.5, 0.625):
        robot.add_odometry(now, 900 + now, AT_REST, AT_REST)
        robot.add_fix(now, Fix(now, (5.0, 1.0, 0.0)))
        seen.append((robot.pose[0], robot.condition(now).name))
    assert seen == [(3.0, "READY"), *[(3.0, "NO_POSE")] * 3, (5.0, "READY")]


def test_pose_that_comes_just_before_the_first_odometry_counts():
    robot = localizer("external")
    robot.add_fix(0.0, Fix(899.95, (3.0, 1.0, 0.0)))
    drive(robot, 1)
    assert robot.pose == pytest.approx((3.0, 1.0, 0.0))


def test_motion_capture_that_the_network_held_up_is_carried_forward():
    robot = localizer("external")
    drive(robot, 11)
    robot.add_fix(0.5, Fix(40.5, (3.1, 1.0, 0.0)))
    drive(robot, 10, start=11)
    robot.add_fix(1.0, Fix(40.6, (3.12, 1.0, 0.0)))
    assert robot.pose == pytest.approx((3.2, 1.0, 0.0))


def test_latched_pose_that_comes_again_after_a_break_in_the_network_is_ignored():
    robot = localizer("external")
    drive(robot, 1)
    latched = Fix(900.0, (3.0, 1.0, 0.0), from_scans=True, latched=True)
    robot.add_fix(0.0, latched)
    for step in range(1, 200):
        robot.add_odometry(step * 0.05, 900 + step * 0.05, (step * 0.001, 0, 0), (0.02, 0, 0))
    robot.add_fix(10.0, latched)
    assert robot.pose == pytest.approx((3.199, 1.0, 0.0))


@pytest.mark.parametrize("spike", [(0.2, 0.0, 125.0), (0.2, 0.0, -125.0), (8.0, 0.0, 0.0)])
def test_rate_that_no_robot_has_is_replaced_by_that_of_the_poses(spike):
    robot = localizer("world")
    drive(robot, 2)
    robot.add_odometry(0.1, 900.1, (0.02, 0.0, 0.0), spike)
    assert robot.velocity == pytest.approx((0.2, 0.0, 0.0))
