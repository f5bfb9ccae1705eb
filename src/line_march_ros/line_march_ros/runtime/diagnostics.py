"""Say on /diagnostics why a robot stands."""

from __future__ import annotations

from typing import Any

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus, KeyValue

from line_march_ros.protocol.reports import Condition
from line_march_ros.runtime import topics
from line_march_ros.runtime.node import FleetNode


class Diagnostics:
    """Publish statuses."""

    def __init__(self, node: FleetNode) -> None:
        """Advertise the topic."""
        self._node = node
        self._publisher = node.create_publisher(
            DiagnosticArray, topics.DIAGNOSTICS, topics.RELIABLE
        )

    def publish(self, statuses: list[Any]) -> None:
        """Send statuses, stamped now."""
        message = DiagnosticArray(status=statuses)
        message.header.stamp = self._node.get_clock().now().to_msg()
        self._publisher.publish(message)


def values_of(status: Any) -> dict[str, str]:
    """Read a status's pairs of key and value."""
    return {pair.key: pair.value for pair in status.values}


def robot_status(
    robot: str, condition: Condition, text: str, *, warn: bool = False, **values: object
) -> Any:
    """Describe one robot."""
    levels = {
        Condition.READY: DiagnosticStatus.WARN if warn else DiagnosticStatus.OK,
        Condition.FAILED: DiagnosticStatus.WARN,
        Condition.SILENT: DiagnosticStatus.STALE,
    }
    pairs = {"condition": condition.name.lower(), **values}
    return DiagnosticStatus(
        level=levels.get(condition, DiagnosticStatus.ERROR),
        name=f"line_march: {robot}",
        hardware_id=robot,
        message=text,
        values=[KeyValue(key=key, value=str(value)) for key, value in pairs.items()],
    )
