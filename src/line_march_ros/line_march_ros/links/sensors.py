"""A robot's sensors, wired to its marcher: odometry, and perhaps a pose source and a lidar."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
from nav_msgs.msg import Odometry
from sensor_msgs.msg import LaserScan

from line_march.fleet.messages import Condition
from line_march.fleet.obstacle_layer import RADIUS
from line_march.robot.localization.frames import FLOOR_FRAMES, MOVING_FRAMES, FrameCheck
from line_march.robot.marcher import Marcher
from line_march.robot.perception.scan import Scan
from line_march_msgs.msg import Obstacles
from line_march_ros.conversions.fleet import obstacles_message
from line_march_ros.conversions.geometry import read_pose, read_twist, seconds
from line_march_ros.links.pose_source import PoseSource
from line_march_ros.links.tf import TfLink
from line_march_ros.runtime import topics
from line_march_ros.runtime.cdr_reader import subscribe_lightly
from line_march_ros.runtime.node import FleetNode

if TYPE_CHECKING:
    from line_march_ros.links.amcl import AmclLink

_SECONDS_BETWEEN_COMPLAINTS = 10.0


def base_latency(node: FleetNode) -> float:
    """Give the seconds that the base adds to the loop. A simulator's own poses are not late."""
    exact = node.simulated and node.setting("localization") == "world"
    return 0.0 if exact else float(node.setting("latency"))


def read_scan(message: Any) -> Scan:
    """Read a `sensor_msgs/LaserScan`. Drivers state the sweep's length in either of two fields."""
    ranges = np.asarray(message.ranges, dtype=float)
    sweeps = np.array([message.scan_time, abs(message.time_increment) * len(ranges)])
    return Scan(
        seconds(message.header.stamp),
        float(sweeps[np.isfinite(sweeps)].max(initial=0.0)),
        ranges,
        message.angle_min + message.angle_increment * np.arange(len(ranges)),
        message.range_min,
        message.range_max,
    )


class SensorLinks:
    """Feed the marcher with what the sensors send, unless its frame shows that it is not theirs."""

    def __init__(self, node: FleetNode, marcher: Marcher) -> None:
        """Subscribe to the sensors that the node's settings name."""
        self._node, self._marcher = node, marcher
        mates = set(node.scenario.names) - {node.scenario.names[marcher.index]}
        # By the condition that a robot is in without that sensor.
        self._checks = {
            Condition.NO_ODOMETRY: ("odometry", FrameCheck(mates)),
            Condition.NO_POSE: (
                "pose",
                FrameCheck(mates, MOVING_FRAMES, node.setting("pose_frame")),
            ),
            Condition.NO_SCAN: ("scan", FrameCheck(mates, FLOOR_FRAMES)),
        }
        odometry_topic = node.scenario.model_of(marcher.index).odometry_topic
        subscribe_lightly(node, Odometry, odometry_topic, self._on_odometry, topics.LATEST)
        self._tf: TfLink | None = None
        self._amcl: AmclLink | None = None
        mode = node.setting("localization")
        scan_topic = node.setting("scan_topic") or (topics.SCAN if mode == "amcl" else "")
        if scan_topic or mode == "tf":
            self._tf = TfLink(node, node.scenario.names[marcher.index])
        self._listen_for_poses(mode)
        if scan_topic:
            marcher.fit_lidar()
            self._things = node.create_publisher(Obstacles, topics.SEEN, topics.LATEST)
            node.create_subscription(LaserScan, scan_topic, self._on_scan, topics.LATEST)

    def _listen_for_poses(self, mode: str) -> None:
        node, localizer = self._node, self._marcher.localizer
        accepts = partial(self._accepts, Condition.NO_POSE)
        if mode == "external":
            PoseSource(node, node.setting("pose_topic"), localizer, accepts)
        elif mode == "tf" and self._tf:
            frame = node.setting("pose_frame")
            self._tf.follow_pose(frame, lambda fix: localizer.add_fix(node.now(), fix))
        elif mode == "amcl" and self._tf:
            # It brings SciPy, which is slow to import.
            from line_march_ros.links.amcl import AmclLink

            source = PoseSource(node, topics.AMCL_POSE, localizer, accepts)
            self._amcl = AmclLink(node, self._marcher, source, self._tf)

    def _accepts(self, without: Condition, *frames: str) -> bool:
        sensor, check = self._checks[without]
        fault = self._marcher.refusals[without] = check.fault(self._node.now(), *frames)
        if fault:
            self._node.get_logger().error(
                f"ignoring the {sensor}: {fault}", throttle_duration_sec=_SECONDS_BETWEEN_COMPLAINTS
            )
        return not fault

    def _on_odometry(self, message: Any) -> None:
        if self._accepts(Condition.NO_ODOMETRY, message.header.frame_id, message.child_frame_id):
            if self._tf and message.child_frame_id:
                self._tf.base_frame = message.child_frame_id
            stamp = seconds(message.header.stamp)
            pose, twist = read_pose(message.pose.pose), read_twist(message.twist.twist)
            self._marcher.add_odometry(self._node.instant(stamp), stamp, pose, twist)

    def _on_scan(self, message: Any) -> None:
        if not self._accepts(Condition.NO_SCAN, message.header.frame_id):
            return
        lidar = self._marcher.lidar
        if self._tf and lidar:
            lidar.mount = self._tf.mount(message.header.frame_id) or lidar.mount
        now = self._node.now()
        self._marcher.add_scan(now, read_scan(message))
        hits = self._marcher.things_to_tell(now)
        if hits is not None:
            discs = np.column_stack([hits, np.full((len(hits), 3), (0.0, 0.0, RADIUS))])
            time = self._marcher.fleet.time(now)
            self._things.publish(obstacles_message(discs, time, self._node.stamp(now)))
        if self._amcl:
            self._amcl.relay(message)
