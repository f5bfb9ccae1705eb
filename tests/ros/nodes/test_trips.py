"""The action, `fleet goto` and the Python client on separate processes, judged by true motion."""

import contextlib
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

pytest.importorskip("line_march_msgs", reason="needs ROS 2 and the built line_march_msgs")

from floors import floor_of
from line_march_ros.runtime import topics
from ros.fleet import running_fleet
from ros.operating import places, saved_summary, start_with_monitor
from ros.scenarios import LONG_PERIOD, burgers

from line_march_msgs.action import March
from line_march_msgs.msg import Waypoint

pytestmark = [pytest.mark.ros, pytest.mark.fleet]

ERRAND = Path(__file__).parents[3] / "examples/ros/errand.py"
PATIENT = ("--timeout", "100")


@contextlib.contextmanager
def led_fleet(folder, coordination="centralized"):
    scenario = burgers(
        2,
        period=LONG_PERIOD,
        duration="none",
        coordination=coordination,
        map=floor_of((0, 0, 8, 2)),
        march={"speed": 0.18, "spacing": 0.6},
        robots=[{"name": "tb1", "pose": (1.1, 1)}, {"name": "tb2", "pose": (0.5, 1)}],
        places=[{"name": "corridor", "position": (1.7, 1)}, {"name": "hall", "position": (2.3, 1)}],
    )
    with running_fleet(scenario, folder, hardware=False) as fleet:
        start_with_monitor(fleet, trip_node={})
        yield fleet


class Program:
    """A user's process. Simulated time keeps to real time until its goal is under way."""

    def __init__(self, fleet, *words):
        self._fleet, self._log = fleet, fleet.folder / "program.txt"
        with self._log.open("w") as log:
            self.process = subprocess.Popen(
                [sys.executable, *words], stdout=log, stderr=log, env=fleet.environment
            )

    def under_way(self):
        start = places(self._fleet)[0, 0]
        self._fleet.wait_for_link(lambda: places(self._fleet)[0, 0] > start + 0.2, "march")
        return self

    def end(self):
        try:
            self._fleet.wait_for_link(lambda: self.process.poll() is not None, "program's end")
        finally:
            self.process.kill()
        return self.process.wait(), self._log.read_text()


def command(fleet, *words):
    return Program(fleet, "-m", "line_march", "fleet", *words, *PATIENT)


@pytest.mark.parametrize("coordination", ["centralized", "decentralized"])
def test_action_and_goto_arrive_while_the_supervisor_is_killed(tmp_path, coordination):
    with led_fleet(tmp_path, coordination) as fleet:
        client, news = fleet.action_client(March, topics.MARCH), []
        goal = March.Goal(waypoints=[Waypoint(x=1.7, y=1.0, wait=2.0), Waypoint(place="hall")])
        accepted = client.send_goal_async(goal, lambda message: news.append(message.feedback))
        fleet.wait_for_link(lambda: fleet.answered(accepted) and news, "feedback")
        answer = accepted.result().get_result_async()
        fleet.end("supervisor_node")
        fleet.wait_until(lambda: fleet.answered(answer), "result", within=25)
        result = answer.result().result
        assert (result.outcome, result.arrived) == (March.Result.ARRIVED, ["tb1", "tb2"])
        assert places(fleet) == pytest.approx(np.array([(2.3, 1), (1.7, 1)]), abs=0.03)
        first = next(each for each in news if np.isfinite(each.distance_left))
        assert (first.distance_left, first.time_left) == pytest.approx((1.2, 8.7), rel=0.15)
        assert (news[-1].head.pose.position.x, news[-1].in_line) == (
            pytest.approx(2.3, abs=0.03),
            True,
        )
        client.destroy()

        fleet.restart("supervisor_node")
        goto = command(fleet, "goto", "3.3", "1").under_way()
        fleet.end("supervisor_node")
        fleet.wait_until(lambda: places(fleet)[0, 0] > 3.27, "goal", within=15)
        status, text = goto.end()
        assert (status, "arrived at (3.30, 1.00)" in text, "to go" in text) == (0, True, True), text
        trips = saved_summary(fleet)["trips"]
    assert [each["goal"] for each in trips if each["arrival"]] == [[1.7, 1], [2.3, 1], [3.3, 1]]


def test_example_arrives_and_every_way_to_end_a_trip_ends_its_client(tmp_path):
    with led_fleet(tmp_path) as fleet:
        errand = Program(fleet, str(ERRAND)).under_way()
        fleet.wait_until(lambda: places(fleet)[0, 0] > 2.27, "hall", within=25)
        assert errand.end()[0] == 0
        status, text = command(fleet, "goto", "hal").end()
        assert (status, "did you mean 'hall'" in text) == (3, True), text

        goto = command(fleet, "goto", "7.5", "1").under_way()
        goto.process.send_signal(signal.SIGINT)
        assert goto.end()[0] == 130
        fleet.wait_until(fleet.stands, "halt", within=5)
        assert np.diff(places(fleet)[::-1, 0]) == pytest.approx(0.6, abs=0.03)

        goto = command(fleet, "goto", "7.5", "1").under_way()
        assert fleet.call(topics.CANCEL).success
        status, text = goto.end()
        assert (status, "canceled" in text) == (3, True), text
        fleet.wait_until(fleet.stands, "halt", within=5)

        for how, words in (signal.SIGINT, "has ended"), (signal.SIGKILL, "was restarted"):
            goto = command(fleet, "goto", "1" if how == signal.SIGKILL else "7.5", "1")
            fleet.wait_for_link(lambda: "to go" in (tmp_path / "program.txt").read_text(), "trip")
            fleet.end("trip_node", how)
            fleet.restart("trip_node")
            status, text = goto.end()
            assert (status, words in text) == (3, True), text
