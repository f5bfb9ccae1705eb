"""Give RViz one TF tree and one topic of scans, and pass its initial poses on.

The robots' own frames cannot serve: their names clash, and their clocks differ from RViz's.
"""

from __future__ import annotations

import math
from functools import partial
from typing import Any

import numpy as np
from geometry_msgs.msg import PoseWithCovarianceStamped
from sensor_msgs.msg import LaserScan

from line_march.fleet.messages import Chain, Condition
from line_march.geometry.planar import AT_REST, MAP_FRAME, WORLD_FRAME
from line_march.robot.localization.transforms import Placing
from line_march_ros.conversions.geometry import read_pose, set_stamp
from line_march_ros.conversions.tf import tf_type, transform
from line_march_ros.links.tf import TfLink
from line_march_ros.runtime import topics
from line_march_ros.runtime.node import FleetNode


def robot_frame(robot: str) -> str:
    """Name the frame that stands where the fleet believes a robot to be."""
    return f"line_march/{robot}"


class RvizLink:
    """All is stamped by the base station's clock."""

    def __init__(self, node: FleetNode) -> None:
        """Join `map` to `world`, which are one frame here, and listen to the scans."""
        self._node, self._kind = node, tf_type("RViz")
        self._chain: Chain | None = None
        self._stamp = 0.0
        self._tf = node.create_publisher(self._kind, f"/{topics.TF}", topics.RELIABLE)
        self._static = node.create_publisher(self._kind, f"/{topics.STATIC_TF}", topics.LATCHED)
        joint = transform(WORLD_FRAME, MAP_FRAME, AT_REST, 0.0)
        self._static.publish(self._kind(transforms=[joint]))
        names = node.scenario.names
        self._scans = node.create_publisher(LaserScan, topics.SCANS, topics.best_effort(len(names)))
        self._links = [TfLink(node, name) for name in names]
        kind, self._poses = PoseWithCovarianceStamped, []
        for robot, name in enumerate(names):
            on_scan = partial(self._on_scan, robot)
            node.create_subscription(LaserScan, f"/{name}/{topics.SCAN}", on_scan, topics.LATEST)
            topic = f"/{name}/{topics.INITIAL_POSE}"
            self._poses.append(node.create_publisher(kind, topic, topics.RELIABLE))
        node.create_subscription(kind, topics.ANY_INITIAL_POSE, self._on_pose, topics.RELIABLE)

    def show(self, chain: Chain) -> None:
        """Put each robot that has a pose into TF."""
        node = self._node
        self._chain, self._stamp = chain, node.stamp(node.now())
        transforms = [
            transform(WORLD_FRAME, robot_frame(name), tuple(pose), self._stamp)
            for name, pose in zip(node.scenario.names, chain.pose.tolist())
            if math.isfinite(sum(pose))
        ]
        self._tf.publish(self._kind(transforms=transforms))

    def _on_scan(self, robot: int, scan: Any) -> None:
        if self._chain is None or not np.isfinite(self._chain.pose[robot]).all():
            return
        scenario = self._node.scenario
        model_mount = Placing(scenario.model_of(robot).lidar_pose)
        mount = self._links[robot].mount(scan.header.frame_id) or model_mount
        if mount.is_upside_down:
            scan.angle_min, scan.angle_max = -scan.angle_min, -scan.angle_max
            scan.angle_increment = -scan.angle_increment
        body = robot_frame(scenario.names[robot])
        # With a time for each ray, RViz would wait for poses that are yet to come.
        scan.header.frame_id, scan.time_increment = f"{body}/lidar", 0.0
        set_stamp(scan.header.stamp, self._stamp)
        placed = transform(body, scan.header.frame_id, mount.pose, self._stamp)
        self._tf.publish(self._kind(transforms=[placed]))
        self._scans.publish(scan)

    def _on_pose(self, message: Any) -> None:
        scenario = self._node.scenario
        starts = [start[:2] for start in scenario.starts]
        robot = meant_robot(read_pose(message.pose.pose)[:2], starts, self._chain)
        message.header.frame_id = MAP_FRAME
        self._poses[robot].publish(message)
        self._node.get_logger().info(f"the initial pose goes to {scenario.names[robot]}")


def meant_robot(click: tuple[float, ...], starts: list[Any], chain: Chain | None) -> int:
    """Choose the nearest of the robots that lack a pose or, if none does, of all."""
    positions, is_lost = np.array(starts), np.zeros(len(starts), dtype=bool)
    if chain is not None:
        positions = chain.positions(starts)
        is_lost = chain.condition == Condition.NO_POSE
    distances = np.linalg.norm(positions - click, axis=1)
    return int(np.where(is_lost | ~is_lost.any(), distances, np.inf).argmin())
