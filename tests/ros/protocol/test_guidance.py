import contextlib
import time

import numpy as np
import pytest
from floors import file_from, floor_of, trip
from ros.lab import Lab

from line_march.floor.clearance import wall_distance

# A corridor of 0.9 m that turns left.
CORNER = floor_of((0, 0, 2.6, 0.9), (1.7, 0, 2.6, 2.6))
HALL = floor_of((0, 0, 6, 2))


def step_until(lab, condition):
    """Planning takes real time, in which the fleet is not to march far."""
    give_up = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < give_up
        lab.run(lab.scenario.period)
        time.sleep(lab.scenario.period)


@contextlib.contextmanager
def begun(scenario, *sources, **options):
    lab = Lab(scenario, *sources, **options).start()
    with contextlib.closing(lab.coordinator.guidance):
        step_until(lab, lambda: lab.coordinator.begun)
        yield lab


def test_robots_on_amcl_with_lidars_take_a_mapped_corner_and_park():
    scenario = trip(CORNER, file_from(1.1, 0.45, 2), [(2.15, 2.1)])
    with begun(scenario, "amcl", lidar=True) as lab:
        lab.run(30)
    np.testing.assert_allclose(lab.poses[:, :2], [(2.15, 2.1), (2.15, 1.5)], atol=0.04)
    x, y, _ = np.array(lab.track).T
    assert wall_distance(CORNER, x, y).min() > 0.13 + 0.2


@pytest.mark.parametrize(("seconds", "bends"), [(0.6, False), (1.5, True)])
def test_route_bends_round_a_robot_only_if_it_is_out_for_a_second(seconds, bends):
    with begun(trip(HALL, file_from(2, 1, 3), [(5.5, 1)])) as lab:
        guidance = lab.coordinator.guidance
        first = lab.run(1).coordinator.guidance.itinerary
        lab.robots[1].marcher.failed = True
        lab.run(seconds)
        lab.robots[1].marcher.failed = False
        step_until(lab, lambda: guidance.itinerary is not first)
    assert (np.ptp(guidance.itinerary.route.points[:, 1]) > 0.3) == bends
    assert lab.margin_between_robots() > 0.2
