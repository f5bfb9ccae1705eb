"""The faults of a real lab on real nodes, in lockstep with `sim_node`'s model of the robots."""

import numpy as np
import pytest

pytest.importorskip("line_march_msgs", reason="needs ROS 2 and the built line_march_msgs")

from line_march_ros.runtime import topics
from ros.fleet import running_fleet
from ros.scenarios import LONG_PERIOD, burgers

from line_march.fleet.messages import Condition

pytestmark = [pytest.mark.ros, pytest.mark.fleet]

# The guard counts real seconds, and would brake a robot whenever the computer stalls.
UNGUARDED = {"guard": False}
AMCL = {**UNGUARDED, "localization": "external", "pose_topic": "amcl_pose"}


def places(fleet):
    return np.array([fleet.motion(name, fleet.now)[0, 1:3] for name in fleet.scenario.names])


def wait_for_belief(fleet, robot, offset, within=None):
    """Wait until a robot believes that it is so far to the left of where it is."""
    index = fleet.scenario.names.index(robot)

    def believes():
        if fleet.chain is None or not fleet.truth[robot]:
            return False
        return abs(fleet.chain.pose[index, 1] - fleet.truth[robot][-1][2] - offset) < 0.05

    fleet.wait_until(believes, f"belief of {robot} that it is {offset} m to the left", within)


def test_amcl_corrections_are_taken_up_and_a_restart_waits_for_a_new_pose(tmp_path):
    with running_fleet(burgers(2, period=LONG_PERIOD), tmp_path) as fleet:
        sim = {"speed": 10, "amcl": True, "clock_skew": 300}
        fleet.start_all(sim_node=sim, tb1=UNGUARDED, tb2=AMCL)
        wait_for_belief(fleet, "tb2", 0.0)

        # The operator gives another initial pose, and AMCL answers with one message.
        fleet.set_fault("tb2", "pose_shifted")
        wait_for_belief(fleet, "tb2", 0.5, within=20)
        fleet.wait_until(lambda: fleet.call(topics.START).success, "start")
        fleet.wait_until(lambda: fleet.travel("tb2") > 1, "march")

        fleet.set_fault("tb2", "none")
        wait_for_belief(fleet, "tb2", 0.0, within=20)
        assert fleet.wait_for_line() == ["tb1", "tb2"]

        # The latched pose is old by then, and AMCL says nothing more unless it is asked.
        fleet.end("tb2")
        fleet.wait_for_condition(Condition.SILENT, "tb2")
        fleet.set_fault("tb2", "wheels_stuck")
        fleet.restart("tb2")
        fleet.wait_for_condition(Condition.STUCK, "tb2")
        assert fleet.chain.pose[1, :2] == pytest.approx(fleet.truth["tb2"][-1][1:3], abs=0.01)


def test_blind_lidar_and_a_wrong_frame_stop_a_robot(tmp_path):
    # In an open hall, its mate is all that a lidar can see.
    scenario = burgers(2, period=LONG_PERIOD, coordination="decentralized", world={"mates_seen": 1})
    with running_fleet(scenario, tmp_path) as fleet:
        seeing = {**UNGUARDED, "scan_topic": "scan"}
        station = {"sim_node": {"lidar": True}, "supervisor_node": {"autostart": True}}
        fleet.start_all(**station, tb1=UNGUARDED, tb2=seeing)
        fleet.wait_until(lambda: fleet.travel("tb2") > 0.2, "march")
        for fault, words in [("lidar_blind", "is invalid"), ("wrong_frame", "belongs to tb1")]:
            fleet.set_fault("tb2", fault)
            fleet.wait_for_diagnosis("tb2", words)
            fleet.wait_until(lambda: fleet.stands("tb2"), "stop", within=5)


def test_robots_keep_further_apart_by_the_uncertainty_that_their_mate_states(tmp_path):
    scenario = burgers(2, period=LONG_PERIOD)
    amcl = {**UNGUARDED, "localization": "external", "pose_topic": "amcl_pose"}
    with running_fleet(scenario, tmp_path) as fleet:
        fleet.start_all(
            sim_node={"amcl": True, "amcl_deviation": 0.12},
            supervisor_node={"autostart": True},
            tb1=amcl,
            tb2=UNGUARDED,
        )
        fleet.wait_for_diagnosis("tb1", "uncertain by 0.12 m")
        fleet.watch(12)
        # At the spacing of 0.5 m, nothing would be left of the margin after two deviations.
        assert 0.6 < np.hypot(*np.diff(places(fleet)[:, :2], axis=0)[0]) < 0.8
        assert not fleet.stands("tb2")
