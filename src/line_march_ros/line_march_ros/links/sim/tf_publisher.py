"""A simulated robot's TF: its odometry, its lidar's mount, and a localiser's correction."""

from __future__ import annotations

import math

from line_march.geometry.planar import MAP_FRAME, Triple, origin_of
from line_march.sim.world.amcl import UPDATE_INTERVAL
from line_march_ros.conversions.tf import tf_type, transform
from line_march_ros.links.sim.instruments import true_lidar_pose
from line_march_ros.runtime import topics
from line_march_ros.runtime.node import FleetNode

_DATED_AHEAD = 1.0


class TfPublisher:
    """Name frames as a TurtleBot3 does (`prefixed`), or as Nav2's launch files do."""

    def __init__(self, node: FleetNode, robot: str, convention: str) -> None:
        """Send the mount."""
        self._kind = tf_type("parameter tf")
        self.prefix, where = (f"{robot}/", "") if convention == "prefixed" else ("", f"/{robot}")
        self._moving = node.create_publisher(self._kind, f"{where}/{topics.TF}", topics.RELIABLE)
        self._static = node.create_publisher(
            self._kind, f"{where}/{topics.STATIC_TF}", topics.LATCHED
        )
        mount = true_lidar_pose(node, robot)
        lidar = transform(f"{self.prefix}base_footprint", f"{self.prefix}base_scan", mount, 0.0)
        self._static.publish(self._kind(transforms=[lidar]))
        self._corrected_at = -math.inf

    def publish(self, stamp: float, odometry: Triple, found: Triple | None) -> None:
        """Send the odometry and, five times a second, what puts it at the pose that is `found`."""
        odom = f"{self.prefix}odom"
        transforms = [transform(odom, f"{self.prefix}base_footprint", odometry, stamp)]
        if found is not None and stamp - self._corrected_at >= UPDATE_INTERVAL - 1e-6:
            self._corrected_at, origin = stamp, origin_of(found, odometry)
            transforms.append(transform(MAP_FRAME, odom, origin, stamp + _DATED_AHEAD))
        self._moving.publish(self._kind(transforms=transforms))
