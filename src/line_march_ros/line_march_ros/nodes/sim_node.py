"""The built-in simulator behind the topics of Gazebo, or of real robots."""

from __future__ import annotations

import time
from functools import partial
from typing import Any

import numpy as np
from rosgraph_msgs.msg import Clock

from line_march.sim.lockstep import Lockstep
from line_march.sim.world.laser import Surroundings
from line_march.sim.world.plant import Plant
from line_march_msgs.srv import SetFault
from line_march_ros.conversions.geometry import read_twist, seconds, set_stamp
from line_march_ros.links.base import COMMAND_TYPES
from line_march_ros.links.sim.sim_robot import FAULTS, HARDWARE_FAULTS, HardwareRobot, SimRobot
from line_march_ros.runtime import topics
from line_march_ros.runtime.cdr_reader import subscribe_lightly
from line_march_ros.runtime.node import FleetNode, run_node


class SimNode(FleetNode):
    """Like a real base, a robot keeps its last command until its model's timeout, or for ever."""

    def __init__(self, *, paced: bool = True, **options: Any) -> None:
        """Put the robots at their start poses. Unless `paced`, the caller has to `advance`."""
        super().__init__("sim_node", **options)
        self.simulated = False  # The source of simulated time cannot wait for it.
        scenario = self.scenario
        self._plant = Plant(scenario)
        self._time = 0.0
        kind = HardwareRobot if self.setting("hardware") else SimRobot
        self._robots = [kind(self, index) for index in range(len(scenario.robots))]
        self._surroundings = Surroundings(scenario) if self.setting("lidar") else None
        for index, name in enumerate(scenario.names):
            on_command = partial(self._on_command, index)
            model = scenario.model_of(index)
            needs_stamps = model.times_out_by_stamp and model.command_timeout
            message_type = COMMAND_TYPES[
                "stamped" if needs_stamps else self.setting("command_type")
            ]
            topic = f"/{name}/{model.command_topic}"
            subscribe_lightly(self, message_type, topic, on_command, topics.RELIABLE)
        self.create_service(SetFault, topics.SET_FAULT, self._on_set_fault)
        self._lockstep: Lockstep | None = None
        if self.setting("clock"):
            self._steps = 0
            self._tick = Clock()
            self._ticks = self.create_publisher(Clock, topics.CLOCK, topics.RELIABLE)
            if paced:
                self._lockstep = Lockstep(scenario.period, self.setting("speed"))
                self.every(self._lockstep.poll_interval, self._step_if_due)
        else:
            self._stepped_at = self.now()
            self.every(scenario.period, self._step_in_real_time)

    def _on_command(self, robot: int, message: Any) -> None:
        stamp = seconds(message.header.stamp) if hasattr(message, "header") else 0.0
        command = read_twist(getattr(message, "twist", message))
        self._robots[robot].take_command(self._time, command, stamp)
        # Whoever drives a lead robot keeps no step with the simulator.
        if self._lockstep and self.scenario.names[robot] != self.scenario.march.lead:
            self._lockstep.commanded(robot)
            self._step_if_due()

    def _on_set_fault(self, request: Any, response: Any) -> Any:
        names, faults = self.scenario.names, FAULTS + HARDWARE_FAULTS
        if request.robot not in names:
            response.message = f"no robot is named '{request.robot}'; there are {', '.join(names)}"
        elif request.fault not in faults:
            response.message = f"no fault is named '{request.fault}'; there are {', '.join(faults)}"
        elif request.fault in HARDWARE_FAULTS and not self.setting("hardware"):
            response.message = f"{request.fault} needs hardware:=true"
        else:
            self._robots[names.index(request.robot)].set_fault(request.fault)
            response.success, response.message = True, f"{request.robot}: {request.fault}"
        return response

    def _step_if_due(self) -> None:
        if self._lockstep and self._lockstep.step(time.monotonic()):
            self.advance()

    def advance(self) -> tuple[float, Plant]:
        """Take one step of simulated time, and give that time and the robots' true state."""
        self._steps += 1
        # Whole nanoseconds, cut as rclpy cuts a timer's, so that timers fire at every step.
        stamp = self._steps * int(self.scenario.period * 1e9) / 1e9
        self._step(self.scenario.period, stamp)
        set_stamp(self._tick.clock, stamp)
        self._ticks.publish(self._tick)
        return stamp, self._plant

    def _step_in_real_time(self) -> None:
        now = self.now()
        self._step(now - self._stepped_at, self.stamp(now))
        self._stepped_at = now

    def _step(self, duration: float, stamp: float) -> None:
        plant, commands = self._plant, [robot.command_at(self._time) for robot in self._robots]
        self._time = stamp
        stuck = [robot.fault == "wheels_stuck" for robot in self._robots]
        for speed in (plant.linear, plant.lateral, plant.angular):
            speed[stuck] = 0.0
        plant.step(np.where(np.array(stuck)[:, None], 0.0, commands), duration)
        poses = zip(plant.x.tolist(), plant.y.tolist(), plant.heading.tolist())
        twists = zip(plant.linear.tolist(), plant.lateral.tolist(), plant.angular.tolist())
        for index, (robot, pose, twist) in enumerate(zip(self._robots, poses, twists)):
            robot.publish(stamp, pose, twist)
            if self._surroundings and isinstance(robot, HardwareRobot):
                robot.scan(stamp, pose, self._surroundings.around(index, plant))


def main() -> None:
    """Run the node."""
    run_node(SimNode)


if __name__ == "__main__":
    main()
