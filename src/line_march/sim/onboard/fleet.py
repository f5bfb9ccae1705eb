"""A whole lab in simulated time: the world, the network, every computer, and the operator."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator

import numpy as np

from line_march.control import Status
from line_march.fleet.messages import Condition
from line_march.fleet.trip_messages import TripGoal, Waypoint
from line_march.robot.marcher import Marcher
from line_march.scenario import Scenario
from line_march.scenario.world_keys import TimedEvent
from line_march.sim.onboard.network import STATION, Network
from line_march.sim.onboard.node import OnboardNode
from line_march.sim.onboard.observer import Observer
from line_march.sim.onboard.robot import RobotComputer
from line_march.sim.onboard.station import Station
from line_march.sim.world.amcl import as_launched
from line_march.sim.world.encoders import READING_INTERVAL
from line_march.sim.world.world import SimWorld

SECONDS_TO_GET_READY = 30.0
"""After so long, a fleet that has not started is measured as it stands."""
_TELEOP_INTERVAL, _START_INTERVAL = 0.1, 0.25


class OnboardFleet:
    """The operator starts each run as soon as all robots are ready, and then follows the events."""

    def __init__(self, scenario: Scenario) -> None:
        """Switch the robots on, and launch the base station."""
        self.scenario, keys = scenario, scenario.world
        self.network = network = Network(keys, scenario.seed)
        self.world = SimWorld(
            scenario, as_launched(keys.amcl_error) if keys.poses in ("amcl", "tf") else None
        )
        self.observer = Observer(scenario, network, self.world)
        self.computers = [
            RobotComputer(network, self.observer, scenario, index, robot)
            for index, robot in enumerate(self.world.robots)
        ]
        self.events_left = 0
        self._new_runs_left = sum(event.do == "new_run" for event in scenario.events)
        self._runs, self._steps, self._is_over = itertools.count(1), 0, False
        self._launch()
        self._sense(0)

    @property
    def marchers(self) -> list[Marcher | None]:
        """Each robot's marcher, while it has one in a run."""
        nodes = [computer.marcher for computer in self.computers]
        return [node.program.marcher if node.program and node.is_alive else None for node in nodes]

    @property
    def is_over(self) -> bool:
        """Whether an event has ended the run, or the last run's time is up."""
        began = self.world.began
        if math.isnan(began):
            began = self._launched_at + SECONDS_TO_GET_READY
        is_up = self.network.time - began > self.scenario.duration - self.scenario.period / 2
        return self._is_over or (is_up and not self._new_runs_left)

    def frames(self) -> Iterator[float]:
        """Go on from frame to frame, without an end, and give the time of each."""
        network, observer, period = self.network, self.observer, self.scenario.period
        if math.isnan(observer.origin):
            while math.isnan(observer.origin) and network.time < SECONDS_TO_GET_READY:
                network.run_until(network.time + period / 4)
            observer.origin = np.fmin(observer.origin, network.time).item()
            for event in self.scenario.events:
                self.schedule(event)
        while True:
            time, self._steps = self._steps * period, self._steps + 1
            network.run_until(max(network.time, observer.origin + time))
            self.world.advance(network.time)
            pairs = zip(self.computers, self.marchers)
            running = [marcher if computer.marcher.runs else None for computer, marcher in pairs]
            working = [bool(each and each.condition is Condition.READY) for each in running]
            observer.note_frame(
                time, working, [each.status if each else Status.STANDING for each in running]
            )
            yield time

    def schedule(self, event: TimedEvent) -> None:
        """Have an event happen, and end."""
        for time, act in ((event.at, self._begin), (event.until, self._end)):
            if time is not None:
                self.events_left += 1
                self.network.at(max(self.observer.origin + time, self.network.time), act, event)

    def _sense(self, step: int) -> None:
        for computer, readings in zip(self.computers, self.world.step(self.network.time)):
            computer.publish(readings)
        is_exact = self.scenario.world.poses == "exact"
        interval = self.scenario.period if is_exact else READING_INTERVAL
        self.network.at((step + 1) * interval, self._sense, step + 1)

    def _launch(self) -> None:
        run, self._launched_at = f"run{next(self._runs)}", self.network.time
        self.observer.new_run(run)
        self.station = Station(self.network, self.observer, self.scenario, run)
        self._start_when_ready(self.station)

    def _start_when_ready(self, station: Station) -> None:
        supervisor = station.supervisor
        if station is self.station and math.isnan(self.world.began):
            if supervisor.runs and supervisor.program.preflight(supervisor.now)[0]:
                supervisor.program.start(supervisor.now)
            self.network.at(self.network.time + _START_INTERVAL, self._start_when_ready, station)

    def _begin(self, event: TimedEvent) -> None:
        self.events_left -= 1
        self.observer.on_log("timetable", _words(event))
        self.world.advance(self.network.time)
        node, program = self.station.supervisor, self.station.supervisor.program
        if event.do in ("goal", "path"):
            node.call(event, program.on_goal, np.array(event.points), event.do == "path")
        elif event.do in ("march", "cancel"):
            self._ask_for_trip(event)
        elif event.do in ("start", "stop"):
            node.call(event, lambda now: node.send_answer(getattr(program, event.do)(now)[1]))
        elif event.do == "teleop":
            self._teleop(event)
        elif event.do in ("kill", "freeze"):
            for each in self._nodes(event):
                each.kill() if event.do == "kill" else each.freeze()
        elif event.do == "split":
            self.network.islands.append(self._island(event))
        elif event.do == "new_run":
            self._new_runs_left -= 1
            self.station.close()
            self._launch()
        self._is_over |= event.do == "end"
        for place, computer in enumerate(self._computers(event)):
            robot, mark = computer.robot, self.scenario.starts[computer.index]
            if event.fault:
                robot.set_fault(event.fault)
            elif event.do == "initial_pose" and robot.amcl:
                robot.amcl.set_pose(robot.base.pose)
            elif event.do == "carry":
                robot.carry((*event.points[place], robot.base.pose[2]) if event.points else mark)

    def _ask_for_trip(self, event: TimedEvent) -> None:
        node, waits = self.station.trips, event.waits or itertools.repeat(0.0)
        if event.points:
            waypoints = tuple(Waypoint(*point, wait) for point, wait in zip(event.points, waits))
            node.call(event, node.program.start, TripGoal(waypoints, heading=event.heading), node)
        else:
            node.call(event, node.program.cancel_all)

    def _end(self, event: TimedEvent) -> None:
        self.events_left -= 1
        self.observer.on_log("timetable", f"over: {_words(event)}")
        self.world.advance(self.network.time)
        if event.do == "split":
            self.network.islands.remove(self._island(event))
        for each in self._nodes(event) if event.do == "freeze" else ():
            each.thaw()
        for name in event.who or () if event.do == "kill" else ():
            self.station.restart(name)
        for computer in self._computers(event):
            if event.do == "kill":
                computer.restart()
            elif computer.robot.fault == event.fault:
                computer.robot.set_fault("none")

    def _teleop(self, event: TimedEvent) -> None:
        """Repeat a twist, and end with a zero. A lead robot's goes straight to its base."""
        assert event.twist
        assert event.until
        is_over = self.observer.time >= event.until - 1e-9
        twist = (0.0, 0.0, 0.0) if is_over else (event.twist[0], 0.0, event.twist[1])
        node, lead = self.station.supervisor, self.scenario.march.lead
        if lead is None:
            node.call("teleop", node.program.on_twist, twist)
        else:
            self.computers[self.scenario.names.index(lead)].drive(twist)
        if not is_over:
            wait = min(_TELEOP_INTERVAL, event.until - self.observer.time)
            self.network.at(self.network.time + wait, self._teleop, event)

    def _computers(self, event: TimedEvent) -> list[RobotComputer]:
        names = self.scenario.names
        return [self.computers[names.index(name)] for name in event.who or () if name in names]

    def _nodes(self, event: TimedEvent) -> list[OnboardNode]:
        parts = [name for name in event.who or () if name not in self.scenario.names]
        nodes = [node for part in parts for node in self.station.nodes(part)]
        return [*nodes, *(computer.marcher for computer in self._computers(event))]

    def _island(self, event: TimedEvent) -> frozenset[str]:
        return frozenset(
            name if name in self.scenario.names else STATION for name in event.who or ()
        )


def _words(event: TimedEvent) -> str:
    return " ".join([event.fault or event.do.replace("_", " "), ", ".join(event.who or ())]).strip()
