"""Stamps, poses and twists, to and from ROS's standard messages."""

from __future__ import annotations

import math
from typing import Any

from line_march.geometry.planar import Triple


def seconds(stamp: Any) -> float:
    """Read a `builtin_interfaces/Time`."""
    return float((stamp.sec * 10**9 + stamp.nanosec) / 1e9)


def set_stamp(stamp: Any, time: float) -> None:
    """Fill in a `builtin_interfaces/Time`."""
    stamp.sec, stamp.nanosec = divmod(max(0, round(time * 1e9)), 10**9)


def yaw(quaternion: tuple[float, ...]) -> float:
    """Give the heading of x, y, z and w; NaN if they are no rotation."""
    if not 0.5 < math.hypot(*quaternion) < 2.0:
        return math.nan
    # tf_transformations would bring transforms3d, which on Humble fails beside a newer NumPy.
    x, y, z, w = quaternion
    return math.atan2(2 * (w * z + x * y), w * w + x * x - y * y - z * z)


def read_pose(pose: Any) -> Triple:
    """Flatten a `geometry_msgs/Pose`."""
    turn = pose.orientation
    return pose.position.x, pose.position.y, yaw((turn.x, turn.y, turn.z, turn.w))


def set_pose(pose: Any, value: Triple) -> None:
    """Fill in a `geometry_msgs/Pose`."""
    pose.position.x, pose.position.y = value[0], value[1]
    pose.orientation.z, pose.orientation.w = math.sin(value[2] / 2), math.cos(value[2] / 2)


def read_twist(twist: Any) -> Triple:
    """Give the linear, lateral and angular velocity of a `geometry_msgs/Twist`."""
    return twist.linear.x, twist.linear.y, twist.angular.z


def set_twist(twist: Any, value: Triple) -> None:
    """Fill in a `geometry_msgs/Twist`."""
    twist.linear.x, twist.linear.y, twist.angular.z = map(float, value)
