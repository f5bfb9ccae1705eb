"""A marcher's optional inputs: poses from outside, and the lidar."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from geometry_msgs.msg import PoseStamped, PoseWithCovarianceStamped
from rclpy.qos import QoSProfile
from sensor_msgs.msg import LaserScan

from line_march_ros.protocol.planar import advanced
from line_march_ros.protocol.reports import Floats
from line_march_ros.robot.localizer import Localizer
from line_march_ros.robot.marcher import Marcher
from line_march_ros.robot.scan import MOUNTS, scan_discs
from line_march_ros.runtime import topics
from line_march_ros.runtime.conversion import read_pose, seconds
from line_march_ros.runtime.node import FleetNode

_POSE_TYPES = {
    "geometry_msgs/msg/PoseStamped": PoseStamped,
    "geometry_msgs/msg/PoseWithCovarianceStamped": PoseWithCovarianceStamped,
}
_SCAN_TIMEOUT = 1.0
"""A TurtleBot3's lidar turns five times a second."""


class PoseSource:
    """Subscribe to motion capture or AMCL, once its publisher shows which it is."""

    def __init__(self, node: FleetNode, topic: str, localizer: Localizer) -> None:
        """Start looking for the publisher."""
        self._node, self._localizer = node, localizer
        self._topic = node.resolve_topic_name(topic)
        self._search = node.every(0.25, self._look)

    def _look(self) -> None:
        for publisher in self._node.get_publishers_info_by_topic(self._topic):
            if publisher.topic_type in _POSE_TYPES:
                # AMCL latches its pose, and sends no other until the robot has moved.
                offered = publisher.qos_profile
                quality = QoSProfile(
                    depth=1, reliability=offered.reliability, durability=offered.durability
                )
                kind = _POSE_TYPES[publisher.topic_type]
                self._node.create_subscription(kind, self._topic, self._on_pose, quality)
                self._search.cancel()
                return

    def _on_pose(self, message: Any) -> None:
        pose = message.pose if isinstance(message, PoseStamped) else message.pose.pose
        self._localizer.add_fix(seconds(message.header.stamp), read_pose(pose))


class Lidar:
    """Keep the last scan's hits as discs in the world frame."""

    def __init__(self, node: FleetNode, topic: str, marcher: Marcher) -> None:
        """Subscribe to the scan."""
        self._node, self._marcher = node, marcher
        self._seen_at = -math.inf
        self.discs: Floats = np.empty((0, 5))
        node.create_subscription(LaserScan, topic, self._on_scan, topics.LATEST)

    def sees(self, now: float) -> bool:
        """Say whether scans are coming."""
        return now - self._seen_at <= _SCAN_TIMEOUT

    def _on_scan(self, scan: Any) -> None:
        marcher, scenario = self._marcher, self._node.scenario
        self._seen_at = made = self._node.made_at(scan)
        localizer = marcher.localizer
        pose = advanced(localizer.pose, localizer.velocity, made - localizer.measured_at)
        if not math.isfinite(sum(pose)):
            return
        radii = [robot.safety_radius for robot in scenario.robots]
        mates = np.column_stack([marcher.fleet.poses(made)[0][:, :2], radii])
        mates = np.delete(mates, marcher.index, axis=0)
        known = np.vstack([mates, marcher.obstacles(made)[:, [0, 1, 4]]])
        self.discs = scan_discs(
            scan.ranges,
            scan.angle_min,
            scan.angle_increment,
            scan.range_min,
            scan.range_max,
            pose,
            known[np.isfinite(known).all(axis=1)],
            MOUNTS.get(scenario.model, 0.0),
        )
