"""The built-in simulator behind the topics of Gazebo, or of real robots."""

from __future__ import annotations

import math
import time
from dataclasses import replace
from functools import partial
from typing import Any

from rosgraph_msgs.msg import Clock

from line_march.scenario.world_keys import SENSOR_FAULTS, WHEEL_FAULTS, World
from line_march.sim.lockstep import Lockstep
from line_march.sim.world.amcl import AmclSettings, as_launched
from line_march.sim.world.world import SimWorld
from line_march_msgs.msg import Chain, Obstacles
from line_march_msgs.srv import SetFault
from line_march_ros.conversions.fleet import obstacles_message
from line_march_ros.conversions.geometry import read_twist, seconds, set_stamp
from line_march_ros.links.base import COMMAND_TYPES
from line_march_ros.links.sim.sim_robot import RobotTopics
from line_march_ros.links.simulations import show_sign
from line_march_ros.runtime import topics
from line_march_ros.runtime.cdr_reader import subscribe_lightly
from line_march_ros.runtime.node import FleetNode, run_node
from line_march_ros.runtime.parameters import SETTINGS
from line_march_ros.runtime.sros2_policy import if_permitted


class SimNode(FleetNode):
    """Like a real base, a robot keeps its last command until its model's timeout, or for ever."""

    def __init__(
        self, *, paced: bool = True, awaits_commands: bool = False, **options: Any
    ) -> None:
        """Put the robots at their start poses. Unless `paced`, the caller has to `advance`.

        With `awaits_commands`, a robot has no readings, so no run begins, until a command of its
        marcher has come. DDS may connect a publisher well before the subscriber gets anything.
        """
        super().__init__("sim_node", **options)
        self.simulated = False  # The source of simulated time cannot wait for it.
        show_sign(self, topics.REHEARSAL)
        scenario = self.scenario
        self._time, self._world = 0.0, self._new_world()
        self._topics = [RobotTopics(self, *each) for each in enumerate(self._world.robots)]
        driven = {index for index, name in enumerate(scenario.names) if name != scenario.march.lead}
        self._unheard = driven if awaits_commands else set()
        self._people: Any = None
        if scenario.people:
            with if_permitted():
                self._people = self.create_publisher(Obstacles, topics.PEOPLE, topics.LATEST)
        if self._world.robots[0].laser and (scenario.obstacles or scenario.people):
            with if_permitted():
                subscribe_lightly(self, Chain, topics.CHAIN, self._on_chain, topics.LATEST)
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
            self._date = self.stamp(0.0)
            self._time = self._date + self.now()
            self.every(scenario.period, self._step_in_real_time)
        self._world.advance(self._time)

    def _new_world(self) -> SimWorld:
        """A parameter that is set goes before the scenario's `world`."""
        scenario = self.scenario
        if not self.setting("hardware"):
            obstacles = tuple(replace(each, lidar_only=False) for each in scenario.obstacles)
            return SimWorld(replace(scenario, world=World("exact"), obstacles=obstacles), None)
        world = scenario.world if scenario.runs_onboard else World(mates_seen=1.0, clock_skew=0.0)
        for each in SETTINGS["sim_node"]:
            is_key = each.name in ("drift", "gyro_drift", "clock_skew", "latency")
            if is_key and self.setting(each.name) != each.default:
                world = replace(world, **{each.name: self.setting(each.name)})
        world = replace(world, lidar=world.lidar or ("lds01" if self.setting("lidar") else None))
        world = replace(world, poses="mocap") if world.poses == "exact" else world
        amcl = as_launched(world.amcl_error) if world.poses in ("amcl", "tf") else None
        if self.setting("amcl") and not amcl:
            amcl = AmclSettings(deviation=self.setting("amcl_deviation"))
        made = SimWorld(replace(scenario, world=world), amcl, self.setting("lidar_turn"))
        for robot in made.robots:
            if robot.amcl:
                robot.amcl.set_pose(robot.base.pose)
        return made

    def _on_chain(self, message: Any) -> None:
        """Obstacles and people move by the fleet's clock, also if its scenario lacks them."""
        if math.isnan(message.time):
            self._world.new_run()
        elif math.isnan(self._world.began):
            self._world.began = self._time - message.time

    def _on_command(self, robot: int, message: Any) -> None:
        self._unheard.discard(robot)
        stamp = seconds(message.header.stamp) if hasattr(message, "header") else 0.0
        age = self._topics[robot].stamp(self._time) - stamp if stamp else 0.0
        command = read_twist(getattr(message, "twist", message))
        self._world.robots[robot].base.take_command(self._time, command, age)
        # Whoever drives a lead robot keeps no step with the simulator.
        if self._lockstep and self.scenario.names[robot] != self.scenario.march.lead:
            self._lockstep.commanded(robot)
            self._step_if_due()

    def _on_set_fault(self, request: Any, response: Any) -> Any:
        names, faults = self.scenario.names, ("none", *WHEEL_FAULTS, *SENSOR_FAULTS)
        if request.robot not in names:
            response.message = f"no robot is named '{request.robot}'; there are {', '.join(names)}"
        elif request.fault not in faults:
            response.message = f"no fault is named '{request.fault}'; there are {', '.join(faults)}"
        elif request.fault in SENSOR_FAULTS and not self.setting("hardware"):
            response.message = f"{request.fault} needs hardware:=true"
        else:
            self._world.robots[names.index(request.robot)].set_fault(request.fault)
            response.success, response.message = True, f"{request.robot}: {request.fault}"
        return response

    def _step_if_due(self) -> None:
        if self._lockstep and self._lockstep.step(time.monotonic()):
            self.advance()

    def advance(self) -> tuple[float, SimWorld]:
        """Take one step of simulated time, and give that time and the robots' true state."""
        self._steps += 1
        # Whole nanoseconds, cut as rclpy cuts a timer's, so that timers fire at every step.
        stamp = self._steps * int(self.scenario.period * 1e9) / 1e9
        self._step(stamp)
        set_stamp(self._tick.clock, stamp)
        self._ticks.publish(self._tick)
        return stamp, self._world

    def _step_in_real_time(self) -> None:
        self._step(self._date + self.now())

    def _step(self, stamp: float) -> None:
        self._time = stamp
        for index, (robot, readings) in enumerate(zip(self._topics, self._world.step(stamp))):
            if index not in self._unheard:
                robot.publish(stamp, readings)
        if self._people:
            world = self._world
            self._people.publish(obstacles_message(world.crowd.bodies, stamp - world.began, stamp))


def main() -> None:
    """Run the node."""
    run_node(SimNode)


if __name__ == "__main__":
    main()
