"""Failures that nobody announces. Each test has a fleet of its own, which ends whole again."""

import contextlib
import os
import signal
from pathlib import Path

import numpy as np
import pytest

pytest.importorskip("line_march_msgs", reason="needs ROS 2 and the built line_march_msgs")

from geometry_msgs.msg import TwistStamped
from line_march_ros.conversions import geometry
from ros.fleet import BRAKING, DEADLINE, QUEUE, running_fleet
from ros.quiet import children_of
from ros.scenarios import burgers_in_line

from line_march.fleet.messages import Condition

pytestmark = [pytest.mark.ros, pytest.mark.fleet]
in_both_modes = pytest.mark.parametrize("coordination", ["centralized", "decentralized"])


@contextlib.contextmanager
def marching(coordination, folder, guarded=(), **options):
    """Give four robots in line. Those that are not `guarded` have to stop by themselves."""
    with running_fleet(burgers_in_line(coordination=coordination), folder, **options) as fleet:
        names = fleet.scenario.names
        # Drift adds up over a long march; it has a test of its own.
        fleet.start_all(
            sim_node={"command_type": "stamped", "drift": 0},
            supervisor_node={"autostart": True},
            **{name: {"guard": name in guarded} for name in names},
        )
        assert fleet.wait_for_line() == list(names)
        yield fleet
        fleet.wait_for_condition(Condition.READY)
        assert len(fleet.wait_for_line()) == 4
        assert fleet.measures().min_robot_margin > 0


def commands_of(fleet, robot):
    """Give a list that fills with each command's stamp, and whether it moves the robot."""
    commands = []

    def on_command(message):
        moves = any(geometry.read_twist(message.twist))
        commands.append((geometry.seconds(message.header.stamp), moves))

    fleet.node.create_subscription(TwistStamped, f"/{robot}/cmd_vel", on_command, QUEUE)
    fleet.wait_for_link(lambda: commands, "commands")
    return commands


def last_moved(fleet, robot):
    motion = fleet.motion(robot)
    return motion[np.flatnonzero(motion[:, 4:].any(axis=1))[-1], 0]


def assert_stop_in_time(fleet, *robots):
    """Check that robots which move now, at their fault, stand by the deadline and stay so."""
    fault_time = fleet.now
    assert not any(fleet.stands(robot) for robot in robots)
    fleet.watch(DEADLINE + BRAKING + 1)
    assert max(last_moved(fleet, robot) for robot in robots) - fault_time <= DEADLINE + BRAKING


@in_both_modes
@pytest.mark.parametrize("robot", ["tb1", "tb2"], ids=["head", "second"])
def test_killed_marcher_is_stopped_by_its_guard_and_rejoins_when_restarted(
    coordination, robot, tmp_path
):
    with marching(coordination, tmp_path, guarded=[robot]) as fleet:
        fleet.end(robot)
        assert_stop_in_time(fleet, robot)
        assert robot not in fleet.wait_for_line(without=[robot])
        assert fleet.condition(robot) is Condition.SILENT
        fleet.restart(robot)


@in_both_modes
def test_frozen_marcher_is_stopped_and_rejoins_when_it_resumes(coordination, tmp_path):
    with marching(coordination, tmp_path, guarded=["tb3"]) as fleet:
        fleet.processes["tb3"].send_signal(signal.SIGSTOP)
        assert_stop_in_time(fleet, "tb3")
        fleet.wait_for_line(without=["tb3"])
        fleet.processes["tb3"].send_signal(signal.SIGCONT)


@in_both_modes
@pytest.mark.parametrize(
    ("fault", "condition"),
    [("odometry_stopped", Condition.NO_ODOMETRY), ("odometry_nan", Condition.BAD_ODOMETRY)],
)
def test_robot_without_good_odometry_stops_and_rejoins(coordination, fault, condition, tmp_path):
    with marching(coordination, tmp_path) as fleet:
        fleet.set_fault("tb3", fault)
        assert_stop_in_time(fleet, "tb3")
        fleet.wait_for_line(without=["tb3"])
        assert fleet.condition("tb3") is condition
        fleet.wait_for_diagnosis("tb3", "odometry")
        fleet.set_fault("tb3", "none")


@in_both_modes
def test_stuck_robot_gets_zero_and_rejoins_when_freed(coordination, tmp_path):
    with marching(coordination, tmp_path) as fleet:
        commands = commands_of(fleet, "tb3")
        fleet.set_fault("tb3", "wheels_stuck")
        fleet.wait_for_condition(Condition.STUCK, "tb3")
        fleet.wait_for_line(without=["tb3"])
        stuck_at = last_moved(fleet, "tb3")
        zero_at = min(stamp for stamp, moves in commands if stamp > stuck_at and not moves)
        assert zero_at - stuck_at <= DEADLINE
        fleet.set_fault("tb3", "none")


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM], ids=lambda how: how.name)
def test_signal_makes_the_marcher_itself_send_zero_and_leave_no_process(how, tmp_path):
    with marching("centralized", tmp_path, guarded=["tb3"], forked=False) as fleet:
        [guard] = children_of(fleet.processes["tb3"].pid)
        assert fleet.end("tb3", how) == fleet.end("tb4", how) == 0
        assert not Path(f"/proc/{guard}").exists()
        assert_stop_in_time(fleet, "tb3", "tb4")
        fleet.restart("tb3")
        fleet.restart("tb4")


def test_robot_stands_while_its_killed_guard_is_replaced(tmp_path):
    with marching("centralized", tmp_path, guarded=["tb4"]) as fleet:
        [guard] = children_of(fleet.processes["tb4"].pid)
        os.kill(guard, signal.SIGKILL)
        fleet.wait_for_condition(Condition.NO_GUARD, "tb4")
        fleet.wait_until(lambda: fleet.stands("tb4"), "stop", within=DEADLINE + BRAKING)
        fleet.wait_for_condition(Condition.READY, "tb4")
        assert children_of(fleet.processes["tb4"].pid) not in ([], [guard])


def test_odometry_reset_is_caught_and_the_line_holds(tmp_path):
    with marching("centralized", tmp_path) as fleet:
        since = fleet.now
        fleet.set_fault("tb2", "odometry_reset")
        fleet.wait_until(lambda: "odometry jumped" in fleet.log("tb2"), "warning", within=1)
        fleet.watch(5)
        series = fleet.run(since).series
        assert np.nanmax([series.gap_error, series.spread]) < 0.05 * fleet.scenario.march.spacing
        assert fleet.travel("tb2", since) == pytest.approx(0.1 * (fleet.now - since), rel=0.1)


def test_robot_that_drives_on_through_a_stall_knows_where_it_is_afterwards(tmp_path):
    with marching("centralized", tmp_path) as fleet:
        # Its whole computer stalls: no driver reports, and no guard stops the wheels.
        since = fleet.now
        fleet.set_fault("tb1", "odometry_stopped")
        fleet.processes["tb1"].send_signal(signal.SIGSTOP)
        fleet.watch(3)
        assert fleet.travel("tb1", since) > 0.25
        fleet.processes["tb1"].send_signal(signal.SIGCONT)
        fleet.set_fault("tb1", "none")
        fleet.wait_for_condition(Condition.READY, "tb1")
        assert fleet.chain.pose[0, :2] == pytest.approx(fleet.truth["tb1"][-1][1:3], abs=0.03)
        assert "odometry jumped" not in fleet.log("tb1")


def test_fleet_stops_without_coordinator_and_a_new_one_takes_over(tmp_path):
    with marching("centralized", tmp_path, guarded=["tb4"]) as fleet:
        fleet.end("tb4")
        fleet.wait_for_condition(Condition.SILENT, "tb4")
        fleet.wait_for_line(without=["tb4"])
        fleet.end("chain_coordinator")
        assert_stop_in_time(fleet, "tb1", "tb2", "tb3")
        for robot in ("tb1", "tb2", "tb3"):
            fleet.wait_for_diagnosis(robot, "cut off")
        fleet.restart("chain_coordinator")
        fleet.wait_until(lambda: not fleet.stands(), "march")
        fleet.wait_for_line(without=["tb4"])
        assert fleet.chain_stamp - fleet.chain.time == pytest.approx(fleet.began)
        assert fleet.chain.pose[3, :2] == pytest.approx(fleet.truth["tb4"][-1][1:3], abs=0.07)
        fleet.restart("tb4")


def test_minority_stops_and_the_fleet_merges_again(tmp_path):
    # Of equal halves, the one with the first robot would go on.
    with marching("decentralized", tmp_path, guarded=["tb1", "tb2"]) as fleet:
        for robot in ("tb1", "tb2"):
            fleet.processes[robot].send_signal(signal.SIGSTOP)
        assert_stop_in_time(fleet, *fleet.scenario.names)
        since = fleet.now
        fleet.watch(3)
        assert fleet.travel("tb3", since) == fleet.travel("tb4", since) == 0
        fleet.wait_for_diagnosis("tb3", "cut off")
        for robot in ("tb1", "tb2"):
            fleet.processes[robot].send_signal(signal.SIGCONT)
