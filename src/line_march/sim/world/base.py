"""A simulated robot's wheels, which keep their last command until it times out, or for ever."""

from __future__ import annotations

import math

from line_march.control.params import ControlParams
from line_march.geometry.planar import AT_REST, Triple
from line_march.scenario.models import Model
from line_march.sim.world.plant import Chassis, move


class SimBase:
    """The true state is brought up to date whenever it is needed."""

    def __init__(self, params: ControlParams, model: Model, chassis: Chassis) -> None:
        """Begin at rest."""
        self._params, self._model, self._chassis = params, model, chassis
        self.is_stuck = False
        self._time = math.nan
        self.command, self._lapses_at = AT_REST, math.inf

    @property
    def pose(self) -> Triple:
        """The true pose, with a heading that is not wrapped."""
        return self._chassis.x, self._chassis.y, self._chassis.heading

    @property
    def twist(self) -> Triple:
        """The true linear, lateral and angular speed."""
        return self._chassis.linear, self._chassis.lateral, self._chassis.angular

    def take_command(self, time: float, command: Triple, age: float = 0.0) -> None:
        """Take a command that arrives at this time, and is `age` seconds old by its stamp."""
        self.advance(time)
        age = age if self._model.times_out_by_stamp else 0.0
        lapses_at = time - age + (self._model.command_timeout or math.inf)
        if lapses_at > time:
            self.command = command if math.isfinite(sum(command)) else AT_REST
            self._lapses_at = lapses_at

    def advance(self, time: float) -> None:
        """Drive on until this time."""
        chassis, (step, self._time) = self._chassis, (time - self._time, time)
        if time - step > self._lapses_at:
            self.command = AT_REST
        if self.is_stuck:
            chassis.linear = chassis.lateral = chassis.angular = 0.0
        elif step > 0.0:
            move(self._params, chassis, *self.command, step)

    def put(self, pose: Triple) -> None:
        """Pick the robot up, and set it down elsewhere."""
        chassis = self._chassis
        chassis.x, chassis.y = pose[:2]
        chassis.heading += math.remainder(pose[2] - chassis.heading, math.tau)
        chassis.cos, chassis.sin = math.cos(pose[2]), math.sin(pose[2])
