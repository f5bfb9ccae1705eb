"""Note what truly happens in an onboard run, and what its programs say. None of them hears it."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from line_march.analysis.measures.trajectory import Trajectory
from line_march.analysis.monitor.logbook import Logbook
from line_march.analysis.monitor.pose_errors import PoseErrors
from line_march.analysis.monitor.transcript import Transcript
from line_march.fleet.messages import Chain, RobotStatus
from line_march.fleet.statuses import HeardStatus
from line_march.geometry.planar import Floats
from line_march.planning.fleet_plan import FleetPlan
from line_march.scenario import Scenario
from line_march.sim.onboard.network import Network
from line_march.sim.world.world import SimWorld


class Observer:
    """Its clock starts with the first run, and goes on through any others."""

    def __init__(self, scenario: Scenario, network: Network, world: SimWorld) -> None:
        """Begin before the start."""
        self._scenario, self._network, self._world = scenario, network, world
        self.origin = math.nan
        """The world's time at which the first run began."""
        self.run = ""
        self.chain: Chain | None = None
        self.transcript, self.pose_errors = Transcript(), PoseErrors(len(scenario.robots))
        self.logbook = Logbook(scenario)
        self._rows: list[tuple[float, list[tuple[float, ...]], Floats, Floats]] = []

    @property
    def time(self) -> float:
        """Seconds since the first start; zero until then."""
        return 0.0 if math.isnan(self.origin) else self._network.time - self.origin

    def new_run(self, run: str) -> None:
        """Follow another launch of the base station."""
        self.run, self.chain = run, None
        self._world.new_run()
        self.logbook.new_run(self.time)

    def on_chain(self, run: str, chain: Chain) -> None:
        """Take a chain as it is sent."""
        if run != self.run or not chain.begun:
            return
        if math.isnan(self._world.began):
            self._world.began = self._network.time - chain.time
            self.origin = self._world.began if math.isnan(self.origin) else self.origin
        self.chain = chain
        self.logbook.add_orders(self.time, chain.orders)
        self.pose_errors.add_beliefs(chain._replace(time=self.time))

    def on_plan(self, run: str, plan: FleetPlan) -> None:
        """Take a plan as it is sent."""
        if run == self.run:
            begun = self._world.began - self.origin
            self.logbook.add_plan(
                replace(plan, time=plan.time + (0.0 if math.isnan(begun) else begun))
            )

    def on_statuses(self, statuses: Mapping[str, RobotStatus]) -> None:
        """Take what a robot says of itself, or the supervisor of it."""
        for robot, status in statuses.items():
            self.transcript.add_status(robot, HeardStatus(self.time, status.text, status.stated))

    def on_log(self, who: str, text: str) -> None:
        """Take a line of a log."""
        self.transcript.add(self.time, who, text)

    def note_frame(self, time: float, working: list[bool], status: list[int]) -> None:
        """Note the true poses, and which robots work."""
        formation = self.chain and self.chain.formation
        leaders = formation.leader.tolist() if formation else [-1] * len(working)
        states = zip(self._world.robots, working, leaders, status)
        robots = [(*robot.base.pose, *more) for robot, *more in states]
        obstacles, people = self._world.obstacles(self._network.time), self._world.crowd.bodies
        self._rows.append((time, robots, obstacles[:, :2], people[:, :2]))

    def take_frames(self) -> Trajectory:
        """Give the frames since the last call."""
        (time, robots, obstacles, people), self._rows = map(np.array, zip(*self._rows)), []
        x, y, heading, working, leader, status = robots.transpose(2, 0, 1).copy()
        obstacle_x, obstacle_y = obstacles.reshape(len(time), -1, 2).transpose(2, 0, 1).copy()
        frames = Trajectory(
            names=self._scenario.names,
            time=time,
            x=x,
            y=y,
            heading=np.remainder(heading + math.pi, math.tau) - math.pi,
            working=working.astype(bool),
            leader=leader.astype(np.int32),
            status=status.astype(np.int8),
            obstacle_x=obstacle_x,
            obstacle_y=obstacle_y,
            legs=self.logbook.legs(time),
            people=people,
        )
        self.pose_errors.add_truth(frames)
        return frames
