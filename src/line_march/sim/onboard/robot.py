"""The processes on one simulated robot: its marcher, and the guard."""

from __future__ import annotations

import math
from collections.abc import Sequence

from line_march.fleet.messages import Chain, Condition, RobotStatus
from line_march.fleet.runs import RunName
from line_march.geometry.planar import AT_REST, MAP_FRAME, WORLD_FRAME, Floats, Triple
from line_march.robot import standby
from line_march.robot.guard import Watchdog
from line_march.robot.localization.certainty import MAX_DEVIATION
from line_march.robot.localization.fixes import FIX_INTERVAL, Fix
from line_march.robot.localization.tf_poses import TfPoses
from line_march.robot.localization.transforms import Transforms
from line_march.robot.marcher import Marcher
from line_march.robot.program import RobotProgram
from line_march.scenario import Scenario
from line_march.sim.onboard.network import Network, Process
from line_march.sim.onboard.node import OnboardNode
from line_march.sim.onboard.observer import Observer
from line_march.sim.world.robot import Readings, SimRobot

LOCALIZATION = {
    "exact": "world",
    "odometry": "anchored",
    "mocap": "external",
    "amcl": "amcl",
    "tf": "tf",
}
_RESPAWN_DELAY = 1.0


class RobotComputer:
    """What outlasts a marcher: the drivers, AMCL, and the launch that starts it for each run."""

    def __init__(
        self, network: Network, observer: Observer, scenario: Scenario, index: int, robot: SimRobot
    ) -> None:
        """Start the marcher."""
        self.network, self.observer, self.scenario = network, observer, scenario
        self.index, self.name, self.robot = index, scenario.names[index], robot
        self.drivers = Process(network, self.name)
        self.amcl_is_active = False
        if robot.amcl and scenario.world.poses == "tf":
            robot.amcl.set_pose(robot.base.pose)
        self.marcher = OnboardMarcher(self)

    def restart(self) -> None:
        """Start a marcher, unless one is there."""
        if not self.marcher.is_alive:
            self.marcher = OnboardMarcher(self)

    def publish(self, readings: Readings) -> None:
        """Send what the sensors have read."""
        robot, drivers, time, name = self.robot, self.drivers, self.network.time, self.name
        if readings.odometry:
            drivers.publish(f"{name}/odom", robot.frames, robot.stamp(time), *readings.odometry)
        if readings.mocap:
            drivers.publish(f"{name}/mocap", Fix(*readings.mocap))
        if readings.amcl and robot.amcl:
            (scanned_at, pose), stated = readings.amcl, (robot.amcl.settings.deviation, 0.0)
            fix = Fix(
                robot.stamp(scanned_at), pose, from_scans=True, latched=True, deviations=stated
            )
            drivers.publish(f"{name}/amcl", fix, latched=True)
        if readings.correction and readings.odometry and self.scenario.world.poses == "tf":
            (scanned_at, origin), (pose, _) = readings.correction, readings.odometry
            drivers.publish(
                f"{name}/transforms", ("odom", "base_footprint"), pose, robot.stamp(time)
            )
            drivers.publish(
                f"{name}/transforms", (MAP_FRAME, "odom"), origin, robot.stamp(scanned_at)
            )
        if readings.scan:
            drivers.publish(f"{name}/scan", readings.scan._replace(stamp=robot.stamp(time)))

    def drive(self, command: Triple, stamp: float = 0.0) -> None:
        """Command the base."""
        time = self.network.time
        self.robot.base.take_command(
            time, command, self.robot.stamp(time) - stamp if stamp else 0.0
        )


class OnboardMarcher(OnboardNode):
    """Stand by, and then run the `RobotProgram` and be its `RobotOutbox`."""

    def __init__(self, computer: RobotComputer) -> None:
        """Wait for a base station."""
        name, scenario = computer.name, computer.scenario
        super().__init__(computer.network, name, name, computer.observer, scenario)
        self._computer, self._localization = computer, LOCALIZATION[scenario.world.poses]
        self._standby = standby.Standby(name, self._localization, scenario.policy)
        self.program: RobotProgram | None = None
        self._guard: OnboardGuard | None = None
        self._transforms = Transforms(name)
        self._tf_poses = TfPoses(self._transforms, name)
        self.subscribe("run", self._on_run)
        self.subscribe("run_scenario", lambda _, text: self._standby.on_offer(text))
        self.after(0.0, self._try_to_join)

    def kill(self) -> None:
        """The guard notices at once, as its pipe closes."""
        super().kill()
        if self._guard:
            self._guard.end()

    def check_base(self) -> Condition:
        if self._guard:
            self._guard.beat()
        return Condition.READY

    def send_command(self, command: Triple, stamp: float) -> None:
        if self.name != self.scenario.march.lead:
            self._computer.drive(command, stamp)

    def send_deviation(self, metres: float) -> None:
        self.publish(f"{self.run}/deviations", self._computer.index, metres, latched=True)

    def send_seen(self, now: float, hits: Floats) -> None:
        self.publish("seen", hits)

    def send_tracks(self, now: float, tracks: Floats) -> None:
        self.publish(f"{self.run}/own_tracks", self._computer.index, tracks)

    def _try_to_join(self, now: float) -> None:
        self.send_statuses({self.name: RobotStatus(None, self._standby.try_to_join(now), {})})
        if self._standby.joined:
            self.scenario, self.run = self._standby.joined
            self._join()
        else:
            self.after(standby.INTERVAL, self._try_to_join)

    def _on_run(self, now: float, run: RunName) -> None:
        self._standby.stations.hear(now, run)
        if self.run and run.id != self.run:
            self.kill()
            self.network.at(self.network.time + _RESPAWN_DELAY, self._computer.restart)

    def _join(self) -> None:
        computer, world, name = self._computer, self.scenario.world, self.name
        marcher = Marcher(
            self.new_record(),
            computer.index,
            self._localization,
            latency=0.0 if world.poses == "exact" else world.latency,
            max_deviation=MAX_DEVIATION,
            station_timeout=world.station_timeout,
            has_lidar=computer.robot.laser is not None,
        )
        program = self.program = RobotProgram(marcher, self)
        if not marcher.is_lead:
            self._guard = OnboardGuard(computer, marcher.fleet.timeout)

        def on_odometry(
            now: float, frames: Sequence[str], stamp: float, pose: Triple, twist: Triple
        ) -> None:
            if program.accepts(now, Condition.NO_ODOMETRY, *frames):
                marcher.add_odometry(now, stamp, pose, twist)

        def on_fix(now: float, fix: Fix) -> None:
            if program.accepts(now, Condition.NO_POSE, WORLD_FRAME):
                program.on_fix(now, fix)

        def on_slot(now: float, chain: Chain) -> None:
            program.on_slot(now, chain, now)

        def on_failures(_: float, failed: Sequence[str]) -> None:
            marcher.health.failed = name in failed

        def on_alarm(now: float) -> None:
            if now >= program.alarm_at - 1e-9:
                program.on_alarm(now)
            self.after(program.alarm_at - now, on_alarm)

        self.subscribe(f"{name}/odom", on_odometry)
        self.subscribe(f"{name}/{world.poses}", on_fix)
        self.subscribe(f"{name}/scan", program.on_scan)
        self.subscribe(f"{self.run}/slot/{computer.index}", on_slot)
        self.subscribe(f"{self.run}/deviations", lambda _, *news: program.on_deviation(*news))
        self.subscribe("failures", on_failures)
        if world.station_timeout:
            self.subscribe("heartbeat", marcher.link.on_heartbeat)
        if marcher.link.in_ring:
            self.hear_as_decider(marcher.fleet)
        if world.poses == "tf":
            self.subscribe(f"{name}/transforms", self._on_transform)
        if world.poses == "amcl":
            self.every(FIX_INTERVAL, self._look_after_amcl)
        self.after(0.0, on_alarm)

    def _on_transform(
        self, now: float, frames: tuple[str, str], pose: Triple, stamp: float
    ) -> None:
        numbers = (*pose[:2], 0.0, 0.0, 0.0, math.sin(pose[2] / 2), math.cos(pose[2] / 2))
        child = self._transforms.add(frames, numbers, stamp, shared=False)
        if self.program and child and (fix := self._tf_poses.fix(now, child, "base_footprint")):
            self.program.on_fix(now, fix)

    def _look_after_amcl(self, now: float) -> None:
        computer, program, amcl = self._computer, self.program, self._computer.robot.amcl
        assert program
        assert amcl
        was_active, computer.amcl_is_active = computer.amcl_is_active, True
        program.initial_pose.on_state(now, is_active=was_active, is_reset=not was_active)
        if pose := program.pose_for_amcl(now):
            amcl.set_pose(pose)
        if program.marcher.localizer.asks_for_fix(now):
            amcl.ask()


class OnboardGuard(Process):
    """Run the `Watchdog`."""

    def __init__(self, computer: RobotComputer, timeout: float) -> None:
        """Wait for the first beat."""
        super().__init__(computer.network, computer.name)
        self._computer, self._watchdog = computer, Watchdog(timeout)
        self._since = self.now
        self.after(timeout, self._watch)

    def beat(self) -> None:
        """Take a sign of life."""
        self._since = self.now
        self._watchdog.on_beat()

    def end(self) -> None:
        """Leave the robot standing."""
        self._computer.drive(AT_REST)
        self.kill()

    def _watch(self, now: float) -> None:
        if now >= self._since + self._watchdog.patience - 1e-9:
            self._since = now
            if self._watchdog.on_silence():
                self._computer.drive(AT_REST)
        self.after(self._since + self._watchdog.patience - now, self._watch)
