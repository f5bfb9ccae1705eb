"""Processes that die or freeze. Each test has a fleet of its own, which ends whole again."""

import contextlib
import os
import signal
from pathlib import Path

import pytest

pytest.importorskip("line_march_msgs", reason="needs ROS 2 and the built line_march_msgs")

from ros.fleet import running_fleet
from ros.quiet import children_of
from ros.scenarios import burgers_in_line
from ros.true_motion import BRAKING, DEADLINE

from line_march.fleet.messages import Condition

pytestmark = [pytest.mark.ros, pytest.mark.fleet]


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


def test_killed_marcher_is_stopped_by_its_guard_and_rejoins_when_restarted(tmp_path):
    with marching("decentralized", tmp_path, guarded=["tb1"]) as fleet:
        fleet.end("tb1")
        fleet.assert_stop_in_time("tb1")
        assert "tb1" not in fleet.wait_for_line(without=["tb1"])
        assert fleet.condition("tb1") is Condition.SILENT
        fleet.restart("tb1")


def test_frozen_marcher_is_stopped_and_rejoins_when_it_resumes(tmp_path):
    with marching("centralized", tmp_path, guarded=["tb3"]) as fleet:
        fleet.processes["tb3"].send_signal(signal.SIGSTOP)
        fleet.assert_stop_in_time("tb3")
        fleet.wait_for_line(without=["tb3"])
        fleet.processes["tb3"].send_signal(signal.SIGCONT)


def test_robot_whose_odometry_is_not_finite_stops_and_rejoins(tmp_path):
    with marching("centralized", tmp_path) as fleet:
        fleet.set_fault("tb3", "odometry_nan")
        fleet.assert_stop_in_time("tb3")
        fleet.wait_for_line(without=["tb3"])
        assert fleet.condition("tb3") is Condition.BAD_ODOMETRY
        fleet.wait_for_diagnosis("tb3", "odometry")
        fleet.set_fault("tb3", "none")


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM], ids=lambda how: how.name)
def test_signal_makes_the_marcher_itself_send_zero_and_leave_no_process(how, tmp_path):
    with marching("centralized", tmp_path, guarded=["tb3"], forked=False) as fleet:
        [guard] = children_of(fleet.processes["tb3"].pid)
        assert fleet.end("tb3", how) == fleet.end("tb4", how) == 0
        assert not Path(f"/proc/{guard}").exists()
        fleet.assert_stop_in_time("tb3", "tb4")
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


def test_fleet_stops_without_coordinator_and_a_new_one_takes_over(tmp_path):
    with marching("centralized", tmp_path, guarded=["tb4"]) as fleet:
        fleet.end("tb4")
        fleet.wait_for_condition(Condition.SILENT, "tb4")
        fleet.wait_for_line(without=["tb4"])
        fleet.end("chain_coordinator")
        fleet.assert_stop_in_time("tb1", "tb2", "tb3")
        for robot in ("tb1", "tb2", "tb3"):
            fleet.wait_for_diagnosis(robot, "cut off")
        fleet.restart("chain_coordinator")
        fleet.wait_until(lambda: not fleet.stands(), "march")
        fleet.wait_for_line(without=["tb4"])
        assert fleet.chain_stamp - fleet.chain.time == pytest.approx(fleet.began)
        assert fleet.chain.pose[3, :2] == pytest.approx(fleet.truth["tb4"][-1][1:3], abs=0.07)
        fleet.restart("tb4")


def test_fleet_stops_while_the_coordinator_is_frozen(tmp_path):
    with marching("centralized", tmp_path) as fleet:
        fleet.processes["chain_coordinator"].send_signal(signal.SIGSTOP)
        fleet.assert_stop_in_time(*fleet.scenario.names)
        fleet.processes["chain_coordinator"].send_signal(signal.SIGCONT)
