"""The fleet's decision, for callers that hold NumPy arrays."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from line_march.control.law import new_law
from line_march.control.policies import own
from line_march.control.policies.registry import find_method, find_own
from line_march.control.state import (
    Body,
    new_bodies,
    new_lineup,
    new_mission,
    reset_links,
    sense_bodies,
)
from line_march.errors import PolicyError
from line_march.floor.route import Route, direction_of, locate, straight_march
from line_march.scenario import Scenario

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray


@dataclass(frozen=True, eq=False)
class Plan:
    """The fleet's decision for one period. Robots are indices into the scenario's list."""

    order: NDArray[np.int32]
    """All robots, failed ones too, front first."""
    leader: NDArray[np.int32]
    """Whom each robot follows, or -1."""
    moves: NDArray[np.bool_]
    velocity: NDArray[np.float64]
    """Each robot's marching term in the world frame, a row each."""
    direction: tuple[float, float]


class Planner:
    """Decides the chain and the marching terms under the scenario's policy."""

    def __init__(self, scenario: Scenario) -> None:
        """Start with the scenario's march, and the order of its start poses."""
        self.trouble: str | None = None
        """Why a user's policy has given up. From then on every plan is to stand."""
        self._law = new_law(scenario)
        self._method = find_method(scenario.policy)
        policy = find_own(scenario.policy)
        self._velocities = None if policy is None else own.start(policy, scenario)
        self._route = straight_march(scenario)
        self._mission = new_mission(scenario, self._route)
        self._starts = new_bodies(scenario)
        self._lineup = new_lineup(scenario, self._route)
        self._time = 0.0

    def set_velocity(self, vx: float, vy: float) -> None:
        """Change the marching velocity and lift the marching distance. Zero halts in formation."""
        law, course = self._law, self._mission.course
        speed = math.hypot(vx, vy)
        if not math.isfinite(speed):
            speed = 0.0
        old = locate(self._mission.route, course.origin_x, course.origin_y, 0)
        x, y = (vx / speed, vy / speed) if speed > 0.0 else old.direction
        # Faster than this, the line would have nothing left to keep its shape with.
        speed = min(speed, law.max_linear, law.max_wheel_speed)
        law.cruise = max(law.cruise, speed)
        # The virtual structure carries on from where it has got to.
        travelled = min(course.speed * self._time, course.finish - old.progress)
        course.origin_x += travelled * old.direction[0] - speed * self._time * x
        course.origin_y += travelled * old.direction[1] - speed * self._time * y
        course.speed, course.finish = speed, math.inf
        self._route = Route.straight((x, y))
        self._mission = self._mission._replace(route=self._route.segments)

    def plan(
        self,
        time: float,
        poses: ArrayLike,
        working: ArrayLike,
        order: ArrayLike | None = None,
        velocities: ArrayLike | None = None,
        obstacles: ArrayLike = (),
    ) -> Plan:
        """Decide from the poses (x, y, heading) and velocities (x, y) of one instant.

        `order` is an earlier plan's, by default the last. Obstacles are rows of x, y, vx, vy and
        radius.
        """
        lineup = self._lineup
        if order is not None:
            given = np.asarray(order).tolist()
            if sorted(given) != list(range(self._law.robots)):
                raise ValueError(f"order must name each of the {self._law.robots} robots once")
            lineup.order[:] = given
        bodies = [Body(b.x, b.y, radius=b.radius, look_ahead=b.look_ahead) for b in self._starts]
        sense_bodies(bodies, poses, working, velocities)
        bodies += [Body(*row) for row in np.asarray(obstacles).reshape(-1, 5).tolist()]
        self._time = time
        self._method.decide(self._law, self._mission, time, bodies, lineup)
        direction = direction_of(self._mission.route, 0)
        if self._velocities and not self.trouble:
            try:
                state = own.fleet_state(time, bodies, lineup, self._route)
                own.overrule(self._velocities, state, lineup)
            except PolicyError as error:
                self.trouble = str(error)
        if self.trouble:
            reset_links(lineup, 0.0, direction)
        return Plan(
            order=np.array(lineup.order, dtype=np.int32),
            leader=np.array([link.leader for link in lineup.links], dtype=np.int32),
            moves=np.array([link.moves for link in lineup.links], dtype=bool),
            velocity=np.array([(link.vx, link.vy) for link in lineup.links]),
            direction=direction,
        )
