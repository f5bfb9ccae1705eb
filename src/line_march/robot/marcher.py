"""One robot's turn: report, decide whether it may move, and ask the core for a command."""

from __future__ import annotations

import math

import numpy as np

from line_march.control import RobotController, Status
from line_march.control.params import fleet_params
from line_march.control.state import MINDS_PEOPLE
from line_march.fleet.messages import Chain, Condition, Mode, Report
from line_march.fleet.record import FleetRecord
from line_march.fleet.runs import check_localization
from line_march.geometry.obstacles import lidar_obstacles
from line_march.geometry.planar import AT_REST, UNKNOWN, Floats, Triple
from line_march.robot.caution import CautionStage
from line_march.robot.collision_monitor import CollisionMonitor
from line_march.robot.health import Health
from line_march.robot.link import FleetLink
from line_march.robot.localization.certainty import widenings
from line_march.robot.localization.localizer import Localizer
from line_march.robot.localization.pose_check import PoseCheck
from line_march.robot.margins import Margins
from line_march.robot.perception.lidar import Lidar
from line_march.robot.perception.scan import Scan
from line_march.robot.progress import Progress
from line_march.robot.stuck import StuckWatch
from line_march.vectors import rotate

_SAYS_MORE = Status.UNSAFE, *MINDS_PEOPLE


class Marcher:
    """The stages of a turn: judge and report, steer, mind people, and the collision monitor."""

    def __init__(
        self,
        fleet: FleetRecord,
        index: int,
        localization: str,
        *,
        latency: float = 0.0,
        max_deviation: float = math.inf,
        station_timeout: float = 0.0,
        has_lidar: bool = False,
    ) -> None:
        """Be robot `index` of the scenario, on a base that adds `latency` seconds to the loop."""
        scenario = self._scenario = fleet.scenario
        self.fleet, self.index = fleet, index
        mark, limits = scenario.robots[index].pose, scenario.limits_of(index)
        check_localization(scenario, index, localization)
        mode = "external" if localization in ("tf", "amcl") else localization
        check = PoseCheck(scenario.map) if has_lidar and scenario.map and mode != "world" else None
        self.localizer = Localizer(
            mode, limits, fleet.timeout, mark or UNKNOWN, max_deviation, check
        )
        self.lidar = Lidar(self.localizer, scenario, index, latency) if has_lidar else None
        self.link = FleetLink(fleet, index, station_timeout)
        self._wheels = StuckWatch(scenario, latency, index)
        self.health = Health(self.localizer, self.lidar, self.link, self._wheels)
        self.collision_monitor = CollisionMonitor(scenario, index, latency)
        self._caution = self.lidar and CautionStage(fleet, index, self.lidar, latency)
        self.deviations = [0.0] * len(scenario.robots)
        """The standard deviation that each robot states for its position."""
        self.is_lead = scenario.march.lead == scenario.names[index]
        """Whether something else drives this robot, so that it only reports."""
        self.condition, self.status = Condition.NO_ODOMETRY, Status.STANDING
        self.progress = Progress()
        self._controller = RobotController(scenario, index)
        self._margins, self._cruise = Margins(fleet, index, latency), fleet_params(scenario).cruise
        self._odometer = self.localizer.odometer
        self._odometer.is_steered = self.is_lead

    def add_odometry(self, now: float, stamp: float, pose: Triple, twist: Triple) -> None:
        """Take a reading from the base."""
        self.localizer.add_odometry(now, stamp, pose, twist)
        if not self._scenario.robot_model.holonomic and self._odometer.finite:
            self._wheels.observed(now, self._odometer.pose)

    def add_scan(self, now: float, scan: Scan) -> Floats:
        """Take a scan, and give its hits on nothing known, as x and y in the world."""
        assert self.lidar is not None
        then = now - scan.sweep / 2
        radii = [robot.safety_radius for robot in self._scenario.robots]
        robots = np.column_stack([self.fleet.poses(then)[0][:, :2], radii])
        mates = np.delete(robots, self.index, axis=0)
        known = np.vstack([mates, *((o.x, o.y, o.radius) for o in self.fleet.obstacles(then))])
        tracks = self.fleet.tracks
        self.lidar.add(now, scan, known[np.isfinite(known).all(axis=1)], tracks.shared.at(then))
        tracks.own.hear(now, self.lidar.tracks(now))
        return self.lidar.strange_hits

    def hear(self, chain: Chain, sent_at: float) -> None:
        """Take in a slot message."""
        if self.fleet.begun and not chain.begun and not self.link.in_ring:
            return  # A restarted coordinator, which has to be handed the run first.
        is_new = self.link.round_trip.confirmed_at == -math.inf
        if chain.begun and (is_new or chain.sequence[self.index] > self.fleet.sequence[self.index]):
            # An earlier marcher drove this robot, so it is not at its start pose.
            self.localizer.drop_origin()
        self.link.hear(chain, sent_at)

    def report(self, now: float, base: Condition) -> Report:
        """Judge the robot's condition, and enter it in its own row. See `Health.judge`."""
        fleet, localizer = self.fleet, self.localizer
        if localizer.wants_anchor and self.link.connected(now):
            self._anchor()
        self.condition = self.health.judge(now, base)
        self.deviations[self.index] = localizer.certainty.deviation
        # The row may come from this robot's previous marcher, so count on from there.
        sequence = int(fleet.sequence[self.index]) + 1
        report = Report(
            sequence,
            self.condition,
            self.status,
            # The others then allow for the robot where it was last known to be.
            localizer.pose if localizer.is_confirmed else UNKNOWN,
            localizer.velocity,
            localizer.origin,
            now - self._odometer.measured_at,
        )
        fleet.record(self.index, report, now)
        self.link.round_trip.expect(sequence, now)
        return report

    def command(self, now: float) -> Triple:
        """Give the linear, lateral and angular velocity."""
        if self.fleet.begun and not self.localizer.under_way:
            self.localizer.begin()
        if self.is_lead:
            self.status = Status.FREE
            return AT_REST
        held = self.held(now) is not None
        if held or self.condition is not Condition.READY:
            self._controller.stop()
            self.status = Status.STANDING
            probing = not held and self.condition is Condition.STUCK
            command = (0.0, 0.0, self._wheels.probe(now)) if probing else AT_REST
        else:
            command = self._mind_people(now, self._steer(now))
        if self.lidar:
            command = self.collision_monitor.limit(now, command, self.lidar)
            if self.collision_monitor.reason and self.status not in _SAYS_MORE:
                self.status = Status.FILTERED
        if any(command):
            self._odometer.driven_at = now
        may_move = not held and self.condition is Condition.READY
        self.progress.note(now, self._odometer.pose, self.status, may_move=may_move)
        self._wheels.commanded(now, command[0], command[2])
        return command

    def expected(self, report: Report, command: Triple) -> Report:
        """Bring a report up to date with the command. Wheels without inertia follow it at once."""
        if self._scenario.limits_of(self.index).wheel_acceleration is not None or self.is_lead:
            return report._replace(status=self.status)
        velocity = (*rotate(command[0], command[1], report.pose[2]), command[2])
        return report._replace(status=self.status, velocity=velocity)

    def known_pose(self, now: float) -> Triple | None:
        """Give where the fleet last knew the robot to be, or its mark, once the fleet has said."""
        if not self.link.connected(now):
            return None
        x, y, heading = self.fleet.pose[self.index].tolist()
        is_known = self.fleet.begun and math.isfinite(x)
        return (x, y, heading) if is_known else self._scenario.robots[self.index].pose

    def _anchor(self) -> None:
        fleet = self.fleet
        if fleet.begun:
            self.localizer.resume(
                tuple(fleet.origin[self.index].tolist()), tuple(fleet.pose[self.index].tolist())
            )
        else:
            self.localizer.anchor()

    def held(self, now: float) -> str | None:
        """Say why the whole fleet stands, if it does."""
        fleet = self.fleet
        if fleet.orders.mode is Mode.STOP:
            return "stopped by the operator"
        if fleet.orders.mode is Mode.WAIT or fleet.formation is None:
            return "waiting for the start"
        if fleet.time(now) >= self._scenario.duration:
            return "the scenario has ended"
        return None

    def _mind_people(self, now: float, command: Triple) -> Triple:
        if not self._caution:
            return command
        share, why = self._caution.share(now, command, self.localizer.pose)
        if why is not Status.FREE:
            self.status = self.status if self.status is Status.UNSAFE else why
            self._controller.slow_down(share)
        return share * command[0], share * command[1], share * command[2]

    def _steer(self, now: float) -> Triple:
        fleet = self.fleet
        assert fleet.formation is not None
        poses, velocities = fleet.poses(now)
        age, unseen = self._margins.allow(now, poses, velocities, self.link.round_trip.transit)
        obstacles, certainty = fleet.obstacles(now), self.localizer.certainty
        wider = widenings(self.deviations, self.index)
        if self.lidar:
            # The lidar measures from the robot, so the doubt about its pose does not apply there.
            obstacles += lidar_obstacles(self.lidar.discs, wider[self.index])
        command = self._controller.command(
            fleet.time(now),
            fleet.formation,
            poses,
            velocities[:, :2],
            fleet.working(now),
            obstacles,
            uncertainty=np.add(unseen, wider),
            age=age,
            top_speed=math.inf if certainty.is_sure else certainty.speed_share * self._cruise,
        )
        self.status = Status(command.status)
        return command.linear, command.lateral, command.angular
