"""Distances to walls, against a search through every square."""

import numpy as np
import pytest

from line_march.geometry.wall_distance import wall_distance
from line_march.scenario.maps import FloorMap

ROOM = FloorMap.from_occupancy(np.zeros((20, 40)), 0.1, (0, 0, 0))


@pytest.mark.parametrize("walls", [0.01, 0.1, 0.6])
def test_distance_is_that_to_the_nearest_of_all_squares(walls):
    random = np.random.default_rng(1)
    floor_map = FloorMap.from_occupancy(100 * (random.random((17, 23)) < walls), 0.2, (3, -1, 0.7))
    column, row = random.uniform(-0.9, (23.9, 17.9), (3000, 2)).T
    column[:300], row[200:500] = column[:300].round(), row[200:500].round()
    rows, columns = np.nonzero(np.pad(~floor_map.free, 1, constant_values=True))
    beside = np.maximum(abs(column[:, None] - (columns - 0.5)) - 0.5, 0)
    above = np.maximum(abs(row[:, None] - (rows - 0.5)) - 0.5, 0)
    expected = 0.2 * np.hypot(beside, above).min(axis=1)
    assert wall_distance(floor_map, *floor_map.to_world(column, row)) == pytest.approx(expected)


def test_all_beyond_the_map_is_wall_and_nan_stays_nan():
    found = wall_distance(ROOM, [[0.3, 2.0, -5.0], [np.inf, np.nan, 1e308]], 0.8)
    assert found == pytest.approx(np.array([[0.3, 0.8, 0], [0, np.nan, 0]]), nan_ok=True)


def test_no_points_give_no_distances():
    assert wall_distance(ROOM, [], []).shape == (0,)
