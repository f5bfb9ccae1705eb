"""Tell the fleet how uncertain this robot's pose is, and hear that of the others."""

from __future__ import annotations

import math
from typing import Any

from line_march_msgs.msg import PoseDeviation
from line_march_ros.runtime import topics
from line_march_ros.runtime.node import FleetNode

_STEP = 0.005
"""Metres. A deviation is rounded up to this, so that it is sent seldom."""


class DeviationLink:
    """`RobotState` has no field for this, and its layout is fixed."""

    def __init__(self, node: FleetNode, robot: int, deviations: list[float]) -> None:
        """Keep each other robot's entry in `deviations` current."""
        self._node, self._robot, self._deviations = node, robot, deviations
        self._publisher: Any = None
        self._sent, self._run = 0.0, node.run
        heard = topics.latched(2 * len(deviations))
        node.create_subscription(PoseDeviation, topics.DEVIATIONS, self._hear, heard)

    def publish_news(self) -> None:
        """Send this robot's own entry, if that has grown, or shrunk by more than a step."""
        own, node = self._deviations[self._robot], self._node
        if self._run != node.run:
            self._sent, self._run = 0.0, node.run
        if self._sent - 2 * _STEP < own <= self._sent:
            return
        # Most poses state no covariance, and every publisher is work for discovery.
        if self._publisher is None:
            self._publisher = node.create_publisher(
                PoseDeviation, topics.DEVIATIONS, topics.LATCHED
            )
        self._sent = _STEP * math.ceil(own / _STEP)
        self._publisher.publish(
            PoseDeviation(scenario_id=node.scenario_id, robot=self._robot, deviation=self._sent)
        )

    def _hear(self, message: Any) -> None:
        is_mate = message.robot != self._robot and message.robot < len(self._deviations)
        is_sound = is_mate and 0.0 <= message.deviation < math.inf
        if is_sound and self._node.shares_scenario(message, "a pose's deviation"):
            self._deviations[message.robot] = message.deviation
