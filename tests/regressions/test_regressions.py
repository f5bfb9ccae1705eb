"""Runs that once went wrong, saved whole, so that no change of a generator can empty them."""

import math
from pathlib import Path

import pytest
from fleets import disc, file_of, fleet
from floors import file_from, floor_of, trip

from line_march import load_scenario, simulate, with_key
from line_march.sweep.runner import run_case

# A Burger's steering aims at a margin of 0.10 m, and noise may take 0.034 m of it: docs/safe.md.
CLEARANCE, NOISE = 0.10, 0.034
SETTLING = 30
"""Seconds. The campaigns leave at least twice this after their last event."""


def run_of(name, noise=0, duration=None):
    scenario = load_scenario(Path(__file__).with_name(f"{name}.yaml"))
    scenario = with_key(scenario, "duration", duration or scenario.duration)
    return simulate(with_key(scenario, "seed", scenario.seed + noise), max_frames=1)


@pytest.mark.parametrize("case", range(1, 6))
def test_robot_that_an_obstacle_drives_into_a_corner_gets_out(case):
    assert run_of(f"cornered_{case}").summary.min_margin > NOISE


@pytest.mark.parametrize(
    ("seed", "goal", "cart", "failure"),
    [
        (459, (5.758, 3.916), disc(5.445, 1.443, 0.331, (-0.0254, 0.103)), 20.9),
        (617, (6.148, 4.023), disc(4.748, 1.66, 0.228, (0.024, 0.0839)), 25.0),
    ],
)
def test_robot_does_not_dodge_into_the_gap_between_a_cart_and_the_wall_that_it_heads_for(
    seed, goal, cart, failure
):
    floor, starts = floor_of((0.1, 0.1, 13.9, 5.0)), file_from(4.0, goal[1], 5)
    keys = {"obstacles": [cart], "failures": [{"robot": "r1", "start": failure}]}
    scenario = trip(floor, starts, [goal], seed=seed, duration=45, **keys)
    assert simulate(scenario, max_frames=1).summary.min_obstacle_margin > CLEARANCE


@pytest.mark.parametrize(
    "pair",
    [
        [(6.36, 3.27, -2.2), (6.4, 2.9, -2.5)],
        [(6.43, 3.15, -2.2), (6.5, 2.78, -3.0)],
        [(6.4, 3.18, -0.5), (6.39, 2.81, -0.5)],
    ],
)
def test_two_robots_abreast_and_beyond_their_places_do_not_block_each_other(pair):
    floor, starts = floor_of((0.1, 0.1, 9.9, 5.9)), [(6.95, 3, 0), *pair, *file_from(5.2, 3, 2)]
    summary = simulate(trip(floor, starts, [(7, 3)], duration=40), max_frames=1).summary
    assert summary.ends_in_line
    assert summary.time_to_line < 20


def test_robots_do_not_circle_an_obstacle_that_is_a_little_slower_than_the_line():
    assert run_of("slower_cart").summary.ends_in_line


@pytest.mark.parametrize("noise", range(4))
def test_robot_that_a_cart_comes_at_does_not_dither_between_its_sides(noise):
    assert run_of("pinched", noise, duration=60).summary.min_margin > NOISE


@pytest.mark.parametrize("name", ["pillar", "pinched"])
def test_line_that_meets_obstacles_keeps_every_margin_and_ends_in_line(name):
    summary = run_of(name).summary
    assert summary.min_margin > NOISE
    assert summary.ends_in_line


def test_robot_that_recovers_under_a_cart_breaks_that_distance_alone_and_rejoins():
    summary = run_of("recovers_under_cart").summary
    # Centre on centre, to within the cart's way in one period.
    assert summary.min_obstacle_margin == pytest.approx(-0.399 - 0.13, abs=0.004)
    assert summary.min_robot_margin > NOISE
    assert (summary.is_safe, summary.ends_in_line, len(summary.final_order)) == (False, True, 4)


def test_robot_that_has_dodged_far_aside_does_not_recover_under_a_cart():
    summary = run_of("dodged_far_aside").summary
    # Nothing crowds it, so only twice the noise of a position is lost.
    assert summary.min_obstacle_margin > CLEARANCE - 2 * 0.005
    assert summary.min_robot_margin > CLEARANCE - NOISE


@pytest.mark.parametrize("case", [1, 2])
def test_robot_of_a_line_that_carts_have_swept_aside_does_not_recover_under_one(case):
    assert run_of(f"swept_aside_{case}").summary.min_obstacle_margin > CLEARANCE - NOISE


@pytest.mark.parametrize("noise", range(3))
@pytest.mark.parametrize("case", range(1, 6))
def test_robot_between_a_cart_and_its_mates_keeps_clear_of_both(case, noise):
    summary = run_of(f"between_cart_and_mates_{case}", noise, duration=105).summary
    assert summary.min_margin > CLEARANCE - NOISE
    assert summary.unsafe_steps == 0


@pytest.mark.parametrize("case", [1, 2])
def test_long_line_keeps_its_pace_while_one_robot_after_another_dodges(case):
    summary = run_of(f"long_line_dodges_{case}").summary
    assert summary.ends_in_line
    assert summary.duration - summary.in_line[-1][0] > SETTLING


def test_long_line_gets_past_a_knot_of_pillars_while_robots_fail():
    summary = run_of("trapped_in_long_line").summary
    assert summary.ends_in_line
    assert summary.duration - summary.in_line[-1][0] > SETTLING


def test_trapped_robot_rejoins_a_long_line_right_behind_what_held_it():
    # It stands beside the line, in a cup that is open only to the rear.
    angles = [0.25 * step for step in range(-9, 10)]
    cup = [disc(-3 + 0.8 * math.cos(angle), 2.5 + 0.8 * math.sin(angle), 0.1) for angle in angles]
    run = simulate(fleet([*file_of(12), (-3, 2.5, 0)], obstacles=cup, duration=150), max_frames=1)
    detour = run.trajectory.legs[1].time
    assert run.summary.ends_in_line
    assert detour < run.summary.in_line[-1][0] < detour + 2 * SETTLING


def test_robot_behind_a_slow_cart_is_not_taken_for_trapped_by_the_pillar_ahead():
    run = run_of("slow_cart_before_pillar")
    assert (len(run.trajectory.legs), run.summary.ends_in_line) == (1, True)


@pytest.mark.parametrize("case", [1, 2])
def test_way_round_that_meets_the_route_from_the_wrong_side_leaves_no_hook(case):
    summary = run_of(f"way_round_hooks_{case}").summary
    assert (summary.is_safe, summary.arrived, summary.ends_in_line) == (True, True, True)


@pytest.mark.parametrize("case", range(1, 4))
def test_fast_base_neither_cuts_in_before_a_cart_nor_flees_into_a_mate(case):
    assert run_of(f"fast_base_flees_{case}").summary.min_margin > NOISE


@pytest.mark.parametrize(
    "name",
    [
        "ring_leader_restarts_without_plan",
        "odometry_stops_while_frozen",
        "door_post_abeam",
        "stuck_on_failed_robot",
    ],
)
def test_fleet_gets_over_a_trouble_that_once_held_it_for_good(name):
    outcome = run_case(0, load_scenario(Path(__file__).with_name(f"{name}.yaml")))
    assert (outcome.is_safe, outcome.ends_well, outcome.broken_checks) == (True, True, 0)


def test_long_line_gives_up_a_detour_that_its_tail_has_yet_to_reach_when_the_cause_is_gone():
    summary = run_of("detour_outlasts_its_cause").summary
    assert summary.ends_in_line
    assert summary.duration - summary.in_line[-1][0] > SETTLING


def test_robot_eases_into_its_lane_while_a_cart_keeps_beside_it():
    assert run_of("cart_keeps_beside").summary.ends_in_line
