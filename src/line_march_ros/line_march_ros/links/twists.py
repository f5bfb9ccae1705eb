"""`Twist` and `TwistStamped`, which bases and teleop tools use by turns."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from geometry_msgs.msg import Twist, TwistStamped
from rclpy.node import Node

from line_march.geometry.planar import Triple
from line_march_ros.conversions.geometry import read_twist
from line_march_ros.runtime import topics

_TYPES = {"geometry_msgs/msg/Twist": Twist, "geometry_msgs/msg/TwistStamped": TwistStamped}


class TwistListener:
    """Hear whichever type is published. One process cannot have both on one topic."""

    def __init__(self, node: Node, topic: str, callback: Callable[[Triple], None]) -> None:
        """Listen for `Twist` at first."""
        self._node, self._topic, self._callback = node, topic, callback
        self._subscribe(Twist)

    def follow_publishers(self) -> None:
        """Change over if only the other type is published, and complain if both are."""
        publishers = self._node.get_publishers_info_by_topic(self._topic)
        kinds = {_TYPES[each.topic_type] for each in publishers if each.topic_type in _TYPES}
        if len(kinds) > 1:
            self._node.get_logger().error(
                f"{self._topic} has publishers of Twist and of TwistStamped, and only "
                f"{self._kind.__name__} is heard; end one of them",
                throttle_duration_sec=10.0,
            )
        elif kinds and self._kind not in kinds:
            self._node.destroy_subscription(self._subscription)
            self._subscribe(kinds.pop())

    def _subscribe(self, kind: Any) -> None:
        self._kind = kind
        self._subscription = self._node.create_subscription(
            kind, self._topic, self._on_message, topics.LATEST
        )

    def _on_message(self, message: Any) -> None:
        self._callback(read_twist(getattr(message, "twist", message)))
