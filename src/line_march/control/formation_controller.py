"""The fleet's decision, for callers that hold NumPy arrays."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from line_march.control.leader_follower import NO_TWIST, Escort, Twist
from line_march.control.params import new_law
from line_march.control.policies import own
from line_march.control.policies.registry import find_method, find_own
from line_march.control.state import (
    Body,
    Gait,
    new_bodies,
    new_lineup,
    new_mission,
    reset_links,
    sense_bodies,
)
from line_march.control.ways import adopt, reorder, sight
from line_march.errors import PolicyError
from line_march.geometry.route import Route, direction_of, locate, straight_march
from line_march.planning.fleet_plan import Itinerary, Sighting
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
    gait: NDArray[np.uint8]
    """Each robot's `Gait`."""
    velocity: NDArray[np.float64]
    """Each robot's marching term in the world frame, a row each."""
    direction: tuple[float, float]
    speed: float | None = None
    """The marching speed that is ordered, if not the scenario's."""

    @property
    def moves(self) -> NDArray[np.bool_]:
        """Which robots need not stand."""
        return np.asarray(self.gait != Gait.STAND)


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
        self.march = straight_march(scenario)
        """The straight march that is ordered."""
        self._mission = new_mission(scenario, self.march)
        self._starts = self._bodies = new_bodies(scenario)
        self._lineup = new_lineup(scenario, self.march)
        self._time = 0.0
        self._has_waypoints = scenario.march.velocity is None
        self._coming: Itinerary | None = None
        self.itinerary: Itinerary | None = None
        """The one in force. With waypoints, all robots stand until there is one."""
        lead = scenario.march.lead
        self._escort = Escort(
            self._law, scenario.march.speed, None if lead is None else scenario.names.index(lead)
        )
        self._by_hand = False

    @property
    def route(self) -> Route:
        """The route in force."""
        return self.march if self.itinerary is None else self.itinerary.route

    def sighting(self, wanted: bool = False) -> Sighting | None:
        """Give what `replan` needs, if that is `wanted`, or the last decision asked for a plan."""
        takes_over = self._by_hand and not self._escort.is_on
        if not (self._mission.course.is_stale or takes_over or wanted):
            return None
        if self._escort.is_on and self._coming is None:
            self._renew_trail()
        march = None if self._has_waypoints else self.march
        return sight(self._time, self._mission, self._bodies, march)._replace(by_hand=takes_over)

    def adopt(self, itinerary: Itinerary) -> None:
        """Follow an itinerary from the next decision on."""
        self.itinerary = self._coming = itinerary

    def march_on(self, time: float) -> None:
        """Give up a detour, and march straight from the next decision on."""
        self.adopt(Itinerary(time, self.march, (True,) * self._law.robots))

    def set_velocity(self, vx: float, vy: float) -> None:
        """Change the marching velocity and lift the marching distance. Zero halts in formation."""
        if self._has_waypoints:
            raise ValueError("a fleet that has waypoints has no marching velocity")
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
        self.march = Route.straight((x, y))
        self._mission = self._mission._replace(route=self.march.segments)
        self.march_on(self._time)
        self.itinerary = None

    def plan(
        self,
        time: float,
        poses: ArrayLike,
        working: ArrayLike,
        order: ArrayLike | None = None,
        velocities: ArrayLike | None = None,
        obstacles: ArrayLike = (),
        twist: Twist = NO_TWIST,
    ) -> Plan:
        """Decide from the poses (x, y, heading) and velocities (x, y) of one instant.

        `order` is an earlier plan's, by default the last. Obstacles are rows of x, y, vx, vy and
        radius. `twist` is what teleop asks of the head.
        """
        lineup = self._lineup
        if order is not None and not self._mission.course.has_ways:
            given = np.asarray(order).tolist()
            if sorted(given) != list(range(self._law.robots)):
                raise ValueError(f"order must name each of the {self._law.robots} robots once")
            lineup.order[:] = given
        bodies = [Body(b.x, b.y, radius=b.radius, look_ahead=b.look_ahead) for b in self._starts]
        sense_bodies(bodies, poses, working, velocities)
        bodies += [Body(*row) for row in np.asarray(obstacles).reshape(-1, 5).tolist()]
        self._time, self._bodies = time, bodies
        self._by_hand = self._has_waypoints and any(twist)
        if self._coming is not None:
            self._take_up(self._coming)
        self._escort.follow_head(time, self._mission, bodies)
        self._method.decide(self._law, self._mission, time, bodies, lineup)
        self._escort.give_way(self._mission, bodies, lineup)
        is_lost = self._has_waypoints and self.itinerary is None
        direction = direction_of(self._mission.route, 0)
        if self._velocities and not (self.trouble or is_lost or self._waits_to_be_led):
            try:
                state = own.fleet_state(time, bodies, lineup, self.route)
                own.overrule(self._velocities, state, lineup)
            except PolicyError as error:
                self.trouble = str(error)
        self._escort.drive_head(lineup, twist)
        if self._escort.has_news:
            self._renew_trail()
        if self.trouble or is_lost:
            reset_links(lineup, 0.0, direction)
        return Plan(
            order=np.array(lineup.order, dtype=np.int32),
            leader=np.array([link.leader for link in lineup.links], dtype=np.int32),
            gait=np.array([link.gait for link in lineup.links], dtype=np.uint8),
            velocity=np.array([(link.vx, link.vy) for link in lineup.links]),
            direction=direction,
            speed=self._mission.course.speed,
        )

    @property
    def _waits_to_be_led(self) -> bool:
        itinerary = self.itinerary
        return self._has_waypoints and not (itinerary and (itinerary.line or itinerary.waypoints))

    def _take_up(self, itinerary: Itinerary) -> None:
        mission, time = self._mission, self._time
        self._mission, queue = adopt(itinerary, mission, self._law.spacing, self._bodies, time)
        reorder(self._lineup, self._mission, queue)
        self._escort.adopt(itinerary, self._mission)
        self._coming = None
        if itinerary.is_driven:
            self.itinerary = replace(itinerary, time=max(itinerary.time, time))

    def _renew_trail(self) -> None:
        self.itinerary, self._mission = self._escort.renewed(
            self._time, self._mission, self._bodies
        )
