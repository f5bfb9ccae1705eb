import math

import numpy as np
import pytest

from line_march.fleet.slots import Ring, Schedule


def slots(schedule, ticks):
    given = []
    for now in ticks:
        schedule.open(now)
        given += [(robot, now) for robot in schedule.due(now)]
    return given


def test_each_robot_has_its_own_slot_once_a_period():
    schedule = Schedule(4, 0.05, staggered=True)
    given = slots(schedule, np.arange(30) * schedule.interval)
    expected = [(robot, 0.05 * cycle + 0.005 * robot) for cycle in range(3) for robot in range(4)]
    assert np.array(given) == pytest.approx(np.array(expected))


def test_late_ticks_skip_no_robot():
    ticks = np.cumsum(np.random.default_rng(0).exponential(0.02, 300))
    robots = [robot for robot, _ in slots(Schedule(6, 0.05, staggered=True), ticks)]
    assert len(robots) > 300
    assert robots == [slot % 6 for slot in range(len(robots))]


def test_cycle_time_is_that_of_the_last_answer_and_nan_without_it():
    schedule, times = Schedule(2, 0.05, staggered=False), []
    for cycle, answers in enumerate([{0: 0.01, 1: 0.02}, {0: 0.01}, {}]):
        assert schedule.open(0.05 * cycle)
        assert schedule.due(0.05 * cycle) == range(2)
        times.append(schedule.cycle_time)
        schedule.expect({0, 1})
        for robot, delay in answers.items():
            schedule.answered(robot, 0.05 * cycle + delay)
    assert times == pytest.approx([math.nan, 0.02, math.nan], nan_ok=True)


@pytest.mark.parametrize(
    ("silence", "successors", "opens"),
    [
        ([0, 0, 0, 0, 0, 0], [2], False),
        ([9, 0, 9, 9, 0, 0], [2, 3, 4], True),
        ([0, 0, 0.2, 0, 0, 0], [2, 3, 4, 5], False),
        ([9, 0, 9, 9, 9, 9], [2, 3, 4, 5, 0], True),
    ],
)
def test_turn_goes_past_silent_robots_and_further_while_some_are_late(silence, successors, opens):
    ring, reported_at = Ring(1, 6, 0.05, 0.35), -np.array(silence, dtype=float)
    assert ring.successors(reported_at, [0] * 6, 0.0) == successors
    assert ring.opens_cycles(reported_at, 0.0) is opens
