"""What the control law allows for, and so what planning and the warnings must allow for too."""

from __future__ import annotations

import math

from line_march.braking import BRAKING_SHARE, stopping_time
from line_march.scenario.drives import bound
from line_march.scenario.keys import Scenario

BUFFER_SHARE = 0.02
"""What the safety filter sets aside besides noise: a share of the free gap or the robots' width."""
GENTLE_SHARE = 0.4
"""How much of the wheels' acceleration a line uses to set off, slow down and halt."""
_EASING_RADII = 0.6
_PLANNING_SECONDS = 1.0
_NOTICING_SECONDS, _LEAST_REACH = 2.0, 1.5
"""The time to see that a thing stands and to plan round it, and the metres to steer round it."""
_LOOKOUT_SPACINGS, _LOOKOUT_BRAKINGS = 2.5, 4.0


def noise_allowance(scenario: Scenario) -> float:
    """Give four standard deviations of the distance between two noisy positions."""
    return 4.0 * math.sqrt(2.0) * scenario.sensing.position_noise


def cruise_speed(scenario: Scenario, ordered: float = 0.0) -> float:
    """Give the top speed that `safe` asks for. Without a limit, it keeps up with the order."""
    limit = scenario.common_limits.top_speed
    return limit if math.isfinite(limit) else max(2.0 * scenario.march.speed, ordered)


def reaction_time(latency: float, braking_time: float) -> float:
    """Give τ, the time over which the safety filter lets the last of a margin be used up.

    A margin that is fed back with latency h overshoots zero unless τ ≥ e·h, and the wheels must
    be able to brake at top speed / τ.
    """
    return max(math.e * latency + 0.5 * braking_time, 1.5 * braking_time)


def easing_distance(radius: float, latency: float, acceleration: float, cruise: float) -> float:
    """Give the last metres of a margin, which are not spent on braking but closed over τ.

    They cover what a robot that is slowing down has driven since its pose was taken, beyond what
    its present speed tells.
    """
    return max(_EASING_RADII * radius, min(0.5 * acceleration * latency, cruise) * latency)


def following_room(scenario: Scenario) -> float:
    """Give the margin, less the buffer, at which the filter lets a robot follow in the march."""
    speed, cruise = scenario.march.speed, cruise_speed(scenario)
    braking = bound(scenario.common_limits.wheel_acceleration)
    latency = scenario.sensing.delay + scenario.period
    fastest = min(speed + braking * scenario.period, cruise)
    stop = speed * stopping_time(fastest, latency, BRAKING_SHARE * braking)
    if speed < braking * latency:
        # So slow a leader could be backing up by now.
        stop += min(braking * latency - speed, cruise) * latency
    radius = min(robot.safety_radius for robot in scenario.robots)
    eased = 2.0 * reaction_time(latency, cruise / braking) * speed
    return min(max(eased, stop), stop + easing_distance(radius, latency, braking, cruise))


def planning_lead(scenario: Scenario) -> float:
    """Give the metres that a line marches while a plan is made, and then needs to halt gently."""
    braking = GENTLE_SHARE * bound(scenario.common_limits.wheel_acceleration)
    speed = scenario.march.speed
    return speed * stopping_time(speed, _PLANNING_SECONDS, braking)


def lookout(scenario: Scenario) -> float:
    """Give how far ahead a line plans round things. No robot would dodge them so early."""
    braking_time = cruise_speed(scenario) / bound(scenario.common_limits.wheel_acceleration)
    seconds = 2.0 * _PLANNING_SECONDS + _LOOKOUT_BRAKINGS * braking_time
    return _LOOKOUT_SPACINGS * scenario.march.spacing + seconds * scenario.march.speed


def planning_horizon(scenario: Scenario) -> float:
    """Give how far ahead a plan allows for things: beyond all for which a line asks for one."""
    return 2.0 * (lookout(scenario) + scenario.march.spacing)


def lidar_reach(scenario: Scenario) -> float:
    """Give the metres beyond which a hit does not matter yet, even at top speed."""
    speed, radius = cruise_speed(scenario), max(robot.safety_radius for robot in scenario.robots)
    braking = GENTLE_SHARE * bound(scenario.common_limits.wheel_acceleration)
    return max(_LEAST_REACH, radius + speed * stopping_time(speed, _NOTICING_SECONDS, braking))
