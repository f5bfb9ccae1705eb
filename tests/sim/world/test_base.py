import math

import numpy as np
import pytest
from fleets import fleet

from line_march import simulate
from line_march.sim.world.world import SimWorld


def driven(command, seconds, model="burger"):
    base = SimWorld(fleet([(0, 0, 0)], model=model), None).robots[0].base
    for step in range(round(seconds / 0.05) + 1):
        base.take_command(0.05 * step, command)
    return base


def test_burger_ramps_at_one_metre_per_second_squared():
    base = driven((0.2, 0, 0), 0.1)
    assert (base.twist[0], base.pose[0]) == pytest.approx((0.1, 0.005))


def test_firmware_truncates_commands_towards_zero():
    base = driven((0.109, 0, -0.019), 1)
    assert base.twist[::2] == pytest.approx((0.1, -0.01))


def test_firmware_clamps_the_outer_wheel_and_bends_the_path():
    base = driven((1.0, 0, 2.0), 1)
    # 0.211 m/s at 2 rad/s asks 0.051 and 0.371 m/s of wheels 0.16 m apart; 0.267 is their limit.
    expected = (0.267 + 0.051) / 2, (0.267 - 0.051) / 0.16
    assert base.twist[::2] == pytest.approx(expected)


def test_ideal_unicycle_takes_a_forward_euler_step():
    base = driven((2.0, 0, 10.0), 0.05, "unicycle")
    assert base.pose == pytest.approx((0.1, 0, 0.5))


def test_point_robot_moves_sideways():
    base = driven((1.0, -2.0, 0), 1, "point")
    assert base.pose[:2] == pytest.approx((1, -2))


def test_command_that_is_not_finite_counts_as_zero():
    assert driven((math.nan, 0, 1.0), 1).pose[2] == 0


def test_robot_still_drives_the_way_that_it_faces_after_a_million_small_turns():
    sensing = {"position_noise": 0.005, "heading_noise": 0.01}
    scenario = fleet([(0, 0, 3)], model="unicycle", duration=50_000, period=0.05, sensing=sensing)
    chunks = []
    simulate(scenario, max_frames=1, on_frames=chunks.append)
    path = chunks[-1]
    ways = np.arctan2(np.diff(path.y[:, 0]), np.diff(path.x[:, 0]))
    assert ways == pytest.approx(path.heading[:-1, 0], abs=1e-8)
