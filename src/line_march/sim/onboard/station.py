"""The processes on the simulated base station."""

from __future__ import annotations

import math
from collections.abc import Mapping

from line_march.fleet import trips
from line_march.fleet.coordinator import Coordinator
from line_march.fleet.messages import Chain, Orders, Report, RobotStatus
from line_march.fleet.runs import RunName, checksum_of
from line_march.fleet.shared_tracks import sharing_interval
from line_march.fleet.statuses import HeardStatus
from line_march.fleet.supervisor import HEARTBEAT_INTERVAL, TICK_INTERVAL, Supervisor
from line_march.fleet.teleop import TELEOP_TIMEOUT
from line_march.fleet.timetable import Timetable
from line_march.fleet.trip_messages import PATIENCE, TripFeedback, TripResult
from line_march.geometry.obstacles import OBSTACLE_INTERVAL, moved, starting_obstacles
from line_march.geometry.planar import Floats, Triple
from line_march.scenario import Scenario, dump_scenario
from line_march.sim.onboard.network import STATION, Network
from line_march.sim.onboard.node import OnboardNode, SlowWorker
from line_march.sim.onboard.observer import Observer

_DATE = 1.8e9
"""Seconds since 1970 at which a simulation begins."""


class Station:
    """One launch of the base station."""

    def __init__(self, network: Network, observer: Observer, scenario: Scenario, run: str) -> None:
        """Start all its nodes."""
        self.network, self.observer, self.scenario, self.run = network, observer, scenario, run
        self.supervisor, self.helpers = OnboardSupervisor(self), HelperNodes(self)
        self.coordinator = (
            OnboardCoordinator(self) if scenario.coordination == "centralized" else None
        )
        self._trips: OnboardTrips | None = None
        if any(event.do in ("march", "cancel") for event in scenario.events):
            self._trips = OnboardTrips(self)

    @property
    def trips(self) -> OnboardTrips:
        """The action's node. It is started only for a run that uses it."""
        self._trips = self._trips or OnboardTrips(self)
        return self._trips

    def nodes(self, part: str) -> list[OnboardNode]:
        """Give the nodes that an event's name stands for."""
        nodes = (self.supervisor, self.coordinator, self.helpers, self._trips)
        return [node for node in nodes if node and part in ("station", node.name)]

    def restart(self, part: str) -> None:
        """Start those of them again that have died."""
        dead = [node for node in self.nodes(part) if not node.is_alive]
        if self.supervisor in dead:
            self.supervisor = OnboardSupervisor(self)
        if self.coordinator in dead:
            self.coordinator = OnboardCoordinator(self)
        if self.helpers in dead:
            self.helpers = HelperNodes(self)
        if self._trips in dead:
            self._trips = OnboardTrips(self)

    def close(self) -> None:
        """End as on Ctrl-C."""
        self.supervisor.call("stop", self.supervisor.program.stop)
        for node in self.nodes("station"):
            node.kill()


class _StationNode(OnboardNode):
    def __init__(self, station: Station, name: str) -> None:
        super().__init__(station.network, STATION, name, station.observer, station.scenario)
        self.run = station.run


class OnboardCoordinator(_StationNode):
    """Run the `Coordinator`."""

    def __init__(self, station: Station) -> None:
        """Listen to every robot."""
        super().__init__(station, "coordinator")
        program = self.program = Coordinator(self.new_record(), self, staggered=True)

        def on_report(now: float, robot: int, report: Report, cycle: int) -> None:
            program.on_report(robot, report, cycle, now)

        self.hear_as_decider(program.fleet)
        self.subscribe(f"{self.run}/state", on_report)
        self.subscribe(
            f"{self.run}/handover", lambda now, chain: program.on_handover(now, chain, now)
        )
        self.every(program.schedule.interval, program.on_tick)


class OnboardSupervisor(_StationNode):
    """Run the `Supervisor`, and be its `StationOutbox`."""

    def __init__(self, station: Station) -> None:
        """Call the robots to the run."""
        super().__init__(station, "supervisor")
        name, network = RunName(self.run, checksum_of(self.scenario)), self.network
        program = self.program = Supervisor(
            self.scenario,
            self,
            SlowWorker(self),
            lambda: int(_DATE * 1e9) + round(network.time * 1e9),
            autostart=False,
            teleop_timeout=TELEOP_TIMEOUT,
        )

        def on_statuses(now: float, statuses: Mapping[str, RobotStatus]) -> None:
            for robot, status in statuses.items():
                program.statuses[robot] = HeardStatus(now, status.text, status.stated)

        self.publish("run_scenario", dump_scenario(self.scenario), latched=True)
        self.subscribe(f"{self.run}/chain", program.on_chain)
        self.subscribe(f"{self.run}/plan", program.on_plan)
        self.subscribe("diagnostics", on_statuses)
        self.every(TICK_INTERVAL, lambda _: self.publish("run", name))
        self.every(TICK_INTERVAL, program.on_tick)
        self.every(HEARTBEAT_INTERVAL, program.beat)
        if self.scenario.lidar_of(0):
            self.subscribe(f"{self.run}/own_tracks", program.tracks.hear)
            self.every(sharing_interval(self.scenario), program.share_tracks)

    def send_orders(self, orders: Orders) -> None:
        self.publish("orders", orders, latched=True)

    def send_heartbeat(self, orders: Orders) -> None:
        self.publish("heartbeat", orders)

    def send_head_twist(self, twist: Triple) -> None:
        self.publish("head_twist", twist)

    def send_tracks(self, now: float, tracks: Floats) -> None:
        self.publish(f"{self.run}/tracks", tracks)

    def send_answer(self, text: str) -> None:
        self.observer.on_log(self.name, text)


class OnboardTrips(_StationNode):
    """Run the `TripProgram`. As a `TripListener`, it logs each result."""

    def __init__(self, station: Station) -> None:
        """Listen to the fleet."""
        super().__init__(station, "trips")
        program = self.program = trips.TripProgram(self.scenario, self, SlowWorker(self), PATIENCE)
        self.subscribe(f"{self.run}/chain", program.on_chain)
        self.subscribe(f"{self.run}/plan", lambda _, plan: program.on_plan(plan))
        self.subscribe(f"{self.run}/tracks", program.on_tracks)
        self.every(trips.TICK_INTERVAL, program.on_tick)

    def on_feedback(self, feedback: TripFeedback) -> None:
        """Nobody reads it."""

    def on_result(self, result: TripResult) -> None:
        self.observer.on_log(self.name, result.describe())


class HelperNodes(_StationNode):
    """Announce the scenario's failures and obstacles, by the clock in the chain."""

    def __init__(self, station: Station) -> None:
        """Wait for the chain."""
        super().__init__(station, "helpers")
        self._timetable, self._began = Timetable(self.scenario), math.nan
        self._start = starting_obstacles(self.scenario)
        self.subscribe(f"{self.run}/chain", self._on_chain)
        if self.scenario.obstacles:
            self.every(OBSTACLE_INTERVAL, self._send_obstacles)

    def _on_chain(self, now: float, chain: Chain) -> None:
        if math.isnan(self._began):
            self._began = now - chain.time
        if (failed := self._timetable.news(chain.time)) is not None:
            self.publish("failures", failed, latched=True)

    def _send_obstacles(self, now: float) -> None:
        self.publish("obstacles", now - self._began, moved(self._start, now - self._began))
