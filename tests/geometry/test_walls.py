import numpy as np
import pytest
from floors import floor_of

from line_march.geometry.wall_distance import wall_distance
from line_march.geometry.walls import Ray, free_run, nearest_wall, walls_of
from line_march.scenario.maps import FloorMap

ROOM = walls_of(floor_of((0, 0, 4, 2)))


@pytest.mark.parametrize("cell", [0.03, 0.05, 0.2])
def test_field_never_overstates_the_distance_by_more_than_the_filter_allows_for(cell):
    random = np.random.default_rng(1)
    side = round(4 / cell)
    cells = np.where(random.random((side, side)) < 3 * cell**2, 100, 0)
    floor = FloorMap.from_occupancy(cells, cell, (2.0, -1.0, 2.5))
    walls = walls_of(floor)
    x, y = floor.to_world(*random.uniform(0, side, (2, 4000)))
    exact = wall_distance(floor, x, y)
    error = np.array([nearest_wall(walls, *at)[0] for at in zip(x, y)]) - exact
    assert error[exact > 0.15].max() <= walls.pitch**2 / (8 * 0.15)
    assert error.min() >= -0.75 * walls.pitch


@pytest.mark.parametrize(
    ("start", "direction", "sweep", "run"),
    [
        ((3, 1), (1, 0), 0, 0.8),
        ((3, 1), (-1, 0), 0, 1.0),
        ((1, 0.3), (1, 0), 0, 1.0),
        ((1, 0.3), (1, 0), 0.25, (0.3 - 0.2) / 0.25),
        ((3.6, 0.25), (1, 0), 0, 0.2),
        ((1, 0.15), (0, -1), 0, 0.0),
        ((1, 0.15), (0, 1), 0, 1.0),
        ((9, 9), (1, 0), 0, 0.0),
    ],
    ids=["ahead", "open", "along", "swerving", "corner", "too near", "leaving", "off the map"],
)
def test_free_run_ends_where_the_distance_would_be_lost(start, direction, sweep, run):
    assert free_run(ROOM, Ray(*start, direction, sweep), 0.2, 1.0) == pytest.approx(run, abs=0.015)
