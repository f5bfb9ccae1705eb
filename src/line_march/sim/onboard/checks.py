"""Check at every frame of an onboard run that robots stand when they must, and say why they do.

Who must stand follows from the state of the computers and the network, and not from what the
robots believe.
"""

from __future__ import annotations

import math
from collections.abc import Iterator

from line_march.fleet.messages import Mode
from line_march.robot.wording import MARCHING
from line_march.sim.onboard.fleet import OnboardFleet
from line_march.sim.onboard.network import STATION

_AT_REST = 1e-6
_NOWHERE = 0.02
"""Metres. A robot that only turns or shuffles counts as standing."""
_SECONDS_TO_EXPLAIN = 5.0
_ODOMETRY_FAULTS = ("odometry_stopped", "odometry_nan", "wrong_frame")


class Checks:
    """Keep the first breach of each kind for each robot."""

    def __init__(self, fleet: OnboardFleet) -> None:
        """Watch a fleet."""
        self._fleet, scenario = fleet, fleet.scenario
        self.broken: dict[tuple[str, str], str] = {}
        count, world = len(scenario.robots), scenario.world
        self._must_stand_since: list[dict[str, float]] = [{} for _ in range(count)]
        self._unexplained_since = [0.0] * count
        self._places = [start[:2] for start in scenario.starts]
        # What was under way when a link broke still counts, and in a ring it goes all round.
        hops = count if scenario.coordination == "decentralized" else 1
        under_way = hops * (world.network_delay + world.network_jitter)
        self._told_within = max(world.timeout, 4 * scenario.period) + scenario.period + under_way
        self._told_within += max(0.0, world.station_timeout - world.timeout)

    def check(self, time: float) -> None:
        """Judge the frame of this time."""
        fleet = self._fleet
        for index, computer in enumerate(fleet.computers):
            name, limits = computer.name, fleet.scenario.limits_of(index)
            moves = max(map(abs, computer.robot.base.twist)) > _AT_REST
            # Each cause has its own clock, as a robot may rightly move between two of them.
            known = self._must_stand_since[index]
            causes = {cause: known.get(cause, time) for cause in self._why_it_must_stand(index)}
            self._must_stand_since[index] = causes
            cause, since = min(causes.items(), key=lambda each: each[1], default=("", math.inf))
            wheel_speed = limits.wheel_speed or limits.top_speed
            braking = wheel_speed / limits.wheel_acceleration if limits.wheel_acceleration else 0.0
            if moves and time - since > self._told_within + braking + fleet.scenario.period:
                self._note(time, name, "stop", f"still moved {time - since:.2f} s after {cause}")
            can_be_told = computer.marcher.runs or (
                fleet.station.supervisor.runs and self._is_heard()
            )
            is_explained = fleet.observer.transcript.statuses.get(name, MARCHING) != MARCHING
            position = computer.robot.base.pose[:2]
            if (
                math.dist(position, self._places[index]) > _NOWHERE
                or is_explained
                or not can_be_told
                or (known and not causes)  # It has just been let go.
            ):
                self._unexplained_since[index], self._places[index] = time, position
            elif time - self._unexplained_since[index] > _SECONDS_TO_EXPLAIN:
                self._note(
                    time, name, "reason", f"had stood for {_SECONDS_TO_EXPLAIN:g} s with no reason"
                )

    def _note(self, time: float, robot: str, kind: str, text: str) -> None:
        self.broken.setdefault((robot, kind), f"At {time:.2f} s, {robot} {text}.")

    def _is_heard(self) -> bool:
        """Say whether the base station hears any decision, from which it learns who is silent."""
        fleet = self._fleet
        if fleet.station.coordinator:
            return fleet.station.coordinator.runs
        return self._has_majority(STATION)

    def _has_majority(self, host: str) -> bool:
        fleet = self._fleet
        heard = [
            each.marcher.runs
            and each.marcher.program is not None
            and fleet.network.joins(each.name, host)
            for each in fleet.computers
        ]
        return 2 * sum(heard) > len(heard) or (2 * sum(heard) == len(heard) > 2 and heard[0])

    def _why_it_must_stand(self, index: int) -> Iterator[str]:
        fleet, computer = self._fleet, self._fleet.computers[index]
        name, network, station = computer.name, fleet.network, fleet.station
        if name == fleet.scenario.march.lead:
            return
        if not computer.marcher.runs:
            yield "its marcher had died or frozen"
        if computer.robot.fault in _ODOMETRY_FAULTS:
            yield "it had lost its odometry"
        has_link = network.joins(name, STATION) and network.joins(STATION, name)
        if station.coordinator and not (has_link and station.coordinator.runs):
            yield "it was cut off from the coordinator"
        if not station.coordinator and not self._has_majority(name):
            yield "it was cut off from most of the ring"
        if fleet.scenario.world.station_timeout and not (has_link and station.supervisor.runs):
            yield "it was cut off from the base station"
        # A stop counts from when it reaches this robot, or a program that it hears.
        heard = [
            marcher.fleet
            for other, marcher in zip(fleet.computers, fleet.marchers)
            if marcher and other.marcher.runs and network.joins(other.name, name)
            if other is computer or not station.coordinator
        ]
        heard += [station.coordinator.program.fleet] if station.coordinator else []
        orders = [record.orders for record in heard]
        newest = max(orders, key=lambda each: each.revision, default=None)
        if newest and newest.mode is Mode.STOP:
            yield "the operator's stop"
