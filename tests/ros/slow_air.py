"""The nodes' own turns on the simulator's wheels, over a network that delays and loses."""

import heapq
import itertools
import random

import numpy as np
from ros.air import START

from line_march.fleet.messages import Condition
from line_march.fleet.record import FleetRecord
from line_march.robot.marcher import Marcher
from line_march.robot.turns import CoordinatedTurns, RingTurns
from line_march.sim.world.plant import Plant

STEPS_IN_PERIOD = 5


class AiredRobot(Marcher):
    """A marcher that is its own outbox. Like one on a real clock, it trusts no stamp."""

    def __init__(self, air, index):
        super().__init__(FleetRecord(air.scenario, air.timeout), index, "world")
        self._air = air
        kind = RingTurns if air.coordinator is None else CoordinatedTurns
        self.turns = kind(self, self, lambda: Condition.READY, self.drive)

    def report(self, now, base):
        plant, index = self._air.plant, self.index
        pose = (plant.x[index], plant.y[index], plant.heading[index])
        self.add_odometry(now, now, pose, (plant.linear[index], 0.0, plant.angular[index]))
        return super().report(now, base)

    def drive(self, now, command):
        self._air.commands[self.index] = command

    def send_chain(self, now, chain, robots, observed):
        self._air.give_slots(chain, robots)

    def send_report(self, now, report, cycle):
        self._air.send(lambda then: self._air.coordinator.record(self.index, report, then))

    def hand_over(self, now, chain):
        """Their coordinator is never restarted."""


class SlowAir:
    def __init__(self, scenario, timeout, delay, jitter=0.0, loss=0.0):
        self.scenario, self.timeout, self.plant = scenario, timeout, Plant(scenario)
        self._delay, self._jitter, self._loss = delay, jitter, loss
        self._draw, self._under_way, self._order = random.Random(0), [], itertools.count()
        has_coordinator = scenario.coordination == "centralized"
        self.coordinator = FleetRecord(scenario, timeout) if has_coordinator else None
        self.robots = [AiredRobot(self, index) for index in range(len(scenario.robots))]
        (self.coordinator or self.robots[0].fleet).obey(START)
        self.commands, self._steps = np.zeros((len(self.robots), 3)), 0

    @property
    def now(self):
        return self._steps * self.scenario.period / STEPS_IN_PERIOD

    def send(self, deliver):
        if self._draw.random() >= self._loss:
            due = self.now + self._delay + self._draw.uniform(-self._jitter, self._jitter)
            heapq.heappush(self._under_way, (due, next(self._order), deliver))

    def give_slots(self, chain, robots):
        for robot in robots:
            self.send(lambda now, turns=self.robots[robot].turns: turns.on_slot(now, chain, now))

    def run(self, seconds):
        """Give the true positions, as an array of periods, robots and axes."""
        positions = []
        for _ in range(round(seconds / self.scenario.period)):
            for phase in range(STEPS_IN_PERIOD):
                self._step(phase)
            positions.append(np.column_stack([self.plant.x, self.plant.y]))
        return np.array(positions)

    def _step(self, phase):
        self._steps += 1
        now, coordinator = self.now, self.coordinator
        if coordinator and phase == 0:
            coordinator.cycle += 1
            coordinator.decide(now)
            self.give_slots(coordinator.chain(now), range(len(self.robots)))
        for robot in self.robots:
            if 3 * robot.index % STEPS_IN_PERIOD == phase:
                robot.turns.on_tick(now)
        while self._under_way and self._under_way[0][0] <= now:
            heapq.heappop(self._under_way)[2](now)
        self.plant.step(self.commands, self.scenario.period / STEPS_IN_PERIOD)
