"""Contacts and room, in the summary, the report and a bag."""

import json

import numpy as np
import pytest
from people import among, replayed

from line_march import Trajectory, measure, simulate
from line_march.analysis.bags import BagWriter, analyze_bag
from line_march.analysis.measures.meter import Meter
from line_march.analysis.output.saving import write_run
from line_march.control import Status


def meeting(robot_speed, person_speed, status=Status.FREE):
    """Both go along the x axis for 2 s, from 0.5 m apart."""
    time, zeros = np.arange(21) * 0.1, np.zeros((21, 1))
    return Trajectory(
        *(("r1",), time, robot_speed * time[:, None], zeros, zeros, zeros == 0),
        *(zeros.astype(np.int32) - 1, zeros.astype(np.int8) + status, zeros[:, :0], zeros[:, :0]),
        people=np.stack([0.5 + person_speed * time[:, None], zeros], axis=2),
    )


@pytest.mark.parametrize(
    ("robot", "person", "by_robot"), [(0.1, 0.0, True), (0.0, -0.1, False), (-0.1, -0.2, False)]
)
def test_contact_is_the_robots_only_if_it_moved_towards_the_person(robot, person, by_robot):
    meter = Meter(among([{"path": [[0.5, 0]]}], count=1), compiled=False)
    for rows in (slice(19), slice(19, None)):
        meter.add(meeting(robot, person).frames(rows))
    summary = meter.result().summary
    (contact,) = summary.people.contacts
    assert (contact.by_robot, summary.is_safe) == (by_robot, not by_robot)
    assert (contact.robot_speed, contact.person_speed) == pytest.approx((max(0, robot), -person))
    assert summary.people.min_room == pytest.approx(0.3 - 0.33)


def test_time_lost_is_the_marching_that_was_given_up():
    scenario = among([{"path": [[0.5, 0]]}], count=1)
    people = measure(
        meeting(0.045, 1.0, Status.GIVING_WAY), scenario, compiled=False
    ).summary.people
    assert (people.time_lost, people.contacts) == (pytest.approx(1.5), ())


def test_bag_and_report_keep_the_people(tmp_path):
    scenario = among([replayed([3, 0.1], [-2, 0.1], 1.2, start=1)], count=2, duration=7)
    with BagWriter(tmp_path / "bag", scenario) as bag:
        run = simulate(scenario, on_frames=bag.add, compiled=False)
    again = analyze_bag(tmp_path / "bag")
    assert len(run.summary.people.contacts) == 2
    assert again.summary.people == run.summary.people
    np.testing.assert_array_equal(again.trajectory.people, run.trajectory.people)
    write_run(again, tmp_path / "out")
    saved = json.loads((tmp_path / "out/summary.json").read_text())["people"]
    assert [(each["robot"], each["by_robot"]) for each in saved["contacts"]] == [
        ("r1", False),
        ("r2", False),
    ]
    page = (tmp_path / "out/report.html").read_text()
    assert page.count("<td>the person</td>") == 2
    assert "Drives into nobody" in page
