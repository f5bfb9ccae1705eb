"""The coordinator's program: decide the chain once a period, and give each robot its slot."""

from __future__ import annotations

import logging
import math

import numpy as np

from line_march.errors import InputError
from line_march.fleet.messages import Chain, Condition, Outbox, Report
from line_march.fleet.record import FleetRecord
from line_march.fleet.slots import Schedule

_SECONDS_TO_TAKE_OVER = 2.0
"""The first marcher to be heard may not be the best informed."""


class Coordinator:
    """A cycle is one message to each robot, one back from each, and one for observers."""

    def __init__(self, fleet: FleetRecord, outbox: Outbox, *, staggered: bool) -> None:
        """Begin cycling at once; the scenario's clock starts when all robots have reported."""
        scenario = fleet.scenario
        if scenario.coordination != "centralized":
            raise InputError("the scenario says coordination: decentralized; start no coordinator")
        self.fleet, self._outbox = fleet, outbox
        self.schedule = Schedule(len(scenario.robots), scenario.period, staggered=staggered)
        self._taking_over_until = -math.inf

    def on_report(self, robot: int, report: Report, cycle: int, sent_at: float) -> None:
        """Take a robot's answer to a cycle."""
        self.fleet.record(robot, report, sent_at)
        if cycle == self.fleet.cycle:
            self.schedule.answered(robot, sent_at)

    def on_handover(self, now: float, chain: Chain, sent_at: float) -> None:
        """After a restart, learn from a marcher the time, the orders and where dead robots lie."""
        if not self.fleet.begun:
            self._taking_over_until = now + _SECONDS_TO_TAKE_OVER
            self._outbox.log(logging.INFO, f"taking over a run at {chain.time:.1f} s")
        if now < self._taking_over_until:
            self.fleet.merge(chain, sent_at)

    def on_tick(self, now: float) -> None:
        """Give out the slots that are due. Call this every `schedule.interval`."""
        fleet, schedule = self.fleet, self.schedule
        opened = schedule.open(now)
        if opened:
            fleet.cycle += 1
            fleet.decide(now)
            heard = fleet.conditions(now) != Condition.SILENT.value
            schedule.expect(set(np.flatnonzero(heard).tolist()))
        if due := schedule.due(now):
            self._outbox.send_chain(now, fleet.chain(now, schedule.cycle_time), due, opened)
        if opened:
            fleet.announce(now, self._outbox)
