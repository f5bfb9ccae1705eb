"""Work out what the fleet was ordered to do at each frame, for the measures to judge against."""

from __future__ import annotations

import math

from line_march.analysis.measures.align import SAME_INSTANT
from line_march.control.formation_controller import ordered_speed
from line_march.fleet.messages import Mode, Orders
from line_march.geometry.planar import Floats
from line_march.geometry.route import Leg, Route, direction_of, own_march, straight_march
from line_march.planning.fleet_plan import FleetPlan
from line_march.scenario import Scenario


class Logbook:
    """Takes orders and plans as they are heard, and gives the legs that they make."""

    def __init__(self, scenario: Scenario) -> None:
        """Begin with the scenario's own march."""
        self.march = straight_march(scenario)
        self._scenario = scenario
        self._speed = scenario.march.speed
        self._heard = self._orders = Orders(mode=Mode.MARCH)
        self._plan: FleetPlan | None = None
        self._news: list[tuple[float, Orders | FleetPlan | None]] = []
        self._last = own_march(scenario) if scenario.march.is_straight else None

    def add_orders(self, time: float, orders: Orders) -> None:
        """Take the orders that held at a time of the scenario."""
        if (orders.mode, orders.velocity) != (self._heard.mode, self._heard.velocity):
            self._heard = orders
            self._news.append((time, orders))

    def add_plan(self, plan: FleetPlan) -> None:
        """Take a plan. An older one that a node publishes again changes nothing."""
        self._news.append((plan.time, plan))

    def new_run(self, time: float) -> None:
        """Forget all orders and plans at a time, as another run begins with the scenario's own."""
        self._heard = Orders(mode=Mode.MARCH)
        self._news.append((time, None))

    def legs(self, times: Floats) -> tuple[Leg, ...]:
        """Give the legs that begin at these frames. News that comes late holds from the first."""
        self._news.sort(key=lambda entry: entry[0])
        legs = []
        for time in times.tolist():
            is_changed = self._last is None
            while self._news and self._news[0][0] <= time + SAME_INSTANT:
                self._take(self._news.pop(0)[1])
                is_changed = True
            if is_changed:
                leg = self._leg(time)
                if self._last is None or not leg.repeats(self._last):
                    legs.append(leg)
                    self._last = leg
        return tuple(legs)

    def _take(self, news: Orders | FleetPlan | None) -> None:
        if news is None:
            self.march, self._speed = straight_march(self._scenario), self._scenario.march.speed
            self._orders, self._plan = Orders(mode=Mode.MARCH), None
            return
        if isinstance(news, FleetPlan):
            if news.replaces(self._plan):
                self._plan = news
            return
        if news.velocity is not None and news.velocity != self._orders.velocity:
            speed = math.hypot(*news.velocity)
            direction = direction_of(self.march.segments, 0)
            if speed > 0.0:
                direction = news.velocity[0] / speed, news.velocity[1] / speed
            self.march, self._plan = Route.straight(direction), None
            self._speed = ordered_speed(self._scenario, news.velocity)
        self._orders = news

    def _leg(self, time: float) -> Leg:
        speed = self._speed if self._orders.mode is Mode.MARCH else 0.0
        if self._plan is not None and not self._plan.route.is_straight:
            return self._plan.leg(time, speed)
        march = self._scenario.march
        if not march.is_straight:
            # The route is not known yet, so no line can be on it.
            return Leg(time, Route.through(march.route[0] if march.route else (0.0, 0.0)), speed)
        return Leg(time, self.march, speed)
