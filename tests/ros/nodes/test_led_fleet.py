"""Goals, paths, teleop and an outside leader on separate processes, judged by the true motion."""

import math
import signal

import numpy as np
import pytest

pytest.importorskip("line_march_msgs", reason="needs ROS 2 and the built line_march_msgs")

from floors import distances_to, floor_of
from geometry_msgs.msg import PoseStamped, Twist, TwistStamped
from line_march_ros.conversions.geometry import set_pose, set_twist
from line_march_ros.runtime import topics
from nav_msgs.msg import Path
from ros.fleet import running_fleet
from ros.operating import places, saved_summary, start_with_monitor
from ros.scenarios import LONG_PERIOD, burgers
from ros.true_motion import BRAKING, DEADLINE
from std_msgs.msg import String

from line_march.control.state import MotionMode
from line_march.fleet.messages import Condition

pytestmark = [pytest.mark.ros, pytest.mark.fleet]

# Two rooms with a door at x = 2.05, y = 0.9, and a closet that has none.
ROOMS = floor_of((0, 0, 2, 1.8), (2.1, 0, 4.2, 2.6), (2, 0.55, 2.1, 1.25), (0, 1.9, 2, 2.6))
FILE = [(1.5, 0.9), (1.0, 0.9), (0.5, 0.9)]
TRACK_ERROR = 0.05


def in_file(coordination="centralized", **march):
    robots = [{"name": f"tb{label}", "pose": at} for label, at in enumerate(FILE, 1)]
    march = {"speed": 0.1, "spacing": 0.5, **march}
    keys = {"map": ROOMS, "march": march, "robots": robots, "coordination": coordination}
    return burgers(3, period=LONG_PERIOD, **keys)


def pose_at(x, y, frame="map"):
    message = PoseStamped()
    message.header.frame_id = frame
    set_pose(message.pose, (float(x), float(y), 0.0))
    return message


def connected_publisher(fleet, kind, topic):
    publisher = fleet.node.create_publisher(kind, topic, 10)
    fleet.wait_for_link(publisher.get_subscription_count, f"listener on {topic}")
    return publisher


def answer_to(fleet, answers, publisher, message):
    count = len(answers)
    publisher.publish(message)
    fleet.wait_for_link(lambda: len(answers) > count, "answer")
    return answers[-1].data


def wait_for_parking(fleet, goal):
    fleet.wait_until(
        lambda: np.linalg.norm(places(fleet) - goal, axis=1).min() < 0.02 and fleet.stands(),
        "parked line",
        within=40,
    )


def drive_until(fleet, publisher, linear, turn_rate, condition, wait=None):
    """Send a command at every step, as a joystick does. `turn_rate` is asked each time."""
    message = publisher.msg_type()

    def sent_and_done():
        set_twist(getattr(message, "twist", message), (linear, 0, turn_rate()))
        publisher.publish(message)
        return condition()

    (wait or fleet.wait_until)(sent_and_done, "place that is driven to")


def straight_on():
    return 0.0


def turn_and_drive(fleet, publisher, robot, heading, condition):
    """Turn on the spot, and drive on with an eye on the robot's heading.

    A command that just misses the head's turn waits a period, so a blind turn ends 0.08 rad off.
    """
    error = lambda: heading - fleet.motion(robot)[-1, 3]  # noqa: E731
    turn_rate = lambda: float(np.clip(2 * error(), -0.8, 0.8))  # noqa: E731
    drive_until(fleet, publisher, 0, turn_rate, lambda: abs(error()) < 0.15)
    drive_until(fleet, publisher, 0.12, turn_rate, condition)


def drive_round_the_corner(fleet, publisher):
    """Go through the door, turn left, and drive up the room."""
    head = lambda: places(fleet)[0]  # noqa: E731
    drive_until(fleet, publisher, 0.12, straight_on, lambda: head()[0] > 1.52, fleet.wait_for_link)
    drive_until(fleet, publisher, 0.12, straight_on, lambda: head()[0] > 2.7)
    turn_and_drive(fleet, publisher, "tb1", math.pi / 2, lambda: head()[1] > 2.15)


def greatest_distance(fleet, track, robots, since=-np.inf):
    return max(distances_to(track, fleet.motion(name, since)[:, 1:3]).max() for name in robots)


def track_error(fleet):
    track = np.vstack([FILE[-1], fleet.motion("tb1")[:, 1:3]])
    return greatest_distance(fleet, track, ["tb2", "tb3"])


def test_fleet_goes_to_a_goal_then_to_a_changed_one_and_then_along_a_path(tmp_path):
    with running_fleet(in_file(), tmp_path, hardware=False) as fleet:
        answers = []
        fleet.node.create_subscription(String, topics.ANSWER, answers.append, topics.LATCHED)
        start_with_monitor(fleet)
        goals = connected_publisher(fleet, PoseStamped, topics.GOAL)
        paths = connected_publisher(fleet, Path, topics.PATH)
        fleet.wait_for_diagnosis("tb2", "waiting to be led")
        assert "'odom'" in answer_to(fleet, answers, goals, pose_at(3, 1, "odom"))
        assert fleet.travel("tb1") == 0

        assert "goal accepted" in answer_to(fleet, answers, goals, pose_at(3.7, 0.6))
        fleet.wait_for_link(lambda: not fleet.stands(), "march")
        fleet.wait_until(lambda: places(fleet)[0, 0] > 2.1, "head in the door", within=15)
        assert "shut it off" in answer_to(fleet, answers, goals, pose_at(1, 2.25))
        assert not fleet.stands("tb1")
        assert "goal accepted" in answer_to(fleet, answers, goals, pose_at(2.8, 1.9))
        wait_for_parking(fleet, (2.8, 1.9))
        to_the_goal = track_error(fleet)

        corners, since = np.array([(2.8, 1.9), (2.9, 2.15), (3.7, 2.15), (3.7, 0.9)]), fleet.now
        track = np.vstack([fleet.motion("tb1")[:, 1:3], corners])
        path = Path(poses=[pose_at(*corner) for corner in corners])
        assert "path accepted" in answer_to(fleet, answers, paths, path)
        fleet.wait_for_link(lambda: not fleet.stands(), "march")
        wait_for_parking(fleet, corners[-1])
        on_the_path = greatest_distance(fleet, track, fleet.scenario.names, since)
        fleet.watch(3)
        summary = saved_summary(fleet)
    print(f"track errors: {to_the_goal:.3f} m to the goals, {on_the_path:.3f} m on the path")
    assert max(to_the_goal, on_the_path) < TRACK_ERROR
    assert (summary["arrived"], summary["ends_in_line"]) == (True, True)
    assert min(summary["min_robot_margin"], summary["min_wall_margin"]) > 0.05


def test_ring_follows_a_teleoperated_head_round_a_corner_and_outlives_it(tmp_path):
    with running_fleet(in_file("decentralized"), tmp_path, hardware=False) as fleet:
        start_with_monitor(fleet)
        teleop = fleet.node.create_publisher(TwistStamped, topics.STEERING, 10)
        drive_round_the_corner(fleet, teleop)
        # The operator lets go, and the last command lapses after a second.
        fleet.wait_until(lambda: fleet.stands("tb1"), "stop", within=1 + DEADLINE + BRAKING)
        fleet.watch(5)
        assert places(fleet)[:, 0] == pytest.approx(places(fleet)[0, 0], abs=TRACK_ERROR)
        error, summary = track_error(fleet), saved_summary(fleet)

        fleet.end("tb1", signal.SIGINT)
        fleet.wait_for_link(lambda: fleet.chain.formation.mode[1] == MotionMode.DRIVEN, "new head")
        before = places(fleet)
        turn_and_drive(fleet, teleop, "tb2", 0.0, lambda: places(fleet)[1, 0] > before[1, 0] + 0.8)
        fleet.end("supervisor_node")
        fleet.wait_until(lambda: fleet.stands("tb2"), "stop", within=DEADLINE + BRAKING)
        fleet.watch(4)
        assert math.dist(*places(fleet)[1:]) == pytest.approx(0.5, abs=0.03)
        assert distances_to(fleet.motion("tb2")[:, 1:3], places(fleet)[2:]) < TRACK_ERROR
    print(f"track error: {error:.3f} m")
    assert error < TRACK_ERROR
    assert 0 < summary["max_track_error"] < TRACK_ERROR
    assert (summary["ends_in_line"], summary["arrived"]) == (True, None)
    assert summary["route_length"] == pytest.approx(2.6, abs=0.2)
    assert any(start < 9 < end for start, end in summary["in_line"])
    assert min(summary["min_robot_margin"], summary["min_wall_margin"]) > 0.05


def test_line_follows_an_outside_leader_that_it_never_commands(tmp_path):
    with running_fleet(in_file(lead="tb1"), tmp_path, hardware=False) as fleet:
        start_with_monitor(fleet)
        fleet.wait_for_link(lambda: fleet.began is not None, "first plan")
        assert fleet.node.count_publishers("/tb1/cmd_vel") == 0
        joystick = connected_publisher(fleet, Twist, "/tb1/cmd_vel")
        drive_round_the_corner(fleet, joystick)
        drive_until(fleet, joystick, -0.1, straight_on, lambda: places(fleet)[0, 1] < 1.85)
        drive_until(fleet, joystick, 0, straight_on, fleet.stands)
        error = track_error(fleet)
        assert places(fleet)[0, 1] - places(fleet)[1, 1] == pytest.approx(0.5, abs=0.04)

        fleet.end("tb1")
        fleet.wait_for_condition(Condition.SILENT, "tb1")
        since = fleet.now
        drive_until(fleet, joystick, 0.1, straight_on, lambda: places(fleet)[0, 1] > 2.15)
        assert fleet.travel("tb2", since) == fleet.travel("tb3", since) == 0
        summary = saved_summary(fleet)
    print(f"track error: {error:.3f} m")
    assert error < TRACK_ERROR
    assert min(summary["min_robot_margin"], summary["min_wall_margin"]) > 0.05
