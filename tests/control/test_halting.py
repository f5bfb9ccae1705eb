from dataclasses import replace

import numpy as np
import pytest
from fleets import HALTED_PLACES, PERFECT, Rig, disc, file_of, fleet, halted_cart

from line_march import Route, measure, simulate
from line_march.geometry.obstacles import lidar_obstacles
from line_march.geometry.route import Leg


@pytest.mark.parametrize("policy", ["safe", "paper"])
@pytest.mark.parametrize("seconds", [10, 16, 24])
def test_all_rest_within_10_s_of_a_halt_beside_a_pillar_and_stay_so(seconds, policy):
    rig = Rig(fleet(file_of(4), obstacles=[disc(1.6, 0.05, 0.3)], period=0.1, policy=policy))
    rig.run(seconds)
    rig.controller.set_velocity(0, 0)
    rig.run(10)
    commands, _ = rig.run(10)
    assert not commands[..., :3].any()


def test_halted_robots_still_make_way_for_a_cart_and_then_rest_again():
    rig = Rig(fleet(file_of(3), obstacles=[disc(-0.5, -2.5, 0.3, (0, 0.1))], period=0.1))
    rig.run(1)
    rig.controller.set_velocity(0, 0)
    commands, poses = rig.run(55)
    cart = -0.5 + 1j * (-2.4 + 0.01 * np.arange(550))
    # Both radii, and half of steering's clearance.
    assert np.abs(poses[..., 0] + 1j * poses[..., 1] - cart[:, None]).min() > 0.43 + 0.05
    assert not commands[-50:, :, :3].any()


def test_halted_line_forms_again_after_a_slow_cart_has_pushed_through_it():
    scenario = halted_cart()
    run = simulate(scenario)
    assert run.summary.ends_in_line
    assert np.abs(run.trajectory.y).max() > 0.3
    np.testing.assert_allclose(Rig(scenario).run(110)[1][-1, :, :2], HALTED_PLACES, atol=0.05)


def test_robot_gives_up_a_place_that_only_its_lidar_knows_to_be_taken():
    march = {"velocity": [0.1, 0], "spacing": 0.6, "distance": 2}
    rig = Rig(fleet(file_of(3), march=march, period=0.1))
    rig.unlisted = lidar_obstacles(np.array([(0.8, 0.02, 0.15)]))
    commands, _ = rig.run(80)
    assert commands[300:350, 2, :3].any(), "it still tries after the line has halted"
    assert not commands[-100:, :, :3].any()


@pytest.mark.parametrize("radius", [0.1, 0.3, 0.6])
@pytest.mark.parametrize("x", [2.6, 3.0, 3.4, 4.0])
def test_line_that_halts_at_its_distance_rests_though_a_place_is_taken(x, radius):
    march = {"velocity": [0.1, 0], "spacing": 0.6, "distance": 4}
    run = simulate(fleet(file_of(4), march=march, obstacles=[disc(x, 0.02, radius)], duration=100))
    path = run.trajectory
    assert np.hypot(np.ptp(path.x[-600:], axis=0), np.ptp(path.y[-600:], axis=0)).max() < 0.01
    assert run.summary.min_margin > 0.05


@pytest.mark.parametrize(
    ("policy", "model"), [("safe", "burger"), ("paper", "unicycle"), ("paper", "burger")]
)
def test_line_that_halts_at_its_distance_ends_in_line(policy, model):
    march = {"velocity": [0.1, 0], "spacing": 0.6, "distance": 2}
    keys = {"policy": policy, "model": model, "gains": {"kappa1": 2}, "duration": 45}
    summary = simulate(fleet(file_of(3), march=march, **keys)).summary
    assert summary.ends_in_line
    # The 2 m take 20 s, and a halt may take 10 s more.
    assert summary.in_line[-1][0] < 30


def test_line_is_judged_against_the_velocity_that_was_ordered_at_the_time():
    scenario = fleet(file_of(3), sensing=PERFECT, duration=40)
    rig, poses = Rig(scenario), []
    legs = [Leg(10, Route.straight((1, 0)), 0), Leg(20, Route.straight((-1, 0)), 0.05)]
    for seconds, velocity in ((10, (0, 0)), (10, (-0.05, 0)), (20.05, (0, 0))):
        poses.append(rig.run(seconds)[1])
        rig.controller.set_velocity(*velocity)
    x, y, _ = np.concatenate(poses).transpose(2, 0, 1)
    path = replace(simulate(scenario).trajectory, x=x, y=y, legs=tuple(legs))

    def in_line(path):
        spans = measure(path, scenario).summary.in_line
        return [any(start <= time <= end for start, end in spans) for time in (9, 19, 39)]

    assert in_line(path) == [True, True, True]
    assert in_line(replace(path, legs=())) == [True, False, False]
    assert in_line(replace(simulate(scenario).trajectory, legs=tuple(legs))) == [True, False, False]
