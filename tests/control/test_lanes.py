"""A straight march moves aside as a whole to pass a failed robot."""

import numpy as np
import pytest
from fleets import fleet
from floors import floor_of

from line_march import load_scenario, simulate, with_key

FILE = [(-0.6 * rank, 0.0, 0.0) for rank in range(6)]
SECOND_FAILS = [{"robot": "r2", "start": 2}]
# The new lane lies 15% further off than a robot dodges: two radii and the clearance of 0.1 m.
LANE = 1.15 * (2 * 0.13 + 0.1)


def march(**keys):
    robots = [{"name": f"r{label}", "pose": pose} for label, pose in enumerate(FILE, 1)]
    run = simulate(fleet([], robots=robots, duration=50, **{"failures": SECOND_FAILS, **keys}))
    assert (run.summary.is_safe, run.summary.ends_in_line) == (True, True)
    path = run.trajectory
    return run.summary.in_line[-1][0], path.y[-1][path.working[-1]]


def test_line_is_whole_again_in_the_right_lane_before_its_tail_has_passed():
    in_line_at, lanes = march()
    # The failure is at 2 s, and the tail then needs 24 s to reach it. This allows under half.
    assert in_line_at < 12
    assert lanes == pytest.approx(-LANE, abs=0.04)


def test_line_takes_the_left_lane_if_a_pillar_stands_in_the_right_one():
    _, lanes = march(obstacles=[{"position": [0.0, -0.6], "radius": 0.15}])
    assert lanes == pytest.approx(LANE, abs=0.04)


def test_failed_tail_is_in_nobodys_way():
    _, lanes = march(failures=[{"robot": "r6", "start": 2}])
    assert lanes == pytest.approx(0, abs=0.03)


def test_line_does_not_press_against_a_wall_that_stands_in_the_right_lane():
    _, lanes = march(map=floor_of((0.1, 0.1, 11.9, 1.9), origin=(-4, -0.5, 0)))
    assert (lanes > -0.1).all()


def test_safe_is_in_line_sooner_than_the_papers_method_in_each_of_its_phases():
    def waits(policy):
        summary = simulate(with_key(load_scenario("paper_unicycle"), "policy", policy)).summary
        assert summary.is_safe
        starts = np.array([start for start, _ in summary.in_line])
        phases = [(0, 53), (53, 130), (130, 160), (160, 219)]
        return np.array([max(0, starts[starts < end].max() - begin) for begin, end in phases])

    safe, paper = waits("safe"), waits("paper")
    assert (safe < paper).all()
    # An independent controller that gives places by rank needs 11.5 s; none could beat 8.9 s.
    assert safe[0] <= 11.5
    # The line marches 2.5 m meanwhile, which is little more than the gap of 2 m that it closes.
    assert safe[2] < 5
