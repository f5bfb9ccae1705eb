"""Fleets among people, and the real recordings that are not part of the repository."""

import os
from pathlib import Path

import numpy as np
import pytest
from fleets import fleet

from line_march import simulate


def sample(name):
    default = Path(__file__).parents[2] / "shared" / "people"
    path = Path(os.environ.get("LINE_MARCH_SAMPLE_PEOPLE", default), name)
    if not path.exists():
        pytest.skip(f"no sample recording at {path}; set LINE_MARCH_SAMPLE_PEOPLE to their folder")
    return path


def among(people, count=3, speed=0.18, goal=4.0, **keys):
    """Burgers in line on the x axis, who march along it to a goal."""
    poses = [(-0.6 * rank, 0.0, 0.0) for rank in range(count)]
    march = {"speed": speed, "spacing": 0.6, "route": [[goal, 0]]}
    return fleet(poses, **{"march": march, "people": people, "period": 0.1, **keys})


def replayed(first, last, speed, start=0.0):
    """Someone who walks straight, and heeds nothing."""
    seconds = float(np.hypot(*np.subtract(last, first))) / speed
    return {"path": [first, last], "times": [0, seconds], "start": start}


def run(scenario):
    return simulate(scenario, compiled=False)


def speeds(result):
    """By frame, less the last, and by robot."""
    path = result.trajectory
    return np.hypot(np.diff(path.x, axis=0), np.diff(path.y, axis=0)) / result.scenario.period
