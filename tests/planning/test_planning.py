from dataclasses import replace

import numpy as np
import pytest
from fleets import disc, file_of, fleet
from floors import DOOR, EAST, WEST, file_from, floor_of, trip

from line_march import InputError, load_scenario, simulate, with_key
from line_march.control.params import fleet_params
from line_march.geometry.distance_field import Clearances
from line_march.planning.initial_plan import estimate_trip, first_route
from line_march.scenario import dump_scenario, parse_scenario

TWO_ROOMS = floor_of(WEST, EAST, DOOR)


def test_way_keeps_to_the_middle_of_a_door_that_it_meets_at_a_slant_and_is_smooth():
    route = first_route(trip(TWO_ROOMS, [(1, 4, 0)], [(8, 4)]))
    x, y = route.points.T
    assert np.interp(4.05, x, y) == pytest.approx(1.0, abs=0.03)
    heading = np.unwrap(np.arctan2(np.diff(y), np.diff(x)))
    assert np.abs(np.diff(heading) / np.hypot(np.diff(x), np.diff(y))[1:]).max() < 1 / 0.3


@pytest.mark.parametrize("width", [0.6, 1.0, 1.4])
def test_way_keeps_to_the_middle_of_a_corridor(width):
    corridor = floor_of((0, 0, 10, width))
    x, y = first_route(trip(corridor, [(0.5, 0.25, 0)], [(9.5, 0.25)])).points.T
    assert y[(x > 2.5) & (x < 7.5)] == pytest.approx(width / 2, abs=0.02)


def test_way_in_the_open_is_straight_and_passes_through_each_waypoint():
    assert first_route(trip(None, [(0, 0, 0)], [(9, 4)])).end == pytest.approx(97**0.5, abs=0.01)
    waypoints = [(3, 0), (3, 3), (7, 2)]
    points = first_route(trip(None, [(0, 0, 0)], waypoints)).points
    for waypoint in waypoints:
        assert np.linalg.norm(points - waypoint, axis=1).min() < 1e-6


def test_turned_map_gives_the_turned_way():
    turn, shift = np.exp(2.0j), 5 - 3j

    def moved(x, y):
        point = complex(x, y) * turn + shift
        return point.real, point.imag

    turned = floor_of(WEST, EAST, DOOR, origin=(5, -3, 2.0))
    plain = first_route(trip(TWO_ROOMS, [(1, 4)], [(8, 4)])).points
    points = first_route(trip(turned, [moved(1, 4)], [moved(8, 4)])).points
    np.testing.assert_allclose(points, [moved(*point) for point in plain], atol=0.02)


@pytest.mark.parametrize("model", ["burger", "waffle", "unicycle"])
def test_ways_keep_outside_what_the_filter_sets_aside(model):
    scenario = fleet(file_of(1), model=model)
    clearances = Clearances.of(scenario)
    assert clearances.least > clearances.radius + fleet_params(scenario).buffer + 0.02


SLIT = floor_of(WEST, EAST, (4, 0.8, 4.1, 1.1))
RING = [(1, 0), (0, 1), (-1, 0), (0, -1)]
ROUTE = {"speed": 0.1, "spacing": 0.6, "route": [[8, 4]]}
REFUSED = {
    "robot in a wall": ({"poses": [(4.05, 3)]}, r"robots\[1\].pose: 'r1' starts in a wall"),
    "robot at a wall": ({"poses": [(3.9, 3)]}, "starts 0.10 m from a wall; move it at least 0.13"),
    "robot off the map": ({"poses": [(-1, 3)]}, "off the map, which reaches from 0.00 to 9.10"),
    "waypoint in a wall": (
        {"route": [(8, 4), (4.05, 3)]},
        r"route\[2\]: this waypoint is in a wall",
    ),
    "waypoint off the map": ({"route": [(8, 40)]}, "this waypoint is off the map"),
    "waypoint at a wall": ({"route": [(8, 4.83)]}, "0.17 m from a wall; move it at least 0.20"),
    "waypoint in an obstacle": (
        {"obstacles": [disc(8, 4, 0.3)]},
        "is inside obstacle 'at_8p00_4p00'",
    ),
    "waypoint at an obstacle": ({"obstacles": [disc(8, 3.6, 0.3)]}, "0.10 m from obstacle 'at_8"),
    "narrow gap after repeats": (
        {"floor": SLIT, "route": [(3, 4), (3, 4), (3.02, 4), (8, 4)]},
        r"route\[4\].*0.30 m at \(4.05, 0.95\)",
    ),
    "the wider of two gaps": (
        {"floor": floor_of(WEST, EAST, (4, 0.8, 4.1, 1.15), (4, 3.8, 4.1, 4.05))},
        r"0.35 m at \(4.05, 0.9[78]\)",
    ),
    "obstacle in the only wide door": (
        {
            "floor": floor_of(WEST, EAST, DOOR, (4, 3.8, 4.1, 4.25)),
            "obstacles": [disc(2, 2, 0.3), disc(4.05, 1, 0.6)],
        },
        r": obstacle 'at_4p05_1p00' at \(4.05, 1.00\) shuts the way",
    ),
    "obstacle in a gap that is too narrow anyway": (
        {"floor": SLIT, "obstacles": [disc(4.05, 1, 0.2)]},
        "gap of about 0.30 m",
    ),
    "ring of obstacles": (
        {"floor": None, "obstacles": [disc(8 + x, 4 + y, 0.6) for x, y in RING]},
        "obstacle '.*' at .* and obstacle '.*' at .* shut the way",
    ),
    "loop of one place": (
        {"route": [(8, 4), (8.05, 4)], "loop": True},
        "march.loop: .* 0.0 m long",
    ),
    "narrow gap": ({"floor": SLIT}, "from 'r1': the best way has a gap of about 0.30 m.* 0.48 m"),
    "later narrow gap": ({"floor": SLIT, "route": [(3, 4), (8, 4)]}, r"route\[2\].*about 0.30 m"),
    "one robot shut in": ({"floor": SLIT, "poses": [(6, 4), (1, 4)]}, "from 'r2'.*about 0.30 m"),
    "no gap": ({"floor": floor_of(WEST, EAST)}, "walls shut it off altogether"),
    "no room": (
        {
            "floor": floor_of((0, 0, 1.6, 0.6)),
            "poses": [(0.3 + 0.33 * i, 0.3) for i in range(4)],
            "route": [(1.3, 0.3)],
        },
        "no room for a line of 1.8 m",
    ),
    "short loop": (
        {"poses": file_from(3, 4, 5), "route": [(1, 1), (1.8, 1), (1.4, 1.6)], "loop": True},
        "march.loop: .* 2.2 m long, and a line of 2.4 m needs 3.6 m",
    ),
    "loop of one": ({"loop": True}, "needs two waypoints"),
    "the paper's policy": ({"policy": "paper"}, "policy: paper knows only a straight march"),
    "both marches": ({"march": {**ROUTE, "velocity": [0.1, 0]}}, "does not go with velocity"),
    "no speed": ({"march": {**ROUTE, "speed": None}}, "march.speed: missing"),
    "too fast": ({"march": {**ROUTE, "speed": 1}}, "march.speed: this burger cannot reach"),
    "flat route": ({"route": [8, 4]}, "each waypoint in brackets of its own"),
    "distance": ({"march": {**ROUTE, "distance": 2}}, "is for a straight march"),
    "endless": ({"floor": None, "route": [(1e6, 0)]}, "the limit is 5,000 m"),
}


@pytest.mark.parametrize("case", REFUSED)
def test_trip_that_cannot_work_is_refused_with_its_cause(case):
    changes, message = REFUSED[case]
    keys = {"floor": TWO_ROOMS, "poses": [(1, 4)], "route": [(8, 4)], **changes}
    with pytest.raises(InputError, match=message):
        simulate(trip(**keys))


@pytest.mark.parametrize(
    ("route", "length"),
    [([(3, 0), (3, 3)], 6.1), ([(5, 0), (0, 0)], 8.2), ([(5, 0), (0, 0), (4, 0)], 10.4)],
)
def test_estimate_is_the_time_that_the_trip_takes_even_where_the_tail_takes_over(route, length):
    scenario = trip(None, file_from(0, 0, 4), route)
    estimate = estimate_trip(scenario)
    assert estimate.length == pytest.approx(length, abs=0.1)
    assert simulate(scenario).summary.time_to_goal == pytest.approx(estimate.time, abs=4)


def test_estimate_waits_for_a_robot_that_is_far_behind():
    scenario = trip(None, [(0, 0, 0), (-10, 0, 0)], [(1, 0)])
    assert estimate_trip(scenario) == pytest.approx((1.0, 10.4 / 0.211), rel=0.03)


def test_resolved_scenario_holds_its_map_and_one_from_a_bag_may_not_name_a_file():
    office = load_scenario("office")
    text = dump_scenario(office)
    assert parse_scenario(text) == office
    assert with_key(office, "march.spacing", 0.5).map == office.map
    with pytest.raises(InputError, match="must hold its map, not name a file"):
        parse_scenario(dump_scenario(replace(office, map=None)) + "map: office/map.yaml\n")
