import json

import pytest

pytest.importorskip("line_march_msgs", reason="needs ROS 2 and the built line_march_msgs")

from line_march_ros.protocol.reports import Condition
from line_march_ros.runtime import topics
from ros.fleet import running_fleet
from ros.scenarios import LONG_PERIOD, burgers

from line_march_msgs.msg import Frame

pytestmark = pytest.mark.ros

PHASE_ENDS = (10, 40, 57, 75)


@pytest.mark.parametrize("coordination", ["centralized", "decentralized"])
def test_separate_processes_are_in_line_at_the_end_of_each_phase(coordination, tmp_path):
    scenario = burgers(
        coordination=coordination,
        period=LONG_PERIOD,
        duration=PHASE_ENDS[3],
        obstacles=[{"name": "cart", "position": [2.3, -2.2], "velocity": [0, 0.1], "radius": 0.2}],
        failures=[{"robot": "tb3", "start": PHASE_ENDS[1], "end": PHASE_ENDS[2]}],
    )
    with running_fleet(scenario, tmp_path, hardware=False) as fleet:
        frames = []
        fleet.node.create_subscription(Frame, topics.FRAMES, frames.append, topics.latched(2000))
        fleet.start_all(
            sim_node={"speed": 10},
            supervisor_node={},
            failure_injector={},
            obstacle_node={},
            monitor_node={"out": tmp_path / "run", "report": False},
        )
        monitor = fleet.processes["monitor_node"]
        fleet.wait_until(lambda: fleet.node.count_subscribers(topics.CHAIN) == 5, "observers")
        fleet.wait_for_condition(Condition.READY)
        fleet.watch(5)
        fleet.wait_until(lambda: fleet.call(topics.START).success, "start")
        fleet.wait_until(lambda: monitor.poll() is not None, "end of the monitor")
        fleet.wait_until(lambda: len(frames) == scenario.steps + 1, "last frame")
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
    assert [frame.time for frame in frames] == pytest.approx([0.1 * k for k in range(751)])
