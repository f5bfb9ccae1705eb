"""Keep-out zones and speed zones, and the waits and the heading of a scenario's route."""

import os
from pathlib import Path

import numpy as np
import pytest
from floors import file_from, floor_of, led, trip
from onboard import Lab, led_lab
from people import speeds

from line_march import simulate, with_key
from line_march.analysis.report.floor_plan import floor_plan
from line_march.errors import ScenarioError
from line_march.scenario import dump_scenario, parse_scenario, with_keys
from line_march.scenario.maps.mask import Mask

HALL = floor_of((0, 0, 10, 5))
MASKS = Path(os.environ.get("LINE_MARCH_SAMPLE_MASKS", Path(__file__).parents[3] / "shared/masks"))


def zone(value, left, bottom, right, top):
    """A mask on a grid of its own."""
    cells = np.full((round((top - bottom) / 0.1), round((right - left) / 0.1)), value)
    return Mask.from_occupancy(cells, 0.1, (left, bottom, 0.0))


def values_under(mask, path):
    column, row = np.floor(mask.to_cells(path.x, path.y)).astype(int)
    is_on = (column >= 0) & (column < mask.width) & (row >= 0) & (row < mask.height)
    return mask.occupancy[row * is_on, column * is_on] * is_on


def test_line_goes_round_a_keepout_zone_that_no_lidar_sees():
    keepout = zone(100, 4, 0, 5, 3)
    scenario = trip(HALL, file_from(2.5, 1, 3), [[8, 1]], keepout=keepout, duration=110)
    run = simulate(scenario)
    assert run.summary.arrived
    assert run.trajectory.y[abs(run.trajectory.x - 4.5) < 0.5].min() > 3.13
    assert parse_scenario(dump_scenario(scenario)) == scenario
    lab = Lab(scenario, "amcl", lidar=True).start().watch(1)
    assert lab.robots[0].marcher.lidar.hits(lab.robots[0].now)[:, 0].max() < 1.4
    assert lab.robots[0].body.laser.scan(np.empty(0)).ranges[0] > 7


def test_head_that_is_driven_by_hand_obeys_both_zones():
    keys = {"keepout": zone(100, 4, 0, 5, 5), "speed_mask": zone(50, 3, 0, 4, 5), "period": 0.1}
    lab = led_lab(led(HALL, file_from(2.5, 1, 2), **keys)).drive(35, linear=0.14)
    x, speed = lab.motion("r1")[:, [1, 4]].T
    assert 3.6 < x.max() < 4 - 0.13
    assert (speed.max(), speed[x > 3].max()) == pytest.approx((0.14, 0.05), abs=0.002)


@pytest.mark.parametrize(
    "march", [{"speed": 0.16, "route": [[9, 1]]}, {"velocity": [0.16, 0], "distance": 6}]
)
def test_line_slows_as_one_while_any_robot_is_in_a_speed_zone(march):
    mask = zone(50, 4, 0, 5.5, 5)
    scenario = trip(HALL, file_from(2.5, 1, 3), [[9, 1]], speed_mask=mask, duration=75)
    run = simulate(with_key(scenario, "march", {"spacing": 0.6, **march}))
    pace, is_in = speeds(run), values_under(mask, run.trajectory)[1:] > 0
    assert pace[is_in].max() < 1.05 * 0.08
    assert pace[is_in.any(axis=1)].mean(axis=0) == pytest.approx(0.08, rel=0.05)
    assert np.median(pace[run.trajectory.x[1:, 2] > 6.2][:60]) == pytest.approx(0.16, abs=0.01)
    assert np.nanmax(run.series.gap_error) < 0.06


@pytest.mark.skipif(not MASKS.is_dir(), reason="no sample masks; set LINE_MARCH_SAMPLE_MASKS")
@pytest.mark.parametrize("model", ["burger", "turtlebot4"])
def test_trip_through_the_depot_keeps_to_both_of_nav2s_masks(model):
    files = {
        "keepout": str(MASKS / "depot_keepout.yaml"),
        "speed_mask": str(MASKS / "depot_speed.yaml"),
    }
    depot = str(MASKS.parent / "maps/nav2_depot/depot.yaml")
    march = {"speed": 0.18, "spacing": 0.8, "route": [[17, 4], [28.5, 8.0], [19, 10], [12, 9]]}
    poses = [(12 - 0.8 * rank, 4.0, 0.0) for rank in range(3)]
    run = simulate(trip(depot, poses, [], march=march, model=model, duration=500, **files))
    cuts = values_under(run.scenario.speed_mask, run.trajectory)[1:]
    assert run.summary.arrived
    assert run.summary.min_wall_margin > 0
    assert not values_under(run.scenario.keepout, run.trajectory).any()
    assert set(np.unique(cuts)) == {0, 25, 50}
    assert (speeds(run) / (0.18 * (1 - cuts / 100)))[cuts > 0].max() < 1.05


def test_picture_shows_both_zones():
    keys = {"keepout": zone(100, 4, 0, 5, 3), "speed_mask": zone(25, 6, 0, 8, 1)}
    shades = np.array(floor_plan(trip(HALL, file_from(2.5, 1, 1), [[9, 4]], **keys)).image)
    assert (np.count_nonzero(shades == 4), np.count_nonzero(shades == 3)) == (20 * 60, 40 * 20)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"keepout": zone(100, 7, 0, 9, 2)}, "this waypoint is in a keep-out zone"),
        ({"speed_mask": zone(100, 2, 0, 3, 2)}, "'r1' starts in a keep-out zone"),
        ({"keepout": zone(100, 4, 0, 5, 6)}, "keep-out zones shut it off"),
        ({"map": None, "keepout": zone(100, 4, 0, 5, 1)}, "keepout: needs a map"),
        ({"march.waits": [1, 2]}, "one for each of the route's 1"),
        ({"march.heading": 1.57}, "march.heading: .* no room"),
        ({"duration": "none"}, "none is for a fleet that waits to be led"),
    ],
)
def test_trip_that_cannot_be_is_refused(changes, words):
    with pytest.raises(ScenarioError, match=words):
        simulate(with_keys(trip(HALL, file_from(2.5, 1, 3), [[8, 1]]), changes))


@pytest.mark.parametrize("onboard", [False, True])
def test_route_of_a_scenario_has_its_wait_and_its_heading(onboard):
    march = {
        "speed": 0.18,
        "spacing": 0.6,
        "route": [[4, 1], [7, 3.5]],
        "waits": [6, 0],
        "heading": 1.57,
    }
    scenario = trip(HALL, file_from(2.5, 1, 3), [], march=march, duration=60, period=0.1)
    run = simulate(scenario, onboard=onboard)
    path = run.trajectory
    assert 6 <= 0.1 * np.count_nonzero(np.hypot(path.x[:, 0] - 4, path.y[:, 0] - 1) < 0.035) < 8
    assert path.x[-1] == pytest.approx(7, abs=0.05)
    assert path.y[-1] == pytest.approx([3.5, 2.9, 2.3], abs=0.04)
    assert run.summary.arrived


def test_loop_waits_on_every_lap():
    route = [[6, 1], [6, 4], [2, 4], [2, 1]]
    march = {"speed": 0.18, "spacing": 0.6, "route": route, "loop": True, "waits": [0, 5, 0, 0]}
    path = simulate(trip(HALL, file_from(3.5, 1, 3), [], march=march, duration=150)).trajectory
    there = path.time[np.hypot(path.x[:, 0] - 6, path.y[:, 0] - 4) < 0.035]
    visits = np.split(there, np.flatnonzero(np.diff(there) > 1) + 1)
    assert [np.ptp(each) for each in visits] == pytest.approx([5.5, 5.5], abs=0.7)
