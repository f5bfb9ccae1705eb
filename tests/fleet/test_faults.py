"""Failures that nobody announces. Each test has a fleet of its own, which ends whole again."""

import contextlib

import numpy as np
import pytest
from onboard import Lab
from ros.scenarios import LONG_PERIOD, burgers, burgers_in_line
from ros.true_motion import DEADLINE

from line_march.fleet.messages import Condition
from line_march.robot.program import RobotProgram

in_both_modes = pytest.mark.parametrize("coordination", ["centralized", "decentralized"])


@contextlib.contextmanager
def marching(coordination, guarded=()):
    """Give four robots in line. Those that are not `guarded` have to stop by themselves."""
    lab = Lab(burgers_in_line(coordination=coordination)).start()
    for name in lab.scenario.names:
        if name not in guarded:
            lab.robot(name).lose_guard()
    assert lab.wait_for_line() == list(lab.scenario.names)
    yield lab
    lab.wait_for_condition(Condition.READY)
    assert len(lab.wait_for_line()) == 4
    assert lab.measures().min_robot_margin > 0


@in_both_modes
@pytest.mark.parametrize("robot", ["tb1", "tb2"], ids=["head", "second"])
def test_killed_marcher_is_stopped_by_its_guard_and_rejoins_when_restarted(coordination, robot):
    with marching(coordination, guarded=[robot]) as lab:
        lab.process(robot).kill()
        lab.assert_stop_in_time(robot)
        assert robot not in lab.wait_for_line(without=[robot])
        assert lab.condition(robot) is Condition.SILENT
        lab.restart(robot)


def restart_deaf(lab, monkeypatch):
    """Let tb1's new marcher hear nobody until it has made more reports than the last one."""
    reports, on_slot = lab.chain.sequence[0], RobotProgram.on_slot
    with monkeypatch.context() as deaf:
        deaf.setattr(RobotProgram, "on_slot", lambda p, *a: p.marcher.index and on_slot(p, *a))
        lab.restart("tb1")
        own = lab.robot("tb1").marcher.fleet
        lab.wait_until(lambda: own.sequence[0] > reports + 10, "more reports")


@in_both_modes
def test_restarted_marcher_rejoins_though_it_is_long_in_hearing_the_fleet(
    coordination, monkeypatch
):
    with marching(coordination, guarded=["tb1"]) as lab:
        restart_deaf(lab, monkeypatch)


@in_both_modes
def test_marcher_that_is_long_in_hearing_the_fleet_does_not_trust_an_old_pose_on_its_mark(
    coordination, monkeypatch
):
    lab = Lab(burgers_in_line(coordination=coordination), "amcl").start()
    lab.robot("tb1").answers = False
    lab.wait_until(lambda: lab.x[0] > 0.15, "a drive that is too short for a new pose")
    restart_deaf(lab, monkeypatch)
    assert "old, latched" in lab.watch(2).robot("tb1").says
    assert 0 not in lab.moving


@in_both_modes
def test_frozen_marcher_is_stopped_and_rejoins_when_it_resumes(coordination):
    with marching(coordination, guarded=["tb3"]) as lab:
        lab.process("tb3").freeze()
        lab.assert_stop_in_time("tb3")
        lab.wait_for_line(without=["tb3"])
        lab.process("tb3").thaw()


@in_both_modes
@pytest.mark.parametrize(
    ("fault", "condition"),
    [("odometry_stopped", Condition.NO_ODOMETRY), ("odometry_nan", Condition.BAD_ODOMETRY)],
)
def test_robot_without_good_odometry_stops_and_rejoins(coordination, fault, condition):
    with marching(coordination) as lab:
        lab.set_fault("tb3", fault)
        lab.assert_stop_in_time("tb3")
        lab.wait_for_line(without=["tb3"])
        assert lab.condition("tb3") is condition
        lab.wait_for_diagnosis("tb3", "odometry")
        lab.set_fault("tb3", "none")


@in_both_modes
def test_stuck_robot_gets_zero_and_rejoins_when_freed(coordination):
    with marching(coordination) as lab:
        lab.set_fault("tb3", "wheels_stuck")
        lab.wait_for_condition(Condition.STUCK, "tb3")
        lab.wait_for_line(without=["tb3"])
        stuck_at, commands = lab.last_moved("tb3"), lab.robot("tb3").commands
        zero_at = min(time for time, *command in commands if time > stuck_at and not any(command))
        assert zero_at - stuck_at <= DEADLINE
        lab.set_fault("tb3", "none")


def test_odometry_reset_is_caught_and_the_line_holds():
    with marching("centralized") as lab:
        since = lab.now
        lab.set_fault("tb2", "odometry_reset")
        lab.wait_until(lambda: "odometry jumped" in lab.log("tb2"), "warning", within=1)
        series = lab.watch(5).run(since).series
        assert np.nanmax([series.gap_error, series.spread]) < 0.05 * lab.scenario.march.spacing
        assert lab.travel("tb2", since) == pytest.approx(0.1 * (lab.now - since), rel=0.1)


def test_robot_that_drives_on_through_a_stall_knows_where_it_is_afterwards():
    with marching("centralized") as lab:
        # Its whole computer stalls: no driver reports, and no guard stops the wheels.
        since = lab.now
        lab.set_fault("tb1", "odometry_stopped")
        lab.process("tb1").freeze()
        assert lab.watch(3).travel("tb1", since) > 0.25
        lab.process("tb1").thaw()
        lab.set_fault("tb1", "none")
        lab.wait_for_condition(Condition.READY, "tb1")
        assert lab.chain.pose[0, :2] == pytest.approx(lab.poses[0, :2], abs=0.03)
        assert "odometry jumped" not in lab.log("tb1")


def test_minority_stops_and_the_fleet_merges_again():
    # Of equal halves, the one with the first robot would go on.
    with marching("decentralized", guarded=["tb1", "tb2"]) as lab:
        for robot in ("tb1", "tb2"):
            lab.process(robot).freeze()
        lab.assert_stop_in_time(*lab.scenario.names)
        since = lab.now
        lab.watch(3)
        assert lab.travel("tb3", since) == lab.travel("tb4", since) == 0
        lab.wait_for_diagnosis("tb3", "cut off")
        for robot in ("tb1", "tb2"):
            lab.process(robot).thaw()


def test_gaps_of_a_ring_are_true_with_clocks_that_are_seconds_ahead_of_the_motion_capture():
    scenario = burgers(3, period=LONG_PERIOD, coordination="decentralized")
    lab = Lab(scenario, "mocap", noisy=True, clock_skew=1.25).start()
    lab.wait_for_line(within=40)
    assert lab.gaps == pytest.approx(0.5, abs=0.03)


def test_line_is_straight_after_the_gyros_drifted():
    scenario = burgers(2, period=LONG_PERIOD, coordination="decentralized")
    lab = Lab(scenario, lidar=True, noisy=True, gyro_drift=0.002).watch(50).start()
    lab.wait_until(lambda: lab.x[0] > 1.6, "a metre of marching")
    # 0.1 rad each way would be 0.2 m. The drift during the march itself makes 0.03 m.
    assert lab.spread < 0.08


def test_ring_is_in_line_at_the_end_of_each_phase():
    ends = (10, 40, 57, 75)
    scenario = burgers(
        coordination="decentralized",
        period=LONG_PERIOD,
        duration=ends[3],
        obstacles=[{"name": "cart", "position": [2.3, -2.2], "velocity": [0, 0.1], "radius": 0.2}],
        failures=[{"robot": "tb3", "start": ends[1], "end": ends[2]}],
    )
    lab = Lab(scenario, "exact").start().watch(ends[3])
    summary = lab.summary()
    lab.wait_until(lab.stands, "halt after the scenario", within=1)
    assert "the scenario has ended" in lab.call("start")[1]

    assert summary.min_robot_margin > 0
    assert 0 < summary.min_obstacle_margin < 0.25
    spans = [[s for s in summary.in_line if s[0] < end - 0.5 < s[1]] for end in ends]
    assert all(spans), summary.in_line
    assert len({span[0] for span in spans}) == 4, "each event should break the line"
    assert summary.ends_in_line
    failed = lab.motion("tb3", lab.began + ends[1] + 0.5)
    assert not failed[failed[:, 0] < lab.began + ends[2], 4:].any()
