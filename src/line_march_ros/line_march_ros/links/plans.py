"""Share the plan among the nodes, and tell those that decide what calls for a new one."""

from __future__ import annotations

from typing import Any

from geometry_msgs.msg import Twist

from line_march.fleet.record import FleetRecord
from line_march.scenario import MissionKind
from line_march_msgs import msg
from line_march_ros.conversions.fleet import read_obstacles
from line_march_ros.conversions.geometry import read_twist
from line_march_ros.conversions.routes import plan_message, read_plan
from line_march_ros.runtime import topics
from line_march_ros.runtime.cdr_reader import subscribe_lightly
from line_march_ros.runtime.node import FleetNode

_QUEUE = topics.latched(4)
"""The supervisor and the node that decides may each have one to tell."""


class PlanLink:
    """A latched plan goes with its publisher, so whoever takes over publishes it again."""

    def __init__(self, node: FleetNode, fleet: FleetRecord, *, decides: bool) -> None:
        """Listen unless the march is straight. A detour that is lost is simply planned again."""
        self._node, self._fleet = node, fleet
        self._publisher: Any = None
        self._logged: str | None = None
        if not node.scenario.march.is_straight:
            node.create_subscription(msg.Itinerary, topics.ITINERARY, self._hear, _QUEUE)
            if decides:
                queue = topics.best_effort(len(node.scenario.robots))
                subscribe_lightly(node, msg.Obstacles, topics.SEEN, self._on_seen, queue)
            if decides and node.scenario.march.kind is not MissionKind.LEAD:
                subscribe_lightly(node, Twist, topics.HEAD_TWIST, self._on_twist, topics.LATEST)

    def publish_news(self, now: float) -> None:
        """Publish a plan that is new to this node, and log what keeps it from deciding."""
        node, trouble = self._node, self._fleet.trouble
        if trouble and trouble != self._logged:
            node.get_logger().error(trouble)
        self._logged = trouble
        plan = self._fleet.plans.unpublished(now)
        if plan is None:
            return
        # Most nodes never publish one, and every publisher is work for discovery.
        if self._publisher is None:
            self._publisher = node.create_publisher(msg.Itinerary, topics.ITINERARY, topics.LATCHED)
        self._publisher.publish(plan_message(plan, node.scenario_id, node.stamp(now)))

    def _hear(self, message: Any) -> None:
        if self._node.shares_scenario(message, "a plan"):
            self._fleet.hear_plan(read_plan(message, self._fleet.march))

    def _on_seen(self, message: Any) -> None:
        self._fleet.plans.seen.add(self._node.now(), read_obstacles(message)[:, :2])

    def _on_twist(self, message: Any) -> None:
        self._fleet.drive_head(self._node.now(), read_twist(message))
