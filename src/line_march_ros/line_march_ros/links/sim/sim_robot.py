"""One simulated robot's side of the topics."""

from __future__ import annotations

import math
from typing import Any

from geometry_msgs.msg import PoseStamped, PoseWithCovarianceStamped
from nav_msgs.msg import Odometry
from sensor_msgs.msg import LaserScan
from std_srvs.srv import Empty

from line_march.geometry.planar import MAP_FRAME, WORLD_FRAME, Triple
from line_march.robot.perception.scan import Scan
from line_march.sim.world.robot import Readings, SimRobot
from line_march_ros.conversions.geometry import read_pose, set_pose, set_stamp, set_twist
from line_march_ros.links.pose_source import UPDATE_SERVICE
from line_march_ros.links.sim.tf_publisher import TfPublisher
from line_march_ros.runtime import topics
from line_march_ros.runtime.node import FleetNode


class RobotTopics:
    """Publish what a robot's sensors read. As hardware, the truth has a topic of its own."""

    def __init__(self, node: FleetNode, index: int, robot: SimRobot) -> None:
        """Advertise what the robot has."""
        self._robot, self._name = robot, node.scenario.names[index]
        name, is_hardware = self._name, node.setting("hardware")
        self._zero_stamps = is_hardware and node.setting("zero_stamps")
        is_lossy = is_hardware and node.setting("best_effort")
        quality = topics.best_effort(10) if is_lossy else topics.RELIABLE
        self._odometry, topic = Odometry(), node.scenario.model_of(index).odometry_topic
        self._odometries = node.create_publisher(Odometry, f"/{name}/{topic}", quality)
        self._tf: TfPublisher | None = None
        if is_hardware:
            truth = f"/{name}/{topics.GROUND_TRUTH}"
            self._truths = node.create_publisher(Odometry, truth, topics.RELIABLE)
            self._captures = node.create_publisher(PoseStamped, f"/{name}/{topics.POSE}", quality)
            if node.setting("tf"):
                self._tf = TfPublisher(node, name, node.setting("tf"), robot.mount)
        if robot.amcl:
            kind = PoseWithCovarianceStamped
            self._poses = node.create_publisher(kind, f"/{name}/{topics.AMCL_POSE}", topics.LATCHED)
            node.create_service(Empty, f"/{name}/{UPDATE_SERVICE}", self._on_request)
            topic = f"/{name}/{topics.INITIAL_POSE}"
            node.create_subscription(kind, topic, self._on_initial_pose, topics.RELIABLE)
        if robot.laser:
            self._scans = node.create_publisher(LaserScan, f"/{name}/{topics.SCAN}", topics.LATEST)

    def stamp(self, time: float) -> float:
        """Read the robot's own clock."""
        return 0.0 if self._zero_stamps else self._robot.stamp(time)

    def publish(self, time: float, readings: Readings) -> None:
        """Send the readings of a step."""
        robot, odometry = self._robot, self._odometry
        if readings.mocap and self._truths.get_subscription_count():
            truth = _filled(Odometry(), time, robot.base.pose, robot.base.twist)
            truth.header.frame_id = WORLD_FRAME
            self._truths.publish(truth)
        if readings.odometry:
            frames = robot.frames
            if self._tf and not self._tf.prefix:
                frames = frames[0].removeprefix(f"{self._name}/"), "base_footprint"
            odometry.header.frame_id, odometry.child_frame_id = frames
            self._odometries.publish(_filled(odometry, self.stamp(time), *readings.odometry))
            if self._tf and math.isfinite(sum(readings.odometry[0])):
                self._tf.publish(self.stamp(time), readings.odometry[0])
        if self._tf and readings.correction:
            self._tf.correct(self.stamp(readings.correction[0]), readings.correction[1])
        if readings.mocap and self._captures.get_subscription_count():
            capture = PoseStamped()
            capture.header.frame_id = WORLD_FRAME
            set_stamp(capture.header.stamp, 0.0 if self._zero_stamps else readings.mocap[0])
            set_pose(capture.pose, readings.mocap[1])
            self._captures.publish(capture)
        if readings.amcl and robot.amcl:
            fix = PoseWithCovarianceStamped()
            fix.header.frame_id = MAP_FRAME
            set_stamp(fix.header.stamp, self.stamp(readings.amcl[0]))
            set_pose(fix.pose.pose, readings.amcl[1])
            fix.pose.covariance[[0, 7]] = robot.amcl.settings.deviation**2
            self._poses.publish(fix)
        if readings.scan:
            self._scans.publish(_scan_message(readings.scan, self.stamp(time)))

    def _on_request(self, _: Any, response: Any) -> Any:
        if self._robot.amcl:
            self._robot.amcl.ask()
        return response

    def _on_initial_pose(self, message: Any) -> None:
        if self._robot.amcl:
            self._robot.amcl.set_pose(read_pose(message.pose.pose))


def _filled(odometry: Any, stamp: float, pose: Triple, twist: Triple) -> Any:
    set_stamp(odometry.header.stamp, stamp)
    set_pose(odometry.pose.pose, pose)
    set_twist(odometry.twist.twist, twist)
    return odometry


def _scan_message(scan: Scan, stamp: float) -> Any:
    """Use the plain frame, as the TurtleBot3's drivers do."""
    message = LaserScan(
        angle_max=float(scan.angles[-1]),
        angle_increment=float(scan.angles[1]),
        time_increment=scan.sweep / len(scan.ranges),
        scan_time=scan.sweep,
        range_min=scan.range_min,
        range_max=scan.range_max,
        ranges=scan.ranges.tolist(),
    )
    message.header.frame_id = "base_scan"
    set_stamp(message.header.stamp, stamp)
    return message
