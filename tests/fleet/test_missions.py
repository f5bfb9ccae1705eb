"""Routes, goals, teleop and a user's policy, in the coordination that ros/nodes leaves out."""

import math

import numpy as np
import pytest
from floors import distances_to, floor_of
from onboard import Lab
from ros.scenarios import LONG_PERIOD, burgers, fused_policy
from ros.true_motion import BRAKING, DEADLINE

from line_march.control.policies.registry import with_policy
from line_march.control.state import MotionMode

# Two rooms with a door at x = 2.05, y = 0.9, and a closet that has none.
ROOMS = floor_of((0, 0, 2, 1.8), (2.1, 0, 4.2, 2.6), (2, 0.55, 2.1, 1.25), (0, 1.9, 2, 2.6))
FILE = [(1.5, 0.9), (1.0, 0.9), (0.5, 0.9)]
TRACK_ERROR = 0.05


def in_the_rooms(coordination, poses=FILE, **march):
    robots = [{"name": f"tb{label}", "pose": at} for label, at in enumerate(poses, 1)]
    march = {"speed": 0.1, "spacing": 0.5, **march}
    keys = {"map": ROOMS, "march": march, "robots": robots, "coordination": coordination}
    return Lab(burgers(3, period=LONG_PERIOD, **keys), "exact").start()


def wait_for_parking(lab, goal):
    lab.wait_until(
        lambda: np.linalg.norm(lab.poses[:, :2] - goal, axis=1).min() < 0.02 and lab.stands(),
        "parked line",
        within=40,
    )


def drive_until(lab, robot, heading, condition):
    """Turn the head on the spot, and drive on with an eye on its heading."""
    for _ in range(300):
        if condition():
            return
        error = heading - lab.poses[robot, 2]
        lab.drive(LONG_PERIOD, 0.12 * (abs(error) < 0.15), float(np.clip(2 * error, -0.8, 0.8)))
    pytest.fail("the place that is driven to was not reached")


def greatest_distance(lab, track, robots, since=-np.inf):
    return max(distances_to(track, lab.motion(name, since)[:, 1:3]).max() for name in robots)


def track_error(lab):
    track = np.vstack([FILE[-1], lab.motion("tb1")[:, 1:3]])
    return greatest_distance(lab, track, ["tb2", "tb3"])


def test_ring_goes_to_a_goal_then_to_a_changed_one_and_then_along_a_path():
    lab = in_the_rooms("decentralized")
    lab.wait_for_diagnosis("tb2", "waiting to be led")
    assert "'odom'" in lab.answer_to([(3, 1)], frame="odom")
    assert lab.travel("tb1") == 0

    lab.send([(3.7, 0.6)]).wait_until(lambda: lab.x[0] > 2.1, "head in the door", within=15)
    assert "shut it off" in lab.answer_to([(1, 2.25)])
    assert not lab.stands("tb1")
    wait_for_parking(lab.send([(2.8, 1.9)]), (2.8, 1.9))
    assert track_error(lab) < TRACK_ERROR

    corners, since = np.array([(2.8, 1.9), (2.9, 2.15), (3.7, 2.15), (3.7, 0.9)]), lab.now
    track = np.vstack([lab.motion("tb1")[:, 1:3], corners])
    wait_for_parking(lab.send(corners, is_path=True), corners[-1])
    assert greatest_distance(lab, track, lab.scenario.names, since) < TRACK_ERROR
    summary = lab.watch(3).summary()
    assert (summary.arrived, summary.ends_in_line) == (True, True)
    assert min(summary.min_robot_margin, summary.min_wall_margin) > 0.05


def test_line_follows_a_teleoperated_head_round_a_corner_and_outlives_it():
    lab = in_the_rooms("centralized")
    drive_until(lab, 0, 0.0, lambda: lab.x[0] > 2.7)
    drive_until(lab, 0, math.pi / 2, lambda: lab.poses[0, 1] > 2.15)
    # The operator lets go, and the last command lapses after a second.
    lab.wait_until(lambda: lab.stands("tb1"), "stop", within=1 + DEADLINE + BRAKING)
    assert lab.watch(5).x == pytest.approx(lab.x[0], abs=TRACK_ERROR)
    assert track_error(lab) < TRACK_ERROR
    summary = lab.summary()
    assert 0 < summary.max_track_error < TRACK_ERROR
    assert (summary.ends_in_line, summary.arrived) == (True, None)
    assert summary.route_length == pytest.approx(2.6, abs=0.2)
    assert any(start < 9 < end for start, end in summary.in_line)
    assert min(summary.min_robot_margin, summary.min_wall_margin) > 0.05

    lab.process("tb1").kill()
    lab.wait_until(lambda: lab.chain.formation.mode[1] == MotionMode.DRIVEN, "new head")
    before = lab.x[1]
    drive_until(lab, 1, 0.0, lambda: lab.x[1] > before + 0.8)
    lab.station.supervisor.kill()
    lab.wait_until(lambda: lab.stands("tb2"), "stop", within=DEADLINE + BRAKING)
    places = lab.watch(4).poses[:, :2]
    assert math.dist(*places[1:]) == pytest.approx(0.5, abs=0.03)
    assert distances_to(lab.motion("tb2")[:, 1:3], places[2:]) < TRACK_ERROR


def test_ring_waits_at_a_shut_door_outlives_the_robot_that_plans_and_parks():
    goal, poses = (3.3, 2.0), [(1.5, 0.9, 0), (1.0, 1.3, -1), (0.6, 0.6, 1)]
    lab = in_the_rooms("decentralized", poses, route=[(2.7, 0.9), goal])
    lab.wait_until(lambda: lab.x[1] > 2.03, "tb2 in the door", within=30)
    lab.set_failure("tb2", True)
    lab.wait_for_diagnosis("tb3", "no way to the goal")
    lab.wait_until(lambda: lab.stands("tb3"), "queue", within=2)
    queued = lab.now

    lab.wait_until(lambda: lab.poses[0, 1] > 1.2, "first waypoint", within=20)
    lab.process("tb1").kill()
    restarted = lab.watch(1).now
    lab.restart("tb1")
    lab.wait_until(lambda: math.dist(lab.poses[0, :2], goal) < 0.03, "head at the goal")
    assert lab.motion("tb1", restarted)[:, 2].min() > 1.2
    assert lab.travel("tb3", queued) == 0

    lab.set_failure("tb2", False)
    lab.wait_until(lambda: lab.x[2] > 2.2, "tb3 through the door")
    lab.wait_until(lab.stands, "parked line", within=20)
    gaps = np.linalg.norm(np.diff(lab.watch(4).poses[:, :2], axis=0), axis=1)
    assert gaps == pytest.approx(0.5, abs=0.025)
    assert lab.margin_to_walls() > 0.1
    summary = lab.summary()
    assert (summary.arrived, summary.ends_in_line) == (True, True)
    assert summary.min_robot_margin > 0.05


def test_example_policy_forms_a_ring_into_a_line_and_all_stand_once_it_raises(tmp_path):
    policy, fuse = fused_policy(tmp_path)
    scenario = burgers(3, period=LONG_PERIOD, coordination="decentralized")
    lab = Lab(with_policy(scenario, str(policy)), "exact").start()
    lab.wait_for_line(within=20)
    assert lab.chain.formation.leader.tolist() == [-1, -1, -1]

    fuse.touch()
    lab.wait_until(lab.stands, "stop", within=0.5)
    stopped = lab.now
    fuse.unlink()
    lab.wait_for_diagnosis("tb3", "the policy has given up")
    lab.watch(2)
    assert [lab.travel(name, stopped) for name in scenario.names] == [0, 0, 0]
    assert "AssertionError: blown" in lab.log("tb1")
    assert lab.measures().min_robot_margin > 0.05
