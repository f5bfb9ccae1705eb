"""Publish the obstacles' states, and move their bodies in Gazebo."""

from __future__ import annotations

from typing import Any

from line_march.geometry.obstacles import OBSTACLE_INTERVAL, moved, starting_obstacles
from line_march_msgs.msg import Obstacles
from line_march_ros.conversions import fleet as conversion
from line_march_ros.links.gazebo_bodies import GazeboBodies
from line_march_ros.links.scenario_clock import ScenarioClock
from line_march_ros.runtime import topics
from line_march_ros.runtime.node import FleetNode, run_node

_CORRECTION_RATE = 0.5
"""1/s. Gentle, because the robots take an obstacle's velocity for constant."""


class ObstacleNode(FleetNode):
    """Obstacles stand until the scenario's clock starts. In Gazebo, its poses are published."""

    def __init__(self, **options: Any) -> None:
        """Wait for the chain to say when the scenario began."""
        super().__init__("obstacle_node", **options)
        self._start = starting_obstacles(self.scenario)
        self._bodies = None
        if self.setting("gazebo"):
            names = [obstacle.name for obstacle in self.scenario.obstacles]
            self._bodies = GazeboBodies(self, names, _CORRECTION_RATE)
        self._publisher = self.create_publisher(Obstacles, topics.OBSTACLES, topics.LATEST)
        self._scenario_clock = ScenarioClock(self)
        self.every(OBSTACLE_INTERVAL, self._on_tick)

    def _on_tick(self) -> None:
        now = self.now()
        time = self._scenario_clock.time(now)
        rows = moved(self._start, time)
        if self._bodies is not None:
            rows = self._bodies.update(rows)
        self._publisher.publish(conversion.obstacles_message(rows, time, self.stamp(now)))


def main() -> None:
    """Run the node."""
    run_node(ObstacleNode)


if __name__ == "__main__":
    main()
