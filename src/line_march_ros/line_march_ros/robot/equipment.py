"""A robot's sensors, wired to its marcher: odometry, and perhaps a pose source and a lidar."""

from __future__ import annotations

from line_march_ros.protocol.reports import Condition, Floats, Triple
from line_march_ros.robot.marcher import Marcher
from line_march_ros.robot.sensors import Lidar, PoseSource
from line_march_ros.runtime import topics
from line_march_ros.runtime.node import FleetNode
from line_march_ros.runtime.odometry import subscribe_to_odometry


class Equipment:
    """Feed the marcher with what the sensors send, and say what is wrong with them."""

    def __init__(self, node: FleetNode, marcher: Marcher) -> None:
        """Subscribe to the sensors that the node's settings name."""
        self._node, self._marcher = node, marcher
        subscribe_to_odometry(node, topics.ODOMETRY, self._on_odometry, topics.LATEST)
        if node.setting("localization") == "external":
            PoseSource(node, node.setting("pose_topic"), marcher.localizer)
        scan_topic = node.setting("scan_topic")
        self._lidar = Lidar(node, scan_topic, marcher) if scan_topic else None

    def condition(self, now: float) -> Condition:
        """Say what keeps the robot from working, apart from its pose."""
        return Condition.NO_SCAN if self._lidar and not self._lidar.sees(now) else Condition.READY

    def obstacles(self, now: float) -> Floats | None:
        """Give what the lidar sees, as rows of x, y, velocity in x and y, and radius."""
        return self._lidar.discs if self._lidar else None

    def _on_odometry(self, stamp: float, pose: Triple, twist: Triple) -> None:
        self._marcher.add_odometry(self._node.instant(stamp), stamp, pose, twist)
