"""The constants of the control law, worked out once from a scenario."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Any

from line_march.scenario import Scenario
from line_march.scenario.allowances import (
    BUFFER_SHARE,
    GENTLE_SHARE,
    cruise_speed,
    easing_distance,
    lookout,
    noise_allowance,
    reaction_time,
)
from line_march.scenario.drives import Limits, bound
from line_march.vectors import clip

TURN_GAIN = 3.0
"""How many times faster the heading settles than the position."""
_CLEARANCE_SHARE = 0.2
_HEADING_DEVIATIONS = 3.0
_REST_SHARE = 0.08
"""The share of the marching speed below which a robot stands."""
_REST_METRES, _REST_DEVIATIONS = 0.015, 2.5
"""However fast the march, a robot closes on its place until it is this near, or noise hides it."""
_ABOUT_TURN = 0.5 * math.pi
"""The radians more that a robot may have to turn if it cannot back up."""

# The closing rate is brisk for the fleet's scale, yet well damped. These are its bounds.
_CLOSING_PER_SPACING = 3.0
_CLOSING_PER_LATENCY = 0.15
_CLOSING_PER_TURN_RATE = 0.75
_CLOSING_PER_TURN_RAMP = 0.45
"""Per square root of the angular acceleration."""
_DODGING_PER_BRAKING = 0.5
_TURNING_SHARE = 0.5
"""How much of the wheels' acceleration a robot counts on to end a turn."""
_SMOOTHING_PER_CLOSING = 0.2
_YIELDING_PER_LATENCY = 0.25
_SIDEWAYS_PER_PREVIEW = 0.33
_SIDEWAYS_SHARES = 0.7, 0.9
"""The least and the most of the closing rate. A robot that follows sooner may take more."""


@dataclass
class ControlParams:
    """Everything that is the same in all periods. No limit is infinity.

    In a mixed fleet, each robot has its own drive here. All else follows the weakest drive.
    """

    robots: int
    plans_round_lidar: bool
    """Whether plans allow for what the lidars see. In a corridor, dodging that would dither."""
    holonomic: bool
    period: float
    spacing: float
    lookout: float

    max_linear: float
    max_angular: float
    max_wheel_speed: float
    acceleration: float
    command_step: float
    half_track: float
    reverse: float
    """Metres that the base backs up at most, once it has driven as far forwards."""
    about_turn: float
    """The seconds more that a robot needs to get out of the way if it cannot back up."""

    alpha: float
    beta: float
    kappa1: float
    kappa2: float

    cruise: float
    """The top speed that `safe` asks for."""
    rest_speed: float
    """Below this, `safe` stands rather than chase noise."""
    closing_rate: float
    """The share of its distance from its place that a robot closes each second."""
    gentle_acceleration: float
    """With which a line changes its speed, and a robot closes on its place."""
    turn_acceleration: float
    dodging_rate: float
    """The closing rate, or less if the wheels are slow to change a velocity altogether."""
    sideways_rate: float
    """The same across the march. It is lower, as a robot must turn before it moves sideways."""
    halting_rate: float
    """The rate that a line asks for as it halts. With the lag, it then has `closing_rate`."""
    smoothing: float
    """The weight of the newest marching term against the earlier ones."""
    smoothing_time: float
    lag: float
    """How long a robot takes to follow a change of speed."""
    preview_time: float
    """The same for a change of direction."""
    clearance: float
    """The margin that steering tries to keep. It lies outside `buffer`."""
    yield_rate: float
    """The speed towards a fleet mate that steering allows per metre above `clearance`."""
    buffer: float
    """The margin that the safety filter sets aside for noise."""
    heading_doubt: float
    braking_time: float
    least_radius: float
    most_radius: float
    fleet_speed: float
    """With `fleet_acceleration`, the most that any robot of the fleet can do."""
    fleet_acceleration: float
    fleet_braking: float
    """What every robot of the fleet can do."""
    delay: float = 0.0
    """How old the poses are. `set_delay` sets it."""
    reaction_rate: float = 0.0
    """The share of itself by which the last of a margin may shrink each second: 1 / τ."""
    easing: float = 0.0
    """How long that last part is."""


def set_delay(params: ControlParams, delay: float) -> None:
    """Allow for poses of that age."""
    params.delay, latency = delay, delay + params.period
    params.reaction_rate = 1.0 / reaction_time(latency, params.braking_time)
    params.easing = easing_distance(
        params.least_radius, latency, params.fleet_acceleration, params.fleet_speed
    )


def _drive(limits: Limits, wheel_separation: float) -> dict[str, Any]:
    """Give the parameters that can differ from robot to robot."""
    return {
        "max_linear": bound(limits.linear),
        "max_angular": bound(limits.angular),
        "max_wheel_speed": bound(limits.wheel_speed),
        "acceleration": bound(limits.wheel_acceleration),
        "command_step": limits.command_step or 0.0,
        "half_track": 0.5 * wheel_separation,
        "reverse": bound(limits.reverse),
    }


def fleet_params(scenario: Scenario) -> ControlParams:
    """Derive the parameters from the scenario's limits, gains and sensing."""
    limits, gains, sensing = scenario.common_limits, scenario.gains, scenario.sensing
    spacing, speed = scenario.march.spacing, scenario.march.speed
    latency = scenario.period + sensing.delay

    cruise = cruise_speed(scenario)
    acceleration = bound(limits.wheel_acceleration)
    braking_time = cruise / acceleration
    drives = scenario.limits_by_model
    turn_ramp = min(
        2.0 * bound(drive.wheel_acceleration) / scenario.known_models[name].wheel_separation
        for name, drive in drives.items()
    )
    fastest = max(drive.top_speed for drive in drives.values())

    closing_rate = gains.closing_rate or min(
        _CLOSING_PER_SPACING * cruise / spacing, _CLOSING_PER_LATENCY / latency
    )
    if gains.closing_rate is None and not scenario.robot_model.holonomic:
        closing_rate = min(
            closing_rate,
            _CLOSING_PER_TURN_RATE * bound(limits.angular),
            _CLOSING_PER_TURN_RAMP * math.sqrt(turn_ramp),
        )
    resting = closing_rate * max(_REST_METRES, _REST_DEVIATIONS * sensing.position_noise)
    smoothing_time = _SMOOTHING_PER_CLOSING / closing_rate if sensing.position_noise > 0.0 else 0.0
    turning_time = 0.0 if scenario.robot_model.holonomic else 1.0 / (TURN_GAIN * closing_rate)
    preview_time = turning_time + smoothing_time + latency

    diameter = 2.0 * max(robot.safety_radius for robot in scenario.robots)
    free = max(spacing - diameter, 1e-3 * spacing)
    buffer = noise_allowance(scenario) + BUFFER_SHARE * min(diameter, free)
    clearance = min(buffer + _CLEARANCE_SHARE * min(free, 2.0 * diameter), 0.5 * free)

    params = ControlParams(
        robots=len(scenario.robots),
        plans_round_lidar=not scenario.march.is_straight,
        holonomic=scenario.robot_model.holonomic,
        period=scenario.period,
        spacing=spacing,
        lookout=lookout(scenario),
        **_drive(limits, scenario.wheel_separation),
        about_turn=0.0 if limits.reverse is None else _ABOUT_TURN / bound(limits.angular),
        alpha=gains.alpha,
        beta=gains.beta,
        kappa1=gains.kappa1,
        kappa2=gains.kappa2,
        cruise=cruise,
        rest_speed=min(_REST_SHARE * speed, resting),
        closing_rate=closing_rate,
        gentle_acceleration=GENTLE_SHARE * acceleration,
        turn_acceleration=_TURNING_SHARE * turn_ramp,
        dodging_rate=gains.closing_rate
        or min(closing_rate, _DODGING_PER_BRAKING / max(braking_time, 1e-9)),
        sideways_rate=closing_rate
        * clip(_SIDEWAYS_PER_PREVIEW / (preview_time * closing_rate), *_SIDEWAYS_SHARES),
        halting_rate=closing_rate * math.exp(-closing_rate * (smoothing_time + latency)),
        smoothing=scenario.period / (scenario.period + smoothing_time),
        smoothing_time=smoothing_time,
        lag=smoothing_time + latency,
        preview_time=preview_time,
        clearance=clearance,
        yield_rate=min(cruise / (free - clearance), _YIELDING_PER_LATENCY / latency),
        buffer=buffer,
        heading_doubt=_HEADING_DEVIATIONS * sensing.heading_noise,
        braking_time=braking_time,
        least_radius=min(robot.safety_radius for robot in scenario.robots),
        most_radius=0.5 * diameter,
        fleet_speed=fastest if math.isfinite(fastest) else cruise,
        fleet_acceleration=max(bound(drive.wheel_acceleration) for drive in drives.values()),
        fleet_braking=acceleration,
    )
    set_delay(params, sensing.delay)
    return params


def params_by_robot(scenario: Scenario) -> list[ControlParams]:
    """Give each robot the fleet's parameters with its own drive. One model has one set."""
    fleet = fleet_params(scenario)
    robot_params = {
        name: replace(fleet, **_drive(limits, scenario.known_models[name].wheel_separation))
        for name, limits in scenario.limits_by_model.items()
    }
    return [robot_params[name] for name in scenario.model_names]
