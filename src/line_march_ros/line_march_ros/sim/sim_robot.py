"""One simulated robot's side of the topics."""

from __future__ import annotations

import math

import numpy as np
from geometry_msgs.msg import PoseStamped
from nav_msgs.msg import Odometry
from rclpy.qos import QoSProfile

from line_march_ros.protocol.reports import UNKNOWN, Triple
from line_march_ros.runtime import topics
from line_march_ros.runtime.conversion import set_pose, set_stamp, set_twist
from line_march_ros.runtime.node import FleetNode
from line_march_ros.sim.encoders import Encoders

FAULTS = ("none", "odometry_stopped", "odometry_nan", "odometry_reset", "wheels_stuck")

_HARDWARE_INTERVAL = 0.05


class SimRobot:
    """Report the true pose on `odom`, as Gazebo does."""

    def __init__(self, node: FleetNode, index: int, quality: QoSProfile = topics.RELIABLE) -> None:
        """Advertise the odometry."""
        self.name = node.scenario.names[index]
        self.fault = "none"
        self._odometry = Odometry(child_frame_id=f"{self.name}/base_footprint")
        self._odometry.header.frame_id = f"{self.name}/odom"
        self._publisher = node.create_publisher(
            Odometry, f"/{self.name}/{topics.ODOMETRY}", quality
        )

    def publish(self, stamp: float, pose: Triple, twist: Triple) -> None:
        """Report the robot's state at a step."""
        if self.fault == "odometry_stopped":
            return
        if self.fault == "odometry_nan":
            pose = twist = UNKNOWN
        self._publisher.publish(_filled(self._odometry, stamp, pose, twist))


class HardwareRobot(SimRobot):
    """Report as a TurtleBot3 does, under motion capture. The truth has a topic of its own."""

    def __init__(self, node: FleetNode, index: int) -> None:
        """Draw this robot's drift from the scenario's seed."""
        quality = topics.best_effort(10) if node.setting("best_effort") else topics.RELIABLE
        super().__init__(node, index, quality)
        scenario = node.scenario
        self._random = np.random.default_rng([scenario.seed, index])
        errors = node.setting("drift") * self._random.uniform(-1.0, 1.0, 2)
        self._encoders = Encoders(scenario.robots[index].pose, *errors.tolist())
        sensing = scenario.sensing
        self._noise = (sensing.position_noise, sensing.position_noise, sensing.heading_noise)
        self._skew = index * node.setting("clock_skew")
        self._zero_stamps = node.setting("zero_stamps")
        self._reading = -1
        self._truth, self._capture = Odometry(), PoseStamped()
        self._truth.header.frame_id = self._capture.header.frame_id = topics.WORLD_FRAME
        self._truths = node.create_publisher(
            Odometry, f"/{self.name}/{topics.GROUND_TRUTH}", topics.RELIABLE
        )
        self._captures = node.create_publisher(PoseStamped, f"/{self.name}/{topics.POSE}", quality)

    def publish(self, stamp: float, pose: Triple, twist: Triple) -> None:
        """Report the robot's state, if a reading is due."""
        self._encoders.follow(pose)
        if self.fault == "odometry_reset":
            self._encoders.reset()
            self.fault = "none"
        reading = math.floor(stamp / _HARDWARE_INTERVAL + 1e-6)
        if reading == self._reading:
            return
        self._reading = reading
        if self._truths.get_subscription_count():
            self._truths.publish(_filled(self._truth, stamp, pose, twist))
        stamp = 0.0 if self._zero_stamps else stamp + self._skew
        super().publish(stamp, self._encoders.pose, twist)
        if self._captures.get_subscription_count():
            set_stamp(self._capture.header.stamp, stamp)
            set_pose(self._capture.pose, tuple(self._random.normal(pose, self._noise).tolist()))
            self._captures.publish(self._capture)


def _filled(odometry: Odometry, stamp: float, pose: Triple, twist: Triple) -> Odometry:
    set_stamp(odometry.header.stamp, stamp)
    set_pose(odometry.pose.pose, pose)
    set_twist(odometry.twist.twist, twist)
    return odometry
