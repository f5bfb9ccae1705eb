from dataclasses import replace

import numpy as np
import pytest
from fleets import HALTED_PLACES, PERFECT, disc, file_of, fleet, halted_cart
from onboard import Lab

from line_march import Route, measure, simulate
from line_march.geometry.route import Leg


@pytest.mark.parametrize("policy", ["safe", "paper"])
@pytest.mark.parametrize("seconds", [10, 16, 24])
def test_all_rest_within_10_s_of_a_halt_beside_a_pillar_and_stay_so(seconds, policy):
    scenario = fleet(file_of(4), obstacles=[disc(1.6, 0.05, 0.3)], period=0.1, policy=policy)
    lab = Lab(scenario, "exact").start().watch(seconds)
    assert not lab.steer(0).watch(20).driven_within(10)


def test_halted_robots_still_make_way_for_a_cart_and_then_rest_again():
    scenario = fleet(file_of(3), obstacles=[disc(-0.5, -2.5, 0.3, (0, 0.1))], period=0.1)
    lab = Lab(scenario, "exact").start().watch(1)
    poses = lab.steer(0).watch(54.9).track()[-550:]
    cart = -0.5 + 1j * (-2.4 + 0.01 * np.arange(550))
    # Both radii, and half of steering's clearance.
    assert np.abs(poses[..., 0] + 1j * poses[..., 1] - cart[:, None]).min() > 0.43 + 0.05
    assert not lab.driven_within(5)


def test_halted_line_forms_again_after_a_slow_cart_has_pushed_through_it():
    scenario = halted_cart()
    run = simulate(scenario)
    assert run.summary.ends_in_line
    assert np.abs(run.trajectory.y).max() > 0.3
    lab = Lab(scenario, "exact").start().watch(110)
    # The robot that made way may come back ahead of another.
    np.testing.assert_allclose(lab.poses[np.argsort(-lab.x), :2], HALTED_PLACES, atol=0.05)


def test_robot_gives_up_a_place_that_only_its_lidar_knows_to_be_taken():
    march = {"velocity": [0.1, 0], "spacing": 0.6, "distance": 2}
    scenario = fleet(file_of(3), march=march, period=0.1, duration=90)
    lab = Lab(scenario, "exact", lidar=True, things=[(0.8, 0.02, 0.15)]).start()
    assert 2 in lab.watch(35).driven_within(5), "it still tries after the line has halted"
    assert not lab.watch(45).driven_within(10)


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
    legs = [Leg(10, Route.straight((1, 0)), 0), Leg(20, Route.straight((-1, 0)), 0.05)]
    lab = Lab(scenario, "exact").start().watch(10).steer(0).watch(10).steer(-0.05).watch(20)
    x, y, _ = lab.track(lab.began).transpose(2, 0, 1)
    path = replace(simulate(scenario).trajectory, x=x, y=y, legs=tuple(legs))

    def in_line(path):
        spans = measure(path, scenario).summary.in_line
        return [any(start <= time <= end for start, end in spans) for time in (9, 19, 39)]

    assert in_line(path) == [True, True, True]
    assert in_line(replace(path, legs=())) == [True, False, False]
    assert in_line(replace(simulate(scenario).trajectory, legs=tuple(legs))) == [True, False, False]
