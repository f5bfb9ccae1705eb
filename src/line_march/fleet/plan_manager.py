"""Keep the plan current, in a node or the simulator: ask for new ones, and take others' plans."""

from __future__ import annotations

import math
from concurrent.futures import Future

from line_march.control import FormationController
from line_march.fleet.obstacle_layer import ObstacleLayer
from line_march.geometry.planar import Floats
from line_march.planning.fleet_plan import FleetPlan, FleetSnapshot
from line_march.planning.worker import PlanningWorker
from line_march.scenario import Scenario

_RETRY_SECONDS = 2.0
_PATIENCE_SECONDS = 1.0
"""How long a robot must be out before the route bends round it. Wi-Fi often stalls for less."""
_AT_WAIT_SPACINGS, _SECONDS_TO_HALT = 0.15, 5.0
_TRACK_INTERVAL = 0.5
"""Seconds between two messages with a track, which changes all the time."""


class PlanManager:
    """Only the node that leads the decision plans. All keep the newest, to be able to take over."""

    def __init__(
        self, scenario: Scenario, controller: FormationController, worker: PlanningWorker
    ) -> None:
        """Begin with no plan."""
        self.trouble: str | None = None
        """Why the last planning failed, if it did."""
        self._scenario, self._is_straight = scenario, scenario.march.is_straight
        self._minds_doors, self._waits_until = False, math.inf
        self._controller, self._worker = controller, worker
        self.seen = ObstacleLayer(max(robot.safety_radius for robot in scenario.robots))
        self._pending: Future[FleetPlan] | None = None
        self._failed_at = -math.inf
        self._lost_at = math.inf
        self._leads = False
        self._published: FleetPlan | None = None
        self._published_at = -math.inf

    @property
    def plan(self) -> FleetPlan | None:
        """The newest that this node knows."""
        return self._controller.plan

    def hear(self, plan: FleetPlan) -> None:
        """Take another node's plan, if it is newer."""
        if plan.replaces(self.plan):
            self._controller.adopt(plan)

    def unpublished(self, now: float) -> FleetPlan | None:
        """Give the plan in force, once, for a node that is to make it known."""
        plan = self.plan
        if plan is self._published or plan is None:
            return None
        if plan.is_driven and now - self._published_at < _TRACK_INTERVAL:
            return None
        self._published, self._published_at = plan, now
        return plan

    def lead(self, leads: bool, time: float) -> None:
        """Say whether this node leads the decision at a time of the scenario; NaN before it."""
        if leads == self._leads:
            return
        self._leads, self._pending = leads, None
        if self._is_straight:
            # A detour is not handed over. If it is still needed, the new leader plans its own.
            if time > 0.0:
                self._controller.march_on(time)
        elif leads:
            self._worker.warm_up()
            if self.plan is not None:
                # The robots have moved on since this node last followed them.
                self._controller.adopt(self.plan)

    def set_velocity(self, vx: float, vy: float) -> None:
        """Steer a straight march, and give up any detour."""
        self._controller.set_velocity(vx, vy)
        self.forget_request()

    def forget_request(self) -> None:
        """Drop what is being planned, as it answers orders or a fleet that are no more."""
        self._pending = None

    def set_out(self, now: float, poses: Floats, working: list[bool]) -> bool:
        """Plan from where the robots stand before the start, and say whether that is done."""
        if self._is_straight or self.collect(now, is_first=True):
            return True
        headings = tuple(poses[:, 2].tolist())
        self._request(
            now, None, FleetSnapshot(0.0, poses[:, :2].copy(), tuple(working), (), None, headings)
        )
        return False

    def collect(self, now: float, *, is_first: bool = False) -> bool:
        """Put a finished plan in force, and say whether there was one."""
        pending = self._pending
        if pending is None or not pending.done():
            return False
        self._pending, error = None, pending.exception()
        if error is not None:
            self._failed_at = now
            self.trouble = f"the planning process has failed ({error!r}); trying again"
            return False
        self.trouble, self._waits_until = None, math.inf
        plan, old = pending.result(), self.plan
        # The operator may have given a new goal meanwhile.
        if is_first or old is None or plan.goal_id >= old.goal_id:
            self._controller.adopt(plan)
        return True

    def renew(self, now: float, *, among_people: bool = False) -> None:
        """Ask for a new plan, if the last decision wants one, or people call for one."""
        if not self._leads or self._pending is not None or self._waits(now):
            return
        old, controller = self.plan, self._controller
        is_in_the_way = old is not None and self.seen.want_a_plan(now, old)
        if among_people and not self._minds_doors and old is not None:
            self._minds_doors = True
            is_in_the_way |= self._will_park_in_door(old)
        if not (is_in_the_way or controller.wants_a_plan):
            return
        worked = zip(controller.bodies, old.working if old else ())
        has_lost_one = any(did and not body.working for body, did in worked)
        self._lost_at = min(self._lost_at, now) if has_lost_one else math.inf
        if not has_lost_one or now - self._lost_at >= _PATIENCE_SECONDS:
            self._lost_at = math.inf
            snapshot = controller.snapshot()  # This brings a driven head's plan up to date.
            self._request(now, self.plan, snapshot)

    def _waits(self, now: float) -> bool:
        """Say whether the head is at a waypoint with a wait, which any new plan would end."""
        plan, march = self.plan, self._scenario.march
        if not (march.waits and plan and plan.line and plan.renews) or plan.goal_id:
            return False
        if self._controller.is_taken_over:
            return False
        wait = march.waits_by_place.get(
            plan.waypoints[(len(plan.stations) - 1) % len(plan.waypoints)]
        )
        left = self._controller.mission.ways[plan.line[0].robot].left
        if not wait or left > _AT_WAIT_SPACINGS * march.spacing or self._controller.coming:
            self._waits_until = math.inf
            return False
        halting = 0.0 if left < plan.renew_within else _SECONDS_TO_HALT
        self._waits_until = min(self._waits_until, now + halting + wait)
        return now < self._waits_until

    def _will_park_in_door(self, plan: FleetPlan) -> bool:
        from line_march.planning.parking import last_door

        if plan.goal_id or (door := last_door(self._scenario, plan)) is None:
            return False
        return bool(self._controller.mission.ways[plan.line[0].robot].left > plan.route.end - door)

    def _request(self, now: float, old: FleetPlan | None, snapshot: FleetSnapshot) -> None:
        if self._pending is None and now - self._failed_at > _RETRY_SECONDS:
            # The operator's own goals may be paths, which are to be kept as they are.
            minds_doors = self._minds_doors and not (old and old.goal_id)
            snapshot = snapshot._replace(seen=self.seen.plan_round(), minds_doors=minds_doors)
            self._pending = self._worker.replan(old, snapshot)
