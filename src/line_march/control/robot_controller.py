"""One robot's command, for callers that hold NumPy arrays."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from line_march.control.driving import drive_by_hand
from line_march.control.formation_controller import FormationCommand
from line_march.control.params import params_by_robot, set_delay
from line_march.control.policies.registry import find_stages
from line_march.control.state import (
    Body,
    Link,
    MotionMode,
    Status,
    View,
    new_bodies,
    new_state,
    obstacle_bodies,
    sense_bodies,
    stand,
)
from line_march.geometry.obstacles import SensedObstacle
from line_march.geometry.walls import walls_of
from line_march.scenario import Scenario

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

SETTLING_TIME = 6.0
"""Seconds that a robot may go on closing up after the order to halt."""
_DODGING_TIME = 20.0
"""Seconds that a robot of a halted line may spend steering round things, before it gives up."""
_TRACK_RADII = 0.25
"""A head that is driven by hand keeps this much further off things, so that others can follow."""


class Command(NamedTuple):
    """What one robot is to do. Only point robots have a lateral speed."""

    linear: float
    lateral: float
    angular: float
    status: Status


class RobotController:
    """Turns one robot's part of a plan into its command: avoidance, limits and safety filter."""

    def __init__(self, scenario: Scenario, index: int) -> None:
        """Start at rest, as the robot at that index of the scenario's list."""
        self._index = index
        self._params = params_by_robot(scenario)[index]
        self._delay = scenario.sensing.delay
        self._stages = find_stages(scenario.policy)
        self._speed = scenario.march.speed
        self._walls = walls_of(scenario.map)
        self._halted_at = math.inf
        self._dodged = 0.0
        self._robots = new_bodies(scenario)
        self._radii = [body.radius for body in self._robots]
        self._state = new_state(scenario.robots[index])

    def stop(self) -> None:
        """Note that the robot was sent zero, so that the next command starts from rest."""
        stand(self._state)

    def command(
        self,
        time: float,
        formation: FormationCommand,
        poses: ArrayLike,
        velocities: ArrayLike,
        working: ArrayLike,
        obstacles: Sequence[SensedObstacle],
        uncertainty: ArrayLike | None = None,
        age: float | None = None,
        top_speed: float = math.inf,
    ) -> Command:
        """Give this period's command. Input that is not finite gives zero.

        `uncertainty` widens each robot, in metres.
        `age` is that of the oldest pose, by default the scenario's sensing delay. The robot asks
        for no more than `top_speed`, unless it has to flee.
        """
        params, index, state = self._params, self._index, self._state
        set_delay(params, self._delay if age is None else max(age, self._delay))
        known = sense_bodies(self._robots, poses, working, velocities)
        extras = [0.0] * params.robots if uncertainty is None else np.asarray(uncertainty).tolist()
        for body, radius, extra in zip(self._robots, self._radii, extras):
            body.radius = radius + extra
        bodies = self._robots + obstacle_bodies(obstacles)
        link, drive = self._link(time, formation), self._stages.drive
        if link.mode == MotionMode.DRIVEN:
            drive = drive_by_hand
            bodies[index].radius += _TRACK_RADII * self._radii[index]
        _slow_down(link, top_speed, params.holonomic)

        lost_a_mate = any(works and not seen for works, seen in zip(np.asarray(working), known))
        total = time + (age or 0.0) + link.vx + link.vy + sum(formation.direction) + sum(extras)
        is_sure = not lost_a_mate and math.isfinite(total + sum(map(sum, obstacles)))
        if is_sure and link.mode != MotionMode.STAND and bodies[index].working:
            near = self._near(bodies, known + [True] * len(obstacles))
            drive(params, View(time, bodies, index, near, len(near), self._walls), link, state)
        else:
            stand(state)
        return Command(state.linear, state.lateral, state.angular, Status(state.status))

    def _link(self, time: float, formation: FormationCommand) -> Link:
        """Take this robot's part of a plan. In a line that has halted, it rests before long."""
        link = Link(mode=int(formation.mode[self._index]))
        link.speed = self._speed if formation.speed is None else formation.speed
        link.ahead_x, link.ahead_y = formation.direction
        self._halted_at = min(self._halted_at, time) if link.speed == 0.0 else math.inf
        if link.mode != MotionMode.HALT:
            self._dodged = 0.0
        elif self._state.status != Status.FREE:
            self._dodged += self._params.period
        is_over = time - self._halted_at > SETTLING_TIME or self._dodged > _DODGING_TIME
        if is_over and link.mode != MotionMode.STAND:
            link.mode = MotionMode.REST
        else:
            link.vx, link.vy = formation.velocity[self._index].tolist()
        if link.mode == MotionMode.BACK:
            # Like a robot of a halted line, it goes to its place and keeps facing forwards.
            link.mode, backwards = MotionMode.HALT, math.atan2(link.vy, link.vx)
            link.ahead_x, link.ahead_y = -math.cos(backwards), -math.sin(backwards)
        return link

    def _near(self, bodies: list[Body], known: list[bool]) -> list[int]:
        own = bodies[self._index]
        mates, obstacles = self._stages.reach(self._params, bodies)
        return [
            index
            for index, body in enumerate(bodies)
            if known[index]
            and body is not own
            and math.hypot(body.x - own.x, body.y - own.y) <= (mates if body.working else obstacles)
        ]


def _slow_down(link: Link, top_speed: float, holonomic: bool) -> None:
    """Shorten a marching term. Teleop's command keeps its curve."""
    turns = link.mode == MotionMode.DRIVEN and not holonomic
    speed = abs(link.vx) if turns else math.hypot(link.vx, link.vy)
    if speed > top_speed:
        link.vx, link.vy = link.vx * top_speed / speed, link.vy * top_speed / speed
