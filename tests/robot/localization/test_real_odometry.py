"""A real base's drift, spike and latency in closed loop, judged by the true poses."""

import math
import statistics

import pytest
from onboard import Lab
from ros.scenarios import burgers

from line_march.fleet.messages import Condition
from line_march.scenario.world_keys import TURTLEBOT3_LATENCY


def drift(lab, rate):
    """Let the gyros drift, to the left and to the right by turns."""
    for index, robot in enumerate(lab.robots):
        robot.set_gyro_drift(rate * (-1) ** index)


@pytest.mark.parametrize(("rate", "seconds"), [(0.005, 20), (0.1, 1)])
def test_gyro_drift_while_waiting_for_the_start_does_not_bend_the_line(rate, seconds):
    lab = Lab(burgers(3))
    drift(lab, rate)
    lab.watch(seconds)
    assert lab.robots[0].odometry.encoders.pose[2] == pytest.approx(0.1, abs=0.01)
    drift(lab, 0.0)
    lab.start().watch(20)
    assert lab.spread < 0.01
    assert lab.gaps == pytest.approx(0.5, abs=0.01)


@pytest.mark.parametrize("source", ["odometry", "amcl"])
def test_gyro_drift_during_a_stop_does_not_bend_the_line(source):
    lab = Lab(burgers(2), source).start().watch(12)
    lab.call("stop")
    drift(lab.watch(1), 0.02)
    drift(lab.watch(20), 0.0)
    assert lab.call("start")[0]
    assert max(lab.spread for _ in lab.steps(10)) < 0.015


@pytest.mark.parametrize("push", [(0.0, 0.0, 0.5), (0.1, 0.0, 0.1)], ids=["turned", "driven"])
def test_robot_that_is_really_moved_before_the_start_knows_it(push):
    lab = Lab(burgers(2)).watch(1)
    lab.robots[1].override = push
    lab.watch(1).robots[1].override = None
    assert lab.watch(1).start().watch(15).misplacement(1) < 0.02


def test_gyro_drift_does_not_free_a_stuck_robot():
    lab = Lab(burgers(1)).start().watch(5)
    drift(lab, 0.005)
    lab.robots[0].override = (0.0, 0.0, 0.0)
    lab.watch(1.5)
    assert all(lab.conditions == {Condition.STUCK} for _ in lab.steps(2))


def test_spike_of_the_turn_rate_as_the_heading_wraps_is_not_passed_on():
    lab = Lab(burgers(1)).watch(1)
    lab.robots[0].override = (0.0, 0.0, 1.0)
    for _ in lab.steps(4):
        # Half a period on, as a fleet mate would work it out.
        believed = lab.record.poses(lab.station.coordinator.now + 0.025)[0][0, 2]
        assert abs(math.remainder(believed - lab.poses[0, 2], math.tau)) < 0.1
    assert max(abs(twist[2]) for twist in lab.robots[0].twists) == pytest.approx(125, abs=1)


@pytest.mark.parametrize("latency", [TURTLEBOT3_LATENCY, 0.25])
def test_robot_that_is_sent_too_close_keeps_the_margin_that_its_latency_calls_for(latency):
    robots = [{"name": "tb1", "pose": [0.0, 0.0, 0.0]}, {"name": "tb2", "pose": [-0.7, 0.0, 0.0]}]
    march = {"velocity": [0.15, 0.0], "spacing": 0.3}
    lab = Lab(burgers(robots=robots, march=march), latency=latency).start().watch(15)
    # The odometry and the turns are not in step, so each reading waits for its turn.
    odometer = lab.robots[1].marcher.localizer.odometer
    wait = (odometer.driven_at - odometer.measured_at) % 0.05
    age = latency + wait + 0.05
    before = lab.x[1]
    margin = statistics.mean(math.hypot(lab.gaps[0], lab.spread) - 0.26 for _ in lab.steps(2))
    speed = (lab.x[1] - before) / 2
    # By docs/safe.md, it needs the lesser of: the way in 2τ, or both robots' claims and the easing.
    eased = 2 * (math.e * age + 0.211 / 2) * speed
    backing = max(0, age - speed)
    claim = max(0, backing * (age + backing / 2) - age**2 / 2)
    stop = speed * (age + min(speed + 0.05, 0.211) / 1.6) + claim
    needed = min(max(eased, stop), stop + 0.078)
    # Commands are rounded down to 0.01 m/s, and the speeds flicker by that much.
    assert margin - 0.029 == pytest.approx(needed, abs=0.02)
    lab.robots[0].override = (0.0, 0.0, 0.0)
    assert lab.watch(3).margin_between_robots() > 0.02
