"""Drive one robot: odometry and the chain in, `cmd_vel` out."""

from __future__ import annotations

import math
from typing import Any

from line_march.control import Status
from line_march.errors import InputError
from line_march_msgs.msg import Chain, Failures, Obstacles, Orders, RobotState
from line_march_ros.protocol.reports import Condition, Triple
from line_march_ros.protocol.slots import Ring
from line_march_ros.robot.base import Base
from line_march_ros.robot.guard import Guard
from line_march_ros.robot.marcher import Marcher
from line_march_ros.robot.sensors import Lidar, PoseSource
from line_march_ros.runtime import messages, topics
from line_march_ros.runtime.diagnostics import Diagnostics, robot_status
from line_march_ros.runtime.node import FleetNode, run_node
from line_march_ros.runtime.odometry import subscribe_to_odometry
from line_march_ros.runtime.slot import Slot, read_slot, write_slot

_MISSED_SLOT_PERIODS = 1.5
_HANDOVER_INTERVAL = 0.25
_DIAGNOSTICS_INTERVAL = 1.0


class MarcherNode(FleetNode):
    """Act once a period: when the robot's slot comes, or else when that times out."""

    def __init__(self, **options: Any) -> None:
        """Be the robot that the namespace names."""
        super().__init__("marcher_node", **options)
        scenario = self.scenario
        self._robot = self.get_namespace().strip("/")
        if self._robot not in scenario.names:
            raise InputError(
                f"the namespace '/{self._robot}' is no robot of the scenario; start marcher_node "
                f"in one of: {', '.join(scenario.names[:20])}"
            )
        index = scenario.names.index(self._robot)
        localization = self.setting("localization")
        self._marcher = Marcher(scenario, index, localization, self.setting("timeout"))
        self._fleet = self._marcher.fleet
        self._slot_at = self._turn_at = self._handed_over_at = self._diagnosed_at = -math.inf
        self._diagnosis: tuple[Condition, int] = (Condition.READY, 0)
        self._cycle_time = self._last_cycle_time = math.nan

        self._base = Base(self, topics.COMMAND, self.setting("command_type"))
        self._diagnostics = Diagnostics(self)
        self._ring: Ring | None = None
        if scenario.coordination == "decentralized":
            self._ring = Ring(index, len(scenario.robots), scenario.period, self._fleet.timeout)
            self._slots = {
                robot: self.create_publisher(Chain, f"/{name}/{topics.SLOT}", topics.LATEST)
                for robot, name in enumerate(scenario.names)
                if robot != index
            }
            self._observers = self.create_publisher(Chain, topics.CHAIN, topics.LATEST)
        else:
            self._state = RobotState(scenario_id=self.scenario_id)
            self._states = self.create_publisher(RobotState, topics.STATE, topics.LATEST)
            self._handover = self.create_publisher(Chain, topics.HANDOVER, topics.LATEST)

        subscribe_to_odometry(self, topics.ODOMETRY, self._on_odometry, topics.LATEST)
        self.create_subscription(Orders, topics.ORDERS, self._on_orders, topics.LATCHED)
        self.create_subscription(Failures, topics.FAILURES, self._on_failures, topics.LATCHED)
        if scenario.obstacles:
            self.create_subscription(Obstacles, topics.OBSTACLES, self._on_obstacles, topics.LATEST)
        slot_quality = topics.best_effort(4) if self._ring else topics.LATEST
        self.create_subscription(Chain, topics.SLOT, self._on_slot, slot_quality, raw=True)
        if localization == "external":
            PoseSource(self, self.setting("pose_topic"), self._marcher.localizer)
        scan_topic = self.setting("scan_topic")
        self._lidar = Lidar(self, scan_topic, self._marcher) if scan_topic else None
        self._guard: Guard | None = None
        if self.setting("guard"):
            self._guard = Guard(self.get_namespace(), self._base.topic, self._fleet.timeout)
        if self.simulated:
            self.every(scenario.period, self._on_tick)
        else:
            self.alarm_at = self.now()

    def on_alarm(self) -> None:
        """Tick once a period, for as long as no slot comes to put the alarm off."""
        period = self.scenario.period
        self.alarm_at = max(self.alarm_at + period, self.now() + period / 2)
        self._on_tick()

    def finish(self) -> None:
        """Leave the robot standing."""
        self._base.halt()
        if self._guard:
            self._guard.close()

    def _on_odometry(self, stamp: float, pose: Triple, twist: Triple) -> None:
        self._marcher.add_odometry(self.instant(stamp), stamp, pose, twist)

    def _on_orders(self, message: Any) -> None:
        self._fleet.obey(messages.read_orders(message))

    def _on_failures(self, message: Any) -> None:
        self._marcher.failed = self._robot in message.robots

    def _on_obstacles(self, message: Any) -> None:
        self._marcher.add_obstacles(message.time, messages.read_obstacles(message))

    def _on_slot(self, data: bytes) -> None:
        slot = read_slot(data)
        if not self.shares_scenario(slot, "a slot's sender") or self.lags(slot.stamp):
            return
        cycle, last_cycle = slot.bulletin.cycle, self._fleet.cycle
        self._marcher.hear(slot.bulletin, self.instant(slot.stamp))
        now = self._slot_at = self.now()
        # Simulated time can bring a slot at the very instant at which it timed out.
        new_instant = now > self._turn_at
        if self._ring is None:
            if new_instant:
                self._answer(now, cycle)
                self._put_alarm_off(now)
        elif self._ring.opens_cycles(self._fleet.reported_at, now):
            if cycle == last_cycle and math.isnan(self._cycle_time):
                self._cycle_time = now - self._turn_at
        elif cycle > last_cycle and new_instant:
            self._pass_on(now, self._ring)
            self._put_alarm_off(now)

    def _put_alarm_off(self, now: float) -> None:
        if not self.simulated:
            self.alarm_at = now + _MISSED_SLOT_PERIODS * self.scenario.period

    def _on_tick(self) -> None:
        now, period = self.now(), self.scenario.period
        missed = now - self._slot_at > _MISSED_SLOT_PERIODS * period
        if self._ring is None:
            if missed:
                self._answer(now, 0)
        elif self._ring.opens_cycles(self._fleet.reported_at, now):
            self._fleet.cycle += 1
            self._last_cycle_time, self._cycle_time = self._cycle_time, math.nan
            message = self._pass_on(now, self._ring, opening=True)
            if self._fleet.has_quorum(now) or not self._fleet.begun:
                self._observers.publish(message)
        elif missed or now - self._turn_at > 2 * _MISSED_SLOT_PERIODS * period:
            self._fleet.cycle += 1
            self._pass_on(now, self._ring)

    def _answer(self, now: float, cycle: int) -> None:
        """Take a turn under a coordinator."""
        marcher, self._turn_at = self._marcher, now
        report = marcher.report(now, self._check_equipment(now))
        command = self._command(now)
        self._state.cycle = cycle
        messages.set_report(self._state, marcher.expected(report, command), self.stamp(now))
        self._states.publish(self._state)
        self._drive(now, command)
        waited = now - self._handed_over_at > _HANDOVER_INTERVAL
        if waited and self._fleet.begun and not marcher.connected(now):
            self._handed_over_at = now
            self._handover.publish(self._bulletin(now))

    def _pass_on(self, now: float, ring: Ring, *, opening: bool = False) -> bytes:
        """Take a turn in the ring. The next robot needs this one's state, but not its decision.

        So only the robot that opens the cycle decides before it sends. Its order is the
        hysteresis from which all decide, and it alone starts the scenario's clock.
        """
        fleet, self._turn_at = self._fleet, now
        self._marcher.report(now, self._check_equipment(now))
        if opening:
            fleet.decide(now)
        message = self._bulletin(now)
        for robot in ring.successors(fleet.reported_at, fleet.condition.tolist(), now):
            self._slots[robot].publish(message)
        if fleet.begun and not opening:
            fleet.decide(now)
        self._drive(now, self._command(now))
        return message

    def _bulletin(self, now: float) -> bytes:
        bulletin = self._fleet.bulletin(now)
        return write_slot(Slot(self.stamp(now), self.scenario_id, self._last_cycle_time, bulletin))

    def _check_equipment(self, now: float) -> Condition:
        command_type = self._base.command_type
        guarded = not self._guard or (command_type and self._guard.beat(command_type))
        if not self._base.listens():
            return Condition.NO_BASE
        if not guarded:
            return Condition.NO_GUARD
        if self._lidar and not self._lidar.sees(now):
            return Condition.NO_SCAN
        return Condition.READY

    def _command(self, now: float) -> Triple:
        return self._marcher.command(now, self._lidar.discs if self._lidar else None)

    def _drive(self, now: float, command: Triple) -> None:
        marcher = self._marcher
        self._base.send(command)
        diagnosis = (marcher.condition, marcher.localizer.jumps)
        if diagnosis == self._diagnosis and now - self._diagnosed_at < _DIAGNOSTICS_INTERVAL:
            return
        text = marcher.explain(now)
        if diagnosis[1] != self._diagnosis[1]:
            self.get_logger().warning("the odometry jumped; carrying on from the last pose")
        self._diagnosis, self._diagnosed_at = diagnosis, now
        status = robot_status(
            self._robot,
            marcher.condition,
            text,
            warn=marcher.status is Status.UNSAFE,
            command_type=self._base.command_type,
            odometry_jumps=marcher.localizer.jumps,
        )
        self._diagnostics.publish([status])


def main() -> None:
    """Run the node."""
    run_node(MarcherNode)


if __name__ == "__main__":
    main()
