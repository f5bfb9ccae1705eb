"""Failures that nobody announces. One fleet meets them in turn, and is whole again after each."""

import math
import os
import signal
from pathlib import Path

import numpy as np
import pytest

pytest.importorskip("line_march_msgs", reason="needs ROS 2 and the built line_march_msgs")

from geometry_msgs.msg import TwistStamped
from line_march_ros.protocol.reports import Condition
from line_march_ros.runtime import conversion
from line_march_ros.runtime.odometry import subscribe_to_odometry
from ros.fleet import QUEUE, running_fleet
from ros.scenarios import burgers

pytestmark = pytest.mark.ros

DEADLINE = 0.5
# From the marching speed at 1 m/s², and the step in which the first zero takes effect.
BRAKING = 0.1 + 0.05


def marching_fleet(coordination, folder):
    with running_fleet(burgers(coordination=coordination), folder) as fleet:
        # Drift adds up over so long a march; it has a test of its own.
        fleet.start_all(
            sim_node={"speed": 12, "command_type": "stamped", "drift": 0},
            supervisor_node={"autostart": True},
        )
        fleet.wait_for_line()
        fleet.commands = {name: [] for name in fleet.scenario.names}
        fleet.last_odometry = {}
        for name in fleet.scenario.names:
            listen(fleet, name)
        fleet.wait_until(lambda: len(fleet.last_odometry) == 4, "odometry")
        yield fleet


def listen(fleet, name):
    def on_command(message):
        moves = any(conversion.read_twist(message.twist))
        fleet.commands[name].append((conversion.seconds(message.header.stamp), moves))

    def on_odometry(stamp, pose, _):
        if math.isfinite(sum(pose)):
            fleet.last_odometry[name] = stamp

    fleet.node.create_subscription(TwistStamped, f"/{name}/cmd_vel", on_command, QUEUE)
    subscribe_to_odometry(fleet.node, f"/{name}/odom", on_odometry, QUEUE)


def last_urged(fleet, robot):
    return max(stamp for stamp, moves in fleet.commands[robot] if moves)


def last_moved(fleet, robot):
    motion = fleet.motion(robot)
    return motion[np.flatnonzero(motion[:, 4:].any(axis=1))[-1], 0]


def assert_stops_in_time(fleet, robot, fault_time):
    fleet.wait_until(lambda: fleet.stands(robot), f"stop of {robot}", within=10)
    fleet.watch(1)
    assert last_moved(fleet, robot) - fault_time() <= DEADLINE + BRAKING


class Faults:
    """Subclasses say which fleet."""

    @pytest.fixture(scope="class")
    @classmethod
    def marching(cls, tmp_path_factory):
        yield from marching_fleet(cls.coordination, tmp_path_factory.mktemp(cls.coordination))

    @pytest.fixture
    def fleet(self, marching):
        since = marching.now
        # The observer may find a restarted marcher later than the fleet has.
        for commands in marching.commands.values():
            commands.clear()
        marching.wait_until(
            lambda: all(any(moves for _, moves in each) for each in marching.commands.values()),
            "commands",
        )
        yield marching
        # A test that failed halfway must not leave the next ones waiting for a dead node.
        marching.restart_ended()
        marching.wait_for_condition(Condition.READY)
        assert len(marching.wait_for_line()) == 4
        assert marching.measures(since).min_robot_margin > 0

    def order(self, fleet):
        return [fleet.scenario.names[robot] for robot in fleet.chain.plan.order]

    @pytest.mark.parametrize("place", ["head", "second"])
    def test_killed_marcher_is_stopped_by_its_guard_and_rejoins_when_restarted(self, fleet, place):
        robot = self.order(fleet)[["head", "second"].index(place)]
        fleet.end(robot)
        assert_stops_in_time(fleet, robot, lambda: last_urged(fleet, robot))
        assert robot not in fleet.wait_for_line(without=[robot])
        assert fleet.condition(robot) is Condition.SILENT
        fleet.restart(robot)

    def test_frozen_marcher_is_stopped_and_rejoins_when_it_resumes(self, fleet):
        robot = self.order(fleet)[2]
        fleet.processes[robot].send_signal(signal.SIGSTOP)
        assert_stops_in_time(fleet, robot, lambda: last_urged(fleet, robot))
        fleet.wait_for_line(without=[robot])
        fleet.processes[robot].send_signal(signal.SIGCONT)


class TestWithCoordinator(Faults):
    """Also the faults that a robot meets alone, in the same way in both modes."""

    coordination = "centralized"

    @pytest.mark.parametrize(
        ("fault", "condition"),
        [("odometry_stopped", Condition.NO_ODOMETRY), ("odometry_nan", Condition.BAD_ODOMETRY)],
    )
    def test_robot_without_good_odometry_stops_and_rejoins(self, fleet, fault, condition):
        robot = self.order(fleet)[2]
        fleet.set_fault(robot, fault)
        assert_stops_in_time(fleet, robot, lambda: fleet.last_odometry[robot])
        fleet.wait_for_line(without=[robot])
        assert fleet.condition(robot) is condition
        fleet.wait_for_diagnosis(robot, "odometry")
        fleet.set_fault(robot, "none")

    def test_stuck_robot_gets_zero_and_rejoins_when_freed(self, fleet):
        robot = self.order(fleet)[2]
        fleet.set_fault(robot, "wheels_stuck")
        fleet.wait_for_condition(Condition.STUCK, robot)
        fleet.wait_for_line(without=[robot])
        stuck_at = last_moved(fleet, robot)
        zero_at = min(t for t, moves in fleet.commands[robot] if t > stuck_at and not moves)
        assert zero_at - stuck_at <= DEADLINE
        fleet.set_fault(robot, "none")

    def test_fleet_stops_without_coordinator_and_a_new_one_takes_over(self, fleet):
        dead = self.order(fleet)[3]
        fleet.end(dead)
        fleet.wait_for_condition(Condition.SILENT, dead)
        fleet.wait_for_line(without=[dead])
        fleet.end("chain_coordinator")
        for robot in set(fleet.scenario.names) - {dead}:
            assert_stops_in_time(fleet, robot, lambda: fleet.chain_stamp)
            fleet.wait_for_diagnosis(robot, "cut off")
        fleet.restart("chain_coordinator")
        fleet.wait_until(lambda: not fleet.stands(), "march")
        fleet.wait_for_line(without=[dead])
        assert fleet.chain_stamp - fleet.chain.time == pytest.approx(fleet.began)
        believed = fleet.chain.pose[fleet.scenario.names.index(dead), :2]
        assert believed == pytest.approx(fleet.truth[dead][-1][1:3], abs=0.07)
        fleet.restart(dead)

    @pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM], ids=lambda how: how.name)
    def test_signal_makes_the_marcher_itself_send_zero_and_leave_no_process(self, fleet, how):
        robot = self.order(fleet)[3]
        guard = guard_of(fleet, robot)
        assert fleet.end(robot, how) == 0
        assert_stops_in_time(fleet, robot, lambda: last_urged(fleet, robot))
        # The guard's stamps are on the wall clock, the marcher's on the simulated one.
        assert not [moves for stamp, moves in fleet.commands[robot] if stamp < 1e6][-1]
        assert not Path(f"/proc/{guard}").exists()
        fleet.restart(robot)

    def test_robot_stands_while_its_killed_guard_is_replaced(self, fleet):
        robot = self.order(fleet)[3]
        guard = guard_of(fleet, robot)
        os.kill(guard, signal.SIGKILL)
        fleet.wait_for_condition(Condition.NO_GUARD, robot)
        fleet.wait_until(lambda: fleet.stands(robot), "stop", within=DEADLINE + BRAKING)
        fleet.wait_for_condition(Condition.READY, robot)
        assert guard_of(fleet, robot) != guard

    def test_odometry_reset_is_caught_and_the_line_holds(self, fleet):
        fleet.watch(2)  # The last test's line was only just within the tolerance.
        robot, since = self.order(fleet)[1], fleet.now
        fleet.set_fault(robot, "odometry_reset")
        fleet.wait_until(lambda: "odometry jumped" in fleet.log(robot), "warning")
        fleet.watch(5)
        # The line's shape, not its speed: a stalled computer makes the guards brake for a step.
        series = fleet.run(since).series
        assert np.nanmax([series.gap_error, series.spread]) < 0.05 * fleet.scenario.march.spacing
        assert fleet.travel(robot, since) == pytest.approx(0.1 * (fleet.now - since), rel=0.1)


class TestWithoutCoordinator(Faults):
    coordination = "decentralized"

    def test_minority_stops_and_the_fleet_merges_again(self, fleet):
        # Of equal halves, the one with the first robot would go on.
        for robot in ("tb1", "tb2"):
            fleet.processes[robot].send_signal(signal.SIGSTOP)
        fleet.wait_until(fleet.stands, "stop", within=10)
        since = fleet.now
        fleet.watch(3)
        assert fleet.travel("tb3", since) == fleet.travel("tb4", since) == 0
        fleet.wait_for_diagnosis("tb3", "cut off")
        for robot in ("tb1", "tb2"):
            fleet.processes[robot].send_signal(signal.SIGCONT)


def guard_of(fleet, robot):
    marcher = fleet.processes[robot].pid
    [guard] = [
        int(status.parent.name)
        for status in Path("/proc").glob("[0-9]*/status")
        if f"PPid:\t{marcher}\n" in read_if_alive(status)
    ]
    return guard


def read_if_alive(path):
    try:
        return path.read_text()
    except OSError:
        return ""
