"""People in sim_node, seen by separate marchers, and judged by the monitor."""

import numpy as np
import pytest

pytest.importorskip("line_march_msgs", reason="needs ROS 2 and the built line_march_msgs")

from line_march_ros.conversions.fleet import read_tracks
from line_march_ros.runtime import topics
from people import replayed
from ros.fleet import running_fleet
from ros.operating import saved_summary, start_with_monitor
from ros.scenarios import LONG_PERIOD, burgers_in_line
from visualization_msgs.msg import MarkerArray

from line_march_msgs.msg import Tracks

pytestmark = [pytest.mark.ros, pytest.mark.fleet]


def test_line_stands_for_someone_who_walks_through_it_and_shows_their_track(tmp_path):
    people = [replayed([4, 0.1], [-4, 0.1], 1.2, start=2)]
    scenario, tracks, drawn = burgers_in_line(2, period=LONG_PERIOD, people=people), [], set()
    with running_fleet(scenario, tmp_path, hardware=False) as fleet:
        keep = lambda message: tracks.extend(read_tracks(message))  # noqa: E731
        note = lambda message: drawn.update(each.ns for each in message.markers)  # noqa: E731
        fleet.node.create_subscription(Tracks, topics.TRACKS, keep, topics.best_effort(50))
        fleet.node.create_subscription(MarkerArray, "/line_march/markers", note, topics.RELIABLE)
        lidars = {name: {"scan_topic": "scan"} for name in scenario.names}
        start_with_monitor(fleet, markers_node={}, **lidars)
        fleet.wait_for_diagnosis("tb1", "giving way to a person")
        fleet.wait_until(lambda: fleet.motion("tb1")[-1, 1] > 0.8, "march goes on", within=20)
        contacts = saved_summary(fleet)["people"]["contacts"]
    assert [(each["robot"], each["by_robot"]) for each in contacts] == [
        ("tb1", False),
        ("tb2", False),
    ]
    assert np.median(tracks, axis=0)[2:5] == pytest.approx((0.1, -1.2, 0.0), abs=0.25)
    assert {"tracks", "people"} <= drawn
