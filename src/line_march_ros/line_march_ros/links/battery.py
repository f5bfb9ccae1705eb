"""A base's battery, where it reports one."""

from __future__ import annotations

import math
import time

from rclpy.node import Node
from rclpy.serialization import deserialize_message
from sensor_msgs.msg import BatteryState

from line_march_ros.runtime import topics

_SECONDS_TO_GO_STALE = 30.0


class Battery:
    """Keep the last message unread: a TurtleBot3 sends twenty a second."""

    def __init__(self, node: Node) -> None:
        """Subscribe in the node's namespace."""
        self._data, self._heard_at = b"", -math.inf
        node.create_subscription(BatteryState, topics.BATTERY, self._keep, topics.LATEST, raw=True)

    @property
    def words(self) -> str:
        """Charge and voltage, as far as they are known."""
        if time.monotonic() - self._heard_at > _SECONDS_TO_GO_STALE:
            return ""
        state = deserialize_message(self._data, BatteryState)
        # The standard is a share of one, but a TurtleBot3 sends per cent.
        charge = state.percentage * (1 if state.percentage > 1 else 100)
        parts = ((charge, f"{charge:.0f}%"), (state.voltage, f"{state.voltage:.1f} V"))
        return ", ".join(text for value, text in parts if value > 0)

    def _keep(self, data: bytes) -> None:
        self._data, self._heard_at = data, time.monotonic()
