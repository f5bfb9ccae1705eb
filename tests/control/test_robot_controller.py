import math

import numpy as np
import pytest
from fleets import PERFECT, by_the_controllers, disc, file_of, fleet
from onboard import Lab

from line_march import simulate
from line_march.control import FormationController, RobotController, Status
from line_march.geometry.obstacles import lidar_obstacles
from line_march.scenario import POLICIES

POSES = [(0, 0, 1), (0.3, 0.7, -2), (-0.6, -0.4, 0.5)]


@pytest.mark.parametrize("model", ["point", "burger"])
@pytest.mark.parametrize("policy", POLICIES)
def test_controllers_drive_as_the_simulator_does(policy, model):
    keys = {"obstacles": [disc(1.6, 0.1, 0.2, (-0.05, 0))], "gains": {"kappa2": 0.02}}
    scenario = fleet(POSES, model=model, policy=policy, sensing=PERFECT, duration=10, **keys)
    poses = by_the_controllers(scenario)
    path = simulate(scenario).trajectory
    np.testing.assert_allclose(poses[..., 0], path.x, atol=1e-6)
    np.testing.assert_allclose(poses[..., 1], path.y, atol=1e-6)


def command(**changes):
    scenario = fleet(file_of(2))
    inputs = {
        "time": 0.0,
        "formation": FormationController(scenario).decide(0.0, file_of(2), [True, True]),
        "poses": file_of(2),
        "velocities": np.zeros((2, 2)),
        "working": [True, True],
        "obstacles": [],
    }
    return RobotController(scenario, 1).command(**{**inputs, **changes})


@pytest.mark.parametrize(
    "changes",
    [
        {"poses": [(0, 0, 0), (-0.6, 0, math.nan)]},
        {"poses": [(math.inf, 0, 0), (-0.6, 0, 0)]},
        {"obstacles": lidar_obstacles(np.array([(1, math.nan, 0.2)]))},
        {"uncertainty": [math.nan, 0]},
        {"age": math.inf},
        {"age": math.nan},
        {"working": [True, False]},
    ],
)
def test_robot_in_doubt_stands(changes):
    assert command().linear > 0
    assert command(**changes) == (0, 0, 0, Status.STANDING)


def test_robot_that_was_never_seen_and_does_not_work_is_ignored():
    poses = [(math.nan,) * 3, (-0.6, 0, 0)]
    assert command(poses=poses, working=[False, True]).linear > 0


def test_uncertainty_widens_a_neighbour():
    assert command(uncertainty=[0.33, 0]).linear <= 0


def test_order_that_is_handed_over_gives_the_same_plan_anywhere():
    scenario, tied = fleet(file_of(2)), [(0, 0, 0), (0.01, 1, 0)]
    assert FormationController(scenario).decide(0, tied, [True, True]).leader.tolist() == [-1, 0]
    assert FormationController(scenario).decide(
        0, tied, [True, True], order=[1, 0]
    ).leader.tolist() == [1, -1]
    with pytest.raises(ValueError, match="each of the 2 robots once"):
        FormationController(scenario).decide(0, tied, [True, True], order=[1, 1])


def test_virtual_structure_turns_from_where_it_has_got_to():
    lab = Lab(fleet([(0, 0)], model="point", policy="virtual_structure"), "exact").start()
    lab.watch(10).steer(0, 0.1).watch(10)
    assert lab.poses[0, :2] == pytest.approx((1, 1), abs=0.01)
