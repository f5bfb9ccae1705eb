"""One simulated robot's side of the topics."""

from __future__ import annotations

import math

import numpy as np
from nav_msgs.msg import Odometry
from rclpy.qos import QoSProfile

from line_march.geometry.planar import AT_REST, UNKNOWN, WORLD_FRAME, Floats, Triple
from line_march.sim.world.encoders import READING_INTERVAL, BaseOdometry, Encoders
from line_march_ros.conversions.geometry import set_pose, set_stamp, set_twist
from line_march_ros.links.sim.instruments import AmclPublisher, CapturePublisher, ScanPublisher
from line_march_ros.links.sim.tf_publisher import TfPublisher
from line_march_ros.runtime import topics
from line_march_ros.runtime.node import FleetNode

FAULTS = ("none", "odometry_stopped", "odometry_nan", "wheels_stuck")
HARDWARE_FAULTS = ("odometry_reset", "wrong_frame", "pose_shifted", "pose_wild", "lidar_blind")

_POSE_ERROR = 0.5
"""Metres along y by which a shifted or wild pose is off."""


class SimRobot:
    """Report the true pose on `odom`, as Gazebo does."""

    def __init__(self, node: FleetNode, index: int, quality: QoSProfile = topics.RELIABLE) -> None:
        """Advertise the odometry."""
        self.name = node.scenario.names[index]
        self.fault = "none"
        self._odometry = Odometry(child_frame_id=f"{self.name}/base_footprint")
        self._odometry.header.frame_id = f"{self.name}/odom"
        self._model = node.scenario.model_of(index)
        self._publisher = node.create_publisher(
            Odometry, f"/{self.name}/{self._model.odometry_topic}", quality
        )
        self._command, self._lapses_at = AT_REST, math.inf

    def take_command(self, time: float, command: Triple, stamp: float) -> None:
        """Take a command that arrives at this time. Its stamp is zero if it has none."""
        age = self._stamp(time) - stamp if stamp and self._model.times_out_by_stamp else 0.0
        lapses_at = time - age + (self._model.command_timeout or math.inf)
        if lapses_at > time:
            self._command, self._lapses_at = command, lapses_at

    def command_at(self, time: float) -> Triple:
        """Give what the wheels are told."""
        return self._command if time <= self._lapses_at else AT_REST

    def set_fault(self, fault: str) -> None:
        """Have this fault, and no other, from now on."""
        self.fault = fault

    def publish(self, stamp: float, pose: Triple, twist: Triple) -> None:
        """Report the robot's state at a step."""
        if self.fault == "odometry_stopped":
            return
        if self.fault == "odometry_nan":
            pose = twist = UNKNOWN
        self._publisher.publish(_filled(self._odometry, stamp, pose, twist))

    def _stamp(self, time: float) -> float:
        """Read the robot's own clock."""
        return time


class HardwareRobot(SimRobot):
    """Report as a TurtleBot3 does, under motion capture and AMCL. The truth has its own topic."""

    def __init__(self, node: FleetNode, index: int) -> None:
        """Draw this robot's drift from the scenario's seed."""
        quality = topics.best_effort(10) if node.setting("best_effort") else topics.RELIABLE
        super().__init__(node, index, quality)
        scenario = node.scenario
        random = np.random.default_rng([scenario.seed, index])
        errors = node.setting("drift") * random.uniform(-1.0, 1.0, 2)
        self._base = BaseOdometry(
            Encoders(scenario.starts[index], *errors.tolist()),
            node.setting("latency"),
            node.setting("gyro_drift") * (-1) ** index,
        )
        self._skew = index * node.setting("clock_skew")
        self._zero_stamps = node.setting("zero_stamps")
        self._next_name = scenario.names[(index + 1) % len(scenario.names)]
        self._reading = -1
        self._truth = Odometry()
        self._truth.header.frame_id = WORLD_FRAME
        self._truths = node.create_publisher(
            Odometry, f"/{self.name}/{topics.GROUND_TRUTH}", topics.RELIABLE
        )
        self._capture = CapturePublisher(node, self.name, quality, random)
        self._amcl = AmclPublisher(node, self.name, self._stamp) if node.setting("amcl") else None
        self._lidar = ScanPublisher(node, self.name, self._stamp) if node.setting("lidar") else None
        self._tf = TfPublisher(node, self.name, node.setting("tf")) if node.setting("tf") else None
        if self._tf and not self._tf.prefix:
            self._odometry.header.frame_id, self._odometry.child_frame_id = "odom", "base_footprint"
        self._own_frame = self._odometry.header.frame_id

    def set_fault(self, fault: str) -> None:
        """Have this fault from now on. A reset and a wild pose happen once."""
        if self._amcl and "pose_shifted" in (self.fault, fault):
            self._amcl.model.ask()
        if fault == "odometry_reset":
            self._base.encoders.reset()
        if fault == "pose_wild":
            self._capture.error_of_next = _POSE_ERROR
            if self._amcl:
                self._amcl.error_of_next = _POSE_ERROR
        is_wrong = fault == "wrong_frame"
        self._odometry.header.frame_id = f"{self._next_name}/odom" if is_wrong else self._own_frame
        self.fault = fault

    def publish(self, stamp: float, pose: Triple, twist: Triple) -> None:
        """Report the robot's state, if a reading is due."""
        self._base.follow(stamp, pose, twist)
        reading = math.floor(stamp / READING_INTERVAL + 1e-6)
        if reading == self._reading:
            return
        self._reading = reading
        if self._truths.get_subscription_count():
            self._truths.publish(_filled(self._truth, stamp, pose, twist))
        odometry, speeds = self._base.read()
        super().publish(self._stamp(stamp), odometry, speeds)
        found = (pose[0], pose[1] + _POSE_ERROR * (self.fault == "pose_shifted"), pose[2])
        self._capture.publish(0.0 if self._zero_stamps else stamp, found)
        if self._amcl:
            self._amcl.publish(stamp, found)
        if self._tf:
            self._tf.publish(self._stamp(stamp), odometry, found if self._amcl else None)

    def scan(self, stamp: float, pose: Triple, discs: Floats) -> None:
        """Sweep on among discs of x, y and radius, if there is a lidar."""
        if self._lidar:
            self._lidar.publish(stamp, pose, discs[:0] if self.fault == "lidar_blind" else discs)

    def _stamp(self, time: float) -> float:
        """Read the robot's own clock."""
        return 0.0 if self._zero_stamps else float(time + self._skew)


def _filled(odometry: Odometry, stamp: float, pose: Triple, twist: Triple) -> Odometry:
    set_stamp(odometry.header.stamp, stamp)
    set_pose(odometry.pose.pose, pose)
    set_twist(odometry.twist.twist, twist)
    return odometry
