import numpy as np
import pytest
from floors import file_from, floor_of, trip
from onboard import Lab

from line_march.geometry.wall_distance import wall_distance

# A corridor of 0.9 m that turns left.
CORNER = floor_of((0, 0, 2.6, 0.9), (1.7, 0, 2.6, 2.6))
HALL = floor_of((0, 0, 6, 2))


def test_robots_on_amcl_with_lidars_take_a_mapped_corner_and_park():
    scenario = trip(CORNER, file_from(1.1, 0.45, 2), [(2.15, 2.1)])
    lab = Lab(scenario, "amcl", lidar=True).start()
    lab.watch(30)
    np.testing.assert_allclose(lab.poses[:, :2], [(2.15, 2.1), (2.15, 1.5)], atol=0.04)
    x, y, _ = lab.track().T
    assert wall_distance(CORNER, x, y).min() > 0.13 + 0.2


@pytest.mark.parametrize(("seconds", "bends"), [(0.6, False), (1.5, True)])
def test_route_bends_round_a_robot_only_if_it_is_out_for_a_second(seconds, bends):
    lab = Lab(trip(HALL, file_from(2, 1, 3), [(5.5, 1)])).start()
    plans = lab.record.plans
    first = lab.watch(1).plan
    lab.set_failure("r2", True)
    lab.watch(seconds)
    lab.set_failure("r2", False)
    lab.wait_until(lambda: plans.plan is not first, "new plan", within=10)
    assert (np.ptp(plans.plan.route.points[:, 1]) > 0.3) == bends
    assert lab.margin_between_robots() > 0.2


def test_line_passes_a_box_in_a_corridor_that_only_the_lidars_see():
    corridor = floor_of((0, 0, 5.5, 1.6))
    box = [(x, y, 0.05) for x in (2.45, 2.55, 2.65) for y in (0.7, 0.8, 0.9)]
    scenario = trip(corridor, file_from(1.6, 0.8, 3), [(4.9, 0.8)], period=0.1)
    lab = Lab(scenario, "amcl", lidar=True, things=box, noisy=True).start()
    for robot, error in zip(lab.robots, (0.03, -0.03, 0.0)):
        robot.deviations, robot.error[1] = (0.05, 0.0), error
    lab.watch(43)
    x, y, _ = lab.track().T
    sides = np.sign(y[(x > 2.0) & (x < 2.9)] - 0.8)
    assert abs(sides.mean()) == 1, "all pass on one side"
    assert lab.poses[:, 0] == pytest.approx([4.9, 4.3, 3.7], abs=0.05)
    assert lab.margin_to_things() > 0.1


def test_line_waits_before_a_way_that_something_unmapped_shuts_and_goes_on_when_it_is_gone():
    scenario = trip(CORNER, file_from(0.5, 0.45, 1), [(2.15, 0.5)], period=0.1)
    lab = Lab(scenario, lidar=True, things=[(1.3, 0.45, 0.2)]).start()
    lab.watch(8)
    assert "no way to the goal" in lab.robots[0].says
    assert lab.margin_to_things() > 0.1
    lab.world.obstacles = lambda time: np.empty((0, 5))
    lab.watch(32)
    assert lab.poses[0, :2] == pytest.approx((2.15, 0.5), abs=0.03)
