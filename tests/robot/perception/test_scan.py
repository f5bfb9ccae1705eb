import math

import numpy as np
import pytest

from line_march.geometry.planar import compose
from line_march.robot.perception import scan

STEP = math.tau / 360


def discs(hits, pose=(0.0, 0.0, 0.0), known=(), mount=0.0):
    """Scan with ranges by whole degree."""
    ranges = np.array([hits.get(degree, math.inf) for degree in range(360)])
    points = scan.Scan(0.0, 0.0, ranges, STEP * np.arange(360), 0.12, 3.5).hits(1.5)
    lidar = compose(pose, (mount, 0.0, 0.0))
    return scan.scan_discs(points[scan.are_strange(points, [lidar], np.array(known))], lidar)


def test_a_hit_lies_on_the_near_edge_of_a_disc_in_the_world_frame():
    ((x, y, radius),) = discs({90: 0.5}, pose=(1.0, 2.0, math.pi / 2), mount=-0.03)
    assert (x + radius, y) == pytest.approx((0.5, 1.97))
    assert radius > 0.1


@pytest.mark.parametrize("distance", [math.nan, math.inf, -math.inf, 0.0, -1.0, 0.1, 2.0, 3.5])
def test_an_invalid_or_far_range_is_no_obstacle(distance):
    assert discs({0: distance}).shape == (0, 3)


def test_an_empty_scan_has_no_obstacles():
    empty = scan.Scan(0.0, 0.0, np.empty(0), np.empty(0), 0.0, 3.5)
    assert scan.scan_discs(empty.hits(1.5), (0, 0, 0)).shape == (0, 3)


@pytest.mark.parametrize(("noise", "bulge"), [(0.0, 1e-6), (0.01, 0.035)])
def test_discs_of_a_wall_that_is_seen_at_a_slant_stay_behind_it(noise, bulge):
    random = np.random.default_rng(0)
    wall = {degree: random.normal(0.3 / math.sin(degree * STEP), noise) for degree in range(1, 180)}
    _, y, radius = discs(wall).T
    assert len(y) == 6
    assert (y - radius).min() > 0.3 - bulge


def test_a_fleet_mate_is_left_out_and_hides_nothing_behind_it():
    ((x, y, radius),) = discs({2: 0.55, 20: 1.0}, known=[(0.6, 0.0, 0.13)])
    assert math.hypot(x, y) - radius == pytest.approx(1.0)


@pytest.mark.parametrize("seed", range(5))
def test_in_any_clutter_a_few_discs_are_as_near_as_every_hit_in_about_its_direction(seed):
    ranges = np.random.default_rng(seed).uniform(0.15, 1.4, 360)
    x, y, radius = discs(dict(enumerate(ranges))).T
    assert len(x) == scan.SECTORS
    for degree, distance in enumerate(ranges):
        beside = np.cos(np.arctan2(y, x) - degree * STEP) > math.cos(math.radians(30.5))
        assert (np.hypot(x, y) - radius)[beside].min() <= distance + 1e-9


def test_turning_on_the_spot_does_not_move_the_discs():
    wall = {degree % 360: 0.5 / math.cos(degree * STEP) for degree in range(-44, 45)}
    turned = {(degree - 17) % 360: distance for degree, distance in wall.items()}
    assert discs(turned, pose=(0, 0, 17.1 * STEP)) == pytest.approx(
        discs(wall, pose=(0, 0, 0.1 * STEP))
    )
