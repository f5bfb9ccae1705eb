"""Drive one robot: odometry and the chain in, `cmd_vel` out."""

from __future__ import annotations

import time
from typing import Any

from line_march.errors import InputError
from line_march.fleet.record import FleetRecord
from line_march.robot.marcher import Marcher
from line_march.robot.program import RobotProgram
from line_march_msgs.msg import Chain, Failures, Orders, PoseDeviation
from line_march_ros.conversions.fleet import read_chain, read_orders
from line_march_ros.links.inbox import fill_record
from line_march_ros.links.restarter import Restarter
from line_march_ros.links.robot_publishers import RobotPublishers
from line_march_ros.links.sensors import SensorLinks, scan_topic
from line_march_ros.links.simulations import hears_foreign_orders
from line_march_ros.nodes.standby import StandbyNode
from line_march_ros.runtime import topics
from line_march_ros.runtime.cdr_reader import subscribe_lightly
from line_march_ros.runtime.node import FleetNode, run_process, spin
from line_march_ros.runtime.planning_process import PlanningProcess
from line_march_ros.runtime.sros2_policy import if_permitted


class MarcherNode(FleetNode):
    """Run the `RobotProgram`."""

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
        self._worker, mode = PlanningProcess(scenario), self.setting("localization")
        # A simulator's own poses are not late.
        latency = 0.0 if self.simulated and mode == "world" else self.setting("latency")
        marcher = self._marcher = Marcher(
            FleetRecord(scenario, self.setting("timeout"), self._worker),
            scenario.names.index(self._robot),
            mode,
            latency=latency,
            max_deviation=self.setting("max_deviation"),
            station_timeout=self.setting("station_timeout"),
            has_lidar=bool(scan_topic(self)),
        )
        self._outbox = RobotPublishers(self, marcher)
        self._program = RobotProgram(marcher, self._outbox, self.setting("pose_frame"))
        self._sensors = SensorLinks(self, self._program)
        fill_record(self, marcher.fleet, decides=marcher.link.in_ring)
        heard = topics.latched(2 * len(scenario.robots))
        self.create_subscription(PoseDeviation, topics.DEVIATIONS, self._on_deviation, heard)
        if not marcher.link.in_ring:
            with if_permitted():
                relayed = topics.RELAYED_DEVIATIONS
                self.create_subscription(PoseDeviation, relayed, self._on_deviation, heard)
        self.create_subscription(Failures, topics.FAILURES, self._on_failures, topics.LATCHED)
        if self.setting("station_timeout"):
            self.create_subscription(Orders, topics.HEARTBEAT, self._on_heartbeat, topics.LATEST)
        slots = topics.best_effort(4 if marcher.link.in_ring else 1)
        subscribe_lightly(self, Chain, topics.SLOT, self._on_slot, slots)
        if self.simulated:
            self.every(scenario.period, lambda: self._program.turns.on_tick(self.now()))
        else:
            self.alarm_at = self.now()

    def be_watched(self, restarter: Restarter) -> None:
        """End when only a new process would be found."""
        marcher = self._marcher
        restarter.watch(self, lambda: marcher.condition, lambda: marcher.link.connected(self.now()))

    def on_alarm(self) -> None:
        """On a real clock, tick for as long as no slot comes."""
        self._program.on_alarm(self.now())
        self.alarm_at = self._program.alarm_at

    def finish(self) -> None:
        """Leave the robot standing."""
        self._outbox.close()
        self._worker.close()

    def on_stations(self) -> None:
        """End with the run. The launch starts a new process, to which nothing of it can cling."""
        before = self.run
        if not before.id:
            super().on_stations()
        if self.run != before and not self._marcher.fleet.begun:
            self._program.told_deviation = 0.0
        elif self.run != before or (
            before.id and self.stations.has_other(time.monotonic(), before)
        ):
            self.get_logger().info("another base station has begun a run, so this one is over")
            self.run, self.exit_status = before, 0

    def _on_deviation(self, message: Any) -> None:
        if self.shares_scenario(message, "a pose's deviation"):
            self._program.on_deviation(message.robot, message.deviation)

    def _on_failures(self, message: Any) -> None:
        self._marcher.health.failed = self._robot in message.robots

    def _on_heartbeat(self, message: Any) -> None:
        if not hears_foreign_orders(self):
            self._marcher.link.on_heartbeat(self.now(), read_orders(message))

    def _on_slot(self, message: Any) -> None:
        if self.can_follow(message, "a slot's sender"):
            sent_at = self.sent_at(message)
            self._program.on_slot(self.now(), read_chain(message, self.scenario), sent_at)
            if not self.simulated:
                self.alarm_at = self._program.alarm_at


def _serve(restarter: Restarter, signals: list[int]) -> int:
    waiting = StandbyNode()
    if not waiting.setting("scenario"):
        waiting.listen(restarter)
        spin([waiting], signals)
        if waiting.standby.joined is None:
            return 0
    # The marcher comes first: a process that has no node for a moment must be discovered anew.
    marcher = MarcherNode(joined=waiting.standby.joined)
    waiting.destroy_node()
    marcher.be_watched(restarter)
    return spin([marcher], signals)


def main() -> None:
    """Run the node, once there is a scenario."""
    restarter = Restarter()

    def work(signals: list[int]) -> int:
        status = _serve(restarter, signals)
        restarter.restart_if_due(__spec__.name, signals)
        return status

    run_process(work)


if __name__ == "__main__":
    main()
