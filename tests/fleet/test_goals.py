import numpy as np
import pytest
from fleets import file_of, fleet
from floors import led
from records import TIMEOUT, report

from line_march.fleet.goals import GoalPlanner
from line_march.fleet.record import FleetRecord
from line_march.fleet.teleop import HandDriving
from line_march.geometry.route import Route
from line_march.planning.fleet_plan import FleetPlan
from line_march.planning.worker import PlanningWorker

GOAL = np.array([(2.0, 1.0)])


def chain_at(scenario, time):
    record = FleetRecord(scenario, TIMEOUT)
    for index, robot in enumerate(scenario.robots):
        record.record(index, report(robot.pose), 0.0)
    return record.chain(0.0)._replace(time=time)


@pytest.mark.parametrize(
    ("scenario", "time", "reason"),
    [
        (fleet(file_of(2)), 1.0, "give it a speed"),
        (led(None, file_of(2), "r1"), 1.0, "the line follows r1"),
        (led(None, file_of(2)), None, "not heard"),
        (led(None, file_of(2)), np.nan, "has not begun"),
        (led(None, file_of(2)), 600.0, "has ended"),
    ],
)
def test_goal_that_the_fleet_cannot_take_now_is_refused_at_once(scenario, time, reason):
    goals = GoalPlanner(scenario, PlanningWorker(scenario))
    assert reason in goals.ask(GOAL, False, None if time is None else chain_at(scenario, time))
    assert goals.collect() is None


def test_only_the_last_of_two_goals_counts_and_it_outranks_what_the_fleet_has():
    scenario = led(None, file_of(2))
    goals = GoalPlanner(scenario, PlanningWorker(scenario))
    goals.hear(FleetPlan(0.0, Route.through(GOAL), (True, True), goal_id=4))
    for goal in (-GOAL, GOAL):
        assert goals.ask(goal, False, chain_at(scenario, 3.0)) is None
    plan, answer = goals.collect()
    assert (plan.goal_id, plan.time, plan.waypoints) == (5, 3.0, ((2.0, 1.0),))
    assert answer == "goal accepted: the line goes to (2.00, 1.00)"


def test_teleops_command_is_slowed_on_its_curve_and_lapses_with_one_zero():
    hand = HandDriving(led(None, file_of(2)), timeout=1.0)
    assert hand.due(0.0) is None
    hand.set(1.0, (0.5, 0.0, 1.0))
    assert hand.due(1.9) == pytest.approx((0.1477, 0, 0.2954), abs=1e-4)
    assert [hand.due(2.1), hand.due(2.2)] == [(0, 0, 0), None]
    hand.set(3.0, (np.nan, 0.0, 1.0))
    assert hand.due(3.0) is None
