"""Share the itinerary among the nodes that may have to decide by it."""

from __future__ import annotations

from typing import Any

from line_march_msgs import msg
from line_march_ros.protocol.record import FleetRecord
from line_march_ros.runtime import topics
from line_march_ros.runtime.node import FleetNode
from line_march_ros.runtime.route_messages import itinerary_message, read_itinerary


class ItineraryLink:
    """A latched itinerary goes with its publisher, so whoever takes over publishes it again."""

    def __init__(self, node: FleetNode, fleet: FleetRecord) -> None:
        """Listen where there are waypoints. A detour that is lost is simply planned again."""
        self._node, self._fleet = node, fleet
        self._publisher: Any = None
        self._logged: str | None = None
        if node.scenario.march.route:
            node.create_subscription(msg.Itinerary, topics.ITINERARY, self._hear, topics.LATCHED)

    def publish_news(self, now: float) -> None:
        """Publish an itinerary that is new to this node, and log what keeps it from deciding."""
        node, trouble = self._node, self._fleet.trouble
        if trouble and trouble != self._logged:
            node.get_logger().error(trouble)
        self._logged = trouble
        itinerary = self._fleet.guidance.unpublished()
        if itinerary is None:
            return
        # Most nodes never publish one, and every publisher is work for discovery.
        if self._publisher is None:
            self._publisher = node.create_publisher(msg.Itinerary, topics.ITINERARY, topics.LATCHED)
        self._publisher.publish(itinerary_message(itinerary, node.scenario_id, node.stamp(now)))

    def _hear(self, message: Any) -> None:
        if self._node.shares_scenario(message, "an itinerary"):
            self._fleet.guidance.hear(read_itinerary(message, self._fleet.march))
