"""Say on /diagnostics why a robot stands, and hear what the robots say."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus, KeyValue
from rclpy.node import Node

from line_march.fleet.messages import Condition, RobotStatus
from line_march.fleet.statuses import HeardStatus
from line_march_ros.runtime import topics

_LEVELS = {
    None: DiagnosticStatus.OK,
    Condition.READY: DiagnosticStatus.OK,
    Condition.FAILED: DiagnosticStatus.WARN,
    Condition.SILENT: DiagnosticStatus.STALE,
}


class Diagnostics:
    """Publish statuses."""

    def __init__(self, node: Node) -> None:
        """Advertise the topic."""
        self._node = node
        self._publisher = node.create_publisher(
            DiagnosticArray, topics.DIAGNOSTICS, topics.RELIABLE
        )

    def publish(self, statuses: Mapping[str, RobotStatus], **values: str) -> None:
        """Send the robots' statuses, stamped now, with more values for each."""
        message = DiagnosticArray(status=[_status(*each, values) for each in statuses.items()])
        message.header.stamp = self._node.get_clock().now().to_msg()
        self._publisher.publish(message)


def hear_diagnostics(
    node: Node, keep: Callable[[str, HeardStatus], None], now: Callable[[], float]
) -> None:
    """Pass on our own statuses, and leave those of the drivers alone."""

    def hear(message: Any) -> None:
        for status in message.status:
            if status.name == f"line_march: {status.hardware_id}":
                values = {pair.key: pair.value for pair in status.values}
                keep(status.hardware_id, HeardStatus(now(), status.message, values))

    node.create_subscription(DiagnosticArray, topics.DIAGNOSTICS, hear, topics.best_effort(100))


def _status(robot: str, status: RobotStatus, more: Mapping[str, str]) -> Any:
    pairs = {**status.stated, **more}
    level = _LEVELS.get(status.condition, DiagnosticStatus.ERROR)
    return DiagnosticStatus(
        level=DiagnosticStatus.WARN if status.is_warning else level,
        name=f"line_march: {robot}",
        hardware_id=robot,
        message=status.text,
        values=[KeyValue(key=key, value=value) for key, value in pairs.items()],
    )
