"""One node's knowledge of the fleet, and the decision that follows from it."""

from __future__ import annotations

import logging
import math
from typing import TYPE_CHECKING, Any

import numpy as np

from line_march.control import FormationCommand, FormationController
from line_march.control.state import MINDS_PEOPLE, MotionMode
from line_march.fleet.messages import Chain, Condition, Mode, Orders, Outbox, Report
from line_march.fleet.plan_manager import PlanManager
from line_march.fleet.shared_tracks import KnownTracks
from line_march.geometry.obstacles import (
    SensedObstacle,
    listed_obstacles,
    moved,
    starting_obstacles,
)
from line_march.geometry.planar import AT_REST, Floats, Triple, advanced
from line_march.geometry.route import Route
from line_march.planning.fleet_plan import FleetPlan
from line_march.planning.worker import PlanningWorker
from line_march.scenario import POLICIES, Scenario

if TYPE_CHECKING:
    from numpy.typing import NDArray

_PERIODS_IN_TIMEOUT = 4
_PROMPT_TRANSIT = 0.04
"""Seconds. A lap of the ring that takes this long slows a line by about 2%."""


class FleetRecord:
    """The coordinator has one, and so has each marcher, so both modes decide by the same code.

    A node wakes with cold caches, in which a short loop is quicker than several NumPy calls.
    """

    def __init__(
        self, scenario: Scenario, timeout: float, worker: PlanningWorker | None = None
    ) -> None:
        """Begin with no robot heard. After `timeout` seconds of silence, one counts as failed."""
        count = len(scenario.robots)
        self.scenario = scenario
        self.timeout = max(timeout, _PERIODS_IN_TIMEOUT * scenario.period)
        self.orders = Orders()
        self.cycle = 0
        self.began = math.nan
        self.formation: FormationCommand | None = None
        self.sequence = np.zeros(count, dtype=np.uint32)
        self.condition = np.full(count, Condition.SILENT, dtype=np.uint8)
        self.status = np.zeros(count, dtype=np.uint8)
        self.pose = np.full((count, 3), np.nan)
        self.velocity = np.zeros((count, 3))
        self.origin = np.full((count, 3), np.nan)
        self.measured_at = np.full(count, -np.inf)
        self.reported_at = np.full(count, -np.inf)
        self._controller = FormationController(scenario)
        self.plans = PlanManager(scenario, self._controller, worker or PlanningWorker(scenario))
        self._obstacles, self._obstacles_time = starting_obstacles(scenario), 0.0
        self._twist, self._twist_at = AT_REST, -math.inf
        self._trouble: str | None = None
        self.tracks = KnownTracks(scenario)

    @property
    def march(self) -> Route:
        """The straight march that is ordered."""
        return self._controller.march

    @property
    def begun(self) -> bool:
        """Whether the scenario's clock runs."""
        return not math.isnan(self.began)

    def time(self, now: float) -> float:
        """Read the scenario's clock, to the nanosecond; NaN before it starts."""
        return round(now - self.began, 9)

    def obey(self, orders: Orders) -> None:
        """Adopt orders that are newer than those in force."""
        if orders.revision <= self.orders.revision:
            return
        is_new = orders.velocity != self.orders.velocity
        if orders.velocity is not None and is_new and self.scenario.march.is_straight:
            self.plans.set_velocity(*orders.velocity)
        self.orders = orders.after(self.orders)

    def hear_plan(self, plan: FleetPlan) -> None:
        """Take another node's plan if it is newer. A new goal ends teleop's last command."""
        old = self.plans.plan
        if old is not None and plan.goal_id > old.goal_id and not plan.is_driven:
            self._twist = AT_REST
        self.plans.hear(plan)

    def drive_head(self, now: float, twist: Triple) -> None:
        """Take teleop's command. It lapses after a timeout, so a lost link stops the head."""
        self._twist, self._twist_at = twist if math.isfinite(sum(twist)) else AT_REST, now

    def record(self, robot: int, report: Report, made_at: float) -> None:
        """Take in one robot's report, unless a later one is known."""
        if report.sequence <= self.sequence[robot]:
            return
        self.sequence[robot] = report.sequence
        self.condition[robot] = report.condition
        self.status[robot] = report.status
        self.reported_at[robot] = made_at
        # A robot that has lost its pose is still about where it last was.
        if math.isfinite(sum(report.pose) + sum(report.velocity)):
            self.pose[robot] = report.pose
            self.velocity[robot] = report.velocity
            self.origin[robot] = report.origin
            self.measured_at[robot] = made_at - report.age

    def add_obstacles(self, time: float, obstacles: Floats) -> None:
        """Take the obstacles' states at a time of the scenario."""
        if math.isfinite(time) and np.isfinite(obstacles).all():
            self._obstacles, self._obstacles_time = obstacles, time

    def obstacles(self, now: float) -> list[SensedObstacle]:
        """Extrapolate the listed obstacles."""
        rows = moved(self._obstacles, self.time(now) - self._obstacles_time)
        return listed_obstacles(self.scenario, rows)

    def merge(self, chain: Chain, sent_at: float) -> None:
        """Take from another node whatever it knows better."""
        self.obey(chain.orders)
        self.cycle = max(self.cycle, chain.cycle)
        if chain.begun:
            # Transit only makes a clock seem behind, so the earliest start is the best known.
            began = sent_at - chain.time
            self.began = min(self.began, began) if self.begun else began
            self.formation = chain.formation
        # By sequence, not by age: a rumour going round would lose its transit time at each hop.
        age, silence = chain.age.tolist(), chain.silence.tolist()
        known = self.sequence.tolist()
        for robot, sequence in enumerate(chain.sequence.tolist()):
            if is_newer := sequence > known[robot]:
                self.sequence[robot] = sequence
                self.condition[robot] = chain.condition[robot]
                self.status[robot] = chain.status[robot]
                self.reported_at[robot] = sent_at - silence[robot]
            # A restarted marcher may have counted past the last one before it hears where that was.
            if age[robot] < math.inf and (is_newer or self.measured_at[robot] == -math.inf):
                self.measured_at[robot] = sent_at - age[robot]
                self.pose[robot] = chain.pose[robot]
                self.velocity[robot] = chain.velocity[robot]
                self.origin[robot] = chain.origin[robot]

    def conditions(self, now: float) -> NDArray[np.uint8]:
        """Give each robot's last word, or SILENT where that is too old."""
        conditions = self.condition.copy()
        for robot, when in enumerate(self.reported_at.tolist()):
            if when < now - self.timeout:
                conditions[robot] = Condition.SILENT
        return conditions

    def working(self, now: float) -> list[bool]:
        """Say which robots are heard and ready."""
        return [not condition for condition in self.conditions(now).tolist()]

    def has_quorum(self, now: float) -> bool:
        """Say whether the robots heard are the one part of a split fleet that may move.

        That is the majority or, of equal halves, the one with the first robot.
        """
        heard = [when >= now - self.timeout for when in self.reported_at.tolist()]
        count, size = sum(heard), len(heard)
        return 2 * count > size or (2 * count == size and count > 1 and bool(heard[0]))

    def poses(self, now: float) -> tuple[Floats, Floats]:
        """Extrapolate poses and velocities to one instant. A stale robot stays where it was."""
        poses: list[Any] = self.pose.tolist()
        velocities: list[Any] = self.velocity.tolist()
        for robot, when in enumerate(self.measured_at.tolist()):
            if now - when <= self.timeout:
                poses[robot] = advanced(poses[robot], velocities[robot], now - when)
            else:
                velocities[robot] = AT_REST
        return np.array(poses), np.array(velocities)

    def decide(self, now: float) -> None:
        """Lead the decision. The scenario's clock starts when all have reported, and have a way."""
        self.plans.lead(self._may_lead(now), self.time(now))
        if not self.begun:
            wanted = self.orders.begin and self.orders.mode is Mode.MARCH
            if not wanted or self.conditions(now).max() > Condition.FAILED:
                self.plans.forget_request()
                return
            if not self.plans.set_out(now, self.pose, self.working(now)):
                return
            self.began = now
        self.plans.collect(now)
        self._decide(now)
        if self.time(now) < self.scenario.duration:
            self.plans.renew(now, among_people=self.tracks.has_met_people)

    def second(self, now: float, transit: float) -> None:
        """Decide again, with newer reports, what the leader has decided.

        A planned way or a user's policy has a memory, which only the leader's plan follows.
        After a long `transit` each robot would see itself ahead of the rest, and hold back.
        """
        self.plans.lead(False, self.time(now))
        scenario, formation = self.scenario, self.formation
        if formation is None or not scenario.march.is_straight or scenario.policy not in POLICIES:
            return
        if transit <= _PROMPT_TRANSIT and MotionMode.FOLLOW.value not in formation.mode.tolist():
            self._decide(now)

    def _may_lead(self, now: float) -> bool:
        """A robot that is cut off from the fleet must not plan for it."""
        return (
            self.scenario.coordination == "centralized"
            or self.has_quorum(now)
            or len(self.pose) == 1
        )

    def _decide(self, now: float) -> None:
        order = None if self.formation is None else self.formation.order
        (poses, velocities), working = self.poses(now), self.working(now)
        twist = self._twist if now - self._twist_at <= self.timeout else AT_REST
        self._controller.slowed = [status in MINDS_PEOPLE for status in self.status.tolist()]
        self._controller.tracks = self.tracks.at(now)
        self.formation = self._controller.decide(
            self.time(now), poses, working, order, velocities[:, :2], self.obstacles(now), twist
        )

    def announce(self, now: float, outbox: Outbox) -> None:
        """Send a plan that is new to this node, and log what keeps it from deciding."""
        given_up, logged = self._controller.trouble, self._trouble
        self._trouble = f"{given_up}; all robots stand" if given_up else self.plans.trouble
        if self._trouble and self._trouble != logged:
            outbox.log(logging.ERROR, self._trouble)
        if plan := self.plans.unpublished(now):
            outbox.send_plan(now, plan)

    def chain(self, now: float, cycle_time: float = math.nan) -> Chain:
        """Put all this into a form to send."""
        return Chain(
            self.cycle,
            self.time(now),
            cycle_time,
            self.orders,
            self.sequence.copy(),
            self.conditions(now),
            self.status.copy(),
            self.pose.copy(),
            self.velocity.copy(),
            self.origin.copy(),
            now - self.measured_at,
            now - self.reported_at,
            self.formation,
        )
