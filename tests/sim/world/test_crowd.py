"""Simulated people."""

import math

import numpy as np
import pytest
from floors import DOOR, EAST, WEST, floor_of, trip

from line_march.errors import ScenarioError
from line_march.geometry.wall_distance import wall_distance
from line_march.sim.world.crowd import Crowd

ROOMS = floor_of(WEST, EAST, DOOR)


def walk(person, seconds, robots=(), floor=ROOMS):
    """Give the body's and the two legs' rows at every 0.05 s."""
    crowd, rows = Crowd(trip(floor, [(0.5, 0.5, 0)], [[1, 1]], people=[person])), []
    bodies = np.reshape([(x, y, 0, 0, 0.13) for x, y in robots], (-1, 5))
    for time in np.arange(0, seconds, 0.05):
        crowd.advance(time, bodies)
        rows.append(np.vstack([crowd.bodies, crowd.legs]))
    return rows


def test_person_sets_off_on_time_finds_the_door_pauses_and_loops():
    person = {"path": [[1, 4], [7, 4]], "speed": 1.0, "start": 2, "pause": 3, "loop": True}
    x, y, vx, vy, _ = np.array(walk(person, 30))[:, 0].T
    assert (x[:40] == 1).all()
    assert wall_distance(ROOMS, x, y).min() > 0.2
    assert np.hypot(vx, vy).max() == pytest.approx(1.0, abs=0.01)
    assert 0.05 * np.count_nonzero(np.hypot(x - 7, y - 4) < 0.15) == pytest.approx(3.4, abs=0.4)
    assert np.hypot(x - 1, y - 4)[400:].min() < 0.15


def test_legs_swing_by_turns_and_each_rests_once_in_a_stride():
    rows = np.array(walk({"path": [[4.6, 3], [8.6, 3]]}, 3))[20:]
    body, left, right = rows.transpose(1, 0, 2)
    assert (left + right)[:, :2] / 2 == pytest.approx(body[:, :2])
    assert np.ptp((left - right)[:, 0]) == pytest.approx(0.96, abs=0.05)
    assert (left[:, 2].min(), left[:, 2].max()) == pytest.approx((0.0, 2.4), abs=0.05)


@pytest.mark.parametrize(
    ("manner", "room", "pace"), [("attentive", 0.12, 1.0), ("distracted", 0, 0)]
)
def test_person_steps_round_a_robot_or_stops_at_the_last_moment(manner, room, pace):
    person = {"path": [[4.6, 3], [8.6, 3]], "manner": manner}
    x, y, vx, vy, _ = np.array(walk(person, 10, [(6.6, 3.0)]))[:, 0].T
    assert np.hypot(x - 6.6, y - 3).min() - 0.33 == pytest.approx(room, abs=0.08)
    assert np.hypot(vx, vy)[(x > 5.5) & (x < 7.5)].min() == pytest.approx(pace, abs=0.25)
    assert x[-1] == pytest.approx(8.6, abs=0.15)


def test_person_walks_back_from_a_door_that_a_robot_fills():
    x = np.array(walk({"path": [[1, 1], [7, 1]]}, 12, [(4.05, 1.0)]))[:, 0, 0]
    assert 3.4 < x.max() < 4.0
    assert x[-1] < 2.0


def test_replayed_person_is_there_only_during_the_walk():
    rows = walk({"path": [[1, 2], [3, 2], [3, 3]], "times": [0, 1, 3], "start": 1}, 5)
    assert [len(rows[step]) for step in (10, 30, 90)] == [1, 3, 1]
    assert math.isnan(rows[10][0, 0])
    assert rows[60][0, :4] == pytest.approx([3, 2.5, 0, 0.5])


def test_person_without_a_way_is_refused_by_name():
    with pytest.raises(ScenarioError, match=r"people\[1\].path\[2\]: person1 finds no way"):
        walk({"path": [[1, 4], [7, 4]]}, 1, floor=floor_of(WEST, EAST))


def test_person_does_not_settle_against_a_robot_that_stands_at_the_end_of_the_walk():
    x, y = np.array(walk({"path": [[4.6, 3], [7.6, 3]]}, 40, [(7.7, 3.0)]))[200:, 0, :2].T
    assert (np.hypot(x - 7.7, y - 3.0) > 0.33 + 0.1).mean() > 0.8


def test_person_whose_way_is_shut_just_after_a_point_walks_back_along_the_way_before():
    person = {"path": [[1, 1], [3.6, 1], [7, 1]]}
    assert np.array(walk(person, 14, [(4.05, 1.0)]))[-1, 0, 0] < 2.0
