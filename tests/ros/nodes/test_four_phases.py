import json

import pytest

pytest.importorskip("line_march_msgs", reason="needs ROS 2 and the built line_march_msgs")

from line_march_ros.runtime import topics
from ros.fleet import running_fleet
from ros.scenarios import burgers

from line_march.fleet.messages import Condition
from line_march.scenario import load_scenario
from line_march_msgs.msg import Failures, Frame, Obstacles

pytestmark = [pytest.mark.ros, pytest.mark.fleet]

PHASE_ENDS = (10, 40, 57, 75)


def test_separate_processes_are_in_line_at_the_end_of_each_phase(tmp_path):
    period = load_scenario("turtlebot3").period
    scenario = burgers(
        period=period,
        duration=PHASE_ENDS[3],
        obstacles=[{"name": "cart", "position": [2.3, -2.2], "velocity": [0, 0.1], "radius": 0.2}],
        failures=[{"robot": "tb3", "start": PHASE_ENDS[1], "end": PHASE_ENDS[2]}],
    )
    with running_fleet(scenario, tmp_path, hardware=False) as fleet:
        frames = []
        fleet.node.create_subscription(Frame, topics.FRAMES, frames.append, topics.latched(2000))
        failures, obstacles = [], []
        fleet.node.create_subscription(Failures, topics.FAILURES, failures.append, topics.LATCHED)
        fleet.node.create_subscription(Obstacles, topics.OBSTACLES, obstacles.append, topics.LATEST)
        fleet.start_all(
            failure_injector={},
            obstacle_node={},
            monitor_node={"out": tmp_path / "run", "report": False},
        )
        monitor = fleet.processes["monitor_node"]
        fleet.wait_for_condition(Condition.READY)
        fleet.wait_for_link(lambda: "ready to measure" in fleet.log("monitor_node"), "monitor")
        fleet.wait_for_link(lambda: failures, "word from the injector")
        fleet.wait_for_link(lambda: fleet.call(topics.START).success, "start")
        fleet.wait_for_link(lambda: obstacles and obstacles[-1].time >= 0, "moving obstacles")
        fleet.wait_until(lambda: monitor.poll() is not None, "end of the monitor")
        fleet.wait_until(
            lambda: frames and frames[-1].time > PHASE_ENDS[3] - period / 2, "last frame"
        )
        fleet.wait_until(fleet.stands, "halt after the scenario", within=1)
        seen = fleet.measures()
        assert "the scenario has ended" in fleet.call(topics.START).message

    assert seen.min_robot_margin > 0
    assert 0 < seen.min_obstacle_margin < 0.25
    spans = [[s for s in seen.in_line if s[0] < end - 0.5 < s[1]] for end in PHASE_ENDS]
    assert all(spans), seen.in_line
    assert len({span[0] for span in spans}) == 4, "each event should break the line"
    failed = fleet.motion("tb3", fleet.began + PHASE_ENDS[1] + 0.5)
    assert not failed[failed[:, 0] < fleet.began + PHASE_ENDS[2], 4:].any()

    assert monitor.returncode == 0
    assert "Least robot margin" in fleet.log("monitor_node")
    summary = json.loads((tmp_path / "run" / "summary.json").read_text())
    assert summary["ends_in_line"]
    assert summary["min_robot_margin"] == pytest.approx(seen.min_robot_margin, abs=1e-3)
    assert summary["min_obstacle_margin"] == pytest.approx(seen.min_obstacle_margin, abs=1e-3)
    times = [period * step for step in range(round(PHASE_ENDS[3] / period) + 1)]
    assert [frame.time for frame in frames] == pytest.approx(times)
