"""Waypoints, paths and goals that repeat and jitter drive as the clean ones do."""

import numpy as np
import pytest
from floors import DOOR, EAST, WEST, distances_to, file_from, floor_of, led, trip
from onboard import Lab, led_lab

from line_march import simulate
from line_march.planning.smoothing import resample
from line_march.planning.waypoints import clean_path, route_waypoints

FILE = file_from(0, 0, 4)
SQUARE = [(1, 0), (4, 0), (4, 3), (1, 3)]


def recorded(corners, step, noise, dwell=0):
    """The poses of someone who walks the corners, and stands for some samples at each."""
    sides = [np.array(side, float) for side in zip(corners, corners[1:])]
    points = np.vstack([[*resample(side, step), *[side[1]] * dwell] for side in sides])
    return np.random.default_rng(1).normal(points, noise)


@pytest.mark.parametrize("route", [[*SQUARE, SQUARE[0]], [*SQUARE[:2], *SQUARE[1:]]])
def test_loop_that_closes_on_its_first_point_or_doubles_a_corner_drives_as_without(route):
    march = {"speed": 0.15, "spacing": 0.6, "loop": True}
    clean, repeated = (
        simulate(trip(None, FILE, None, march={**march, "route": each})) for each in (SQUARE, route)
    )
    assert repeated.summary.in_line == ((pytest.approx(2, abs=1), 200),)
    np.testing.assert_array_equal(repeated.trajectory.x, clean.trajectory.x)


UNCLEAN = {
    "clicked twice": lambda corners: [
        p for x, y in corners for p in ((x - 0.08, y + 0.05), (x, y))
    ],
    "dense": lambda corners: recorded(corners, 0.05, 0.0),
    "recorded with stops": lambda corners: recorded(corners, 0.05, 0.03, dwell=30),
    "clicked along": lambda corners: recorded(corners, 0.3, 0.05),
}


@pytest.mark.parametrize("kind", UNCLEAN)
@pytest.mark.parametrize("corners", [SQUARE, [(1, 0), (5, 0), (0, 0)]], ids=["round", "and back"])
def test_unclean_route_keeps_the_line_and_the_time_of_the_clean_one(kind, corners):
    clean, unclean = (
        simulate(trip(None, FILE, route, duration=120)).summary
        for route in (corners, UNCLEAN[kind](corners))
    )
    assert len(unclean.in_line) == len(clean.in_line)
    assert np.diff(unclean.in_line).sum() == pytest.approx(np.diff(clean.in_line).sum(), abs=1.5)
    assert unclean.time_to_goal == pytest.approx(clean.time_to_goal, abs=2)
    assert unclean.min_margin > 0.2


@pytest.mark.parametrize("beyond", [0.0, 0.7])
def test_recorded_lap_that_runs_on_past_its_beginning_never_breaks_the_line(beyond):
    lap = recorded([*SQUARE, (1, 0), (1 + beyond, 0)], 0.1, 0.02, dwell=10)
    summary = simulate(trip(None, FILE, lap, loop=True, duration=300)).summary
    assert summary.in_line == ((pytest.approx(1.6, abs=0.2), 300),)


def test_recorded_route_leads_through_a_door_and_round_a_robot_that_fails_on_it():
    route = recorded([(3, 3), (3.3, 1), (5, 1), (8, 4)], 0.05, 0.02, dwell=10)
    failures = [{"robot": "r1", "start": 55}]
    run = simulate(trip(floor_of(WEST, EAST, DOOR), file_from(2.5, 3, 4), route, failures=failures))
    assert (run.summary.arrived, run.summary.final_order) == (True, ("r2", "r3", "r4"))
    assert run.summary.min_margin > 0.03


@pytest.mark.parametrize(
    ("route", "loop"),
    [
        ([(1, 0), (2, 0), (3, 0.01), (3, 0.4), (6, 0.4)], False),
        ([(1, 0), (5, 0), (1, 0), (1, 4)], True),
        ([*SQUARE, (1, 0)], False),
    ],
)
def test_waypoints_that_are_apart_stay_as_they_are(route, loop):
    assert route_waypoints(trip(None, FILE, route, loop)) == dict(enumerate(route))


def test_goal_stays_exactly_where_it_was_put():
    route = [(3, 0), (3.1, 0), (2.95, 0.05)]
    assert route_waypoints(trip(None, FILE, route)) == {2: (2.95, 0.05)}


def test_smooth_path_keeps_all_its_poses():
    turns = np.linspace(0, 3, 60)
    for path in np.column_stack([np.cos(turns), np.sin(turns)]), recorded(SQUARE, 0.05, 0.0):
        np.testing.assert_array_equal(clean_path(path, 0.13), path)


CORNER = np.array([(0, 0), (1, 0), (1, 1.3)])


@pytest.mark.parametrize(
    "path",
    [recorded(CORNER, 0.05, 0.02, dwell=40), [*CORNER[:2], (0.93, 0), (1, 1.37), CORNER[2]]],
    ids=["recorded", "clicked"],
)
def test_unclean_path_is_driven_as_the_clean_one(path):
    fleet = led_lab(led(None, file_from(0, 0, 2))).send(path, is_path=True).drive(26)
    assert fleet.poses[:, :2] == pytest.approx(np.array([(1, 1.3), (1, 0.7)]), abs=0.06)
    assert distances_to(CORNER, fleet.track()[:, 0, :2]).max() < 0.08


@pytest.mark.parametrize(
    "again", [[(-0.04, 0)], [(0, 0.05)], [(0.05, 0), (-0.05, 0.03), (0.04, 0.02), (-0.03, 0)]]
)
def test_goal_that_is_given_again_beside_the_head_does_not_turn_the_line(again):
    # Without noise, as a plan that is made from noisy poses may share the step aside among all.
    fleet = Lab(led(None, file_from(0, 0, 3)), "mocap").start()
    fleet.send(again, is_path=len(again) > 1).drive(8)
    x, y = again[-1]
    places = np.array([(x, y), (x - 0.6, 0), (x - 1.2, 0)])
    assert fleet.poses[:, :2] == pytest.approx(places, abs=0.03)
