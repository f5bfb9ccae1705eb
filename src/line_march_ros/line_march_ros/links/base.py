"""The way to a robot's wheels: `cmd_vel`, with the type that its base listens for."""

from __future__ import annotations

from typing import Any

from geometry_msgs.msg import Twist, TwistStamped
from rclpy.duration import Duration
from rclpy.node import Node

from line_march.geometry.planar import AT_REST, Triple
from line_march_ros.conversions.geometry import set_stamp, set_twist
from line_march_ros.runtime import topics
from line_march_ros.runtime.isolation import has_discovery_server

COMMAND_TYPES = {"twist": Twist, "stamped": TwistStamped}
_TYPE_NAMES = {"geometry_msgs/msg/Twist": "twist", "geometry_msgs/msg/TwistStamped": "stamped"}


class Base:
    """Publish commands. The wrong type would fail in silence, so it is looked up."""

    def __init__(self, node: Node, topic: str, command_type: str) -> None:
        """Use `twist` or `stamped`, or with `auto` whichever is subscribed to."""
        self.topic: str = node.resolve_topic_name(topic)
        self.command_type = ""
        self._node = node
        self._automatic = command_type == "auto"
        self._publisher: Any = None
        if not self._automatic:
            self.use(command_type)

    def use(self, command_type: str) -> None:
        """Publish this type from now on."""
        if command_type == self.command_type:
            return
        if self._publisher is not None:
            self._node.destroy_publisher(self._publisher)
        self.command_type = command_type
        kind = COMMAND_TYPES[command_type]
        self._publisher = self._node.create_publisher(kind, self.topic, topics.RELIABLE)
        self._message = kind()

    def listens(self) -> bool:
        """Say whether a base is subscribed; if none is, look for one."""
        if self._publisher is not None and self._publisher.get_subscription_count() > 0:
            return True
        if self._automatic:
            for subscription in self._node.get_subscriptions_info_by_topic(self.topic):
                if subscription.topic_type in _TYPE_NAMES:
                    self.use(_TYPE_NAMES[subscription.topic_type])
                    break
            if not self.command_type and has_discovery_server():
                self.use("twist")  # Any publisher makes the server tell of the base.
        return False

    def send(self, command: Triple, stamp: float = 0.0) -> None:
        """Publish a linear, lateral and angular velocity.

        ros2_control times a command out by its `stamp`, which must therefore be on the base's own
        clock. It takes zero for now.
        """
        if self._publisher is None:
            return
        if self.command_type == "stamped":
            set_stamp(self._message.header.stamp, stamp)
            set_twist(self._message.twist, command)
        else:
            set_twist(self._message, command)
        self._publisher.publish(self._message)

    def halt(self) -> None:
        """Send a last zero, and give it time to arrive before the process ends."""
        self.send(AT_REST)
        if self._publisher is not None:
            self._publisher.wait_for_all_acked(Duration(seconds=0.5))
