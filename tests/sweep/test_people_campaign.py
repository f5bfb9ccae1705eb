"""The campaign among people."""

import pytest

from line_march.sweep.people_campaign import people_scenario
from line_march.sweep.runner import run_case


def test_seeds_give_one_to_eight_people_and_three_kinds_of_robots_with_lidars():
    drawn = [people_scenario(seed) for seed in range(12)]
    assert {each.model for each in drawn} == {"burger", "turtlebot4", "base"}
    assert all(1 <= len(each.people) <= 8 and each.lidar_of(0) for each in drawn)
    assert drawn[3] == people_scenario(3)


@pytest.mark.parametrize(
    "seed",
    [136, 193, 20032],
    ids=["sets off beside the line", "stands in touch", "legs look like one"],
)
def test_run_that_once_failed_is_safe_and_arrives(seed):
    outcome = run_case(0, people_scenario(seed))
    assert (outcome.is_safe, outcome.ends_well, outcome.broken_checks) == (True, True, 0)
