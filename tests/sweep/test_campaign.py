import itertools
import math
import statistics

import pytest

from line_march import simulate, with_key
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
    runs = [simulate(scenario, max_frames=1) for scenario in SCENARIOS]
    safe = [run.summary for run in runs]
    assert [seed for seed, run in enumerate(safe) if not (run.is_safe and run.ends_in_line)] == []
    # The obstacles are aimed at the line, so nearly all must come within half a spacing, or make
    # the line take a detour.
    met = [
        run.summary.min_obstacle_margin < 0.3 or len(run.trajectory.legs) > 1
        for run in runs
        if run.summary.min_obstacle_margin is not None
    ]
    assert statistics.mean(met) > 0.9

    paper = [simulate(with_key(s, "policy", "paper"), max_frames=1).summary for s in SCENARIOS]
    ours, theirs = (
        statistics.median(run.time_to_line or math.inf for run in runs) for runs in (safe, paper)
    )
    assert ours < min(30, theirs / 2)


@pytest.mark.parametrize("seed", [7_729_853, 4_005_320, 4_437_766])
def test_campaign_lets_no_robot_that_was_driven_far_aside_recover_under_a_cart(seed):
    # This guards the generator itself, which a saved scenario cannot do.
    assert simulate(campaign_scenario(seed), max_frames=1).summary.is_safe
