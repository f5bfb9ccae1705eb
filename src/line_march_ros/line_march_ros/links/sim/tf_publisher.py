"""A simulated robot's TF: its odometry, its lidar's mount, and a localiser's correction."""

from __future__ import annotations

from line_march.geometry.planar import MAP_FRAME, Triple
from line_march_ros.conversions.tf import tf_type, transform
from line_march_ros.runtime import topics
from line_march_ros.runtime.node import FleetNode

_DATED_AHEAD = 1.0


class TfPublisher:
    """Name frames as a TurtleBot3 does (`prefixed`), or as Nav2's launch files do."""

    def __init__(self, node: FleetNode, robot: str, convention: str, mount: Triple) -> None:
        """Send the mount."""
        self._kind = tf_type("parameter tf")
        self.prefix, where = (f"{robot}/", "") if convention == "prefixed" else ("", f"/{robot}")
        self._moving = node.create_publisher(self._kind, f"{where}/{topics.TF}", topics.RELIABLE)
        self._static = node.create_publisher(
            self._kind, f"{where}/{topics.STATIC_TF}", topics.LATCHED
        )
        lidar = transform(f"{self.prefix}base_footprint", f"{self.prefix}base_scan", mount, 0.0)
        self._static.publish(self._kind(transforms=[lidar]))

    def publish(self, stamp: float, odometry: Triple) -> None:
        """Send the odometry."""
        self._send(f"{self.prefix}odom", f"{self.prefix}base_footprint", odometry, stamp)

    def correct(self, stamp: float, origin: Triple) -> None:
        """Put the odometry's frame on the map, by the scan of that stamp."""
        self._send(MAP_FRAME, f"{self.prefix}odom", origin, stamp + _DATED_AHEAD)

    def _send(self, parent: str, child: str, pose: Triple, stamp: float) -> None:
        self._moving.publish(self._kind(transforms=[transform(parent, child, pose, stamp)]))
