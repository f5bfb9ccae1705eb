"""Decide the chain once a period, and give each robot its slot."""

from __future__ import annotations

import math
from functools import partial
from typing import Any

import numpy as np

from line_march.errors import InputError
from line_march.fleet.messages import Condition
from line_march.fleet.record import FleetRecord
from line_march.fleet.slots import Schedule
from line_march_msgs.msg import Chain, Obstacles, Orders, RobotState
from line_march_ros.conversions import fleet as conversion
from line_march_ros.links.publishers import FleetPublishers
from line_march_ros.runtime import topics
from line_march_ros.runtime.cdr_reader import subscribe_lightly
from line_march_ros.runtime.node import FleetNode, run_node

_SECONDS_TO_TAKE_OVER = 2.0
"""The first marcher to be heard may not be the best informed."""


class ChainCoordinator(FleetNode):
    """A cycle is one message to each robot, one back from each, and one for observers."""

    def __init__(self, **options: Any) -> None:
        """Begin cycling at once; the scenario's clock starts when all robots have reported."""
        super().__init__("chain_coordinator", **options)
        scenario = self.scenario
        if scenario.coordination != "centralized":
            raise InputError("the scenario says coordination: decentralized; start no coordinator")
        self._fleet = FleetRecord(scenario, self.setting("timeout"))
        self._schedule = Schedule(
            len(scenario.robots), scenario.period, staggered=not self.simulated
        )
        self._taking_over_until = -math.inf
        self._outbox = FleetPublishers(self, self._fleet)
        for robot, name in enumerate(scenario.names):
            on_state = partial(self._on_state, robot)
            subscribe_lightly(self, RobotState, f"/{name}/{topics.STATE}", on_state, topics.LATEST)
        self.create_subscription(Orders, topics.ORDERS, self._on_orders, topics.LATCHED)
        self.create_subscription(Chain, topics.HANDOVER, self._on_handover, topics.best_effort(10))
        if scenario.obstacles:
            self.create_subscription(Obstacles, topics.OBSTACLES, self._on_obstacles, topics.LATEST)
        self.every(self._schedule.interval, self._on_tick)

    def finish(self) -> None:
        """End the planning process."""
        self._fleet.plans.close()

    def _on_obstacles(self, message: Any) -> None:
        self._fleet.add_obstacles(message.time, conversion.read_obstacles(message))

    def _on_state(self, robot: int, message: Any) -> None:
        if self.shares_scenario(message, self.scenario.names[robot]):
            sent_at = self.sent_at(message)
            self._fleet.record(robot, conversion.read_report(message), sent_at)
            if message.cycle == self._fleet.cycle:
                self._schedule.answered(robot, sent_at)

    def _on_orders(self, message: Any) -> None:
        self._fleet.obey(conversion.read_orders(message))

    def _on_handover(self, message: Any) -> None:
        """After a restart, learn from a marcher the time, the orders and where dead robots lie."""
        if not self.can_follow(message, "a marcher"):
            return
        if not self._fleet.begun:
            self._taking_over_until = self.now() + _SECONDS_TO_TAKE_OVER
            self.get_logger().info(f"taking over a run at {message.time:.1f} s")
        if self.now() < self._taking_over_until:
            self._fleet.merge(conversion.read_chain(message), self.sent_at(message))

    def _on_tick(self) -> None:
        now, fleet, schedule = self.now(), self._fleet, self._schedule
        opened = schedule.open(now)
        if opened:
            fleet.cycle += 1
            fleet.decide(now)
            heard = fleet.conditions(now) != Condition.SILENT.value
            schedule.expect(set(np.flatnonzero(heard).tolist()))
        due = schedule.due(now)
        if due:
            self._outbox.send_chain(now, fleet.chain(now, schedule.cycle_time), due, opened)
        if opened:
            self._outbox.send_plan(now)


def main() -> None:
    """Run the node."""
    run_node(ChainCoordinator)


if __name__ == "__main__":
    main()
