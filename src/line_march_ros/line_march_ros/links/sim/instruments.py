"""The topics of a simulated robot's motion capture, AMCL and lidar."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from geometry_msgs.msg import PoseStamped, PoseWithCovarianceStamped
from rclpy.qos import QoSProfile
from sensor_msgs.msg import LaserScan
from std_srvs.srv import Empty

from line_march.geometry.planar import MAP_FRAME, WORLD_FRAME, Floats, Triple
from line_march.sim.world import laser
from line_march.sim.world.amcl import AmclModel
from line_march_ros.conversions.geometry import set_pose, set_stamp
from line_march_ros.links.pose_source import UPDATE_SERVICE
from line_march_ros.runtime import topics
from line_march_ros.runtime.node import FleetNode


def true_lidar_pose(node: FleetNode, robot: str) -> Triple:
    """Give the model's place for the lidar, turned further by the setting `lidar_turn`."""
    x, y, turn = node.scenario.model_of(node.scenario.names.index(robot)).lidar_pose
    return x, y, turn + node.setting("lidar_turn")


class CapturePublisher:
    """Send every pose at once, with the scenario's noise, on the capture system's own clock."""

    def __init__(
        self, node: FleetNode, robot: str, quality: QoSProfile, random: np.random.Generator
    ) -> None:
        """Advertise `pose`."""
        sensing = node.scenario.sensing
        self.error_of_next = 0.0
        """Metres along y by which the next pose is off."""
        self._noise = (sensing.position_noise, sensing.position_noise, sensing.heading_noise)
        self._random = random
        self._message = PoseStamped()
        self._message.header.frame_id = WORLD_FRAME
        self._publisher = node.create_publisher(PoseStamped, f"/{robot}/{topics.POSE}", quality)

    def publish(self, stamp: float, pose: Triple) -> None:
        """Send a pose, if anyone listens."""
        if self._publisher.get_subscription_count():
            x, y, heading = self._random.normal(pose, self._noise).tolist()
            set_stamp(self._message.header.stamp, stamp)
            set_pose(self._message.pose, (x, y + self.error_of_next, heading))
            self._publisher.publish(self._message)
            self.error_of_next = 0.0


class AmclPublisher:
    """Latch a pose now and then, with the stamp of its scan."""

    def __init__(self, node: FleetNode, robot: str, clock: Callable[[float], float]) -> None:
        """Advertise `amcl_pose` and its service. `clock` gives the robot's stamp for a time."""
        self.model = AmclModel()
        self.error_of_next = 0.0
        """Metres along y by which the next pose is off."""
        self._clock = clock
        self._message = PoseWithCovarianceStamped()
        self._message.header.frame_id = MAP_FRAME
        self._message.pose.covariance[[0, 7]] = node.setting("amcl_deviation") ** 2
        self._publisher = node.create_publisher(
            PoseWithCovarianceStamped, f"/{robot}/{topics.AMCL_POSE}", topics.LATCHED
        )
        node.create_service(Empty, f"/{robot}/{UPDATE_SERVICE}", self._on_request)

    def publish(self, time: float, pose: Triple) -> None:
        """Send a pose, if one is due."""
        if due := self.model.follow(time, pose):
            scanned_at, (x, y, heading) = due
            set_stamp(self._message.header.stamp, self._clock(scanned_at))
            set_pose(self._message.pose.pose, (x, y + self.error_of_next, heading))
            self._publisher.publish(self._message)
            self.error_of_next = 0.0

    def _on_request(self, _: Any, response: Any) -> Any:
        self.model.ask()
        return response


class ScanPublisher:
    """Send each sweep when it is over, in the plain frame that the TurtleBot3's drivers use."""

    def __init__(self, node: FleetNode, robot: str, clock: Callable[[float], float]) -> None:
        """Advertise `scan`. `clock` gives the robot's stamp for a time."""
        mount, _, turn = true_lidar_pose(node, robot)
        self._model = laser.LaserModel(mount, node.scenario.map, turn)
        self._clock = clock
        self._message = LaserScan(
            angle_max=math.tau * (1 - 1 / laser.RAYS),
            angle_increment=math.tau / laser.RAYS,
            time_increment=laser.SWEEP / laser.RAYS,
            scan_time=laser.SWEEP,
            range_min=laser.RANGE_MIN,
            range_max=laser.RANGE_MAX,
        )
        self._message.header.frame_id = "base_scan"
        self._publisher = node.create_publisher(LaserScan, f"/{robot}/{topics.SCAN}", topics.LATEST)

    def publish(self, time: float, pose: Triple, discs: Floats) -> None:
        """Sweep on among discs of x, y and radius."""
        if scan := self._model.follow(time, pose, discs):
            set_stamp(self._message.header.stamp, self._clock(scan.stamp))
            self._message.ranges = scan.ranges.tolist()
            self._publisher.publish(self._message)
