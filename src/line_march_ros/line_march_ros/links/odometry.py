"""Hear `Odometry` as numbers."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from nav_msgs.msg import Odometry
from rclpy.node import Node
from rclpy.qos import QoSProfile

from line_march.geometry.planar import Triple
from line_march_ros.conversions.geometry import read_pose, read_twist, seconds
from line_march_ros.runtime.cdr_reader import subscribe_lightly


def read_odometry(message: Any) -> tuple[float, Triple, Triple]:
    """Give the stamp, the pose, and the linear, lateral and angular velocity."""
    pose, twist = read_pose(message.pose.pose), read_twist(message.twist.twist)
    return seconds(message.header.stamp), pose, twist


def subscribe_to_odometry(
    node: Node, topic: str, callback: Callable[[float, Triple, Triple], None], quality: QoSProfile
) -> None:
    """Call back with what `read_odometry` gives."""
    subscribe_lightly(
        node, Odometry, topic, lambda message: callback(*read_odometry(message)), quality
    )
