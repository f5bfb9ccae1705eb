"""Decide the chain once a period, and give each robot its slot."""

from __future__ import annotations

from functools import partial
from typing import Any

from line_march.fleet.coordinator import Coordinator
from line_march.fleet.record import FleetRecord
from line_march_msgs.msg import Chain, PoseDeviation, RobotState
from line_march_ros.conversions.fleet import read_chain, read_report
from line_march_ros.links.inbox import fill_record
from line_march_ros.links.publishers import FleetPublishers
from line_march_ros.runtime import topics
from line_march_ros.runtime.cdr_reader import subscribe_lightly
from line_march_ros.runtime.node import FleetNode, run_node
from line_march_ros.runtime.planning_process import PlanningProcess


class ChainCoordinator(FleetNode):
    """Run the `Coordinator`."""

    def __init__(self, **options: Any) -> None:
        """Listen to every robot."""
        super().__init__("chain_coordinator", **options)
        self._worker = PlanningProcess(self.scenario)
        fleet = FleetRecord(self.scenario, self.setting("timeout"), self._worker)
        self._program = Coordinator(fleet, FleetPublishers(self), staggered=not self.simulated)
        fill_record(self, fleet, decides=True)
        for robot, name in enumerate(self.scenario.names):
            on_state = partial(self._on_state, robot)
            subscribe_lightly(self, RobotState, f"/{name}/{topics.STATE}", on_state, topics.LATEST)
        self.create_subscription(Chain, topics.HANDOVER, self._on_handover, topics.best_effort(10))
        self._relays: dict[int, Any] = {}
        heard = topics.latched(2 * len(self.scenario.robots))
        self.create_subscription(PoseDeviation, topics.DEVIATIONS, self._relay, heard)
        self.every(self._program.schedule.interval, lambda: self._program.on_tick(self.now()))

    def finish(self) -> None:
        """End the planning process."""
        self._worker.close()

    def _on_state(self, robot: int, message: Any) -> None:
        if self.shares_scenario(message, self.scenario.names[robot]):
            self._program.on_report(
                robot, read_report(message), message.cycle, self.sent_at(message)
            )

    def _relay(self, message: Any) -> None:
        """Serve robots that do not hear each other. Each has a publisher, to latch its last."""
        robot, topic = message.robot, topics.RELAYED_DEVIATIONS
        # Without a run, this node may yet join the one that the message is of.
        is_wanted = message.scenario_id == self.scenario_id or not self.run.id
        if is_wanted and robot < len(self.scenario.robots):
            if robot not in self._relays:
                self._relays[robot] = self.create_publisher(PoseDeviation, topic, topics.LATCHED)
            self._relays[robot].publish(message)

    def _on_handover(self, message: Any) -> None:
        if self.can_follow(message, "a marcher"):
            sent_at = self.sent_at(message)
            self._program.on_handover(self.now(), read_chain(message, self.scenario), sent_at)


def main() -> None:
    """Run the node."""
    run_node(ChainCoordinator)


if __name__ == "__main__":
    main()
