"""The campaign among people."""

import math

import pytest

from line_march.sweep.people_campaign import people_scenario
from line_march.sweep.runner import run_case


def test_seeds_give_one_to_eight_people_and_three_kinds_of_robots_with_lidars():
    drawn = [people_scenario(seed) for seed in range(12)]
    assert {each.model for each in drawn} == {"burger", "turtlebot4", "base"}
    assert all(1 <= len(each.people) <= 8 and each.lidar_of(0) for each in drawn)
    assert drawn[3] == people_scenario(3)


def test_nobody_is_drawn_onto_a_robot_in_a_room_that_the_fleet_fills():
    scenario = people_scenario(34_000_169)
    starts = [(one.path[0], robot[:2]) for one in scenario.people for robot in scenario.starts]
    assert min(math.dist(*pair) for pair in starts) > scenario.safety_radius + 0.2


@pytest.mark.parametrize(
    "seed",
    [136, 193, 20032],
    ids=["sets off beside the line", "stands in touch", "legs look like one"],
)
def test_run_that_once_failed_is_safe_and_arrives(seed):
    outcome = run_case(0, people_scenario(seed))
    assert (outcome.is_safe, outcome.ends_well, outcome.broken_checks) == (True, True, 0)
