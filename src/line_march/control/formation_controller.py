"""The fleet's decision: who follows whom, and each robot's marching term."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from line_march.control.leader_follower import LeaderFollower
from line_march.control.params import ControlParams, fleet_params
from line_march.control.policies import own
from line_march.control.policies.registry import find_own, find_stages
from line_march.control.state import (
    Body,
    Lineup,
    Link,
    Mission,
    MotionMode,
    new_bodies,
    new_lineup,
    new_mission,
    obstacle_bodies,
    reset_links,
    sense_bodies,
)
from line_march.control.ways import adopt
from line_march.errors import PolicyError
from line_march.geometry.obstacles import ObstacleKind, ObstacleSource, SensedObstacle
from line_march.geometry.planar import AT_REST, Triple
from line_march.geometry.route import Route, direction_of, locate, straight_march
from line_march.geometry.tracks import NO_TRACKS
from line_march.planning.fleet_plan import FleetPlan, FleetSnapshot
from line_march.scenario import Scenario
from line_march.scenario.allowances import cruise_speed
from line_march.vectors import Pair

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
    is_far: NDArray[np.bool_]
    """Whose term was cut to the top speed, as its place is far off."""
    direction: tuple[float, float]
    speed: float
    """The marching speed that is ordered."""
    twist: Triple = AT_REST
    """The linear, lateral and angular speed that teleop asks of a robot that is `DRIVEN`."""

    @property
    def moves(self) -> NDArray[np.bool_]:
        """Which robots need not stand."""
        return np.asarray(self.mode != MotionMode.STAND)

    def link(self, robot: int) -> Link:
        """Give the part that one robot drives by."""
        link = Link(mode=int(self.mode[robot]), speed=self.speed, is_far=bool(self.is_far[robot]))
        link.vx, link.vy = self.velocity[robot].tolist()
        link.ahead_x, link.ahead_y = self.direction
        return link


def ordered_speed(scenario: Scenario, velocity: Pair) -> float:
    """Give the speed at which a fleet marches when it is told a velocity."""
    speed = math.hypot(*velocity)
    return min(speed, scenario.common_limits.top_speed) if math.isfinite(speed) else 0.0


class FormationController:
    """Decides the chain and the marching terms under the scenario's policy.

    The simulator's loop does not call `decide`, but runs the `stages` on this one's records.
    """

    def __init__(
        self, scenario: Scenario, policy: type[own.Policy] | own.Velocities | None = None
    ) -> None:
        """Start with the scenario's march and start poses. A user's `policy` overrules its own."""
        self.trouble: str | None = None
        """Why a user's policy has given up. From then on all robots stand."""
        self._scenario, self._params = scenario, fleet_params(scenario)
        policy = policy or find_own(scenario.policy)
        self.own_policy: own.Velocities | None
        if isinstance(policy, type):
            self.stages, self.own_policy = own.stages_of(policy), own.start(policy, scenario)
        else:
            self.stages, self.own_policy = find_stages(scenario.policy), policy
        self._decide = self.stages.decide
        if self.own_policy is not None:
            self.stages = self.stages._replace(decide=self._overrule)
        self.march, self._speed = straight_march(scenario), scenario.march.speed
        """The straight march that is ordered, and its speed."""
        self.mission = new_mission(scenario, self.march)
        self.lineup = new_lineup(scenario, self.march)
        self._starts = self.bodies = new_bodies(scenario)
        self.time = 0.0
        """With `bodies`, what the last decision was taken on."""
        self.plan: FleetPlan | None = None
        """The newest. Unless the march is straight, all robots stand until there is one."""
        self.coming: FleetPlan | None = None
        """The one to take up before the next decision."""
        lead = None if scenario.march.lead is None else scenario.names.index(scenario.march.lead)
        self._follower = LeaderFollower(self._params, self._speed, lead)
        self._by_hand = False
        self.slowed: Sequence[bool] = ()
        """Which robots mind people."""
        self.tracks = NO_TRACKS
        """What the lidars see moving, for a user's policy."""

    @property
    def wants_a_plan(self) -> bool:
        """Whether the last decision asked for one, or teleop takes the head over."""
        return bool(self.mission.march.is_stale) or self.is_taken_over

    @property
    def is_taken_over(self) -> bool:
        """Whether teleop wants the head, and does not have it yet."""
        return self._by_hand and not self._follower.is_on

    def snapshot(self) -> FleetSnapshot:
        """Give what `replan` needs."""
        if self._follower.is_on and self.coming is None:
            self._renew_track()
        robots, others = self.bodies[: self._params.robots], self.bodies[self._params.robots :]
        return FleetSnapshot(
            time=self.time,
            positions=np.array([(body.x, body.y) for body in robots]),
            working=tuple(bool(body.working) for body in robots),
            left=tuple(float(way.left) for way in self.mission.ways),
            march=self.march if self._scenario.march.is_straight else None,
            headings=tuple(math.atan2(body.sin, body.cos) for body in robots),
            by_hand=self.is_taken_over,
            obstacles=tuple(
                SensedObstacle(
                    id_,
                    ObstacleSource(o.source),
                    ObstacleKind(o.kind),
                    o.x,
                    o.y,
                    o.vx,
                    o.vy,
                    o.radius,
                )
                for id_, o in enumerate(others)
            ),
        )

    def adopt(self, plan: FleetPlan) -> None:
        """Follow a plan from the next decision on."""
        self.plan = self.coming = plan

    def take_up(self, plan: FleetPlan) -> None:
        """Put a plan in force for the robots, where they are at this `time`."""
        self.mission, order = adopt(plan, self.mission, self._params, self.bodies, self.time)
        self.mission.march.is_stale, self.coming = False, None
        if self.mission.march.has_ways:  # A straight march finds its own order.
            self.lineup.order[:] = order
        self._follower.adopt(plan, self.mission)
        if plan.is_driven:
            self.plan = replace(plan, time=max(plan.time, self.time))

    def march_on(self, time: float) -> None:
        """Give up a detour, and march straight from the next decision on."""
        self.adopt(FleetPlan(time, self.march, (True,) * self._params.robots))

    def set_velocity(self, vx: float, vy: float) -> None:
        """Change the marching velocity and lift the marching distance. Zero halts in formation."""
        if not self._scenario.march.is_straight:
            raise ValueError("only a straight march has a marching velocity")
        march, norm = self.mission.march, math.hypot(vx, vy)
        speed = self._speed = ordered_speed(self._scenario, (vx, vy))
        old = locate(self.mission.route, march.origin_x, march.origin_y, 0)
        x, y = (vx / norm, vy / norm) if speed > 0.0 else old.direction
        self._params.cruise = cruise_speed(self._scenario, speed)
        # The virtual structure carries on from where it has got to.
        travelled = min(march.speed * self.time, march.finish - old.progress)
        march.origin_x += travelled * old.direction[0] - speed * self.time * x
        march.origin_y += travelled * old.direction[1] - speed * self.time * y
        march.speed, march.finish = speed, math.inf
        self.march = Route.straight((x, y))
        self.mission = self.mission._replace(route=self.march.segments)
        self.march_on(self.time)
        self.plan = None

    def decide(
        self,
        time: float,
        poses: ArrayLike,
        working: ArrayLike,
        order: ArrayLike | None = None,
        velocities: ArrayLike | None = None,
        obstacles: Sequence[SensedObstacle] = (),
        twist: Triple = AT_REST,
    ) -> FormationCommand:
        """Decide from the poses (x, y, heading) and velocities (x, y) of one instant.

        `order` is an earlier decision's, by default the last. `twist` is teleop's, for the head.
        """
        lineup, is_straight = self.lineup, self._scenario.march.is_straight
        if order is not None and not self.mission.march.has_ways:
            given = np.asarray(order).tolist()
            if sorted(given) != list(range(self._params.robots)):
                raise ValueError(f"order must name each of the {self._params.robots} robots once")
            lineup.order[:] = given
        bodies = [Body(b.x, b.y, radius=b.radius, look_ahead=b.look_ahead) for b in self._starts]
        sense_bodies(bodies, poses, working, velocities)
        for body, is_slowed in zip(bodies, self.slowed):
            body.is_slowed = is_slowed
        bodies += obstacle_bodies(obstacles)
        self.time, self.bodies, self._by_hand = time, bodies, any(twist) and not is_straight
        if self.coming is not None:
            self.take_up(self.coming)
        self._follower.follow_head(time, self.mission, bodies)
        try:
            self.stages.decide(self._params, self.mission, time, bodies, lineup)
        except PolicyError as error:
            self.trouble = str(error)
        self._follower.give_way(self.mission, bodies, lineup)
        self._follower.release_head(lineup)
        if self._follower.has_news:
            self._renew_track()
        direction = direction_of(self.mission.route, 0)
        if self.trouble or (self.plan is None and not is_straight):
            reset_links(lineup, 0.0, direction)
        return FormationCommand(
            order=np.array(lineup.order, dtype=np.int32),
            leader=np.array([link.leader for link in lineup.links], dtype=np.int32),
            mode=np.array([link.mode for link in lineup.links], dtype=np.uint8),
            velocity=np.array([(link.vx, link.vy) for link in lineup.links]),
            is_far=np.array([link.is_far for link in lineup.links]),
            direction=direction,
            speed=self._speed,
            twist=(twist[0], twist[1], 0.0)
            if self._params.holonomic
            else (twist[0], 0.0, twist[2]),
        )

    def _overrule(
        self,
        params: ControlParams,
        mission: Mission,
        time: float,
        bodies: list[Body],
        lineup: Lineup,
    ) -> None:
        """Decide as ever, and then let a user's policy have the last word."""
        self._decide(params, mission, time, bodies, lineup)
        # A robot that the policy holds back is not trapped, so a straight march stays straight.
        mission.march.is_stale &= mission.march.has_ways
        plan = self.plan
        has_a_task = self._scenario.march.is_straight or (plan and (plan.line or plan.waypoints))
        if self.own_policy and has_a_task and not self.trouble:
            route = self.march if plan is None else plan.route
            state = own.fleet_state(time, bodies, lineup, route)
            own.overrule(self.own_policy, replace(state, tracks=self.tracks.copy()), lineup)

    def _renew_track(self) -> None:
        self.plan, self.mission = self._follower.renewed(self.time, self.mission, self.bodies)
