"""Goals, paths, teleop and an outside leader, judged by the true poses."""

import math
import re

import numpy as np
import pytest
from floors import DOOR, EAST, WEST, distances_to, file_from, floor_of, led
from onboard import led_lab

from line_march.errors import ScenarioError
from line_march.scenario import with_key
from line_march.sim.simulator import simulate
from line_march.sim.world.world import SimWorld

# A corridor of 0.9 m that turns left at x = 3.05.
CORNER = floor_of((0, 0, 3.5, 0.9), (2.6, 0, 3.5, 3.5))
ROOMS = floor_of(WEST, EAST, DOOR)
SCATTERED = [(2.0, 2.0, 0.0), (1.2, 3.0, 2.0), (1.0, 1.0, -1.0)]
QUARTER_TURN = math.pi / 2
in_both_ways = pytest.mark.parametrize("lead", [None, "r1"], ids=["teleop", "outsider"])


def in_file(lead=None, floor=None, count=3, **keys):
    return led_lab(led(floor, file_from(2.0, 0.45, count), lead, **keys))


def gaps(fleet):
    line = [each.robot for each in fleet.plan.line]
    return np.linalg.norm(np.diff(fleet.poses[line, :2], axis=0), axis=1)


def track_error(fleet, head, followers, since=-np.inf):
    """Give how far followers strayed from their first file and the head's track."""
    paths = fleet.track(since)[..., :2]
    track = np.vstack([paths[0, followers[::-1]], paths[::4, head], paths[-1, head]])
    return max(distances_to(track, paths[::4, robot]).max() for robot in followers)


def least_margin(fleet):
    to_walls = math.inf if fleet.scenario.map is None else fleet.margin_to_walls()
    return min(fleet.margin_between_robots(), to_walls)


def test_fleet_stands_until_it_is_led_and_cannot_be_simulated_alone():
    scenario = led(ROOMS, SCATTERED)
    assert led_lab(scenario).drive(3).poses == pytest.approx(np.array(SCATTERED))
    with pytest.raises(ScenarioError, match="waits to be led"):
        simulate(scenario)


def test_new_goal_replaces_the_old_and_the_line_parks_there():
    fleet = led_lab(led(ROOMS, SCATTERED)).send([(7, 1)]).drive(25)
    assert fleet.poses[0, 0] > 3.5
    fleet.send([(1, 4)]).drive(45)
    assert np.linalg.norm(fleet.poses[:, :2] - (1, 4), axis=1).min() < 0.03
    assert gaps(fleet) == pytest.approx(0.6, abs=0.03)
    assert least_margin(fleet) > 0.03


def test_goal_ends_a_scenarios_loop():
    march = {"speed": 0.1, "spacing": 0.6, "route": [(3, 1), (3, 4), (1, 4)], "loop": True}
    fleet = led_lab(led(ROOMS, SCATTERED[:2], march=march)).drive(5).send([(3.2, 1)]).drive(25)
    assert np.linalg.norm(fleet.poses[:, :2] - (3.2, 1), axis=1).min() < 0.03


def test_path_is_followed_round_its_corners_and_not_cut_short():
    path = np.array([(2, 0.45), (3.4, 0.45), (3.4, 1.9), (0.8, 1.9)])
    fleet = in_file(floor=ROOMS).send(path, is_path=True).drive(65)
    for robot in range(3):
        assert distances_to(np.vstack([(0, 0.45), path]), fleet.track()[:, robot, :2]).max() < 0.05
    assert fleet.poses[:, :2] == pytest.approx(
        np.array([(0.8, 1.9), (1.4, 1.9), (2, 1.9)]), abs=0.03
    )


def test_path_that_grazes_a_door_post_is_moved_off_it():
    fleet = in_file(floor=ROOMS, count=2).send([(2, 0.45), (3, 0.8), (5.2, 0.8)], is_path=True)
    assert fleet.drive(40).poses[0, :2] == pytest.approx((5.2, 0.8), abs=0.03)
    assert least_margin(fleet) > 0.05


@pytest.mark.parametrize(
    ("points", "reason"),
    [
        ([(4.05, 3)], "off the map, or inside a wall"),
        ([(-5, 3)], "off the map"),
        ([(3.9, 3)], "0.10 m from a wall.*need 0.20 m"),
        ([(7, 1)], "cannot be reached: the best way has a gap of about 0.30 m at .4.05, 1.00"),
        ([(math.nan, 1)], "not all finite"),
        ([(1e9, 1)], "further than the limit"),
        (np.empty((0, 2)), "no poses"),
        ([(2, 3), (6, 3)], r"\(4.0\d, 3.00\) is off the map, or inside a wall"),
        ([(2, 2), (3.5, 2), (2, 2.1)], "would meet itself"),
    ],
)
def test_goal_or_path_that_cannot_be_driven_is_refused_with_the_reason(points, reason):
    fleet = led_lab(led(floor_of(WEST, EAST, (4, 0.85, 4.1, 1.15)), SCATTERED))
    assert re.search(f" refused: .*{reason}", fleet.answer_to(points, is_path=len(points) != 1))


@in_both_ways
@pytest.mark.parametrize("radius", [0.0, 0.3], ids=["on the spot", "in an arc"])
def test_followers_keep_to_the_heads_track_round_a_corner_and_stop_with_it(lead, radius):
    fleet = in_file(lead, CORNER).drive(0.05, 1e-3).drive(0.5).drive((1.05 - radius) / 0.12, 0.12)
    fleet.drive(QUARTER_TURN / 0.4, 0.4 * radius, 0.4).drive(16, 0.12).drive(1.5)
    stopped = fleet.poses
    assert fleet.drive(4).poses[:, :2] == pytest.approx(stopped[:, :2], abs=0.03)
    assert fleet.poses[2, 1] > 1.0
    assert gaps(fleet) == pytest.approx(0.6, abs=0.03)
    assert track_error(fleet, 0, [1, 2]) < 0.04


@pytest.mark.parametrize("model", ["burger", "point"])
def test_head_that_is_driven_at_a_wall_stops_short_of_it(model):
    fleet = in_file(floor=CORNER, model=model).drive(20, 0.14)
    assert fleet.poses[0, 0] == pytest.approx(3.5 - 0.13, abs=0.08)
    assert least_margin(fleet) > 0.02


@in_both_ways
def test_scattered_robots_fall_in_behind_the_head_and_follow_it_through_a_door(lead):
    fleet = led_lab(led(ROOMS, [(2.4, 1.0, 0.0), *SCATTERED[1:]], lead)).drive(42, 0.1).drive(5)
    assert fleet.poses[:, 1] == pytest.approx(1.0, abs=0.04)
    assert gaps(fleet) == pytest.approx(0.6, abs=0.03)
    assert least_margin(fleet) > 0.03


def test_teleop_takes_the_head_over_from_a_goal_and_a_goal_takes_it_back():
    fleet = led_lab(led(ROOMS, file_from(2, 1, 3)))
    fleet.send([(7, 1)]).drive(5).drive(5, 0.1, 0.3).drive(12, 0.1)
    assert fleet.poses[0, 1] > 2.3
    assert track_error(fleet, 0, [1, 2]) < 0.05
    assert fleet.send([(2, 4)]).drive(35).poses[0, :2] == pytest.approx((2, 4), abs=0.03)


def test_next_robot_takes_over_from_a_head_that_fails_and_the_line_passes_it():
    fleet = in_file().drive(5, 0.1).drive(2)
    fleet.set_failure("r1", True)
    dead, since = fleet.drive(2).poses[0], fleet.now
    fleet.drive(1.5, 0, 0.6).drive(6, 0.1).drive(1.5, 0, -0.6).drive(16, 0.1).drive(3)
    assert fleet.poses[0] == pytest.approx(dead)
    assert fleet.poses[2, 0] > dead[0] + 0.5
    assert track_error(fleet, 1, [2], since) < 0.04
    fleet.set_failure("r1", False)
    fleet.drive(15, 0.1).drive(3)
    assert [each.robot for each in fleet.plan.line] == [1, 2, 0]
    assert gaps(fleet) == pytest.approx(0.6, abs=0.03)


@in_both_ways
def test_line_passes_a_follower_that_fails(lead):
    fleet = in_file(lead).drive(5, 0.1)
    fleet.set_failure("r2", True)
    fleet.drive(25, 0.1).drive(5)
    assert fleet.poses[2, :2] == pytest.approx(fleet.poses[0, :2] - (0.6, 0), abs=0.04)
    assert least_margin(fleet) > 0.03


def test_followers_stand_while_the_lead_spins():
    fleet = in_file("r1").drive(4, 0.1).drive(4)
    before = fleet.poses
    assert fleet.drive(10, 0, 1.5).poses[:, :2] == pytest.approx(before[:, :2], abs=0.015)


@in_both_ways
def test_followers_back_up_in_file_before_a_head_that_reverses(lead):
    fleet = in_file(lead).drive(10, 0.1).drive(15, -0.1).drive(5)
    assert fleet.poses[0, 0] < 1.7
    assert fleet.poses[:, 1:] == pytest.approx(np.array([(0.45, 0.0)] * 3), abs=0.25)
    assert gaps(fleet) == pytest.approx(0.6, abs=0.04)
    assert least_margin(fleet) > 0.2


@pytest.mark.parametrize("turn", [2.2, 2.7, math.pi])
def test_followers_keep_clear_of_a_lead_that_turns_back_and_then_follow_it(turn):
    fleet = in_file("r1").drive(10, 0.1).drive(2, 0, turn / 2).drive(12, 0.1)
    fleet.drive(1, 0, QUARTER_TURN - turn).drive(35, 0.1).drive(5)
    assert least_margin(fleet) > 0.03
    assert gaps(fleet) == pytest.approx(0.6, abs=0.04)


def test_followers_that_are_outrun_keep_to_the_track_and_catch_up():
    slow = with_key(led(None, file_from(2, 0.45, 3), "r1"), "limits.linear", 0.15)
    fleet = led_lab(slow)
    fleet.robots[0].body.base = SimWorld(led(None, file_from(2, 0.45, 3)), None).robots[0].base
    fleet.drive(10, 0.21).drive(8, 0.21, 0.35).drive(8, 0.21)
    assert fleet.plan.route.end - fleet.plan.line[1].join > 1.5
    assert gaps(fleet.drive(20)) == pytest.approx(0.6, abs=0.03)
    assert track_error(fleet, 0, [1, 2]) < 0.05


def test_followers_stand_while_the_lead_is_silent_and_find_it_again_round_a_corner():
    fleet = in_file("r1", CORNER).drive(3, 0.1)
    fleet.set_failure("r1", True)
    waiting = fleet.drive(0.6, 0.1).poses[1:]
    fleet.drive(6.9, 0.1).drive(1, 0, QUARTER_TURN).drive(20, 0.1)
    assert fleet.poses[1:] == pytest.approx(waiting, abs=0.01)
    fleet.set_failure("r1", False)
    assert gaps(fleet.drive(30)) == pytest.approx(0.6, abs=0.04)
    assert least_margin(fleet) > 0.05


@pytest.mark.parametrize("seed", range(2))
def test_random_commands_goals_and_failures_break_no_margin_and_the_last_goal_is_reached(seed):
    random = np.random.default_rng(seed)
    fleet = led_lab(led(ROOMS, [*SCATTERED, (3, 3.5, 1)], seed=seed, period=0.1))
    failed = dict.fromkeys(fleet.scenario.names, False)
    for _ in range(14):
        choice = random.integers(8)
        if choice == 0:
            name = fleet.scenario.names[random.integers(4)]
            failed[name] ^= True
            fleet.set_failure(name, failed[name])
        elif choice == 1:
            points = random.uniform((0, 0), (9, 5), (random.integers(1, 3), 2))
            if " accepted: " in fleet.answer_to(points, is_path=len(points) > 1):
                fleet.drive(8)
        else:
            linear = random.choice([0.14, 0.14, 0.1, 0.0, -0.1])
            fleet.drive(random.uniform(1, 7), linear, random.choice([0, 0, 0.3, -0.5, 1.5]))
    for name in failed:
        fleet.set_failure(name, False)
    fleet.drive(1).send([(3, 2.5)])
    while not fleet.drive(5).stands():
        assert fleet.now - fleet.began < 250
    assert np.linalg.norm(fleet.poses[:, :2] - (3, 2.5), axis=1).min() < 0.03
    assert gaps(fleet) == pytest.approx([0.6] * 3, abs=0.05)
    assert least_margin(fleet) > 0
