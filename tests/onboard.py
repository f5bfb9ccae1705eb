"""The onboard simulator, stepped and operated by a test, and judged by the true motion."""

import math
from dataclasses import replace

import numpy as np
from floors import floor_of
from ros.true_motion import TrueMotion

from line_march import measure
from line_march.geometry.wall_distance import wall_distance
from line_march.robot.wording import explain
from line_march.scenario import scenario_to_dict, with_keys
from line_march.sim.onboard.fleet import OnboardFleet
from line_march.sim.world.amcl import AmclModel, AmclSettings

CLEAN_WORLD = {"drift": 0, "network_loss": 0, "mates_seen": 1}
"""Nothing goes wrong but what a test asks for."""
HALL = floor_of((0, 0, 10, 6), origin=(-3, -3, 0))
"""AMCL needs a map. On this one, no wall is in a march's way."""
EPOCH = 5000.0
"""What the clocks read at first, so that one can be set back."""


class Robot:
    """One robot, with the knobs that a scenario lacks."""

    def __init__(self, computer, *, lidar, noisy):
        self.computer, self.body = computer, computer.robot
        self.error, self.wild = np.zeros(3), []
        """What is added to each pose from outside, and to the next ones only."""
        self.deviations = (0.0, 0.0)
        """What each pose from outside states."""
        self.answers = True
        """Whether AMCL can be asked for a pose."""
        self.skew = computer.index * computer.scenario.world.clock_skew
        """Seconds by which its clock is ahead of the motion capture's."""
        self.override = None
        """A command that reaches the wheels in place of the marcher's."""
        self.last_fix, self.twists, self.commands = None, [], []
        """What its sensors have sent, and rows of time and command that its base was sent."""

        body, self._publish, self._drive = self.body, computer.drivers.publish, computer.drive
        computer.drivers.publish, computer.drive = self._on_reading, self._on_command
        body.stamp = lambda time: EPOCH + self.skew + time
        if body.amcl:
            # Nav2's own thresholds leave the odometry longer stretches to bridge than ours.
            body.amcl.settings = AmclSettings()
            body.amcl.ask = lambda: self.answers and self.update_amcl()
        if not lidar:
            body.laser = None
        if not noisy:
            body._noise *= 0.0
        if lidar and not noisy:
            body.laser.model = replace(body.laser.model, noise=0.0)

    @property
    def marcher(self):
        return self.computer.marcher.program.marcher

    @property
    def now(self):
        """The time on its marcher's clock."""
        return self.computer.marcher.now

    @property
    def says(self):
        return explain(self.marcher, self.now)

    @property
    def odometry(self):
        return self.body._odometry

    def set_gyro_drift(self, rate):
        self.odometry._gyro_drift = rate

    def update_amcl(self):
        AmclModel.ask(self.body.amcl)

    def lose_guard(self):
        self.computer.marcher._guard.kill()

    def _on_reading(self, topic, *message, **options):
        sensor = topic.rpartition("/")[2]
        if sensor == "odom":
            self.twists.append(message[-1])
        if sensor == self.computer.scenario.world.poses:
            (fix,) = message
            pose = np.add(fix.pose, self.error) + (self.wild.pop() if self.wild else 0.0)
            stamp = fix.stamp + EPOCH * (sensor == "mocap")
            fix = fix._replace(stamp=stamp, pose=tuple(pose.tolist()), deviations=self.deviations)
            self.last_fix, message = fix, (fix,)
        self._publish(topic, *message, **options)

    def _on_command(self, command, stamp=0.0):
        self.commands.append((self.computer.network.time, *command))
        self._drive(self.override or command, stamp)


class Lab(OnboardFleet, TrueMotion):
    """A fleet that has joined its run and waits for `start`. Time passes only on request."""

    def __init__(self, scenario, poses="odometry", *, lidar=False, things=(), noisy=False, **world):
        """`things` are discs that only the lidars know of; `world` has the scenario's keys."""
        self.things = np.reshape(things, (-1, 3))
        unlisted = [
            {"name": f"thing{n}", "position": [x, y], "radius": radius, "lidar_only": True}
            for n, (x, y, radius) in enumerate(self.things.tolist())
        ]
        world = {**CLEAN_WORLD, "poses": poses, "lidar": "stock" if lidar else None, **world}
        obstacles = [*scenario_to_dict(scenario).get("obstacles", []), *unlisted]
        floor = {"map": HALL} if poses == "amcl" and scenario.map is None else {}
        scenario = with_keys(scenario, {"world": world, "obstacles": obstacles, **floor})
        self._frames, self._failed = None, set()
        TrueMotion.__init__(self, scenario)
        OnboardFleet.__init__(self, scenario)
        self.robots = [Robot(each, lidar=lidar, noisy=noisy) for each in self.computers]
        self.wait_until(lambda: all(self.marchers), "marchers")

    def _start_when_ready(self, station):
        if self._frames:
            super()._start_when_ready(station)

    def start(self):
        """Wait until the fleet is ready, and begin the run."""
        self._frames = self.frames()
        self._start_when_ready(self.station)
        self.wait_until(lambda: not math.isnan(self.world.began), "start")
        self.began = self.world.began
        return self

    def _step(self):
        if self._frames:
            next(self._frames)
        else:
            self.network.run_until(self.network.time + self.scenario.period)
            self.world.advance(self.network.time)
        self.note(self.network.time, self.world)

    def steps(self, seconds):
        for _ in range(round(seconds / self.scenario.period)):
            self._step()
            yield

    def watch(self, seconds):
        for _ in self.steps(seconds):
            pass
        return self

    def wait_until(self, condition, what, within=60):
        met = condition() or any(condition() for _ in self.steps(within))
        assert met, f"no {what} in {within} s: {self._state()}"

    def wait_for_diagnosis(self, robot, words):
        """Wait until the operator is told this of a robot."""
        self.wait_until(lambda: words in self._state().get(robot, ""), f"'{words}' from {robot}")

    def _state(self):
        return self.observer.transcript.statuses

    def robot(self, name):
        return self.robots[self.scenario.names.index(name)]

    def process(self, name):
        """Give a robot's marcher, to kill or freeze."""
        return self.robot(name).computer.marcher

    def restart(self, name):
        """Start a new marcher in place of a robot's last, and wait until it has joined."""
        computer = self.robot(name).computer
        if computer.marcher.is_alive:
            computer.marcher.kill()
        computer.restart()
        self.wait_until(lambda: computer.marcher.program, f"new marcher on {name}")

    def set_fault(self, name, fault):
        self.robot(name).body.set_fault(fault)

    def set_failure(self, name, failed):
        (self._failed.add if failed else self._failed.discard)(name)
        self.station.helpers.publish("failures", sorted(self._failed), latched=True)

    def call(self, method, *arguments):
        """Give what a method of the supervisor answers, such as `stop`."""
        node = self.station.supervisor
        return getattr(node.program, method)(node.now, *arguments)

    def steer(self, forward, left=0.0, turn_rate=0.0):
        """Send one twist to the supervisor."""
        self.call("on_twist", (forward, left, turn_rate))
        return self

    def drive(self, seconds, linear=0.0, angular=0.0):
        """Hold a joystick: teleop's, or that of whoever drives the lead."""
        lead = self.scenario.march.lead
        for _ in range(round(seconds / self.scenario.period)):
            if lead is None:
                self.steer(linear, 0.0, angular)
            else:
                assert not any(self.robot(lead).marcher.command(self.robot(lead).now))
                self.robot(lead).computer.drive((linear, 0.0, angular))
            self._step()
        return self

    def answer_to(self, points, is_path=False, frame=""):
        answers = []
        self.station.supervisor.send_answer = answers.append
        self.call("on_goal", np.array(points, float), is_path, frame)
        self.wait_until(lambda: answers, "answer")
        return answers[0]

    def send(self, points, is_path=False):
        assert " accepted: " in self.answer_to(points, is_path)
        return self

    @property
    def chain(self):
        """The last that an observer has heard."""
        return self.observer.chain

    @property
    def record(self):
        """What the coordinator knows."""
        return self.station.coordinator.program.fleet

    @property
    def plan(self):
        return self.record.plans.plan

    @property
    def conditions(self):
        return {robot.marcher.condition for robot in self.robots}

    @property
    def moving(self):
        """The robots whose last command was not zero."""
        return [n for n, robot in enumerate(self.robots) if any(robot.body.base.command)]

    def driven_within(self, seconds):
        """Give the robots that were sent anything but zero in the last so many seconds."""
        rows = [np.array(robot.commands) for robot in self.robots]
        return [n for n, r in enumerate(rows) if r[r[:, 0] > self.now - seconds, 1:].any()]

    def log(self, who):
        return "\n".join(each.text for each in self.observer.transcript.remarks if each.who == who)

    @property
    def poses(self):
        return np.array([rows[-1][1:4] for rows in self.truth.values()])

    @property
    def x(self):
        return self.poses[:, 0]

    @property
    def gaps(self):
        """Those of a line along the x axis."""
        return np.diff(np.sort(self.x))

    @property
    def spread(self):
        return np.ptp(self.poses[:, 1])

    def track(self, since=-np.inf):
        """Give the true poses by step and robot."""
        return np.stack([self.motion(name, since)[:, 1:4] for name in self.truth], axis=1)

    def misplacement(self, index):
        """Give the metres between where a robot is and where it believes that it is."""
        return math.dist(self.robots[index].marcher.localizer.pose[:2], self.poses[index, :2])

    def margin_to_things(self):
        x, y, _ = self.track().T[..., None]
        apart = np.hypot(x - self.things[:, 0], y - self.things[:, 1]) - self.things[:, 2]
        return apart.min() - self.scenario.safety_radius

    def margin_to_walls(self):
        x, y, _ = self.track().T
        return wall_distance(self.scenario.map, x, y).min() - self.scenario.safety_radius

    def margin_between_robots(self):
        x, y, _ = self.track().T
        first, second = np.triu_indices(len(self.robots), 1)
        apart = np.hypot(x[first] - x[second], y[first] - y[second])
        return apart.min() - 2 * self.scenario.safety_radius

    def summary(self):
        """Measure the run so far as `line-march run` does. This can be asked once."""
        return measure(self.observer.take_frames(), self.scenario, compiled=False).summary


def led_lab(scenario, **world):
    """Give a fleet that waits to be led, on noisy poses from motion capture."""
    return Lab(scenario, "mocap", noisy=True, **world).start()
