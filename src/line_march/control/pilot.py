"""The control law for callers that hold NumPy arrays: one decides, each robot drives."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from line_march.control.law import new_law, set_delay
from line_march.control.policies import decide, drive, mate_reach, obstacle_reach, seed_order, stand
from line_march.control.state import (
    Body,
    Link,
    Status,
    new_bodies,
    new_chain,
    new_course,
    new_driver,
)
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


class Command(NamedTuple):
    """What one robot is to do. Only point robots have a lateral speed."""

    linear: float
    lateral: float
    angular: float
    status: Status


def _sense(bodies: list[Body], poses: ArrayLike, working: ArrayLike) -> list[bool]:
    """Move the bodies to their poses; tell which are known. An unknown robot does not work."""
    known = []
    for body, pose, works in zip(bodies, np.asarray(poses).tolist(), np.asarray(working).tolist()):
        known.append(math.isfinite(sum(pose)))
        body.working = bool(works) and known[-1]
        if known[-1]:
            body.x, body.y, heading = pose
            body.cos, body.sin = math.cos(heading), math.sin(heading)
    return known


class Planner:
    """Decides the chain and the marching terms under the scenario's policy."""

    def __init__(self, scenario: Scenario) -> None:
        """Start with the scenario's march, and the order of its start poses."""
        self._law = new_law(scenario)
        self._course = new_course(scenario)
        self._starts = new_bodies(scenario)
        self._chain = new_chain(self._law.robots)
        self._time = 0.0
        seed_order(self._law, self._course, self._starts, self._chain)

    def set_velocity(self, vx: float, vy: float) -> None:
        """Change the marching velocity and lift the marching distance. Zero halts in formation."""
        speed = math.hypot(vx, vy)
        if not math.isfinite(speed):
            speed = 0.0
        old = self._course
        x, y = (vx / speed, vy / speed) if speed > 0.0 else (old.x, old.y)
        # Faster than this, the line would have nothing left to keep its shape with.
        speed = min(speed, self._law.max_linear, self._law.max_wheel_speed)
        self._law.cruise = max(self._law.cruise, speed)
        # The virtual structure carries on from where it has got to.
        travelled = min(
            old.speed * self._time, old.finish - old.origin_x * old.x - old.origin_y * old.y
        )
        self._course = replace(
            old,
            x=x,
            y=y,
            speed=speed,
            finish=math.inf,
            origin_x=old.origin_x + travelled * old.x - speed * self._time * x,
            origin_y=old.origin_y + travelled * old.y - speed * self._time * y,
        )

    def plan(
        self, time: float, poses: ArrayLike, working: ArrayLike, order: ArrayLike | None = None
    ) -> Plan:
        """Decide from the poses (x, y, heading) of one instant.

        `order` is an earlier plan's, by default the last. It is all that a decision remembers.
        """
        chain, course = self._chain, self._course
        if order is not None:
            given = np.asarray(order).tolist()
            if sorted(given) != list(range(self._law.robots)):
                raise ValueError(f"order must name each of the {self._law.robots} robots once")
            chain.order[:] = given
        bodies = [Body(b.x, b.y, look_ahead=b.look_ahead) for b in self._starts]
        _sense(bodies, poses, working)
        self._time = time
        decide(self._law, course, time, bodies, chain)
        return Plan(
            order=np.array(chain.order, dtype=np.int32),
            leader=np.array([link.leader for link in chain.links], dtype=np.int32),
            moves=np.array([link.moves for link in chain.links], dtype=bool),
            velocity=np.array([(link.vx, link.vy) for link in chain.links]),
            direction=(course.x, course.y),
        )


class Pilot:
    """Turns one robot's part of a plan into its command: avoidance, limits and safety filter."""

    def __init__(self, scenario: Scenario, index: int) -> None:
        """Start at rest, as the robot at that index of the scenario's list."""
        self._index = index
        self._law = new_law(scenario)
        self._delay = scenario.sensing.delay
        self._course = new_course(scenario)
        self._robots = new_bodies(scenario)
        self._radii = [body.radius for body in self._robots]
        self._driver = new_driver(scenario.robots[index])

    def stop(self) -> None:
        """Note that the robot was sent zero, so that the next command starts from rest."""
        stand(self._driver)

    def command(
        self,
        time: float,
        plan: Plan,
        poses: ArrayLike,
        velocities: ArrayLike,
        working: ArrayLike,
        obstacles: ArrayLike,
        uncertainty: ArrayLike | None = None,
        age: float | None = None,
    ) -> Command:
        """Give this period's command. Input that is not finite gives zero.

        Obstacles are rows of x, y, vx, vy and radius. `uncertainty` widens each robot, in metres.
        `age` is that of the oldest pose, by default the scenario's sensing delay.
        """
        law, index, driver = self._law, self._index, self._driver
        set_delay(law, self._delay if age is None else max(age, self._delay))
        self._course.x, self._course.y = plan.direction
        known = _sense(self._robots, poses, working)
        extras = [0.0] * law.robots if uncertainty is None else np.asarray(uncertainty).tolist()
        for body, radius, extra, (vx, vy) in zip(
            self._robots, self._radii, extras, np.asarray(velocities).tolist()
        ):
            body.radius = radius + extra
            body.vx, body.vy = (vx, vy) if body.working and math.isfinite(vx + vy) else (0.0, 0.0)
        rows = np.asarray(obstacles).reshape(-1, 5).tolist()
        bodies = self._robots + [Body(*row) for row in rows]
        vx, vy = plan.velocity[index].tolist()

        lost_a_mate = any(works and not seen for works, seen in zip(np.asarray(working), known))
        total = time + (age or 0.0) + vx + vy + sum(plan.direction) + sum(extras)
        if lost_a_mate or not math.isfinite(total + sum(map(sum, rows))):
            stand(driver)
        else:
            near = self._near(bodies, known + [True] * len(rows))
            link = Link(moves=bool(plan.moves[index]), vx=vx, vy=vy)
            drive(law, self._course, time, bodies, index, near, len(near), link, driver)
        return Command(driver.linear, driver.lateral, driver.angular, Status(driver.status))

    def _near(self, bodies: list[Body], known: list[bool]) -> list[int]:
        own = bodies[self._index]
        mates, obstacles = mate_reach(self._law, bodies), obstacle_reach(self._law, bodies)
        return [
            index
            for index, body in enumerate(bodies)
            if known[index]
            and body is not own
            and math.hypot(body.x - own.x, body.y - own.y) <= (mates if body.working else obstacles)
        ]
