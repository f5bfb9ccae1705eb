"""One robot's turn: report, decide whether it may move, and ask the core for a command."""

from __future__ import annotations

import math

import numpy as np

from line_march.control import RobotController, Status
from line_march.control.params import fleet_params
from line_march.control.state import MotionMode
from line_march.fleet.messages import EXPLANATIONS, Chain, Condition, Mode, Report
from line_march.fleet.obstacle_layer import TELLING_INTERVAL, thinned
from line_march.fleet.record import FleetRecord
from line_march.fleet.round_trip import RoundTripMonitor
from line_march.fleet.runs import check_localization
from line_march.geometry.planar import AT_REST, UNKNOWN, Floats, Triple
from line_march.robot.collision_monitor import CollisionMonitor
from line_march.robot.localization.certainty import widenings
from line_march.robot.localization.localizer import Localizer
from line_march.robot.localization.transforms import Placing
from line_march.robot.perception.lidar import Lidar
from line_march.robot.perception.scan import Scan
from line_march.robot.stuck import StuckWatch
from line_march.scenario import POLICIES, MissionKind, Scenario
from line_march.vectors import clip, rotate


class Marcher:
    """A robot moves only while the fleet echoes its recent reports.

    So it stops no later than the others take it for silent, whichever way the link broke, and
    whatever old messages are still on their way.
    """

    def __init__(
        self,
        scenario: Scenario,
        index: int,
        localization: str,
        timeout: float,
        latency: float = 0.0,
        max_deviation: float = math.inf,
    ) -> None:
        """Be robot `index` of the scenario, on a base that adds `latency` seconds to the loop."""
        self.fleet = FleetRecord(scenario, timeout)
        mark, limits = scenario.robots[index].pose, scenario.limits_of(index)
        check_localization(scenario, index, localization)
        mode = "external" if localization in ("tf", "amcl") else localization
        self.localizer = Localizer(mode, limits, self.fleet.timeout, mark or UNKNOWN, max_deviation)
        self.deviations = [0.0] * len(scenario.robots)
        """The standard deviation that each robot states for its position."""
        self.is_lead = scenario.march.lead == scenario.names[index]
        """Whether something else drives this robot, so that it only reports."""
        self.lidar: Lidar | None = None
        self.refusals: dict[Condition, str | None] = {}
        """Why a sensor's messages are turned away, by the condition that this leads to."""
        self.index = index
        self.condition = Condition.NO_ODOMETRY
        self.status = Status.STANDING
        self.failed = False
        self._scenario = scenario
        self._decentralized = scenario.coordination == "decentralized"
        self._controller = RobotController(scenario, index)
        self._latency, self._cruise = latency, fleet_params(scenario).cruise
        self._top_speeds = [scenario.limits_of(n).top_speed for n in range(len(scenario.robots))]
        self._odometer = self.localizer.odometer
        self._odometer.is_steered = self.is_lead
        self._watch = StuckWatch(scenario, latency, index)
        self._collision_monitor = CollisionMonitor(scenario, index, latency)
        self._round_trip = RoundTripMonitor(self.fleet.timeout)
        self._told_at = -math.inf

    def add_odometry(self, now: float, stamp: float, pose: Triple, twist: Triple) -> None:
        """Take a reading from the base."""
        self.localizer.add_odometry(now, stamp, pose, twist)
        if not self._scenario.robot_model.holonomic and self._odometer.finite:
            self._watch.observed(now, self._odometer.pose)

    def fit_lidar(self) -> None:
        """Move only with scans from now on."""
        model = self._scenario.model_of(self.index)
        self.lidar = Lidar(self.localizer, model.lidar_mount, self._latency, self._scenario.map)
        self.lidar.mount = Placing(model.lidar_pose)

    def add_scan(self, now: float, scan: Scan) -> None:
        """Take a scan from the lidar."""
        assert self.lidar is not None
        then = now - scan.sweep / 2
        radii = [robot.safety_radius for robot in self._scenario.robots]
        robots = np.column_stack([self.fleet.poses(then)[0][:, :2], radii])
        mates = np.delete(robots, self.index, axis=0)
        known = np.vstack([mates, self.fleet.obstacles(then)[:, [0, 1, 4]]])
        self.lidar.add(now, scan, known[np.isfinite(known).all(axis=1)])

    def things_to_tell(self, now: float) -> Floats | None:
        """After a scan, give the hits that a way may have to be planned round, if that is due."""
        is_due = not self._scenario.march.is_straight and now - self._told_at >= TELLING_INTERVAL
        if not (is_due and self.lidar and len(self.lidar.strange_hits)):
            return None
        self._told_at = now
        return thinned(self.lidar.strange_hits) if self.condition is Condition.READY else None

    def hear(self, chain: Chain, sent_at: float) -> None:
        """Take in a slot message."""
        if self.fleet.begun and not chain.begun and not self._decentralized:
            return  # A restarted coordinator, which has to be handed the run first.
        echo = chain.sequence[self.index]
        if chain.begun and echo > self.fleet.sequence[self.index]:
            # An earlier marcher drove this robot, so it is not at its start pose.
            self.localizer.drop_origin()
        self.fleet.merge(chain, sent_at)
        self._round_trip.hear(echo, sent_at - float(chain.silence[self.index]))
        self.fleet.transit = self._round_trip.transit

    def connected(self, now: float) -> bool:
        """Say whether the fleet knows where this robot is."""
        if self._decentralized and len(self._scenario.robots) == 1:
            return True
        echoed = now - self._round_trip.confirmed_at <= self.fleet.timeout
        return echoed and (not self._decentralized or self.fleet.has_quorum(now))

    def ages(self, now: float) -> tuple[float, float]:
        """Give the age of the pose, and of the newest report that the fleet has echoed."""
        is_placed = math.isfinite(sum(self.localizer.pose))
        pose_age = now - self._odometer.measured_at if is_placed else math.inf
        return pose_age, now - self._round_trip.confirmed_at

    def report(self, now: float, equipment: Condition) -> Report:
        """Judge the robot's condition, and enter it in its own row.

        `equipment` is what the node finds wrong with base or guard.
        """
        fleet, localizer = self.fleet, self.localizer
        if localizer.wants_anchor and self.connected(now):
            self._anchor()
        self.condition = self._judge(now, equipment)
        self.deviations[self.index] = localizer.certainty.deviation
        # The row may come from this robot's previous marcher, so count on from there.
        sequence = int(fleet.sequence[self.index]) + 1
        report = Report(
            sequence,
            self.condition,
            self.status,
            localizer.pose,
            localizer.velocity,
            localizer.origin,
            now - self._odometer.measured_at,
        )
        fleet.record(self.index, report, now)
        self._round_trip.expect(sequence, now)
        return report

    def command(self, now: float) -> Triple:
        """Give the linear, lateral and angular velocity."""
        if self.fleet.begun and not self.localizer.under_way:
            self.localizer.begin()
        if self.is_lead:
            self.status = Status.FREE
            return AT_REST
        held = self._held(now) is not None
        if held or self.condition is not Condition.READY:
            self._controller.stop()
            self.status = Status.STANDING
            probing = not held and self.condition is Condition.STUCK
            command = (0.0, 0.0, self._watch.probe(now)) if probing else AT_REST
        else:
            command = self._steer(now)
        if self.lidar:
            command = self._collision_monitor.limit(now, command, self.lidar)
            if self._collision_monitor.reason and self.status is not Status.UNSAFE:
                self.status = Status.FILTERED
        if any(command):
            self._odometer.driven_at = now
        self._watch.commanded(now, command[0], command[2])
        return command

    def expected(self, report: Report, command: Triple) -> Report:
        """Bring a report up to date with the command. Wheels without inertia follow it at once."""
        if self._scenario.limits_of(self.index).wheel_acceleration is not None or self.is_lead:
            return report._replace(status=self.status)
        velocity = (*rotate(command[0], command[1], report.pose[2]), command[2])
        return report._replace(status=self.status, velocity=velocity)

    def explain(self, now: float) -> str:
        """Say why the robot stands, or that it marches."""
        if self.condition is not Condition.READY:
            cause = self.refusals.get(self.condition) or self._cause(now)
            return EXPLANATIONS[self.condition] + (f": {cause}" if cause else "")
        if self.is_lead:
            return "leads the line, and is driven from outside"
        if self._collision_monitor.reason:
            return self._collision_monitor.reason
        if self.status is Status.UNSAFE:
            return "no safe command exists: taking the least bad one"
        standing = self.status is Status.STANDING
        return (
            self._held(now) or self.hindrance or ("no robot to follow" if standing else "marching")
        )

    @property
    def hindrance(self) -> str | None:
        """Why the fleet's plan holds this robot back for longer than a moment, if it does."""
        scenario, formation = self._scenario, self.fleet.formation
        if formation is None or self.condition is not Condition.READY:
            return None
        if scenario.policy not in POLICIES and not formation.moves.any():
            return "the policy has given up: the node that decides has logged why"
        if not scenario.march.is_straight and formation.mode[self.index] == MotionMode.REST:
            if scenario.march.kind is MissionKind.ROUTE:
                return "no way to the goal is open: waiting for one"
            return "waiting to be led, or for a way to open"
        certainty = self.localizer.certainty
        return None if certainty.is_sure else f"slowed, as its pose is {certainty.words}"

    def likely_pose(self, now: float) -> Triple | None:
        """Give the best guess at where the robot is, once the fleet has said what it knows."""
        if math.isfinite(sum(self.localizer.pose)):
            return self.localizer.pose
        if not self.connected(now):
            return None
        x, y, heading = self.fleet.pose[self.index].tolist()
        is_known = self.fleet.begun and math.isfinite(x)
        return (x, y, heading) if is_known else self._scenario.robots[self.index].pose

    def _cause(self, now: float) -> str | None:
        if self.condition is Condition.NO_SCAN and self.lidar and self.lidar.is_blind(now):
            return "every range is invalid; uncover the lidar or, in an open hall, walk past it"
        return self.localizer.doubt if self.condition is Condition.NO_POSE else None

    def _anchor(self) -> None:
        fleet = self.fleet
        if fleet.begun:
            self.localizer.resume(
                tuple(fleet.origin[self.index].tolist()), tuple(fleet.pose[self.index].tolist())
            )
        else:
            self.localizer.anchor()

    def _judge(self, now: float, equipment: Condition) -> Condition:
        sensing = self.localizer.condition(now)
        if sensing is not Condition.READY and not (
            sensing is Condition.NO_POSE and self.localizer.wants_anchor
        ):
            return sensing
        if equipment is not Condition.READY:
            return equipment
        if self.lidar and not self.lidar.sees(now):
            return Condition.NO_SCAN
        if sensing is not Condition.READY or not self.connected(now):
            return Condition.CUT_OFF
        if self.failed:
            return Condition.FAILED
        return Condition.STUCK if self._watch.stuck else Condition.READY

    def _held(self, now: float) -> str | None:
        fleet = self.fleet
        if fleet.orders.mode is Mode.STOP:
            return "stopped by the operator"
        if fleet.orders.mode is Mode.WAIT or fleet.formation is None:
            return "waiting for the start"
        if fleet.time(now) >= self._scenario.duration:
            return "the scenario has ended"
        return None

    def _steer(self, now: float) -> Triple:
        fleet = self.fleet
        assert fleet.formation is not None
        poses, velocities = fleet.poses(now)
        ages = (now - fleet.measured_at).tolist()
        # The filter slows for the whole latency of this robot's own loop, and for the oldest pose.
        age = max([ages[self.index] + self._latency, *(a for a in ages if a <= fleet.timeout)])
        unseen = self._unseen(poses.tolist(), velocities.tolist(), ages, age)
        obstacles, certainty = fleet.obstacles(now), self.localizer.certainty
        wider = widenings(self.deviations, self.index)
        if self.lidar:
            # The lidar measures from the robot, so the doubt about its pose does not apply there.
            discs = self.lidar.discs - (0.0, 0.0, 0.0, 0.0, wider[self.index])
            obstacles = np.vstack([obstacles, discs])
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

    def _unseen(
        self, poses: list[Triple], velocities: list[Triple], ages: list[float], allowed: float
    ) -> list[float]:
        """Give how much nearer each robot can be than it seems, beyond the `allowed` age."""
        own, metres = poses[self.index], []
        for robot, (pose, velocity, age) in enumerate(zip(poses, velocities, ages)):
            if age > self.fleet.timeout:
                metres.append(self._strayed(robot))
            elif robot == self.index:
                metres.append(0.0)
            else:
                overdue = clip(age + self._latency - allowed, 0.0, self._latency)
                bearing = math.atan2(own[1] - pose[1], own[0] - pose[0])
                nearing = max(0.0, rotate(velocity[0], velocity[1], -bearing)[0])
                metres.append(overdue * nearing + self.fleet.transit * self._top_speed(robot))
        return metres

    def _strayed(self, robot: int) -> float:
        """Give how far a robot can have gone between its last pose and its stop."""
        speed = self._top_speed(robot)
        braking = speed / (2 * (self._scenario.limits_of(robot).wheel_acceleration or math.inf))
        return speed * (self._latency + self.fleet.timeout + 2 * self._scenario.period + braking)

    def _top_speed(self, robot: int) -> float:
        """A model without limits is taken to keep the speed that it has."""
        speed = self._top_speeds[robot]
        return speed if math.isfinite(speed) else math.hypot(*self.fleet.velocity[robot, :2])
