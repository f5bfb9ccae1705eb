"""All that surrounds the fleet's programs but the network. `sim_node` and onboard runs share it."""

from __future__ import annotations

import math
from functools import partial

import numpy as np

from line_march.control.params import params_by_robot
from line_march.geometry.obstacles import moved, starting_obstacles
from line_march.geometry.planar import Floats, compose
from line_march.scenario import Scenario
from line_march.sim.world.amcl import AmclSettings
from line_march.sim.world.base import SimBase
from line_march.sim.world.crowd import Crowd
from line_march.sim.world.plant import new_chassis
from line_march.sim.world.robot import Readings, SimRobot
from line_march.vectors import rotate


class SimWorld:
    """The robots, among the scenario's walls, obstacles and people."""

    def __init__(
        self, scenario: Scenario, amcl: AmclSettings | None, lidar_turn: float = 0.0
    ) -> None:
        """Put the robots at their start poses, each with such an AMCL if that is given."""
        parts = zip(params_by_robot(scenario), new_chassis(scenario))
        self._models = [scenario.model_of(index) for index in range(len(scenario.robots))]
        self.robots = [
            SimRobot(
                scenario, index, SimBase(params, self._models[index], chassis), amcl, lidar_turn
            )
            for index, (params, chassis) in enumerate(parts)
        ]
        self.began = math.nan
        """The world's time at which the scenario's clock started, and with it the obstacles."""
        self._obstacles, self._scenario = starting_obstacles(scenario), scenario
        self.crowd = Crowd(scenario)
        # A turret rises only just above another's plane, so a slight tilt hides it.
        count, random = len(self.robots), np.random.default_rng([scenario.seed, len(self.robots)])
        self._sees = random.random((count, count)) < scenario.world.mates_seen
        self._sees |= [model.turret_radius is None for model in self._models]
        np.fill_diagonal(self._sees, False)

    def advance(self, time: float) -> None:
        """Let the robots drive, and the people walk, until this time."""
        for robot in self.robots:
            robot.base.advance(time)
        if self._scenario.people:
            discs = [
                (
                    *each.base.pose[:2],
                    *rotate(*each.base.twist[:2], each.base.pose[2]),
                    robot.safety_radius,
                )
                for each, robot in zip(self.robots, self._scenario.robots)
            ]
            self.crowd.advance(time - self.began, np.vstack([discs, self.obstacles(time)]))

    def new_run(self) -> None:
        """Put the obstacles and the people back, until the next run begins."""
        if not math.isnan(self.began):
            self.began, self.crowd = math.nan, Crowd(self._scenario)

    def step(self, time: float) -> list[Readings]:
        """Advance, and give what each robot's sensors send."""
        self.advance(time)
        return [
            robot.read(time, partial(self._around, index, time))
            for index, robot in enumerate(self.robots)
        ]

    def obstacles(self, time: float) -> Floats:
        """Give the obstacles' true x, y, velocity and radius."""
        return moved(self._obstacles, time - self.began)

    def _around(self, viewer: int, time: float) -> Floats:
        rows = [*self.obstacles(time).tolist(), *self.crowd.legs.tolist()]
        for index in np.flatnonzero(self._sees[viewer]).tolist():
            model, pose = self._models[index], self.robots[index].base.pose
            x, y, _ = pose if model.turret_radius is None else compose(pose, model.lidar_pose)
            rows.append((x, y, 0.0, 0.0, model.turret_radius or model.body_radius))
        return np.array(rows)
