"""One node's knowledge of the fleet, and the decision that follows from it."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from line_march.control import Plan, Planner
from line_march.scenario import Scenario
from line_march_ros.logic.reports import Bulletin, Condition, Floats, Mode, Orders, Report

if TYPE_CHECKING:
    from numpy.typing import NDArray

_PERIODS_IN_TIMEOUT = 4


class Fleet:
    """The coordinator has one, and so has each marcher, so both modes decide by the same code."""

    def __init__(self, scenario: Scenario, timeout: float) -> None:
        """Begin with no robot heard. After `timeout` seconds of silence, one counts as failed."""
        count = len(scenario.robots)
        self.scenario = scenario
        self.timeout = max(timeout, _PERIODS_IN_TIMEOUT * scenario.period)
        self.orders = Orders()
        self.cycle = 0
        self.began = math.nan
        self.plan: Plan | None = None
        self.sequence = np.zeros(count, dtype=np.uint32)
        self.condition = np.full(count, Condition.SILENT, dtype=np.uint8)
        self.status = np.zeros(count, dtype=np.uint8)
        self.pose = np.full((count, 3), np.nan)
        self.velocity = np.zeros((count, 3))
        self.origin = np.full((count, 3), np.nan)
        self.measured_at = np.full(count, -np.inf)
        self.reported_at = np.full(count, -np.inf)
        self._planner = Planner(scenario)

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
        if orders.velocity is not None and orders.velocity != self.orders.velocity:
            self._planner.set_velocity(*orders.velocity)
        self.orders = orders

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

    def merge(self, bulletin: Bulletin, sent_at: float) -> None:
        """Take from another node whatever it knows better."""
        self.obey(bulletin.orders)
        self.cycle = max(self.cycle, bulletin.cycle)
        if bulletin.begun:
            # Transit only makes a clock seem behind, so the earliest start is the best known.
            began = sent_at - bulletin.time
            self.began = min(self.began, began) if self.begun else began
            self.plan = bulletin.plan
        # By sequence, not by age: a rumour going round would lose its transit time at each hop.
        newer = bulletin.sequence > self.sequence
        np.copyto(self.sequence, bulletin.sequence, where=newer)
        np.copyto(self.condition, bulletin.condition, where=newer)
        np.copyto(self.status, bulletin.status, where=newer)
        np.copyto(self.reported_at, sent_at - bulletin.silence, where=newer)
        located = newer & np.isfinite(bulletin.age)
        np.copyto(self.measured_at, sent_at - bulletin.age, where=located)
        rows = located[:, None]
        np.copyto(self.pose, bulletin.pose, where=rows)
        np.copyto(self.velocity, bulletin.velocity, where=rows)
        np.copyto(self.origin, bulletin.origin, where=rows)

    def conditions(self, now: float) -> NDArray[np.uint8]:
        """Give each robot's last word, or SILENT where that is too old."""
        conditions = self.condition.copy()
        conditions[self.reported_at < now - self.timeout] = Condition.SILENT.value
        return conditions

    def has_quorum(self, now: float) -> bool:
        """Say whether the robots heard are the one part of a split fleet that may move.

        That is the majority or, of equal halves, the one with the first robot.
        """
        heard = self.reported_at >= now - self.timeout
        count, size = int(np.count_nonzero(heard)), len(heard)
        return 2 * count > size or (2 * count == size and count > 1 and bool(heard[0]))

    def poses(self, now: float) -> tuple[Floats, Floats]:
        """Extrapolate poses and velocities to one instant. A stale robot stays where it was."""
        age = now - self.measured_at
        velocity = self.velocity * (age <= self.timeout)[:, None]
        return self.pose + velocity * np.minimum(age, self.timeout)[:, None], velocity

    def decide(self, now: float) -> None:
        """Start the scenario's clock once all robots have reported; from then on, plan."""
        conditions = self.conditions(now)
        if not self.begun:
            wanted = self.orders.begin and self.orders.mode is Mode.MARCH
            if not wanted or (conditions > Condition.FAILED).any():
                return
            self.began = now
        order = None if self.plan is None else self.plan.order
        working = conditions == Condition.READY.value
        self.plan = self._planner.plan(self.time(now), self.poses(now)[0], working, order)

    def bulletin(self, now: float) -> Bulletin:
        """Put all this into a form to send."""
        return Bulletin(
            self.cycle,
            self.time(now),
            self.orders,
            self.sequence.copy(),
            self.conditions(now),
            self.status.copy(),
            self.pose.copy(),
            self.velocity.copy(),
            self.origin.copy(),
            now - self.measured_at,
            now - self.reported_at,
            self.plan,
        )
