"""The robot models. All that the project knows of a kind of robot is in its entry here."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace


@dataclass(frozen=True)
class Model:
    """A kind of robot."""

    holonomic: bool = False
    """Whether it moves in any direction without turning."""
    wheel_separation: float = 0.3
    body_radius: float = 0.0
    """From the axle centre to the farthest corner."""
    lidar_mount: float = 0.0
    """Metres by which the lidar is ahead of the axle."""
    lidar_turn: float = 0.0
    lidar: str = "lds02"
    """The kind that it is sold with."""
    turret_radius: float | None = None
    """Of all that a mate's lidar can see of it, if that is only its own lidar."""
    command_topic: str = "cmd_vel"
    odometry_topic: str = "odom"
    command_timeout: float | None = None
    """Seconds after which the base stops by itself; a TurtleBot3 never does."""
    times_out_by_stamp: bool = False
    """Whether it counts them from a command's stamp, as ros2_control does, not its arrival."""
    gazebo_model: str | None = None
    """Its folder among the models of turtlebot3_gazebo."""
    defaults: Mapping[str, float] = field(default_factory=dict)
    """The scenario keys in which it differs from an ideal robot."""

    @property
    def lidar_pose(self) -> tuple[float, float, float]:
        """Where the lidar sits in the robot's frame."""
        return self.lidar_mount, 0.0, self.lidar_turn


# The speed limits and the step are the OpenCR firmware's; the ramp is that of the Gazebo models.
# The gains come from benchmarks/tune_paper.py; the Waffle's are those, scaled by its size.
_BURGER = Model(
    wheel_separation=0.160,
    body_radius=0.124,
    lidar_mount=-0.032,
    turret_radius=0.032,
    gazebo_model="turtlebot3_burger",
    defaults={
        "limits.linear": 0.211,
        "limits.angular": 2.635,
        "limits.wheel_speed": 0.267,
        "limits.wheel_acceleration": 1.0,
        "limits.command_step": 0.01,
        "gains.alpha": 0.36,
        "gains.beta": 0.44,
        "gains.kappa1": 2.3,
        "gains.kappa2": 0.05,
        "gains.look_ahead": 0.05,
        "sensing.position_noise": 0.005,
        "sensing.heading_noise": 0.01,
        "sensing.delay": 0.06,
    },
)
_WAFFLE = Model(
    wheel_separation=0.287,
    body_radius=0.22,
    lidar_mount=-0.064,
    turret_radius=0.032,
    gazebo_model="turtlebot3_waffle",
    defaults={
        **_BURGER.defaults,
        "safety_radius": 0.25,
        "limits.linear": 0.266,
        "limits.angular": 1.854,
        "gains.kappa2": 0.1,
        "gains.look_ahead": 0.1,
    },
)
REAL_ROBOT = {
    path: value for path, value in _WAFFLE.defaults.items() if path.startswith(("gains", "sensing"))
}
"""What is assumed of any other robot on real wheels."""
# The limits are the Create 3 base's, which is round.
_TURTLEBOT4 = Model(
    wheel_separation=0.233,
    body_radius=0.171,
    lidar_mount=-0.04,
    lidar_turn=math.pi / 2,
    lidar="rplidar_a1",
    command_timeout=0.5,
    defaults={
        **REAL_ROBOT,
        "safety_radius": 0.18,
        "limits.linear": 0.306,
        "limits.angular": 1.9,
        "limits.wheel_speed": 0.306,
        "limits.wheel_acceleration": 0.9,
        "limits.reverse": 0.1,
    },
)

MODELS = {
    "point": Model(holonomic=True),
    "unicycle": Model(),
    "burger": _BURGER,
    "waffle": _WAFFLE,
    "waffle_pi": replace(_WAFFLE, gazebo_model="turtlebot3_waffle_pi"),
    "turtlebot4": _TURTLEBOT4,
}
