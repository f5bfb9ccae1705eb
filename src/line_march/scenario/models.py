"""The robot models, and the defaults that depend on them."""

from __future__ import annotations

from dataclasses import dataclass, replace


@dataclass(frozen=True)
class Model:
    """A kind of robot. A field that is named like a scenario key is that key's default."""

    wheel_separation: float = 0.3
    body_radius: float = 0.0
    """From the axle centre to the farthest corner."""
    safety_radius: float = 0.13
    linear: float | None = None
    angular: float | None = None
    wheel_speed: float | None = None
    wheel_acceleration: float | None = None
    command_step: float | None = None
    alpha: float = 1.0
    beta: float = 0.5
    kappa1: float = 2.5
    kappa2: float = 10.0
    look_ahead: float = 0.1
    position_noise: float = 0.0
    heading_noise: float = 0.0
    delay: float = 0.0


# The speed limits and the step are the OpenCR firmware's; the ramp is that of the Gazebo models.
# The gains come from benchmarks/tune_paper.py; the Waffle's are those, scaled by its size.
_BURGER = Model(
    wheel_separation=0.160,
    body_radius=0.124,
    safety_radius=0.13,
    linear=0.211,
    angular=2.635,
    wheel_speed=0.267,
    wheel_acceleration=1.0,
    command_step=0.01,
    alpha=0.36,
    beta=0.44,
    kappa1=2.3,
    kappa2=0.05,
    look_ahead=0.05,
    position_noise=0.005,
    heading_noise=0.01,
    delay=0.06,
)
_WAFFLE = replace(
    _BURGER,
    wheel_separation=0.287,
    body_radius=0.22,
    safety_radius=0.25,
    linear=0.266,
    angular=1.854,
    kappa2=0.1,
    look_ahead=0.1,
)

MODELS = {
    "point": Model(),
    "unicycle": Model(),
    "burger": _BURGER,
    "waffle": _WAFFLE,
    "waffle_pi": _WAFFLE,
}
