"""Walk the scenario's people through Gazebo, and publish where they truly are."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np

from line_march.geometry.obstacles import moved, starting_obstacles
from line_march.geometry.planar import Triple
from line_march.sim.world.crowd import Crowd
from line_march_msgs.msg import Obstacles
from line_march_ros.conversions.fleet import obstacles_message
from line_march_ros.links.gazebo_bodies import GazeboBodies
from line_march_ros.links.odometry import subscribe_to_odometry
from line_march_ros.links.scenario_clock import ScenarioClock
from line_march_ros.runtime import topics
from line_march_ros.runtime.gazebo_names import leg_names
from line_march_ros.runtime.node import FleetNode, run_node

_CORRECTION_RATE = 2.0


class PeopleNode(FleetNode):
    """People stand until the scenario's clock starts. They see the robots' true poses."""

    def __init__(self, **options: Any) -> None:
        """Wait for the chain to say when the scenario began."""
        super().__init__("people_node", **options)
        scenario, self._obstacles = self.scenario, starting_obstacles(self.scenario)
        self._crowd = Crowd(scenario, can_vanish=False)
        self._legs = GazeboBodies(self, leg_names(len(scenario.people)), _CORRECTION_RATE)
        self._robots = np.zeros((len(scenario.robots), 5))
        for index, robot in enumerate(scenario.robots):
            self._robots[index, [0, 1, 4]] = *scenario.starts[index][:2], robot.safety_radius
            topic = f"/{robot.name}/{self.setting('pose_topic')}"
            subscribe_to_odometry(self, topic, partial(self._on_pose, index), topics.LATEST)
        self._publisher = self.create_publisher(Obstacles, topics.PEOPLE, topics.LATEST)
        self._scenario_clock = ScenarioClock(self)
        self.every(scenario.period, self._on_tick)

    def _on_pose(self, robot: int, stamp: float, pose: Triple, twist: Triple) -> None:
        self._robots[robot, :2] = pose[:2]

    def _on_tick(self) -> None:
        now = self.now()
        time = self._scenario_clock.time(now)
        obstacles = moved(self._obstacles, time)
        self._crowd.advance(time, np.vstack([self._robots, obstacles]))
        bodies, legs = self._crowd.bodies, self._legs.update(self._crowd.legs)
        bodies[:, :4] = 0.5 * (legs[0::2, :4] + legs[1::2, :4])
        self._publisher.publish(obstacles_message(bodies, time, self.stamp(now)))


def main() -> None:
    """Run the node."""
    run_node(PeopleNode)


if __name__ == "__main__":
    main()
