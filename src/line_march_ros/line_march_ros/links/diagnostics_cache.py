"""What each robot last said of itself on /diagnostics."""

from __future__ import annotations

import time
from typing import Any, NamedTuple

from diagnostic_msgs.msg import DiagnosticArray
from rclpy.node import Node

from line_march_ros.links.diagnostics import STANDBY
from line_march_ros.runtime import topics

SECONDS_TO_GO_STALE = 3.0
_QUEUE = topics.best_effort(100)


class RobotStatus(NamedTuple):
    """One status."""

    heard_at: float
    message: str
    values: dict[str, str]


class DiagnosticsCache:
    """Keep our own statuses, and leave those of the drivers alone."""

    def __init__(self, node: Node) -> None:
        """Subscribe."""
        self.latest: dict[str, RobotStatus] = {}
        node.create_subscription(DiagnosticArray, topics.DIAGNOSTICS, self._hear, _QUEUE)

    def value(self, robot: str, key: str) -> str:
        """Give a value that a robot has stated; empty if it has not."""
        return self.latest[robot].values.get(key, "") if robot in self.latest else ""

    def standby(self, robot: str) -> str:
        """Give a robot's reason for being in no run; empty unless it has just given one."""
        if self.value(robot, "condition") != STANDBY:
            return ""
        word = self.latest[robot]
        return word.message if time.monotonic() - word.heard_at < SECONDS_TO_GO_STALE else ""

    def _hear(self, message: Any) -> None:
        for status in message.status:
            if status.name == f"line_march: {status.hardware_id}":
                values = {pair.key: pair.value for pair in status.values}
                self.latest[status.hardware_id] = RobotStatus(
                    time.monotonic(), status.message, values
                )
