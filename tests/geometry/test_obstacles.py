import numpy as np
import pytest
from fleets import disc, file_of, fleet
from floors import trip

from line_march import Route, simulate
from line_march.geometry.obstacles import ObstacleKind, listed_obstacles, starting_obstacles
from line_march.planning.detour import detour_waypoints
from line_march.planning.fleet_plan import FleetSnapshot


def passing(pillar, goal):
    return simulate(
        trip(None, file_of(3), [(goal, 0)], obstacles=[pillar], duration=12 * goal + 30)
    )


def test_pillar_that_creeps_a_micrometre_a_second_is_given_the_room_of_one_that_stands():
    still, creeping = (passing(disc(3, 0, 0.3, (vx, 0)), 6).summary for vx in (0, 1e-6))
    assert creeping.arrived
    assert creeping.min_obstacle_margin == pytest.approx(still.min_obstacle_margin, abs=0.005)
    assert still.min_obstacle_margin > 0.4


def test_still_pillar_that_has_crept_onto_the_route_is_planned_round_again():
    summary = passing(disc(100, -0.9, 0.1, (0, 0.0009)), 103).summary
    assert (summary.arrived, summary.is_safe) == (True, True)


@pytest.mark.parametrize(
    ("listed", "heard", "kind"),
    [(0, 0.005, "STILL"), (0, 0.05, "MOVING"), (0.005, 0.005, "MOVING"), (0.1, 1e-6, "STILL")],
)
def test_jitter_does_not_make_a_still_obstacle_a_moving_one_but_a_push_does(listed, heard, kind):
    scenario = fleet(file_of(1), obstacles=[disc(3, 0, 0.3, (listed, 0))])
    (obstacle,) = listed_obstacles(scenario, np.array([(3, 0, 0, heard, 0.3)]))
    assert obstacle.kind is ObstacleKind[kind]


@pytest.mark.parametrize(("listed", "heard", "is_due"), [(1, 9, True), (9, 1, False)])
def test_detour_waits_for_a_cart_where_it_is_heard_and_not_where_it_is_listed(
    listed, heard, is_due
):
    scenario = fleet(file_of(1), obstacles=[disc(1, 0, 0.3), disc(0, listed, 0.3, (0.1, 0))])
    rows = starting_obstacles(scenario)
    rows[1, 1] = heard
    obstacles = tuple(listed_obstacles(scenario, rows))
    snapshot = FleetSnapshot(0, np.zeros((1, 2)), (True,), (0,), Route.straight((1, 0)))
    assert bool(detour_waypoints(scenario, snapshot._replace(obstacles=obstacles))) == is_due
