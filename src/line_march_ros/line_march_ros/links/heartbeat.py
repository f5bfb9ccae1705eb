"""Notice that the base station is out of reach, and with it the operator's `stop`."""

from __future__ import annotations

import math
from typing import Any

from line_march.fleet.record import FleetRecord
from line_march_msgs.msg import Orders
from line_march_ros.conversions import fleet as conversion
from line_march_ros.runtime import topics
from line_march_ros.runtime.node import FleetNode


class HeartbeatLink:
    """Listen to the supervisor's heartbeat, if the setting `station_timeout` asks for it."""

    def __init__(self, node: FleetNode, fleet: FleetRecord) -> None:
        """Count the station as lost until it is first heard."""
        self._node, self._fleet = node, fleet
        self._needed = node.setting("station_timeout") > 0
        self._timeout: float = max(node.setting("station_timeout"), fleet.timeout)
        self._heard_at = -math.inf
        if self._needed:
            node.create_subscription(Orders, topics.HEARTBEAT, self._on_heartbeat, topics.LATEST)

    def lost(self, now: float) -> bool:
        """Say whether the robot has to stand."""
        return bool(self._needed) and now - self._heard_at > self._timeout

    def _on_heartbeat(self, message: Any) -> None:
        # A stop that was called meanwhile comes with the first beat, so no robot moves off.
        self._fleet.obey(conversion.read_orders(message))
        self._heard_at = self._node.now()
