"""Drive obstacles or people's legs in Gazebo, and read back where they are."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Any

from geometry_msgs.msg import Twist
from nav_msgs.msg import Odometry

from line_march.geometry.planar import Floats
from line_march_ros.conversions import geometry
from line_march_ros.runtime import topics
from line_march_ros.runtime.cdr_reader import subscribe_lightly
from line_march_ros.runtime.gazebo_names import body_namespace
from line_march_ros.runtime.node import FleetNode


class GazeboBodies:
    """A body starts a message late, so it is steered to its place as well as given its velocity."""

    def __init__(self, node: FleetNode, names: Sequence[str], correction_rate: float) -> None:
        """Connect to each body's plugin. That share of its error is corrected each second."""
        self._node, self._correction_rate = node, correction_rate
        self._latest: dict[int, Any] = {}
        self._commands = []
        for index, body in enumerate(map(body_namespace, names)):
            self._commands.append(
                node.create_publisher(Twist, f"{body}/{topics.COMMAND}", topics.RELIABLE)
            )
            keep = partial(self._latest.__setitem__, index)
            subscribe_lightly(node, Odometry, f"{body}/{topics.ODOMETRY}", keep, topics.LATEST)

    def update(self, wanted: Floats) -> Floats:
        """Steer toward rows of x, y, velocity and radius; give the rows as Gazebo has them now."""
        actual, now = wanted.copy(), self._node.now()
        for index, odometry in self._latest.items():
            # A body never turns, so its own frame's velocity is also the world's.
            position, velocity = odometry.pose.pose.position, odometry.twist.twist.linear
            actual[index, :4] = position.x, position.y, velocity.x, velocity.y
            actual[index, :2] += (now - geometry.seconds(odometry.header.stamp)) * actual[
                index, 2:4
            ]
        velocities = wanted[:, 2:4] + self._correction_rate * (wanted[:, :2] - actual[:, :2])
        for publisher, (vx, vy) in zip(self._commands, velocities.tolist()):
            command = Twist()
            geometry.set_twist(command, (vx, vy, 0.0))
            publisher.publish(command)
        return actual
