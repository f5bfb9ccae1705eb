"""A robot's sensors, wired to its marcher: odometry, and perhaps a pose source and a lidar."""

from __future__ import annotations

from typing import Any

from nav_msgs.msg import Odometry
from sensor_msgs.msg import LaserScan

from line_march.fleet.messages import Condition
from line_march.robot.perception.scan import scan_of
from line_march.robot.program import RobotProgram
from line_march_ros.conversions.tf import has_tf
from line_march_ros.links.odometry import read_odometry
from line_march_ros.links.pose_source import PoseSource
from line_march_ros.links.scan_relay import ScanRelay
from line_march_ros.links.tf import TfLink
from line_march_ros.runtime import topics
from line_march_ros.runtime.cdr_reader import subscribe_lightly
from line_march_ros.runtime.node import FleetNode


def scan_topic(node: FleetNode) -> str:
    """Give the lidar's topic; empty if the robot uses none."""
    uses_amcl = node.setting("localization") == "amcl"
    return node.setting("scan_topic") or (topics.SCAN if uses_amcl else "")


class SensorLinks:
    """Feed the robot's program with what the sensors send."""

    def __init__(self, node: FleetNode, program: RobotProgram) -> None:
        """Subscribe to the sensors that the node's settings name."""
        self._node, self._program, self._marcher = node, program, program.marcher
        index, mode = program.marcher.index, node.setting("localization")
        odometry_topic = node.scenario.model_of(index).odometry_topic
        subscribe_lightly(node, Odometry, odometry_topic, self._on_odometry, topics.LATEST)
        needs_tf = scan_topic(node) or mode == "tf"
        self._tf = TfLink(node, node.scenario.names[index]) if needs_tf else None
        if mode == "external":
            PoseSource(node, node.setting("pose_topic"), program)
        elif mode == "tf" and self._tf:
            frame = node.setting("pose_frame")
            self._tf.follow_pose(frame, lambda fix: program.on_fix(node.now(), fix))
        elif mode == "amcl" and self._tf:
            # It brings SciPy, which is slow to import.
            from line_march_ros.links import amcl

            amcl.AmclLink(node, program)
        is_localized = mode in ("external", "tf", "amcl") and scan_topic(node) and has_tf()
        self._relay = (
            ScanRelay(node, self._marcher, self._tf) if is_localized and self._tf else None
        )
        if scan_topic(node):
            node.create_subscription(LaserScan, scan_topic(node), self._on_scan, topics.LATEST)

    def _on_odometry(self, message: Any) -> None:
        frames = message.header.frame_id, message.child_frame_id
        if self._program.accepts(self._node.now(), Condition.NO_ODOMETRY, *frames):
            if self._tf and message.child_frame_id:
                self._tf.base_frame = message.child_frame_id
            stamp, pose, twist = read_odometry(message)
            self._marcher.add_odometry(self._node.instant(stamp), stamp, pose, twist)

    def _on_scan(self, message: Any) -> None:
        now, lidar = self._node.now(), self._marcher.lidar
        if not self._program.accepts(now, Condition.NO_SCAN, message.header.frame_id):
            return
        if self._tf and lidar:
            lidar.mount = self._tf.mount(message.header.frame_id) or lidar.mount
        self._program.on_scan(now, scan_of(message))
        if self._relay:
            self._relay.relay(message)
