"""The fleet's decision, for callers that hold NumPy arrays."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from line_march.control.leader_follower import NO_TWIST, LeaderFollower, Twist
from line_march.control.params import fleet_params
from line_march.control.policies import own
from line_march.control.policies.registry import find_own, find_stages
from line_march.control.state import (
    Body,
    MotionMode,
    new_bodies,
    new_lineup,
    new_mission,
    obstacle_bodies,
    reset_links,
    sense_bodies,
)
from line_march.control.ways import adopt, reorder, take_snapshot
from line_march.errors import PolicyError
from line_march.geometry.obstacles import SensedObstacle
from line_march.geometry.route import Route, direction_of, locate, straight_march
from line_march.planning.fleet_plan import FleetPlan, FleetSnapshot
from line_march.scenario import Scenario

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray


@dataclass(frozen=True, eq=False)
class FormationCommand:
    """The fleet's decision for one period. Robots are indices into the scenario's list."""

    order: NDArray[np.int32]
    """All robots, failed ones too, front first."""
    leader: NDArray[np.int32]
    """Whom each robot follows, or -1."""
    mode: NDArray[np.uint8]
    """Each robot's `MotionMode`."""
    velocity: NDArray[np.float64]
    """Each robot's marching term in the world frame, a row each."""
    direction: tuple[float, float]
    speed: float | None = None
    """The marching speed that is ordered, if not the scenario's."""

    @property
    def moves(self) -> NDArray[np.bool_]:
        """Which robots need not stand."""
        return np.asarray(self.mode != MotionMode.STAND)


class FormationController:
    """Decides the chain and the marching terms under the scenario's policy."""

    def __init__(self, scenario: Scenario) -> None:
        """Start with the scenario's march, and the order of its start poses."""
        self.trouble: str | None = None
        """Why a user's policy has given up. From then on every plan is to stand."""
        self._params = fleet_params(scenario)
        self._stages = find_stages(scenario.policy)
        policy = find_own(scenario.policy)
        self._velocities = None if policy is None else own.start(policy, scenario)
        self.march = straight_march(scenario)
        """The straight march that is ordered."""
        self._mission = new_mission(scenario, self.march)
        self._starts = self._bodies = new_bodies(scenario)
        self._lineup = new_lineup(scenario, self.march)
        self._time = 0.0
        self._has_waypoints = not scenario.march.is_straight
        self._coming: FleetPlan | None = None
        self.plan: FleetPlan | None = None
        """The one in force. With waypoints, all robots stand until there is one."""
        lead = scenario.march.lead
        self._follower = LeaderFollower(
            self._params, scenario.march.speed, None if lead is None else scenario.names.index(lead)
        )
        self._by_hand = False

    @property
    def route(self) -> Route:
        """The route in force."""
        return self.march if self.plan is None else self.plan.route

    def snapshot(self, wanted: bool = False) -> FleetSnapshot | None:
        """Give what `replan` needs, if that is `wanted`, or the last decision asked for a plan."""
        takes_over = self._by_hand and not self._follower.is_on
        if not (self._mission.march.is_stale or takes_over or wanted):
            return None
        if self._follower.is_on and self._coming is None:
            self._renew_track()
        march = None if self._has_waypoints else self.march
        return take_snapshot(self._time, self._mission, self._bodies, march)._replace(
            by_hand=takes_over
        )

    def adopt(self, plan: FleetPlan) -> None:
        """Follow a plan from the next decision on."""
        self.plan = self._coming = plan

    def march_on(self, time: float) -> None:
        """Give up a detour, and march straight from the next decision on."""
        self.adopt(FleetPlan(time, self.march, (True,) * self._params.robots))

    def set_velocity(self, vx: float, vy: float) -> None:
        """Change the marching velocity and lift the marching distance. Zero halts in formation."""
        if self._has_waypoints:
            raise ValueError("a fleet that has waypoints has no marching velocity")
        params, march = self._params, self._mission.march
        speed = math.hypot(vx, vy)
        if not math.isfinite(speed):
            speed = 0.0
        old = locate(self._mission.route, march.origin_x, march.origin_y, 0)
        x, y = (vx / speed, vy / speed) if speed > 0.0 else old.direction
        # Faster than this, the line would have nothing left to keep its shape with.
        speed = min(speed, params.max_linear, params.max_wheel_speed)
        params.cruise = max(params.cruise, speed)
        # The virtual structure carries on from where it has got to.
        travelled = min(march.speed * self._time, march.finish - old.progress)
        march.origin_x += travelled * old.direction[0] - speed * self._time * x
        march.origin_y += travelled * old.direction[1] - speed * self._time * y
        march.speed, march.finish = speed, math.inf
        self.march = Route.straight((x, y))
        self._mission = self._mission._replace(route=self.march.segments)
        self.march_on(self._time)
        self.plan = None

    def decide(
        self,
        time: float,
        poses: ArrayLike,
        working: ArrayLike,
        order: ArrayLike | None = None,
        velocities: ArrayLike | None = None,
        obstacles: Sequence[SensedObstacle] = (),
        twist: Twist = NO_TWIST,
    ) -> FormationCommand:
        """Decide from the poses (x, y, heading) and velocities (x, y) of one instant.

        `order` is an earlier plan's, by default the last. `twist` is what teleop asks of the head.
        """
        lineup = self._lineup
        if order is not None and not self._mission.march.has_ways:
            given = np.asarray(order).tolist()
            if sorted(given) != list(range(self._params.robots)):
                raise ValueError(f"order must name each of the {self._params.robots} robots once")
            lineup.order[:] = given
        bodies = [Body(b.x, b.y, radius=b.radius, look_ahead=b.look_ahead) for b in self._starts]
        sense_bodies(bodies, poses, working, velocities)
        bodies += obstacle_bodies(obstacles)
        self._time, self._bodies = time, bodies
        self._by_hand = self._has_waypoints and any(twist)
        if self._coming is not None:
            self._take_up(self._coming)
        self._follower.follow_head(time, self._mission, bodies)
        self._stages.decide(self._params, self._mission, time, bodies, lineup)
        self._follower.give_way(self._mission, bodies, lineup)
        is_lost = self._has_waypoints and self.plan is None
        direction = direction_of(self._mission.route, 0)
        if self._velocities and not (self.trouble or is_lost or self._waits_to_be_led):
            try:
                state = own.fleet_state(time, bodies, lineup, self.route)
                own.overrule(self._velocities, state, lineup)
            except PolicyError as error:
                self.trouble = str(error)
        self._follower.drive_head(lineup, twist)
        if self._follower.has_news:
            self._renew_track()
        if self.trouble or is_lost:
            reset_links(lineup, 0.0, direction)
        return FormationCommand(
            order=np.array(lineup.order, dtype=np.int32),
            leader=np.array([link.leader for link in lineup.links], dtype=np.int32),
            mode=np.array([link.mode for link in lineup.links], dtype=np.uint8),
            velocity=np.array([(link.vx, link.vy) for link in lineup.links]),
            direction=direction,
            speed=self._mission.march.speed,
        )

    @property
    def _waits_to_be_led(self) -> bool:
        plan = self.plan
        return self._has_waypoints and not (plan and (plan.line or plan.waypoints))

    def _take_up(self, plan: FleetPlan) -> None:
        mission, time = self._mission, self._time
        self._mission, queue = adopt(plan, mission, self._params.spacing, self._bodies, time)
        reorder(self._lineup, self._mission, queue)
        self._follower.adopt(plan, self._mission)
        self._coming = None
        if plan.is_driven:
            self.plan = replace(plan, time=max(plan.time, time))

    def _renew_track(self) -> None:
        self.plan, self._mission = self._follower.renewed(self._time, self._mission, self._bodies)
