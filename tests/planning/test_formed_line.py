"""A line that has formed stays so: for a new order, and past what is in its way."""

import math
from pathlib import Path

import numpy as np
import pytest
from fleets import disc, file_of, fleet
from floors import floor_of

from line_march import load_scenario, simulate, with_key
from line_march.control import FormationController
from line_march.errors import ScenarioError
from line_march.geometry.obstacles import listed_obstacles
from line_march.geometry.route import Route
from line_march.planning.initial_plan import initial_plan
from line_march.planning.replanner import replan
from line_march.scenario.maps import FloorMap
from line_march.scenario.maps.floor_map import FREE, OCCUPIED

EIGHT = Path(__file__).parents[1] / "regressions" / "small_eight.yaml"
LED = {"speed": 0.1, "spacing": 0.6}
CART = {"radius": 0.35, "wheel_separation": 0.38, "linear": 2.0, "wheel_acceleration": 2.0}
CARTS = {"model": "cart", "models": [{"name": "cart", "angular": 3.0, **CART}]}


def assert_in_line_throughout(run, within=2.0):
    ((start, end),) = run.summary.in_line
    assert start < within
    assert end == run.summary.duration


def off_the_track(path, head):
    """Give how far the others ever get from the line of their starts and the head's own way."""
    points = np.stack([path.x, path.y], axis=2)[::10]
    tail = np.linalg.norm(points[0] - points[0, head], axis=1).argmax()
    track = Route.through(np.vstack([points[0, tail], points[:, head]]))
    near = track.segments[track.nearest_segments(points.reshape(-1, 2))]
    offsets = points.reshape(-1, 2) - near[:, :2]
    along = np.clip((offsets * near[:, 2:4]).sum(axis=1), 0, near[:, 5])
    return np.linalg.norm(offsets - along[:, None] * near[:, 2:4], axis=1).max()


@pytest.mark.parametrize("goal", [(0, 3), (0, -1.5), (2, 2), (-0.8, 2.5)])
def test_parked_line_follows_its_head_to_a_goal_on_one_side(goal):
    run = simulate(fleet(file_of(3), march={**LED, "route": [goal]}, duration=45))
    path = run.trajectory
    assert_in_line_throughout(run)
    assert math.dist((path.x[-1, 0], path.y[-1, 0]), goal) < 0.03
    assert off_the_track(path, 0) < 0.03


def test_tail_leads_to_a_goal_that_lies_behind_the_line():
    run = simulate(fleet(file_of(3), march={**LED, "route": [(-4, 1)]}, duration=45))
    path = run.trajectory
    assert_in_line_throughout(run, within=4.0)
    assert math.dist((path.x[-1, 2], path.y[-1, 2]), (-4, 1)) < 0.03
    assert off_the_track(path, 2) < 0.03


@pytest.mark.parametrize("coordination", ["centralized", "decentralized"])
def test_new_goals_and_paths_at_rest_and_under_way_cost_no_time_out_of_line(coordination):
    events = [
        {"at": 2, "do": "goal", "points": [[0, 3]]},
        {"at": 15, "do": "goal", "points": [[2, 0.5]]},
        {"at": 25, "do": "path", "points": [[1.4, 1], [1.4, -1], [1, -1.4]]},
    ]
    keys = {"events": events, "coordination": coordination, "duration": 60}
    run = simulate(fleet(file_of(3), march=LED, **keys))
    assert_in_line_throughout(run)
    assert len(run.trajectory.legs) == 4
    assert run.summary.arrived
    assert off_the_track(run.trajectory, 0) < 0.03


def test_fast_line_takes_a_new_goal_under_way():
    events = [
        {"at": 1, "do": "goal", "points": [[0, 20]]},
        {"at": 10, "do": "goal", "points": [[14, 6]]},
    ]
    poses, march = [(-3.0 * rank, 0, 0) for rank in range(3)], {"speed": 1.4, "spacing": 3.0}
    run = simulate(fleet(poses, march=march, events=events, duration=30, **CARTS))
    assert_in_line_throughout(run)
    assert run.summary.arrived
    assert run.summary.max_track_error < 0.05


@pytest.mark.parametrize("aside", [0.0, 0.3, -0.45])
def test_straight_march_passes_a_pillar_in_line_and_goes_on_in_its_lane(aside):
    run = simulate(fleet(file_of(7), obstacles=[disc(4, aside, 0.3)], duration=130))
    assert_in_line_throughout(run)
    assert run.summary.min_obstacle_margin > 0.1
    assert run.trajectory.x[-1].min() > 8
    assert np.abs(run.trajectory.y[-1]).max() < 0.05


def test_fast_march_passes_pillars_in_line():
    poses, march = [(-2.0 * rank, 0, 0) for rank in range(4)], {"velocity": [1.4, 0], "spacing": 2}
    pillars = [disc(25, 0, 0.5), disc(70, 0.4, 0.3)]
    run = simulate(fleet(poses, march=march, obstacles=pillars, duration=70, **CARTS))
    assert_in_line_throughout(run)
    assert run.trajectory.x[-1].min() > 80


@pytest.mark.parametrize("march", [{"velocity": [0.1, 0]}, {"speed": 0.1, "route": [[16, 0]]}])
def test_line_overtakes_a_slow_cart(march):
    cart = disc(3, 0, 0.25, (0.04, 0))
    run = simulate(
        fleet(file_of(5), march={**march, "spacing": 0.6}, obstacles=[cart], duration=170)
    )
    assert_in_line_throughout(run)
    assert run.summary.min_obstacle_margin > 0.1
    assert run.trajectory.x[-1].min() > run.trajectory.obstacle_x[-1, 0] + 1


def test_line_stays_behind_a_slow_cart_in_a_corridor():
    cells = np.full((24, 300), FREE, dtype=np.int8)
    cells[:3] = cells[-3:] = OCCUPIED
    corridor = FloorMap.from_occupancy(cells, 0.05, (-2.0, -0.6, 0.0))
    keys = {"map": corridor, "obstacles": [disc(2, 0, 0.25, (0.04, 0))], "duration": 100}
    run = simulate(fleet(file_of(3), march={**LED, "route": [[12, 0]]}, **keys))
    assert run.summary.min_margin > 0.05
    assert 4 < run.trajectory.x[-1].max() < run.trajectory.obstacle_x[-1, 0]


def test_loop_that_crosses_itself_is_driven_in_line():
    run = simulate(load_scenario(EIGHT))
    assert_in_line_throughout(run, within=60)
    assert run.summary.max_track_error < 0.03
    assert run.summary.route_length > 35


def test_loop_whose_crossing_the_line_cannot_clear_is_refused():
    with pytest.raises(
        ScenarioError, match=r"crosses itself at \(-?0\.0\d, -?0\.0\d\) after 5\.\d m"
    ):
        simulate(with_key(load_scenario(EIGHT), "march.spacing", 0.9))


def test_fleet_gives_up_the_long_way_round_when_a_robot_clears_the_door():
    # A wall at x = 3 has a door at y = 1, and another at y = 9.
    rooms = floor_of((0, 0, 3, 10), (3.1, 0, 7, 10), (3, 0.65, 3.1, 1.35), (3, 8.6, 3.1, 9.4))
    poses = [(2.6 - 0.6 * rank, 1, 0) for rank in range(3)]
    keys = {"map": rooms, "failures": [{"robot": "r1", "start": 4.5, "end": 12}], "duration": 60}
    run = simulate(fleet(poses, march={**LED, "route": [(6, 1)]}, **keys))
    assert max(leg.route.points[:, 1].max() for leg in run.trajectory.legs) > 8
    assert run.summary.arrived


@pytest.mark.parametrize("x", [-1.5, -1.0])
def test_robot_that_stands_where_a_slow_cart_will_be_keeps_its_way(x):
    cart = disc(x, 0.6, 0.25, (0.04, -0.01))
    scenario = fleet(file_of(4), march={**LED, "route": [[12, 0]]}, obstacles=[cart])
    controller, plan = FormationController(scenario), initial_plan(scenario)
    controller.adopt(plan)
    controller.decide(0.0, scenario.starts, [True] * 4, obstacles=listed_obstacles(scenario))
    assert len(replan(scenario, plan, controller.snapshot()).line) == 4


def test_line_parks_in_a_dead_end_that_is_only_just_long_enough():
    aisle, march = floor_of((0.1, 0.1, 3.6, 0.85)), {**LED, "route": [[0.6, 0.5]]}
    poses = [(0.95 + 0.48 * rank, 0.45 + 0.05 * (rank % 2), -1.5) for rank in range(5)]
    summary = simulate(fleet(poses, map=aisle, march=march, duration=60)).summary
    assert (summary.is_safe, summary.arrived) == (True, True)
