"""The marchers' logic in closed loop with the model of a real TurtleBot3, without ROS."""

import numpy as np
from ros.air import START, TIMEOUT

from line_march.fleet.messages import Condition
from line_march.fleet.obstacle_layer import thinned
from line_march.fleet.record import FleetRecord
from line_march.robot.localization.fixes import Fix
from line_march.robot.marcher import Marcher
from line_march.sim.world.amcl import AmclModel
from line_march.sim.world.encoders import BaseOdometry, Encoders
from line_march.sim.world.laser import LaserModel, Surroundings
from line_march.sim.world.plant import Plant

LATENCY = 0.09
EPOCH = 5000.0
"""What the motion capture's clock reads at the start."""


class LabRobot:
    """One marcher and its sensors. `source` is None, "capture" or "amcl"."""

    def __init__(
        self,
        scenario,
        index,
        source,
        lidar,
        latency,
    ):
        self.source = source
        mode = "external" if source else "anchored"
        self.make_marcher = lambda: Marcher(
            FleetRecord(scenario, TIMEOUT),
            index,
            mode,
            latency=latency,
            max_deviation=0.2,
            has_lidar=lidar,
        )
        self.marcher = self.make_marcher()
        self.encoders = Encoders(scenario.robots[index].pose, 0.0, 0.0)
        self.base = BaseOdometry(self.encoders, latency, 0.0)
        self.amcl, self.latched = AmclModel(), None
        self.laser = LaserModel(scenario.robot_model.lidar_mount, scenario.map) if lidar else None
        self.skew = 0.0
        """Seconds by which the robot's clock is ahead of the motion capture's."""
        self.error = np.zeros(3)
        """What is added to each pose from outside; `wild` is added to the next one only."""
        self.wild = []
        self.deviations = (0.0, 0.0)
        """What each pose from outside states."""
        self.answers = True
        """Whether AMCL can be asked for a pose."""
        self.covered = False
        self.range_noise, self._random = 0.0, np.random.default_rng(index)
        self.seen = []

    def restart(self, now):
        self.marcher = self.make_marcher()
        if self.latched:
            self.marcher.localizer.add_fix(now, self.latched)

    def sense(self, now, pose, twist, discs):
        clock, localizer = EPOCH + self.skew, self.marcher.localizer
        self.base.follow(now, pose, twist)
        self.marcher.add_odometry(now, clock + now, *self.base.read())
        if self.source == "capture":
            localizer.add_fix(now, Fix(EPOCH + now, self._found(pose), deviations=self.deviations))
        if self.source == "amcl":
            if due := self.amcl.follow(now, pose):
                stamp, found = clock + due[0], self._found(due[1])
                self.latched = Fix(stamp, found, True, True, self.deviations)
                localizer.add_fix(now, self.latched)
            if self.answers and localizer.asks_for_fix(now):
                self.amcl.ask()
        if self.laser and (
            scan := self.laser.follow(now, pose, discs[: 0 if self.covered else None])
        ):
            ranges = self._random.normal(scan.ranges, self.range_noise * scan.valid)
            hits = self.marcher.add_scan(now, scan._replace(stamp=clock + now, ranges=ranges))
            self.seen += [thinned(hits)] * (self.marcher.condition is Condition.READY)

    def _found(self, pose):
        return tuple((np.add(pose, self.error) + (self.wild.pop() if self.wild else 0.0)).tolist())


class Lab:
    """A fleet under a coordinator. `things` are discs that only a lidar knows of."""

    def __init__(self, scenario, source=None, *, lidar=False, things=(), latency=LATENCY):
        self.scenario, self.plant, self.now = scenario, Plant(scenario), 0.0
        self.robots = [
            LabRobot(scenario, index, source, lidar, latency)
            for index in range(len(scenario.robots))
        ]
        self.things = np.array(things, dtype=float).reshape(-1, 3)
        self.coordinator = FleetRecord(scenario, TIMEOUT)
        self.commands = np.zeros((len(self.robots), 3))
        self.overrides = {}
        """Commands by robot that reach the wheels in place of the marcher's."""
        self.track = []
        """The true poses after each step."""
        self._surroundings = Surroundings(scenario)

    def start(self):
        self.coordinator.obey(START)
        return self

    def run(self, seconds):
        for _ in self.steps(seconds):
            pass
        return self

    def steps(self, seconds):
        for _ in range(round(seconds / self.scenario.period)):
            self._step()
            yield self.now

    def _step(self):
        plant, coordinator, period = self.plant, self.coordinator, self.scenario.period
        now = self.now = self.now + period
        for index, (robot, pose) in enumerate(zip(self.robots, self.poses.tolist())):
            twist = (plant.linear[index], 0.0, plant.angular[index])
            discs = np.vstack([self._surroundings.around(index, plant), self.things])
            robot.sense(now, tuple(pose), twist, discs)
            while robot.seen:
                coordinator.plans.seen.add(now, robot.seen.pop())
        coordinator.decide(now)
        for index, robot in enumerate(self.robots):
            robot.marcher.hear(coordinator.chain(now), now)
            coordinator.record(index, robot.marcher.report(now, Condition.READY), now)
            self.commands[index] = self.overrides.get(index, robot.marcher.command(now))
        plant.step(self.commands, period)
        self.track.append(self.poses)

    @property
    def poses(self):
        return np.column_stack([self.plant.x, self.plant.y, self.plant.heading])

    @property
    def gaps(self):
        return np.diff(np.sort(self.plant.x))

    @property
    def spread(self):
        return np.ptp(self.plant.y)

    @property
    def conditions(self):
        return {robot.marcher.condition for robot in self.robots}

    def misplacement(self, index):
        """Metres between where a robot is and where it believes that it is."""
        return np.hypot(*(self.robots[index].marcher.localizer.pose - self.poses[index])[:2])

    def margin_to_things(self):
        x, y, _ = np.array(self.track).T[..., None]
        apart = np.hypot(x - self.things[:, 0], y - self.things[:, 1]) - self.things[:, 2]
        return apart.min() - self.scenario.safety_radius

    def margin_between_robots(self):
        x, y, _ = np.array(self.track).T
        first, second = np.triu_indices(len(self.robots), 1)
        apart = np.hypot(x[first] - x[second], y[first] - y[second])
        return apart.min() - 2 * self.scenario.safety_radius
