"""Keep a node's itinerary current: ask for new ones, and take those that other nodes have made."""

from __future__ import annotations

import math
import operator
from concurrent.futures import Future

from line_march.control import Planner
from line_march.floor.itinerary import Itinerary, Sighting
from line_march.floor.worker import PlanningWorker
from line_march.scenario import Scenario
from line_march_ros.protocol.reports import Floats

_RETRY_SECONDS = 2.0
_PATIENCE_SECONDS = 1.0
"""How long a robot must be out before the route bends round it. Wi-Fi often stalls for less."""


class Guidance:
    """Only the node that leads the decision plans. All keep the newest, to be able to take over."""

    def __init__(self, scenario: Scenario, planner: Planner) -> None:
        """Begin with no itinerary."""
        self.trouble: str | None = None
        """Why the last planning failed, if it did."""
        self._has_waypoints = scenario.march.route is not None
        self._planner, self._worker = planner, PlanningWorker(scenario)
        self._pending: Future[Itinerary] | None = None
        self._failed_at = -math.inf
        self._lost_at = math.inf
        self._leads = False
        self._published: Itinerary | None = None

    @property
    def itinerary(self) -> Itinerary | None:
        """The newest that this node knows."""
        return self._planner.itinerary

    def hear(self, itinerary: Itinerary) -> None:
        """Take another node's itinerary, if it is newer."""
        if self.itinerary is None or itinerary.time > self.itinerary.time:
            self._planner.adopt(itinerary)

    def unpublished(self) -> Itinerary | None:
        """Give the itinerary in force, once, for a node that is to make it known."""
        itinerary = self.itinerary
        if itinerary is self._published or itinerary is None:
            return None
        self._published = itinerary
        return itinerary

    def lead(self, leads: bool, time: float) -> None:
        """Say whether this node leads the decision at a time of the scenario; NaN before it."""
        if leads == self._leads:
            return
        self._leads, self._pending = leads, None
        if not self._has_waypoints:
            # A detour is not handed over. If it is still needed, the new leader plans its own.
            if time > 0.0:
                self._planner.march_on(time)
        elif leads:
            self._worker.warm_up()
            if self.itinerary is not None:
                # The robots have moved on since this node last followed them.
                self._planner.adopt(self.itinerary)

    def forget_request(self) -> None:
        """Drop what is being planned, as it answers orders or a fleet that are no more."""
        self._pending = None

    def set_out(self, now: float, poses: Floats, working: list[bool]) -> bool:
        """Plan from where the robots stand before the start, and say whether that is done."""
        if not self._has_waypoints or self.collect(now):
            return True
        self._request(now, None, Sighting(0.0, poses[:, :2].copy(), tuple(working), (), None))
        return False

    def collect(self, now: float) -> bool:
        """Put a finished plan in force, and say whether there was one."""
        pending = self._pending
        if pending is None or not pending.done():
            return False
        self._pending, error = None, pending.exception()
        if error is not None:
            self._failed_at = now
            self.trouble = f"the planning process has failed ({error!r}); trying again"
            return False
        self.trouble = None
        self._planner.adopt(pending.result())
        return True

    def renew(self, now: float) -> None:
        """Ask for a new itinerary, if the last decision wants one."""
        sighting = self._planner.sighting() if self._leads and self._pending is None else None
        if sighting is None:
            return
        old = self.itinerary
        has_lost_one = old is not None and any(map(operator.gt, old.working, sighting.working))
        self._lost_at = min(self._lost_at, now) if has_lost_one else math.inf
        if not has_lost_one or now - self._lost_at >= _PATIENCE_SECONDS:
            self._lost_at = math.inf
            self._request(now, old, sighting)

    def close(self) -> None:
        """End the planning process."""
        self._worker.close()

    def _request(self, now: float, old: Itinerary | None, sighting: Sighting) -> None:
        if self._pending is None and now - self._failed_at > _RETRY_SECONDS:
            self._pending = self._worker.replan(old, sighting)
