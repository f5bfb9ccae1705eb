"""The base station's program: the pre-flight check, start, stop, steering, goals and paths."""

from __future__ import annotations

import logging
import math
from collections.abc import Callable, Mapping
from typing import Any, Protocol

from line_march.fleet.distributions import mixture_warning
from line_march.fleet.goals import GoalPlanner
from line_march.fleet.messages import (
    EXPLANATIONS,
    Chain,
    Condition,
    LastChain,
    Mode,
    Orders,
    RobotStatus,
)
from line_march.fleet.runs import NO_RING, TWO_STATIONS
from line_march.fleet.shared_tracks import TrackMerger
from line_march.fleet.stalls import StallWatch
from line_march.fleet.statuses import DiagnosticsCache
from line_march.fleet.teleop import HandDriving, Steering
from line_march.geometry.planar import AT_REST, Floats, Triple
from line_march.planning.fleet_plan import FleetPlan
from line_march.planning.worker import PlanningWorker
from line_march.scenario import MissionKind, Scenario

TICK_INTERVAL, HEARTBEAT_INTERVAL = 0.25, 0.1
_TICKS_IN_REPORT = 4
_SECONDS_TO_AUTOSTART = 30.0
_SECONDS_BETWEEN_WARNINGS = 15.0
_HOW_TO_START = "\nall ready: call /line_march/start, or run `line-march fleet start`"


class StationOutbox(Protocol):
    """Where the supervisor's messages go."""

    def send_orders(self, orders: Orders) -> None:
        """Make orders known, also to those who listen later."""

    def send_heartbeat(self, orders: Orders) -> None:
        """Show that the base station is within reach."""

    def send_head_twist(self, twist: Triple) -> None:
        """Pass teleop's command on to the node that decides."""

    def send_plan(self, now: float, plan: FleetPlan) -> None:
        """Make a plan known, also to those who listen later."""

    def send_tracks(self, now: float, tracks: Floats) -> None:
        """Tell the fleet what all its lidars see moving."""

    def send_answer(self, text: str) -> None:
        """Answer a goal or a path."""

    def send_statuses(self, statuses: Mapping[str, RobotStatus]) -> None:
        """Speak for robots."""

    def log(self, level: int, text: str) -> None:
        """Tell the user, at a level of the `logging` module."""


class Supervisor:
    """Issue orders. The fleet carries them on, so a stop outlives this program."""

    def __init__(
        self,
        scenario: Scenario,
        outbox: StationOutbox,
        worker: PlanningWorker,
        date: Callable[[], int],
        *,
        autostart: bool,
        teleop_timeout: float,
    ) -> None:
        """Order nothing yet, unless `autostart` is set. `date` gives nanoseconds since 1970."""
        self._scenario, self._outbox, self._date = scenario, outbox, date
        self.goals, self.statuses = GoalPlanner(scenario, worker), DiagnosticsCache()
        self.tracks = TrackMerger(scenario)
        self.has_rival = False
        """Whether another base station is heard."""
        self.distribution = ""
        self._orders, self._autostart = Orders(), autostart
        self._steering, self._hand = Steering(scenario), HandDriving(scenario, teleop_timeout)
        self._chain = LastChain(scenario)
        self._begun = self._ended = False
        self._ticks, self._logged = 0, ""
        self._stalls, self._warned_at = StallWatch(), -math.inf
        if autostart:
            # The lowest revision, so that a restart cannot lift a stop.
            self._issue(Orders(1, Mode.MARCH, begin=True))

    def on_chain(self, now: float, chain: Chain) -> None:
        """Hear the fleet, and take over the orders of an earlier supervisor."""
        self._chain.hear(now, chain)
        self._begun, self._ended = chain.begun, chain.time >= self._scenario.duration
        known = chain.orders
        newest = known if known.revision > self._orders.revision else self._orders.after(known)
        if newest != self._orders:
            self._steering.turn = newest.turn
            self._issue(newest)
        if self._begun and self._orders.begin:
            self._issue(self._orders._replace(begin=False).revised(0))

    def on_plan(self, now: float, plan: FleetPlan) -> None:
        """Hear a plan of any node. A new goal ends teleop's last command."""
        if plan.goal_id > self.goals.goal_id and not plan.is_driven:
            self._hand.set(now, AT_REST)
        self.goals.hear(plan)

    def on_twist(self, now: float, twist: Triple) -> None:
        """Take teleop's command: for the head, or else for a straight march."""
        march = self._scenario.march
        if march.kind is MissionKind.LEAD:
            text = f"ignoring teleop, as the line follows {march.lead}; drive that robot"
            self._outbox.log(logging.WARNING, text)
        elif not march.is_straight:
            if self._begun and self._orders.mode is Mode.MARCH:
                self._hand.set(now, twist)
                self._drive_head(now)
        elif self._chain.fresh(now):
            self._steering.set(twist)
            self._steer()

    def on_goal(self, now: float, points: Floats, is_path: bool, frame: str = "") -> None:
        """Begin to plan for a goal or a path, or refuse it."""
        if refusal := self.goals.ask(points, is_path, self._chain.fresh(now), frame):
            self._outbox.send_answer(refusal)

    def start(self, now: float) -> tuple[bool, str]:
        """Begin or go on, if the fleet is ready. Give the success and the answer."""
        ready, listing = self.preflight(now)
        under_way = self._begun and not self._ended and self._chain.fresh(now) is not None
        if not (ready or (under_way and not self.has_rival)):
            return False, f"not started:\n{listing}"
        self._order(mode=Mode.MARCH, begin=not self._begun)
        return True, "marching"

    def stop(self, now: float) -> tuple[bool, str]:
        """Halt the fleet until the next start."""
        self._hand.set(now, AT_REST)
        self._order(mode=Mode.STOP, begin=False)
        if self._chain.fresh(now):
            return True, "stopped until the next start"
        return False, "the stop is sent and latched, but the fleet is not heard"

    def preflight(self, now: float) -> tuple[bool, str]:
        """Say whether the fleet can start, and how each robot is."""
        if self.has_rival:
            return False, TWO_STATIONS
        if self._ended:
            return False, "the scenario has ended; for a new run, launch the base station again"
        names, conditions = self._scenario.names, self._conditions(now)
        lines = []
        for name, condition in zip(names, conditions):
            standby = condition is Condition.SILENT and self.statuses.standby(now, name)
            lines.append(f"{name}: {standby or EXPLANATIONS[condition]}")
        if self._scenario.coordination == "centralized" and not self._chain.fresh(now):
            lines = ["chain_coordinator is not heard"]
        own_words = {self.statuses.value(name, "condition") for name in names}
        if self._scenario.coordination == "decentralized" and own_words == {"cut_off"}:
            lines.append(NO_RING)
        distributions = {name: self.statuses.value(name, "ros_distro") for name in names}
        lines += filter(None, [mixture_warning(self.distribution, distributions)])
        return max(conditions) <= Condition.FAILED, "\n".join(lines)

    def beat(self, now: float) -> None:
        """Hand on a finished plan and teleop's command. Call this every `HEARTBEAT_INTERVAL`."""
        if done := self.goals.collect():
            plan, answer = done
            if plan is not None:
                self._outbox.send_plan(now, plan)
                self._hand.set(now, AT_REST)
            self._outbox.send_answer(answer)
        self._drive_head(now)
        self._outbox.send_heartbeat(self._orders)

    def share_tracks(self, now: float) -> None:
        """Call this every `sharing_interval`."""
        if (tracks := self.tracks.news(now)) is not None:
            self.goals.among_people = True
            self._outbox.send_tracks(now, tracks)

    def on_tick(self, now: float) -> None:
        """Steer on, and say how the fleet is. Call this every `TICK_INTERVAL`."""
        if self.has_rival and self._orders.mode is not Mode.STOP:
            self._order(mode=Mode.STOP, begin=False)
        if self._steering.turning and self._orders.mode is Mode.MARCH:
            self._steering.advance(TICK_INTERVAL)
            self._steer()
        self._ticks += 1
        if self._ticks % _TICKS_IN_REPORT:
            return
        # A silent robot cannot speak for itself. Without a chain, it is not known which are.
        silent = {
            name: RobotStatus(condition, EXPLANATIONS[condition], {})
            for name, condition in zip(self._scenario.names, self._conditions(now))
            if condition is Condition.SILENT and not self.statuses.standby(now, name)
        }
        if silent and self._chain.fresh(now):
            self._outbox.send_statuses(silent)
        self._log_changes(now)
        self._warn_of_stalls(now, silent)

    def _issue(self, orders: Orders) -> None:
        self._orders = orders
        self._outbox.send_orders(orders)

    def _order(self, **changes: Any) -> None:
        self._issue(
            self._orders._replace(**changes, turn=self._steering.turn).revised(self._date())
        )

    def _steer(self) -> None:
        if self._steering.velocity != self._orders.velocity:
            self._order(velocity=self._steering.velocity)

    def _drive_head(self, now: float) -> None:
        if twist := self._hand.due(now):
            self._outbox.send_head_twist(twist)

    def _conditions(self, now: float) -> list[Condition]:
        chain = self._chain.fresh(now)
        if chain is None:
            return [Condition.SILENT] * len(self._scenario.robots)
        return [Condition(code) for code in chain.condition.tolist()]

    def _log_changes(self, now: float) -> None:
        """Show the check whenever it changes; under `autostart`, only once it seems to hang."""
        if self._autostart and (self._begun or self._ticks * TICK_INTERVAL < _SECONDS_TO_AUTOSTART):
            return
        ready, listing = self.preflight(now)
        if listing != self._logged:
            self._logged, hint = listing, _HOW_TO_START if ready and not self._begun else ""
            self._outbox.log(logging.INFO, f"the fleet:\n{listing}{hint}")

    def _warn_of_stalls(self, now: float, silent: Mapping[str, RobotStatus]) -> None:
        is_marching = self._begun and not self._ended and self._orders.mode is Mode.MARCH
        for name in self._scenario.names:
            said = self.statuses[name].stall if name in self.statuses else None
            reason = silent[name].text if name in silent else said
            self._stalls.note(now, name, reason if is_marching else None)
        stalls = self._stalls.lasting(now)
        if stalls and now - self._warned_at >= _SECONDS_BETWEEN_WARNINGS:
            self._warned_at = now
            self._outbox.log(logging.WARNING, "\n".join(map(str, stalls)))
