"""Say on /diagnostics why a robot stands."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus, KeyValue
from rclpy.node import Node

from line_march.fleet.messages import Condition
from line_march_ros.runtime import topics

STANDBY = "standby"
"""The condition of a robot that is in no run."""


class Diagnostics:
    """Publish statuses."""

    def __init__(self, node: Node) -> None:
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
    return _status(robot, levels.get(condition, DiagnosticStatus.ERROR), text, pairs)


def standby_status(robot: str, text: str, values: Mapping[str, object]) -> Any:
    """Describe a robot that is in no run."""
    return _status(robot, DiagnosticStatus.OK, text, {"condition": STANDBY, **values})


def _status(robot: str, level: Any, text: str, pairs: Mapping[str, object]) -> Any:
    return DiagnosticStatus(
        level=level,
        name=f"line_march: {robot}",
        hardware_id=robot,
        message=text,
        values=[KeyValue(key=key, value=str(value)) for key, value in pairs.items()],
    )
