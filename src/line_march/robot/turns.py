"""When a robot takes its turn, and what it sends then: under a coordinator, or in a ring."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import cached_property

from line_march.fleet.messages import Chain, Condition, Outbox
from line_march.fleet.slots import Ring
from line_march.geometry.planar import Triple
from line_march.robot.marcher import Marcher

MISSED_SLOT_PERIODS = 1.5
"""A robot whose slot has not come after so many periods takes its turn without it."""
_HANDOVER_INTERVAL = 0.25
_HANDOVER_AFTERWARDS = 1.0
"""Seconds of handovers after a coordinator is heard again. The first may have waited for it to
start, and on real clocks it would then run the scenario late by that wait."""


class Turns:
    """Act once a period: when the robot's slot comes, or else when that times out."""

    def __init__(
        self,
        robot: Marcher,
        outbox: Outbox,
        check_base: Callable[[], Condition],
        drive: Callable[[float, Triple], None],
    ) -> None:
        """Begin with no slot heard. Each turn begins with `check_base`, and ends with `drive`."""
        self._fleet, self._robot, self._outbox = robot.fleet, robot, outbox
        self._check_base, self._drive = check_base, drive
        self._slot_timeout = MISSED_SLOT_PERIODS * robot.fleet.scenario.period
        self._slot_at = self._turn_at = -math.inf

    def on_slot(self, now: float, chain: Chain, sent_at: float) -> bool:
        """Take in a slot, and say whether the robot took its turn on it."""
        raise NotImplementedError

    def on_tick(self, now: float) -> None:
        """Take a turn if no slot has brought one. Call this once a period."""
        raise NotImplementedError

    def _hear(self, now: float, chain: Chain, sent_at: float) -> None:
        self._robot.hear(chain, sent_at)
        self._slot_at = now

    def _missed_slot(self, now: float) -> bool:
        return now - self._slot_at > self._slot_timeout

    def _had_turn(self, now: float) -> bool:
        # Simulated time can bring a slot at the very instant at which it timed out.
        return now <= self._turn_at


class CoordinatedTurns(Turns):
    """Answer each slot with a report."""

    _handed_over_at = _cut_off_at = -math.inf

    def on_slot(self, now: float, chain: Chain, sent_at: float) -> bool:
        """Take in a slot, and say whether the robot took its turn on it."""
        self._hear(now, chain, sent_at)
        if self._had_turn(now):
            return False
        self._answer(now, chain.cycle)
        return True

    def on_tick(self, now: float) -> None:
        """Take a turn if no slot has brought one."""
        if self._missed_slot(now):
            self._answer(now, cycle=0)

    def _answer(self, now: float, cycle: int) -> None:
        robot, self._turn_at = self._robot, now
        report = robot.report(now, self._check_base())
        command = robot.command(now)
        self._outbox.send_report(now, robot.expected(report, command), cycle)
        self._drive(now, command)
        if self._fleet.begun and not robot.link.connected(now):
            self._cut_off_at = now
        waited = now - self._handed_over_at > _HANDOVER_INTERVAL
        if waited and now - self._cut_off_at <= _HANDOVER_AFTERWARDS:
            self._handed_over_at = now
            self._outbox.hand_over(now, self._fleet.chain(now))
            self._fleet.announce(now, self._outbox)


class RingTurns(Turns):
    """Pass each slot on to the next robot. The first robot that is heard opens the cycles."""

    _cycle_time = _last_cycle_time = math.nan

    @cached_property
    def _ring(self) -> Ring:
        fleet = self._fleet
        return Ring(self._robot.index, len(fleet.pose), fleet.scenario.period, fleet.timeout)

    def on_slot(self, now: float, chain: Chain, sent_at: float) -> bool:
        """Take in a slot, and say whether the robot took its turn on it."""
        last_cycle = self._fleet.cycle
        self._hear(now, chain, sent_at)
        if self._ring.opens_cycles(self._fleet.reported_at, now):
            if chain.cycle == last_cycle and math.isnan(self._cycle_time):
                self._cycle_time = now - self._turn_at
            return False
        if chain.cycle <= last_cycle or self._had_turn(now):
            return False
        self._pass_on(now, opening=False)
        return True

    def on_tick(self, now: float) -> None:
        """Open a cycle, or take a turn if no slot has brought one."""
        fleet = self._fleet
        if self._ring.opens_cycles(fleet.reported_at, now):
            fleet.cycle += 1
            self._last_cycle_time, self._cycle_time = self._cycle_time, math.nan
            self._pass_on(now, opening=True)
        elif self._missed_slot(now) or now - self._turn_at > 2 * self._slot_timeout:
            fleet.cycle += 1
            self._pass_on(now, opening=False)

    def _pass_on(self, now: float, *, opening: bool) -> None:
        """Take a turn. The next robot needs this one's state, but not its decision.

        So only the robot that opens the cycle decides before it sends. Its order is the
        hysteresis from which all decide, and it alone starts the scenario's clock.
        """
        fleet, robot, self._turn_at = self._fleet, self._robot, now
        robot.report(now, self._check_base())
        if opening:
            fleet.decide(now)
        trip = robot.link.round_trip
        unechoed = now - trip.confirmed_at - trip.transit
        successors = self._ring.successors(
            fleet.reported_at, fleet.condition.tolist(), now, unechoed
        )
        observed = opening and (fleet.has_quorum(now) or not fleet.begun)
        self._outbox.send_chain(now, fleet.chain(now, self._last_cycle_time), successors, observed)
        if not opening:
            fleet.second(now, trip.transit)
        # A leader that was restarted before another took over has no plan, and lets all stand.
        all_stand = fleet.formation is not None and not fleet.formation.moves.any()
        if observed or (all_stand and not opening):
            fleet.announce(now, self._outbox)
        self._drive(now, robot.command(now))
