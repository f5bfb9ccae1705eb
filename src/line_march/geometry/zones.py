"""The walls that a fleet drives by: the map's, its keep-out zones, and its speed zones."""

from __future__ import annotations

import math
from functools import lru_cache

import numpy as np

from line_march.compiled import compilable
from line_march.geometry.planar import Floats
from line_march.geometry.walls import Walls, walls_of
from line_march.scenario import Scenario
from line_march.scenario.allowances import GENTLE_SHARE, cruise_speed
from line_march.scenario.drives import bound

CATCHING_UP = 1.03
"""In a zone, a robot that lags may be this much faster than its line."""
_POSE_ERROR, _LATENCY = 0.1, 0.3
_MOST_LEVELS, _COARSE_PERCENT = 10, 10


def fleet_walls(scenario: Scenario) -> Walls:
    """Give the distance to all that robots must keep off, and the speeds that zones allow."""
    return walls_of(scenario.floor) if scenario.speed_mask is None else _with_speeds(scenario)


@lru_cache(maxsize=4)
def _with_speeds(scenario: Scenario) -> Walls:
    """The limit begins before a zone, by as far as a robot needs to slow down gently."""
    from scipy import ndimage

    assert scenario.map
    assert scenario.speed_mask
    walls, cuts = walls_of(scenario.floor), scenario.speed_mask.on(scenario.map)
    if len(np.unique(cuts)) > _MOST_LEVELS:
        cuts = np.maximum(cuts, np.minimum(-(-cuts // _COARSE_PERCENT) * _COARSE_PERCENT, 99))
    parts = round(scenario.map.resolution / walls.pitch)
    cuts = np.pad(cuts.repeat(parts, axis=0).repeat(parts, axis=1), (0, 1))
    braking = GENTLE_SHARE * bound(scenario.common_limits.wheel_acceleration)
    margin = _POSE_ERROR + 2.0 * walls.pitch + _LATENCY * cruise_speed(scenario)
    speeds = np.full(cuts.shape, np.inf)
    for cut in np.unique(cuts[(cuts > 0) & (cuts < 100)]).tolist():
        run = ndimage.distance_transform_edt(cuts != cut) * walls.pitch - margin
        squares = np.full(run.shape, (scenario.march.speed * (1.0 - cut / 100)) ** 2)
        squares[run > 0.0] += 2.0 * braking * run[run > 0.0]
        speeds = np.minimum(speeds, np.sqrt(squares))
    return walls._replace(speeds=speeds)


@compilable
def zone_speed(walls: Walls, x: float, y: float) -> float:
    """Give the most that the speed zones allow at a point; infinite where there are none."""
    if len(walls.speeds) == 0:
        return math.inf
    dx, dy = (x - walls.x) / walls.pitch, (y - walls.y) / walls.pitch
    column, row = dx * walls.cos + dy * walls.sin, dy * walls.cos - dx * walls.sin
    if not (0.0 <= row < walls.speeds.shape[0] and 0.0 <= column < walls.speeds.shape[1]):
        return math.inf
    return float(walls.speeds[int(row), int(column)])


def zone_speeds(walls: Walls, points: Floats) -> Floats | float:
    """Give that for many rows of x and y."""
    if len(walls.speeds) == 0:
        return math.inf
    return np.array([zone_speed(walls, x, y) for x, y in points.tolist()])
