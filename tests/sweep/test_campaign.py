import itertools
import math
import statistics

import pytest

from line_march import simulate, with_key
from line_march.control.params import fleet_params
from line_march.sweep.campaign import campaign_scenario

SCENARIOS = [campaign_scenario(seed) for seed in range(100)]


def test_scenarios_keep_to_the_campaigns_ranges_and_span_them():
    assert {len(scenario.robots) for scenario in SCENARIOS} == set(range(3, 21))
    assert {len(scenario.obstacles) for scenario in SCENARIOS} == {0, 1, 2, 3}
    assert {len(scenario.failures) for scenario in SCENARIOS} == {0, 1, 2, 3}
    for scenario in SCENARIOS:
        starts = [robot.pose[:2] for robot in scenario.robots]
        assert min(itertools.starmap(math.dist, itertools.combinations(starts, 2))) >= 0.45
        assert scenario.march.speed == pytest.approx(0.1, abs=1e-5)
        for cart in scenario.obstacles:
            assert 0.2 <= cart.radius <= 0.5
            assert math.hypot(*cart.velocity) <= 0.12
            assert min(math.dist(cart.position, start) for start in starts) >= cart.radius + 1.13
        for failure in scenario.failures:
            assert failure.end is None or 9.99 <= failure.end - failure.start <= 30.01


def test_safe_keeps_every_margin_ends_in_line_and_takes_under_half_the_papers_time():
    safe = [simulate(scenario, max_frames=1).summary for scenario in SCENARIOS]
    assert [seed for seed, run in enumerate(safe) if not (run.is_safe and run.ends_in_line)] == []
    met = [run.min_obstacle_margin < 0.3 for run in safe if run.min_obstacle_margin is not None]
    assert statistics.mean(met) > 0.9

    paper = [simulate(with_key(s, "policy", "paper"), max_frames=1).summary for s in SCENARIOS]
    ours, theirs = (
        statistics.median(run.time_to_line or math.inf for run in runs) for runs in (safe, paper)
    )
    assert ours < min(30, theirs / 2)


@pytest.mark.parametrize("seed", [482, 832, 890, 2173, 3107])
def test_robot_that_an_obstacle_drives_into_a_corner_gets_out(seed):
    assert simulate(campaign_scenario(seed), max_frames=1).summary.min_margin > 0.02


def test_robots_do_not_circle_an_obstacle_that_is_a_little_slower_than_the_line():
    assert simulate(campaign_scenario(3966), max_frames=1).summary.ends_in_line


@pytest.mark.parametrize("noise", range(4))
def test_robot_that_a_cart_comes_at_does_not_dither_between_its_sides(noise):
    scenario = with_key(campaign_scenario(7727218), "duration", 60)
    scenario = with_key(scenario, "seed", scenario.seed + noise)
    assert simulate(scenario, max_frames=1).summary.min_margin > fleet_params(scenario).buffer


def test_robot_that_has_dodged_far_aside_does_not_recover_under_a_cart():
    summary = simulate(campaign_scenario(7729853), max_frames=1).summary
    assert summary.min_obstacle_margin > 0.09
    assert summary.min_robot_margin > 0.06


@pytest.mark.parametrize("seed", [4_005_320, 4_437_766])
def test_robot_of_a_line_that_carts_have_swept_aside_does_not_recover_under_one(seed):
    assert simulate(campaign_scenario(seed), max_frames=1).summary.min_obstacle_margin > 0.06


@pytest.mark.parametrize("noise", range(3))
@pytest.mark.parametrize("seed", [4_003_453, 4_011_456, 4_224_586, 4_300_338, 6_096_943])
def test_robot_between_a_cart_and_its_mates_keeps_clear_of_both(seed, noise):
    scenario = with_key(with_key(campaign_scenario(seed), "duration", 105), "seed", seed + noise)
    summary = simulate(scenario, max_frames=1).summary
    assert summary.min_margin > 0.06
    assert summary.unsafe_steps == 0


@pytest.mark.parametrize("seed", [4_004_600, 4_014_944])
def test_long_line_keeps_its_pace_while_one_robot_after_another_dodges(seed):
    summary = simulate(campaign_scenario(seed), max_frames=1).summary
    assert summary.ends_in_line
    assert summary.duration - summary.in_line[-1][0] > 30


def test_trapped_robot_rejoins_a_long_line_right_behind_what_held_it():
    run = simulate(campaign_scenario(5_004_038), max_frames=1)
    detour = run.trajectory.legs[1].time
    assert run.summary.ends_in_line
    assert detour < run.summary.in_line[-1][0] < detour + 30


def test_robot_behind_a_slow_cart_is_not_taken_for_trapped_by_the_pillar_ahead():
    run = simulate(campaign_scenario(1_000_950), max_frames=1)
    assert (len(run.trajectory.legs), run.summary.ends_in_line) == (1, True)
