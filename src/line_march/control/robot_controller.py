"""One robot's command, for callers that hold NumPy arrays."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from line_march.control.driving import drive_by_hand, rest_when_due
from line_march.control.formation_controller import FormationCommand
from line_march.control.params import params_by_robot, set_delay
from line_march.control.policies.registry import find_stages
from line_march.control.state import (
    Body,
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
from line_march.geometry.zones import fleet_walls
from line_march.scenario import Scenario
from line_march.scenario.allowances import cruise_speed
from line_march.vectors import shorten

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

_TRACK_RADII = 0.25
"""A head that is driven by hand keeps this much further off things, so that others can follow."""


class Command(NamedTuple):
    """What one robot is to do. Only point robots have a lateral speed."""

    linear: float
    lateral: float
    angular: float
    status: Status


class RobotController:
    """Turns one robot's part of the fleet's decision into its command."""

    def __init__(self, scenario: Scenario, index: int) -> None:
        """Start at rest, as the robot at that index of the scenario's list."""
        self._scenario, self._index = scenario, index
        self._params = params_by_robot(scenario)[index]
        self._delay = scenario.sensing.delay
        self._stages = find_stages(scenario.policy)
        self._walls = fleet_walls(scenario)
        self._robots = new_bodies(scenario)
        self._radii = [body.radius for body in self._robots]
        self._state = new_state(scenario.robots[index])

    def stop(self) -> None:
        """Note that the robot was sent zero, so that the next command starts from rest."""
        stand(self._state)

    def slow_down(self, share: float) -> None:
        """Note that the robot was sent only this part of the last command."""
        state = self._state
        state.linear, state.lateral, state.angular = (
            share * each for each in (state.linear, state.lateral, state.angular)
        )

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
        params.cruise = cruise_speed(self._scenario, formation.speed)
        link = formation.link(index)
        link.vx, link.vy = shorten(link.vx, link.vy, top_speed)

        lost_a_mate = any(works and not seen for works, seen in zip(np.asarray(working), known))
        total = time + (age or 0.0) + link.vx + link.vy + sum(formation.direction) + sum(extras)
        total += sum(formation.twist) + sum(map(sum, obstacles))
        is_sure = not lost_a_mate and math.isfinite(total)
        if not (is_sure and link.mode != MotionMode.STAND and bodies[index].working):
            stand(state)
        elif link.mode == MotionMode.DRIVEN:
            bodies[index].radius += _TRACK_RADII * self._radii[index]
            # Slowed down, teleop's command keeps its curve.
            speed = math.hypot(*formation.twist[:2])
            linear, lateral, angular = (
                each * top_speed / speed if speed > top_speed else each for each in formation.twist
            )
            drive_by_hand(
                params, self._view(time, bodies, known), state, (linear, lateral, angular)
            )
        else:
            view = self._view(time, bodies, known)
            rest_when_due(params, view, link, state)
            self._stages.drive(params, view, link, state)
        return Command(state.linear, state.lateral, state.angular, Status(state.status))

    def _view(self, time: float, bodies: list[Body], known: list[bool]) -> View:
        own = bodies[self._index]
        mates, obstacles = self._stages.reach(self._params, bodies)
        near = [
            index
            for index, body in enumerate(bodies)
            if (index >= len(known) or known[index])
            and body is not own
            and math.hypot(body.x - own.x, body.y - own.y) <= (mates if body.working else obstacles)
        ]
        return View(time, bodies, self._index, near, len(near), self._walls)
