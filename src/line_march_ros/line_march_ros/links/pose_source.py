"""The subscription to motion capture or AMCL, and the way to ask AMCL for a pose."""

from __future__ import annotations

from functools import cached_property
from typing import Any

from geometry_msgs.msg import PoseStamped, PoseWithCovarianceStamped
from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile
from std_srvs.srv import Empty

from line_march.fleet.messages import Condition
from line_march.robot.localization.certainty import deviations
from line_march.robot.localization.fixes import FIX_INTERVAL, Fix
from line_march.robot.program import RobotProgram
from line_march_ros.conversions.geometry import read_pose, seconds
from line_march_ros.runtime import topics
from line_march_ros.runtime.isolation import has_discovery_server
from line_march_ros.runtime.node import FleetNode
from line_march_ros.runtime.session import SessionNode

UPDATE_SERVICE = "request_nomotion_update"
"""AMCL's service that makes it send a pose although the robot has not moved."""

_POSE_TYPES = {
    "geometry_msgs/msg/PoseStamped": PoseStamped,
    "geometry_msgs/msg/PoseWithCovarianceStamped": PoseWithCovarianceStamped,
}


class PoseSource:
    """Subscribe to motion capture or AMCL, once its publisher shows which it is."""

    def __init__(self, node: FleetNode, topic: str, program: RobotProgram) -> None:
        """Start looking for the publisher."""
        self._node, self._program = node, program
        self._topic = node.resolve_topic_name(topic)
        self._subscribed = self._latched = False
        self._updates: Any = None
        self._decoy: Any = None
        if has_discovery_server():
            # Any subscription makes the server tell of the publisher.
            self._decoy = node.create_subscription(
                PoseStamped, topic, lambda _: None, topics.LATEST
            )
        node.every(FIX_INTERVAL, self._on_tick)

    @cached_property
    def caller(self) -> Node:
        """A node for service clients, which would cost the marcher's executor its short cut."""
        return SessionNode(
            "amcl_caller",
            namespace=self._node.get_namespace(),
            context=self._node.context,
            use_global_arguments=False,
            enable_rosout=False,
            start_parameter_services=False,
        )

    def _on_tick(self) -> None:
        if not self._subscribed:
            self._look()
        elif (
            self._updates is not None
            and self._updates.service_is_ready()
            and self._program.marcher.localizer.asks_for_fix(self._node.now())
        ):
            # The answer is the next pose, so no response is waited for.
            self._updates.remove_pending_request(self._updates.call_async(Empty.Request()))

    def _look(self) -> None:
        for publisher in self._node.get_publishers_info_by_topic(self._topic):
            if publisher.topic_type in _POSE_TYPES:
                self._subscribe(_POSE_TYPES[publisher.topic_type], publisher.qos_profile)
                return

    def _subscribe(self, kind: Any, offered: QoSProfile) -> None:
        if self._decoy is not None:
            self._node.destroy_subscription(self._decoy)
        # AMCL latches its pose, and sends no other until the robot has moved.
        quality = QoSProfile(
            depth=1, reliability=offered.reliability, durability=offered.durability
        )
        self._node.create_subscription(kind, self._topic, self._on_pose, quality)
        self._subscribed = True
        self._latched = offered.durability == DurabilityPolicy.TRANSIENT_LOCAL
        if kind is PoseWithCovarianceStamped:
            beside_the_topic = f"{self._topic.rpartition('/')[0]}/{UPDATE_SERVICE}"
            service = self._node.resolve_service_name(beside_the_topic)
            self._updates = self.caller.create_client(Empty, service)

    def _on_pose(self, message: Any) -> None:
        now = self._node.now()
        if not self._program.accepts(now, Condition.NO_POSE, message.header.frame_id):
            return
        plain = isinstance(message, PoseStamped)
        pose = read_pose(message.pose if plain else message.pose.pose)
        fix = Fix(seconds(message.header.stamp), pose, from_scans=not plain, latched=self._latched)
        if not plain:
            fix = fix._replace(deviations=deviations(message.pose.covariance))
        self._program.on_fix(now, fix)
