"""Drive one robot: odometry and the chain in, `cmd_vel` out."""

from __future__ import annotations

from typing import Any

from line_march.errors import InputError
from line_march.fleet.turns import MISSED_SLOT_PERIODS, CoordinatedTurns, RingTurns, Turns
from line_march.robot.marcher import Marcher
from line_march_msgs.msg import Chain, Failures, Obstacles, Orders
from line_march_ros.conversions import fleet as conversion
from line_march_ros.links.publishers import FleetPublishers
from line_march_ros.links.sensors import base_latency
from line_march_ros.links.wired_marcher import WiredMarcher
from line_march_ros.nodes.standby import Standby
from line_march_ros.runtime import topics
from line_march_ros.runtime.cdr_reader import subscribe_lightly
from line_march_ros.runtime.node import FleetNode, run_process, spin


class MarcherNode(FleetNode):
    """Hand the fleet's messages and the clock's ticks to the robot's turns."""

    def __init__(self, **options: Any) -> None:
        """Be the robot that the namespace names."""
        super().__init__("marcher_node", **options)
        scenario = self.scenario
        self._robot = self.get_namespace().strip("/")
        if self._robot not in scenario.names:
            raise InputError(
                f"the namespace '/{self._robot}' is no robot of the scenario; start marcher_node "
                f"in one of: {', '.join(scenario.names[:20])}"
            )
        index = scenario.names.index(self._robot)
        self._marcher = Marcher(
            scenario,
            index,
            self.setting("localization"),
            self.setting("timeout"),
            base_latency(self),
            self.setting("max_deviation"),
        )
        self._wired = WiredMarcher(self, self._marcher)
        fleet, outbox = self._marcher.fleet, FleetPublishers(self, self._marcher.fleet, self._robot)
        self._turns: Turns
        if scenario.coordination == "decentralized":
            self._turns = RingTurns(fleet, self._wired, outbox, index)
            slot_quality = topics.best_effort(4)
        else:
            self._turns = CoordinatedTurns(fleet, self._wired, outbox)
            slot_quality = topics.LATEST

        self.create_subscription(Orders, topics.ORDERS, self._on_orders, topics.LATCHED)
        self.create_subscription(Failures, topics.FAILURES, self._on_failures, topics.LATCHED)
        if scenario.obstacles:
            self.create_subscription(Obstacles, topics.OBSTACLES, self._on_obstacles, topics.LATEST)
        subscribe_lightly(self, Chain, topics.SLOT, self._on_slot, slot_quality)
        if self.simulated:
            self.every(scenario.period, lambda: self._turns.on_tick(self.now()))
        else:
            self.alarm_at = self.now()

    def on_alarm(self) -> None:
        """Tick once a period, for as long as no slot comes to put the alarm off."""
        period = self.scenario.period
        self.alarm_at = max(self.alarm_at + period, self.now() + period / 2)
        self._turns.on_tick(self.now())

    def finish(self) -> None:
        """Leave the robot standing."""
        self._wired.close()
        self._marcher.fleet.plans.close()

    def on_stations(self) -> None:
        """End with the run. The launch starts a new process, to which nothing of it can cling."""
        before = self.run
        if before.id:
            is_over = any(run != before for run in self.stations.running)
        else:
            super().on_stations()
            is_over = self.run != before and self._marcher.fleet.begun
            if is_over:
                self.run = before
        if is_over:
            self.get_logger().info("another base station has begun a run, so this one is over")
            self.exit_status = 0

    def _on_orders(self, message: Any) -> None:
        self._marcher.fleet.obey(conversion.read_orders(message))

    def _on_failures(self, message: Any) -> None:
        self._marcher.failed = self._robot in message.robots

    def _on_obstacles(self, message: Any) -> None:
        self._marcher.fleet.add_obstacles(message.time, conversion.read_obstacles(message))

    def _on_slot(self, message: Any) -> None:
        if not self.can_follow(message, "a slot's sender"):
            return
        sent_at = self.sent_at(message)
        now = self.now()
        if self._turns.on_slot(now, conversion.read_chain(message), sent_at) and not self.simulated:
            self.alarm_at = now + MISSED_SLOT_PERIODS * self.scenario.period


def _serve(signals: list[int]) -> int:
    standby = Standby()
    if not standby.setting("scenario"):
        standby.listen()
        spin([standby], signals)
        if standby.joined is None:
            return 0
    # The marcher comes first: a process that has no node for a moment must be discovered anew.
    marcher = MarcherNode(joined=standby.joined)
    standby.destroy_node()
    return spin([marcher], signals)


def main() -> None:
    """Run the node, once there is a scenario."""
    run_process(_serve)


if __name__ == "__main__":
    main()
