"""What a stated covariance, and a lidar that TF places, do to a robot's true motion."""

import math

import numpy as np
import pytest
from fleets import file_of, fleet
from floors import floor_of
from onboard import Lab

from line_march.fleet.messages import Condition
from line_march.geometry.wall_distance import wall_distance
from line_march.robot.localization.amcl_map import map_for_amcl
from line_march.robot.localization.certainty import deviations
from line_march.robot.localization.transforms import Placing
from line_march.scenario.maps import FloorMap
from line_march.sim.world.laser import Laser


def covariance(xx, xy, yy, heading=0.0):
    matrix = np.zeros((6, 6))
    matrix[:2, :2], matrix[5, 5] = [[xx, xy], [xy, yy]], heading
    return matrix.ravel()


@pytest.mark.parametrize(
    ("matrix", "expected"),
    [
        (covariance(0.01, 0, 0.04, 0.09), (0.2, 0.3)),
        (covariance(0.02, 0.02, 0.02), (0.2, 0)),
        (covariance(-1, 0, -1, -1), (0, 0)),
        (covariance(math.nan, 0, 0), (math.inf, math.inf)),
    ],
)
def test_deviation_is_that_of_the_least_certain_direction(matrix, expected):
    assert deviations(matrix) == pytest.approx(expected)


def test_robot_slows_and_then_stands_as_its_pose_gets_uncertain_and_says_so():
    lab = Lab(fleet(file_of(1)), "mocap").start()
    (robot,) = lab.robots

    def speed_at(metres, radians=0.0):
        robot.deviations = metres, radians
        before = lab.watch(1.5).poses[0, 0]
        return (lab.watch(2).poses[0, 0] - before) / 2, robot.says

    assert speed_at(0.04) == (pytest.approx(0.1, abs=0.005), "marching")
    speed, words = speed_at(0.18)
    assert speed == pytest.approx(0.056, abs=0.005)
    assert "slowed, as its pose is uncertain by 0.18 m" in words
    for metres, radians in [(0.21, 0), (0.11, 0), (0, 0.6)]:
        speed, words = speed_at(metres, radians)
        assert (speed, robot.marcher.condition) == (0, Condition.NO_POSE)
        assert f"uncertain by {metres:.2f} m" in words
        assert robot.marcher.localizer.asks_for_fix(robot.now)
    assert speed_at(0.09)[0] == pytest.approx(0.1, abs=0.005)


@pytest.mark.parametrize("deviation", [0.0, 0.1])
def test_robot_keeps_two_deviations_further_from_a_wall(deviation):
    floor = floor_of((0, 0, 1.5, 1.5))
    lab = Lab(fleet([(0.75, 0.75, 0)], map=floor), "mocap").start()
    lab.robots[0].deviations = deviation, 0.0
    # It believes that it is 0.17 m further from the wall than it is.
    lab.robots[0].error[0] = -0.17
    margin = 1.5 - lab.watch(10).poses[0, 0] - 0.13
    assert margin > 0.05 if deviation else margin < 0


@pytest.mark.parametrize("upside_down", [False, True])
def test_lidar_that_is_turned_sees_things_where_they_are(upside_down):
    lab = Lab(fleet(file_of(1)), lidar=True, things=[(0.8, 0.3, 0.1)])
    (robot,) = lab.robots
    mount = (-0.04, 0.0, math.pi / 2)
    robot.body.laser = Laser(robot.body.laser.model, mount, None, np.random.default_rng(0))
    robot.marcher.lidar.mount = Placing(mount, upside_down)
    if upside_down:
        add = robot.marcher.add_scan
        robot.marcher.add_scan = lambda now, scan: add(now, scan._replace(angles=-scan.angles))
    lab.watch(1)
    hits = robot.marcher.lidar.hits(robot.now)
    assert len(hits) > 5
    assert np.linalg.norm(hits - (0.8, 0.3), axis=1) == pytest.approx(0.1, abs=0.005)


@pytest.mark.parametrize("yaw", [0.0, 0.6])
def test_amcls_map_has_the_walls_faces_where_amcl_looks_for_them(yaw):
    cells = np.pad(np.zeros((30, 50)), 10, constant_values=100)
    floor = FloorMap.from_occupancy(cells, 0.05, (-1, 2, yaw))
    made = map_for_amcl(floor)
    assert made.origin[2] == 0
    # AMCL takes a cell to lie round the point at which ROS has its corner.
    rows, columns = np.nonzero(made.occupancy == 100)
    column, row = floor.to_cells(*made.to_world(columns, rows))
    outside = np.maximum(np.abs(column * 0.05 - 1.75) - 1.25, np.abs(row * 0.05 - 1.25) - 0.75)
    assert 0 < outside.min() < outside.max() < 0.075
    assert outside.mean() == pytest.approx(0.025 + 0.01 * bool(yaw), abs=0.003)
    rows, columns = np.nonzero(made.free)
    assert wall_distance(floor, *made.to_world(columns, rows)).min() > 0
