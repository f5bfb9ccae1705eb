"""Trips with a Burger's noise, delay and ramp."""

import math

import numpy as np
import pytest
from fleets import PERFECT, by_the_controllers, disc, file_of, fleet
from floors import DOOR, EAST, FAR_DOOR, WEST, file_from, floor_of, nearest_pass, positions, trip

from line_march import Policy, load_scenario, measure, simulate, with_key
from line_march.geometry.wall_distance import wall_distance

ONE_DOOR, TWO_DOORS = floor_of(WEST, EAST, DOOR), floor_of(WEST, EAST, DOOR, FAR_DOOR)
CROWD = [(1, 4, 0), (1.6, 4.2, 2), (0.6, 3.3, -1), (2, 3.4, 3), (1.3, 2.9, 1), (3, 4.3, -2)]
# r2 stands in the door at 16.5 s.
THROUGH_THE_DOOR = {"poses": file_from(3, 1, 5), "route": [(8.3, 1)]}


def assert_parked(run, goal):
    summary = run.summary
    assert (summary.arrived, summary.ends_in_line) == (True, True)
    assert summary.min_margin > 0.03
    head = run.scenario.names.index(summary.final_order[0])
    assert np.linalg.norm(positions(run)[head] - goal) < 0.03
    assert np.abs(positions(run) - positions(run, run.scenario.duration - 5)).max() < 0.005


@pytest.mark.parametrize("model", ["burger", "point", "unicycle"])
def test_crowd_files_through_a_door_in_the_heads_track_and_parks(model):
    run = simulate(trip(ONE_DOOR, CROWD, [(8, 4)], model=model))
    assert_parked(run, (8, 4))
    assert run.summary.max_track_error < 0.03
    # Two straight lines through the door's middle, and a few per cent more to cross it squarely.
    head = CROWD[run.scenario.names.index(run.summary.final_order[0])][:2]
    direct = math.dist(head, (4.05, 1)) + math.dist((4.05, 1), (8, 4))
    assert 1.01 * direct < run.summary.route_length < 1.06 * direct
    assert run.summary.time_to_goal == pytest.approx(run.summary.route_length / 0.1, abs=5)
    path = run.trajectory
    exact = wall_distance(ONE_DOOR, path.x, path.y).min() - 0.13
    assert run.summary.min_wall_margin == pytest.approx(exact, abs=1e-12)


def test_robots_on_both_sides_of_a_door_line_up_in_the_order_of_their_ways():
    poses = [(3.5, 4.5), (4.6, 4.5), (3.5, 1), (5, 0.5)]
    run = simulate(trip(ONE_DOOR, poses, [(8.5, 1)]))
    assert_parked(run, (8.5, 1))
    assert run.summary.final_order == ("r4", "r3", "r2", "r1")


def test_office_loses_a_robot_takes_it_back_and_parks():
    run = simulate(load_scenario("office"))
    assert_parked(run, (5.4, 7.3))
    for time in (59, 94, 180):
        assert any(start <= time <= end for start, end in run.summary.in_line)
    assert run.summary.final_order[-1] == "tb4"


def test_line_with_a_route_round_a_pillar_is_never_lost():
    run = simulate(trip(None, file_of(6), [(10, 0)], obstacles=[disc(4, 0, 0.3)], duration=120))
    assert_parked(run, (10, 0))
    # The measures' first window is a quarter of a spacing long, and the wheels ramp for 0.1 s.
    assert run.summary.in_line == ((pytest.approx(0.6 / 4 / 0.1 + 0.1, abs=0.2), 120),)


def test_goal_among_the_robots_is_reached_by_lining_up_behind_it():
    assert_parked(simulate(trip(ONE_DOOR, CROWD, [(1.5, 3.5)])), (1.5, 3.5))


def test_robots_on_both_sides_of_the_goal_in_a_narrow_corridor_need_not_pass_each_other():
    poses = [(x, 0.35) for x in (1, 1.5, 7, 8, 9)]
    assert_parked(simulate(trip(floor_of((0, 0, 10, 0.7)), poses, [(5, 0.35)])), (5, 0.35))


def test_where_the_route_doubles_back_in_a_corridor_the_tail_becomes_the_head():
    corridor = floor_of((0, 0, 8, 0.7))
    run = simulate(trip(corridor, file_from(2.5, 0.35, 4), [(7, 0.35), (0.5, 0.35)]))
    assert_parked(run, (0.5, 0.35))
    assert nearest_pass(run, (7, 0.35))[0] < 0.04
    assert run.summary.final_order == ("r4", "r3", "r2", "r1")
    # The head drives to x = 7, and the tail back from three spacings behind it.
    assert run.summary.route_length == pytest.approx((7 - 2.5) + (7 - 3 * 0.6 - 0.5), abs=0.2)


@pytest.mark.parametrize(
    "waypoints",
    [
        [(3, 0), (3, 3), (0, 3), (0, 0)],
        [(2, 0), (2, 2), (-2, -2), (-2, 0)],
        [(2, 0), (1, 1.7), (0, 0)],
    ],
    ids=["square", "figure of eight", "triangle"],
)
def test_loop_is_patrolled_in_line_lap_after_lap(waypoints):
    run = simulate(trip(None, file_of(4), waypoints, loop=True, duration=500))
    (start, end) = run.summary.in_line[-1]
    assert (start < 40, end, run.summary.arrived) == (True, 500, None)
    assert run.summary.route_length == pytest.approx(0.1 * 500, abs=0.5)
    assert run.summary.max_track_error < 0.03
    last_laps = measure(run.trajectory.frames(slice(-4000, None)), run.scenario)
    assert max(nearest_pass(last_laps, waypoint).max() for waypoint in waypoints) < 0.03


def test_loop_of_two_waypoints_in_a_corridor_goes_to_and_fro():
    corridor, ends = floor_of((0, 0, 6, 0.7)), [(5.5, 0.35), (0.5, 0.35)]
    run = simulate(trip(corridor, file_from(2, 0.35, 3), ends, loop=True, duration=250))
    at_the_end = run.trajectory.x[:, 0] > 5.45
    # After 35 s, and then every 76 s: twice 5 m less the line's 1.2 m.
    assert np.count_nonzero(np.diff(at_the_end.astype(int)) == 1) == 3
    assert run.summary.min_margin > 0.1


def test_route_bends_round_a_robot_that_fails_in_a_corridor():
    failures = [{"robot": "r2", "start": 10}]
    run = simulate(
        trip(floor_of((0, 0, 14, 1.4)), file_from(3.5, 0.7, 6), [(13, 0.7)], failures=failures)
    )
    assert_parked(run, (13, 0.7))
    # Sooner than the tail, 2.4 m behind it, could march up to it.
    assert run.summary.events[1].time_to_line < 20
    # Each keeps the clearance of 0.1 m from the failed robot, and more than that from the wall.
    passes = nearest_pass(run, positions(run)[1])[2:]
    assert 2 * 0.13 + 0.1 < passes.min() <= passes.max() < 0.7 - 0.13 - 0.11


def test_those_behind_a_shut_door_take_another():
    run = simulate(trip(TWO_DOORS, **THROUGH_THE_DOOR, failures=[{"robot": "r2", "start": 16.5}]))
    assert_parked(run, (8.3, 1))
    assert (nearest_pass(run, (4.05, 4)) < 0.1).tolist() == [False, False, True, True, True]


@pytest.mark.parametrize("robot", ["r1", "r2"])
def test_those_behind_the_only_door_queue_at_rest_and_go_on_when_it_opens(robot):
    failures = [{"robot": robot, "start": 10.5 if robot == "r1" else 16.5, "end": 80}]
    run = simulate(trip(ONE_DOOR, **THROUGH_THE_DOOR, failures=failures))
    assert np.abs(positions(run, 79)[2:] - positions(run, 18)[2:]).max() == 0
    assert -np.diff(positions(run, 79)[1:, 0]) == pytest.approx(0.6, abs=0.05)
    assert_parked(run, (8.3, 1))


def test_recovered_robot_finds_its_way_back_through_the_map():
    failures = [{"robot": "r1", "start": 1, "end": 110}]
    run = simulate(trip(ONE_DOOR, CROWD, [(8, 4)], failures=failures))
    assert_parked(run, (8, 4))
    assert run.summary.final_order[-1] == "r1"


def test_robot_that_fails_on_a_waypoint_does_not_stop_the_others():
    failures = [{"robot": "r1", "start": 29.5}]
    assert_parked(simulate(trip(None, file_of(4), [(3, 0), (6, 2)], failures=failures)), (6, 2))


@pytest.mark.parametrize(
    "cart",
    [disc(6, -2, 0.3, (0, 0.1)), disc(12, 1.1, 0.3, (-0.1, 0)), disc(-4, 1, 0.3, (0.16, 0))],
    ids=["across", "head on", "from behind"],
)
def test_cart_in_a_wide_corridor_is_dodged_without_touching_a_wall(cart):
    corridor = floor_of((0, 0, 14, 2.2))
    run = simulate(trip(corridor, file_from(3.5, 1.1, 4), [(13, 1.1)], obstacles=[cart]))
    assert_parked(run, (13, 1.1))
    # The cart did come near: within about half a spacing.
    assert run.summary.min_obstacle_margin < 0.35


@pytest.mark.parametrize("angle", [0, 0.6])
def test_straight_march_halts_in_line_before_a_wall(angle):
    ahead = np.array([np.cos(angle), np.sin(angle)])
    poses = [(*((2, 1.5) - 0.6 * rank * ahead), angle) for rank in range(3)]
    march = {"velocity": 0.1 * ahead, "spacing": 0.6}
    run = simulate(fleet(poses, map=ONE_DOOR, march=march, duration=50))
    assert run.summary.ends_in_line
    # It halts at steering's clearance of 0.1 m, or little before.
    assert 0.1 < run.summary.min_wall_margin < 0.15
    assert np.abs(positions(run) - positions(run, 40)).max() < 0.005


@pytest.mark.parametrize("model", ["burger", "point"])
def test_filter_alone_keeps_robots_that_ram_walls_and_corners_off_them(model):
    class Ram(Policy):
        steering = False
        random = np.random.default_rng(3)

        def velocities(self, state):
            if round(state.time * 20) % 100 == 0:
                self.aim = self.random.normal(size=(3, 2))
            return self.aim

    floor = floor_of((0, 0, 1.2, 1.2), (1.3, 0, 2.2, 1.2), (1.2, 0.4, 1.3, 0.85))
    poses = [(0.3, 0.3), (0.9, 0.7), (1.8, 0.6)]
    sensing = {"position_noise": 0.005, "heading_noise": 0.01, "delay": 0.1}
    run = simulate(fleet(poses, map=floor, model=model, sensing=sensing, duration=90), policy=Ram)
    # They are stopped only at the filter's buffer of 0.034 m, give or take the noise.
    assert 0.01 < run.summary.min_wall_margin < 0.04


def discs_along(start, end):
    count = round(np.hypot(end[0] - start[0], end[1] - start[1]) / 0.1)
    return [{"position": at, "radius": 0.1} for at in np.linspace(start, end, count + 1)]


TRAPS = {
    "corridor": {
        "obstacles": discs_along((-4, 0.8), (12, 0.8)) + discs_along((-4, -0.8), (12, -0.8)),
        "failures": [{"robot": "r2", "start": 20}],
        "duration": 200,
    },
    "dead end": {
        "obstacles": [
            *discs_along((4, -1), (4, 1)),
            *discs_along((2.5, 1), (4, 1)),
            *discs_along((2.5, -1), (4, -1)),
        ],
        "duration": 300,
    },
}


@pytest.mark.parametrize("trap", TRAPS)
def test_straight_march_that_is_trapped_takes_a_detour_and_marches_on(trap):
    run = simulate(fleet(file_of(6), **TRAPS[trap]))
    assert run.summary.min_margin > 0.05
    assert run.summary.ends_in_line
    assert run.trajectory.legs[-1].route.is_straight
    # Even the tail is well beyond the last disc, at x = 12.
    assert positions(run)[run.trajectory.working[-1], 0].min() > 14


def test_robot_that_was_sent_back_to_join_the_line_is_not_taken_for_trapped():
    poses = [(0.1 * (rank % 3), 0.7 * rank, 0.0) for rank in range(-6, 6)]
    pillar = {"position": [30, 30], "radius": 0.2}
    run = simulate(fleet(poses, obstacles=[pillar], duration=80))
    assert run.summary.ends_in_line
    assert all(leg.route.is_straight for leg in run.trajectory.legs)


def test_compiled_plain_and_the_nodes_controllers_drive_a_trip_alike():
    failures = [{"robot": "r2", "start": 6, "end": 12}]
    scenario = trip(ONE_DOOR, CROWD[:3], [(8, 4)], sensing=PERFECT, failures=failures, duration=18)
    fast = simulate(scenario).trajectory
    np.testing.assert_allclose(simulate(scenario, compiled=False).trajectory.x, fast.x, atol=1e-9)
    # The controllers' failed robot brakes, where the simulator's stops dead.
    np.testing.assert_allclose(by_the_controllers(scenario)[..., 0], fast.x, atol=0.04)
    calm = with_key(scenario, "failures", [])
    np.testing.assert_allclose(
        by_the_controllers(calm)[:160, :, 0], simulate(calm).trajectory.x[:160], atol=1e-6
    )
