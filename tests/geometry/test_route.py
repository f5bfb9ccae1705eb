import math

import numpy as np
import pytest

from line_march import Route
from line_march.geometry.route import nearest_segment

HAIRPIN = Route.through([(0, 0), (4, 0), (4, 0.5), (0, 0.5)])


def test_straight_march_measures_from_the_origin_and_has_no_ends():
    route = Route.straight((0.6, 0.8))
    progress, offset, direction = route.locate([(3, 4), (-4, 3), (-6, -8)])
    np.testing.assert_allclose([progress, offset], [(5, 0, -10), (0, 5, 0)], atol=1e-12)
    np.testing.assert_allclose(direction, [(0.6, 0.8)] * 3)
    assert (route.is_straight, route.end) == (True, math.inf)


def test_route_through_points_gives_them_back_by_progress_and_goes_on_beyond_its_ends():
    assert HAIRPIN.end == 8.5
    expected = [(-1, 0), (4, 0.25), (3, 0.5), (-1, 0.5)]
    np.testing.assert_allclose(HAIRPIN.point_at([-1, 4.25, 5.5, 9.5]), expected)
    np.testing.assert_allclose(HAIRPIN.direction_at([1, 4.25, 5.5]), [(1, 0), (0, 1), (-1, 0)])


def test_progress_stays_on_its_own_leg_though_the_other_is_nearer():
    progress, offset, _ = HAIRPIN.locate([(1, 0.4), (1, 0.4)], near=[0.9, 7.4])
    assert (*progress, *offset) == pytest.approx((1, 7.5, 0.4, 0.1))


def test_repeated_points_are_one_point():
    assert Route.through([(0, 0), (0, 0), (0, 2)]).points.tolist() == [[0, 0], [0, 2]]
    assert Route.through([(1, 2), (1, 2)]).end == 0


def test_of_two_passes_through_a_place_the_one_nearer_the_expected_progress_is_found():
    lap = np.exp(1j * np.linspace(0, 4 * np.pi, 401))
    route = Route.through(np.column_stack([lap.real, lap.imag]))
    for expected, segment in ((1.0, 50), (9.0, 250)):
        assert route.nearest_segments((-0.01, 1), expected).tolist() == [segment]
        assert nearest_segment(route.segments, -0.01, 1, expected) == segment
