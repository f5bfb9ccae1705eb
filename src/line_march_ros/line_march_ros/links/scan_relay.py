"""Give AMCL or slam_toolbox the robot's scans in a frame that TF knows."""

from __future__ import annotations

from typing import Any

from sensor_msgs.msg import LaserScan

from line_march.robot.marcher import Marcher
from line_march_ros.conversions.tf import tf_type, transform
from line_march_ros.links.tf import TfLink
from line_march_ros.runtime import topics
from line_march_ros.runtime.node import FleetNode


class ScanRelay:
    """No static transform could mend the frame's name, as all robots' drivers use the same."""

    def __init__(self, node: FleetNode, marcher: Marcher, tf: TfLink) -> None:
        """Advertise the scans."""
        self._node, self._marcher, self._tf, self._tf_type = node, marcher, tf, tf_type("TF")
        self._scans = node.create_publisher(LaserScan, topics.AMCL_SCAN, topics.best_effort(5))
        self._mounts: Any = None

    def relay(self, scan: Any) -> None:
        """Pass a scan on in a frame that TF knows. A TurtleBot3's drivers leave the prefix out."""
        tf = self._tf
        if not self._scans.get_subscription_count():
            return
        if tf.mount(scan.header.frame_id):
            scan.header.frame_id = tf.transforms.full_name(scan.header.frame_id)
        elif self._marcher.localizer.odometer.started:
            scan.header.frame_id = self._stand_in_frame()
        else:
            return
        self._scans.publish(scan)

    def _stand_in_frame(self) -> str:
        """Where TF has no lidar, put the model's there."""
        base = self._tf.base_frame
        frame = f"{base}_lidar"
        if self._mounts is None:
            is_prefixed = self._tf.transforms.plain(base) != base
            topic = f"/{topics.STATIC_TF}" if is_prefixed else topics.STATIC_TF
            self._mounts = self._node.create_publisher(self._tf_type, topic, topics.LATCHED)
            mount = self._node.scenario.model_of(self._marcher.index).lidar_pose
            self._mounts.publish(self._tf_type(transforms=[transform(base, frame, mount, 0.0)]))
        return frame
