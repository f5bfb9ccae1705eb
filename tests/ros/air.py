"""The nodes' logic on the simulator's wheels, with function calls for a network."""

import numpy as np

from line_march.fleet.messages import Condition, Mode, Orders, Report
from line_march.fleet.record import FleetRecord
from line_march.fleet.slots import Ring
from line_march.geometry.planar import AT_REST
from line_march.robot.marcher import Marcher
from line_march.sim.world.plant import Plant

TIMEOUT = 0.35
START = Orders(1, Mode.MARCH, begin=True)


def report(pose, sequence=1, condition=Condition.READY, velocity=AT_REST):
    return Report(sequence, condition, 0, tuple(pose), velocity, AT_REST, 0.0)


def started_fleet(scenario):
    fleet = FleetRecord(scenario, TIMEOUT)
    fleet.obey(START)
    for index, robot in enumerate(scenario.robots):
        fleet.record(index, report(robot.pose), 0.0)
    fleet.decide(0.0)
    return fleet


class Air:
    """A decentralised fleet. `carries(sender, receiver)` says whether a message arrives."""

    def __init__(self, scenario):
        count = len(scenario.robots)
        self.scenario, self.plant, self.now = scenario, Plant(scenario), 0.0
        self.marchers = [
            Marcher(FleetRecord(scenario, TIMEOUT), index, "world") for index in range(count)
        ]
        self.rings = [Ring(index, count, scenario.period, TIMEOUT) for index in range(count)]
        self.marchers[0].fleet.obey(START)
        self.commands = np.zeros((count, 3))
        self.least_distance = np.inf
        self.messages = 0

    def run(self, seconds, carries=lambda sender, receiver: True):
        plant = self.plant
        for _ in range(round(seconds / self.scenario.period)):
            self.now += self.scenario.period
            self.messages = 0
            for index in range(len(self.marchers)):
                self._turn(index, carries)
            plant.step(self.commands, self.scenario.period)
            apart = np.hypot(plant.x - plant.x[:, None], plant.y - plant.y[:, None])
            self.least_distance = min(self.least_distance, apart[apart > 0].min())

    def _turn(self, index, carries):
        marcher, plant, now = self.marchers[index], self.plant, self.now
        pose = (plant.x[index], plant.y[index], plant.heading[index])
        marcher.add_odometry(now, now, pose, (plant.linear[index], 0.0, plant.angular[index]))
        marcher.report(now, Condition.READY)
        marcher.fleet.decide(now)
        for receiver in self.rings[index].successors(
            marcher.fleet.reported_at, marcher.fleet.condition, now
        ):
            self.messages += 1
            if carries(index, receiver):
                self.marchers[receiver].hear(marcher.fleet.chain(now), now)
        self.commands[index] = marcher.command(now)

    @property
    def moving(self):
        return np.flatnonzero(self.commands.any(axis=1)).tolist()

    @property
    def in_line(self):
        gaps = np.diff(np.sort(self.plant.x))
        return np.abs(gaps - 0.5).max() < 0.025 and np.ptp(self.plant.y) < 0.025
