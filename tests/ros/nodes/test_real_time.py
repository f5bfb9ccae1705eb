"""As in a lab: no simulated time, and clocks that are minutes apart."""

import json
import signal
import time

import numpy as np
import pytest

pytest.importorskip("line_march_msgs", reason="needs ROS 2 and the built line_march_msgs")

from line_march_ros.runtime import topics
from ros.fleet import running_fleet
from ros.scenarios import burgers
from ros.true_motion import BRAKING, DEADLINE

from line_march.fleet.messages import Condition

pytestmark = pytest.mark.ros


@pytest.mark.parametrize("coordination", ["centralized", "decentralized"])
def test_fleet_lines_up_and_an_interrupted_monitor_saves_what_it_has(coordination, tmp_path):
    scenario = burgers(3, coordination=coordination)
    with running_fleet(scenario, tmp_path, simulated=False) as fleet:
        fleet.start_all(
            sim_node={"clock_skew": 300},
            monitor_node={"pose_topic": "", "out": tmp_path / "run", "report": False, "csv": True},
        )
        # DDS may connect a listener a second or more after the fleet is ready to move off.
        fleet.wait_for_condition(Condition.READY)
        fleet.wait_until(lambda: "ready to measure" in fleet.log("monitor_node"), "monitor")
        fleet.wait_until(lambda: fleet.call(topics.START).success, "start")
        assert fleet.wait_for_line() == ["tb1", "tb2", "tb3"]
        assert fleet.end("monitor_node", signal.SIGINT) == 0
        ended_at = time.time()
        fleet.wait_until(lambda: fleet.now > ended_at, "motion up to the monitor's end")
        truth = fleet.measures()

        # Only here does the guard count real seconds.
        fleet.wait_until(lambda: not fleet.stands("tb3"), "march")
        fleet.processes["tb3"].send_signal(signal.SIGSTOP)
        frozen_at = time.time()
        fleet.wait_until(lambda: fleet.now > frozen_at + 1 and fleet.stands("tb3"), "stop")
        motion = fleet.motion("tb3", frozen_at - scenario.period)
        stopped_at = motion[np.flatnonzero(motion[:, 4:].any(axis=1)), 0].max(initial=frozen_at)
        # No process can act while the computer stalls, which the simulator's own steps show.
        stalled = np.maximum(np.diff(motion[:, 0]) - scenario.period, 0).sum()
        assert stopped_at - frozen_at - stalled < DEADLINE + BRAKING

    assert truth.min_robot_margin > 0
    assert "of the 3600 s were measured" in fleet.log("monitor_node")
    summary = json.loads((tmp_path / "run" / "summary.json").read_text())
    assert summary["final_order"] == ["tb1", "tb2", "tb3"]
    assert summary["min_robot_margin"] >= truth.min_robot_margin - 0.02
    assert summary["robots"]["tb1"]["path_length"] <= truth.robots["tb1"].path_length + 0.02
    assert (tmp_path / "run" / "trajectory.csv").read_text().startswith("t,robot,x,y,heading")
