"""The turns of real marchers, with lists for a network."""

import math

import numpy as np
import pytest
from records import START, TIMEOUT, started_fleet
from ros.scenarios import LONG_PERIOD, burgers

from line_march.fleet.messages import Condition
from line_march.fleet.record import FleetRecord
from line_march.geometry.planar import AT_REST
from line_march.robot.marcher import Marcher
from line_march.robot.turns import CoordinatedTurns, RingTurns

PERIOD = 0.05


class StandingRobot(Marcher):
    """A marcher that is its own outbox, and whose wheels do not turn."""

    def __init__(self, scenario, index):
        super().__init__(FleetRecord(scenario, TIMEOUT), index, "world")
        self.pose = scenario.robots[index].pose
        self.driven_at, self.slots, self.reports, self.handovers = [], [], [], []

    def report(self, now, base):
        self.add_odometry(now, now, self.pose, AT_REST)
        return super().report(now, base)

    def drive(self, now, command):
        self.driven_at.append(now)

    def send_chain(self, now, chain, robots, observed):
        self.slots += [(robot, chain) for robot in robots]

    def send_report(self, now, report, cycle):
        self.reports.append(report)

    def hand_over(self, now, chain):
        self.handovers.append(chain)


def test_each_robot_of_a_ring_drives_once_a_period_on_one_message():
    robots = [StandingRobot(burgers(coordination="decentralized"), index) for index in range(4)]
    turns = [RingTurns(robot, robot, lambda: Condition.READY, robot.drive) for robot in robots]
    robots[0].fleet.obey(START)
    for now in (PERIOD * step for step in range(1, 101)):
        sent = 0
        for own in turns:
            own.on_tick(now)
        for robot in robots:
            while robot.slots:
                receiver, chain = robot.slots.pop()
                turns[receiver].on_slot(now, chain, now)
                sent += 1
    assert sent == 4
    for robot in robots:
        assert robot.driven_at[-50:] == pytest.approx([PERIOD * step for step in range(51, 101)])
        assert robot.link.connected(now)
        assert robot.fleet.began == robots[0].fleet.began


def ring_with_a_link_down(link, until, seconds):
    """Give each cycle's number of messages, and of robots that are out of the fleet."""
    scenario = burgers(6, coordination="decentralized", period=LONG_PERIOD)
    robots = [StandingRobot(scenario, index) for index in range(6)]
    turns = [RingTurns(robot, robot, lambda: Condition.READY, robot.drive) for robot in robots]
    cycles = []
    for now in LONG_PERIOD * np.arange(1, seconds / LONG_PERIOD):
        sent = 0
        for sender, robot in enumerate(robots):
            turns[sender].on_tick(now)
            while robot.slots:
                receiver, chain = robot.slots.pop(0)
                sent += 1
                if (sender, receiver) != link or not 1 < now < until:
                    turns[receiver].on_slot(now, chain, now)
        cycles.append((sent, np.count_nonzero(robots[0].fleet.conditions(now))))
    return np.array(cycles).T


@pytest.mark.parametrize("link", [(0, 1), (2, 3), (5, 0)])
def test_ring_keeps_all_its_robots_when_two_neighbours_never_find_each_other(link):
    _, out = ring_with_a_link_down(link, until=math.inf, seconds=20)
    assert not out[50:].any()


def test_ring_is_back_at_one_message_a_robot_soon_after_a_short_loss():
    sent, _ = ring_with_a_link_down((2, 3), until=1.5, seconds=6)
    assert sent[10:].max() > 6
    assert set(sent[50:]) == {6}


def test_new_coordinator_gets_the_runs_time_although_the_first_handover_waited_for_it():
    scenario = burgers(1)
    robot, coordinator = StandingRobot(scenario, 0), FleetRecord(scenario, TIMEOUT)
    turns = CoordinatedTurns(robot, robot, lambda: Condition.READY, robot.drive)
    turns.on_slot(0.0, started_fleet(scenario).chain(0.0), 0.0)
    turns.on_tick(5.0)
    coordinator.merge(robot.handovers.pop(), 5.55)
    for now in (5.55 + PERIOD * step for step in range(60)):
        coordinator.record(0, robot.reports[-1], now)
        turns.on_slot(now, coordinator.chain(now), now)
        handed_over = bool(robot.handovers)
        if handed_over and robot.link.connected(now):
            coordinator.merge(robot.handovers[-1], now)
        robot.handovers.clear()
    assert coordinator.began == pytest.approx(0.0)
    assert not handed_over
