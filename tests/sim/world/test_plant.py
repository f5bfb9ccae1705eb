import math

import numpy as np
import pytest
from fleets import fleet

from line_march import simulate
from line_march.sim.world.plant import Plant


def driven(command, seconds, model="burger"):
    plant = Plant(fleet([(0, 0, 0)], model=model))
    for _ in range(round(seconds / 0.05)):
        plant.step([command], 0.05)
    return plant


def test_burger_ramps_at_one_metre_per_second_squared():
    plant = driven((0.2, 0, 0), 0.1)
    assert (plant.linear[0], plant.x[0]) == pytest.approx((0.1, 0.005))


def test_firmware_truncates_commands_towards_zero():
    plant = driven((0.109, 0, -0.019), 1)
    assert (plant.linear[0], plant.angular[0]) == pytest.approx((0.1, -0.01))


def test_firmware_clamps_the_outer_wheel_and_bends_the_path():
    plant = driven((1.0, 0, 2.0), 1)
    # 0.211 m/s at 2 rad/s asks 0.051 and 0.371 m/s of wheels 0.16 m apart; 0.267 is their limit.
    expected = (0.267 + 0.051) / 2, (0.267 - 0.051) / 0.16
    assert (plant.linear[0], plant.angular[0]) == pytest.approx(expected)


def test_ideal_unicycle_takes_a_forward_euler_step():
    plant = driven((2.0, 0, 10.0), 0.05, "unicycle")
    assert (plant.x[0], plant.y[0], plant.heading[0]) == pytest.approx((0.1, 0, 0.5))


def test_point_robot_moves_sideways():
    plant = driven((1.0, -2.0, 0), 1, "point")
    assert (plant.x[0], plant.y[0]) == pytest.approx((1, -2))


def test_command_that_is_not_finite_counts_as_zero():
    assert driven((math.nan, 0, 1.0), 1).heading[0] == 0


def test_robot_still_drives_the_way_that_it_faces_after_a_million_small_turns():
    sensing = {"position_noise": 0.005, "heading_noise": 0.01}
    scenario = fleet([(0, 0, 3)], model="unicycle", duration=50_000, period=0.05, sensing=sensing)
    chunks = []
    simulate(scenario, max_frames=1, on_frames=chunks.append)
    path = chunks[-1]
    ways = np.arctan2(np.diff(path.y[:, 0]), np.diff(path.x[:, 0]))
    assert ways == pytest.approx(path.heading[:-1, 0], abs=1e-8)
