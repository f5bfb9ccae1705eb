"""Runs whose measures can be worked out by hand, whatever the policies do."""

import json
import re
from dataclasses import replace

import numpy as np

from line_march.analysis.measures.meter import measure
from line_march.analysis.measures.trajectory import Trajectory
from line_march.geometry.route import Leg, Route
from line_march.scenario import scenario_from_dict
from line_march.scenario.maps import FloorMap

CART = {"name": "cart", "position": [4.0, -1.5], "radius": 0.5}


def file_of(count=3, **keys):
    """Robots r1, r2, ... drive along x at 1 m/s, 2 m apart, for 20 s. Safety radius 0.25 m."""
    scenario = scenario_from_dict(
        {
            "model": "unicycle",
            "period": 0.05,
            "duration": 20,
            "march": {"velocity": [1, 0], "spacing": 2},
            "safety_radius": 0.25,
            "limits": {"linear": 1.5, "angular": 2},
            "robots": [{"name": f"r{i + 1}", "pose": [-2 * i, 0, 0]} for i in range(count)],
            **keys,
        }
    )
    time = np.arange(scenario.steps + 1) * scenario.period
    shape = (len(time), count)
    obstacles = np.array([obstacle.position for obstacle in scenario.obstacles]).reshape(-1, 2)
    frames = Trajectory(
        names=scenario.names,
        time=time,
        x=time[:, None] - 2.0 * np.arange(count),
        y=np.zeros(shape),
        heading=np.zeros(shape),
        working=np.ones(shape, bool),
        leader=np.tile(np.arange(-1, count - 1, dtype=np.int32), (len(time), 1)),
        status=np.zeros(shape, np.int8),
        obstacle_x=np.tile(obstacles[:, 0], (len(time), 1)),
        obstacle_y=np.tile(obstacles[:, 1], (len(time), 1)),
    )
    return frames, scenario


def measured(frames, scenario, max_frames=None):
    return measure(frames, scenario, max_frames=max_frames, compiled=False)


def steady(count=3, **keys):
    return measured(*file_of(count, **keys))


def eventful():
    """r2 swerves round the cart from 4 s to 6 s; r3 fails at 10 s and is back in place at 15 s."""
    frames, scenario = file_of(obstacles=[CART])
    frames.y[81:120, 1] = 0.5
    frames.status[81:120, 1] = 1
    frames.working[200:300, 2] = False
    frames.leader[200:300, 2] = -1
    frames.x[200:300, 2] = frames.x[200, 2]
    return measured(frames, scenario)


def near_miss(max_frames=None):
    """For one frame, at 61.85 s of 300 s, r2 is 0.4 m behind r1: a margin of -0.1 m."""
    frames, scenario = file_of(duration=300)
    frames.x[1237, 1] = frames.x[1237, 0] - 0.4
    return measured(frames, scenario, max_frames)


def dropouts():
    """r2 is unseen from 5 s to 7 s, and everyone from 12 s to 13 s."""
    frames, scenario = file_of()
    for values in (frames.x, frames.y, frames.heading):
        values[100:140, 1] = values[240:260] = np.nan
    return measured(frames, scenario)


def halting(distance=10):
    """Everyone stops at 10 s, when the head has come 10 m."""
    frames, scenario = file_of(march={"velocity": [1, 0], "spacing": 2, "distance": distance})
    frames.x[200:] = frames.x[200]
    return measured(frames, scenario)


def all_failed():
    frames, scenario = file_of()
    frames.working[200:], frames.leader[200:], frames.x[200:] = False, -1, frames.x[200]
    return measured(frames, scenario)


def never_seen():
    frames, scenario = file_of(obstacles=[CART])
    frames.x[:] = frames.y[:] = np.nan
    return measured(frames, scenario)


def one_frame():
    frames, scenario = file_of()
    return measured(frames.frames(slice(1)), scenario)


ODD_RUNS = {
    "one robot": lambda: steady(1),
    "dropouts": dropouts,
    "all failed": all_failed,
    "halting": halting,
    "trip": lambda: trip(max_frames=20),
    "never seen": never_seen,
    "one frame": one_frame,
    "1,000 robots": lambda: steady(1000, duration=1),
}


def data_of(page):
    """Read the JSON that the page's scripts draw from."""
    return json.loads(re.search(r'<script id="data"[^>]*>(.*?)</script>', page, re.S)[1])


def room(origin=(-6.0, -3.0, 0.0)):
    """34 m by 6 m of floor in cells of 0.1 m, with a pillar from (10, 1) to (11, 2)."""
    cells = np.zeros((60, 340), np.int8)
    cells[40:50, 160:170] = 100
    return FloorMap.from_occupancy(cells, 0.1, origin)


def trip(duration=30, max_frames=None):
    """The file drives past the pillar to its goal at (20, 0). From 5 s on, its route is shorter."""
    march = {"speed": 1, "spacing": 2, "route": [[20, 0]]}
    frames, scenario = file_of(duration=duration, march=march)
    frames.x[400:] = frames.x[min(400, len(frames) - 1)]
    legs = (
        Leg(0.0, Route.through([(-4, 0), (20, 0)]), 1.0),
        Leg(5.0, Route.through([(0, 0), (20, 0)], 4.0), 1.0),
    )
    return measured(replace(frames, legs=legs), replace(scenario, map=room()), max_frames)
