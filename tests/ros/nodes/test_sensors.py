import math

import numpy as np
import pytest

pytest.importorskip("line_march_msgs", reason="needs ROS 2 and the built line_march_msgs")

from geometry_msgs.msg import PoseWithCovarianceStamped
from line_march_ros.conversions import geometry
from line_march_ros.runtime import topics
from ros.fleet import running_fleet
from ros.scenarios import LONG_PERIOD, burgers
from sensor_msgs.msg import LaserScan

from line_march.fleet.messages import Condition

pytestmark = pytest.mark.ros


def test_external_poses_hold_the_line_that_drifting_odometry_would_lose(tmp_path):
    with running_fleet(burgers(2, period=LONG_PERIOD), tmp_path) as fleet:
        amcl = fleet.node.create_publisher(PoseWithCovarianceStamped, "/tb2/amcl", topics.LATCHED)
        fleet.start_all(
            sim_node={"speed": 12, "drift": 0.2, "clock_skew": 300},
            supervisor_node={"autostart": True},
            tb1={"localization": "external"},
            tb2={"localization": "external", "pose_topic": "amcl"},
        )
        fleet.wait_for_condition(Condition.READY, "tb1")
        fleet.wait_for_condition(Condition.NO_POSE, "tb2")

        def localize():
            message = PoseWithCovarianceStamped()
            stamp, *pose = fleet.truth["tb2"][-1][:4]
            geometry.set_stamp(message.header.stamp, stamp + 300)
            geometry.set_pose(message.pose.pose, pose)
            amcl.publish(message)

        localize()
        fleet.wait_until(lambda: fleet.began is not None, "start on one latched pose")
        while fleet.now < fleet.began + 25:
            localize()
            fleet.watch(0.5)
        assert fleet.measures().ends_in_line

        since = fleet.now
        fleet.wait_for_condition(Condition.NO_POSE, "tb2")
        fleet.wait_until(lambda: fleet.stands("tb2"), "stop", within=1)
        assert fleet.travel("tb2", since) == pytest.approx(1.0, abs=0.25)


def scan_of(disc, pose):
    """What a lidar at the Burger's mount sees of one disc, with a blind spot of zeros."""
    bearing = pose[2] + np.radians(np.arange(360))
    dx = disc[0] - pose[0] + 0.032 * math.cos(pose[2])
    dy = disc[1] - pose[1] + 0.032 * math.sin(pose[2])
    along = dx * np.cos(bearing) + dy * np.sin(bearing)
    chord = disc[2] ** 2 - (dx**2 + dy**2 - along**2)
    ranges = np.where((chord > 0) & (along > 0), along - np.sqrt(np.abs(chord)), np.inf)
    ranges[175:185] = 0.0
    return LaserScan(
        angle_increment=math.radians(1), range_min=0.12, range_max=3.5, ranges=ranges.tolist()
    )


def test_robot_passes_what_only_its_lidar_sees_and_stands_without_scans(tmp_path):
    bin_ = (1.5, 0.15, 0.15)
    with running_fleet(burgers(1, coordination="decentralized"), tmp_path, hardware=False) as fleet:
        lidar = fleet.node.create_publisher(LaserScan, "/tb1/scan", topics.LATEST)
        fleet.start_all(
            sim_node={"speed": 8}, supervisor_node={"autostart": True}, tb1={"scan_topic": "scan"}
        )
        fleet.wait_for_condition(Condition.NO_SCAN)
        fleet.wait_until(lambda: fleet.truth["tb1"], "odometry")
        while fleet.truth["tb1"][-1][1] < bin_[0] + 0.5:
            assert fleet.began is None or fleet.now < fleet.began + 60, "stalled"
            stamp, *pose = fleet.truth["tb1"][-1][:4]
            scan = scan_of(bin_, pose)
            geometry.set_stamp(scan.header.stamp, stamp)
            lidar.publish(scan)
            fleet.watch(0.2)
        path = fleet.motion("tb1")
        assert np.hypot(path[:, 1] - bin_[0], path[:, 2] - bin_[1]).min() > bin_[2] + 0.13
        fleet.wait_until(fleet.stands, "stop", within=2)
        fleet.wait_for_condition(Condition.NO_SCAN)
