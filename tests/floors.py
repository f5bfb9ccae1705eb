"""Small floor plans, and fleets that march through them."""

import os
from pathlib import Path

import numpy as np
import pytest
from fleets import fleet

from line_march.scenario.maps import FloorMap

CELL = 0.05
SAMPLES = Path(os.environ.get("LINE_MARCH_SAMPLE_MAPS", Path(__file__).parents[2] / "shared/maps"))
needs_samples = pytest.mark.skipif(
    not SAMPLES.is_dir(), reason="no sample maps; set LINE_MARCH_SAMPLE_MAPS"
)


def floor_of(*rooms, origin=(0, 0, 0)):
    """A map in which only some boxes are free: left, bottom, right and top, in metres."""
    boxes = np.round(np.array(rooms) / CELL).astype(int)
    cells = np.full((boxes[:, 3].max() + 2, boxes[:, 2].max() + 2), 100)
    for left, bottom, right, top in boxes:
        cells[bottom:top, left:right] = 0
    return FloorMap.from_occupancy(cells, CELL, origin)


def trip(floor, poses, route, loop=False, **keys):
    march = {"speed": 0.1, "spacing": 0.6, "route": route, "loop": loop}
    return fleet(poses, **{"map": floor, "march": march, "duration": 200, **keys})


def led(floor, poses, lead=None, **keys):
    march = {"speed": 0.1, "spacing": 0.6, "lead": lead}
    return fleet(poses, **{"map": floor, "march": march, "duration": 600, **keys})


def file_from(x, y, count):
    return [(x - 0.6 * rank, y, 0.0) for rank in range(count)]


def positions(run, time=None):
    path = run.trajectory
    row = -1 if time is None else np.searchsorted(path.time, time)
    return np.column_stack([path.x[row], path.y[row]])


def nearest_pass(run, point):
    """How near each robot came to a point."""
    return np.hypot(run.trajectory.x - point[0], run.trajectory.y - point[1]).min(axis=0)


def distances_to(track, points):
    """Give each point's distance from the line through the rows of `track`."""
    start, step = track[:-1], np.diff(track, axis=0)
    offset = points[:, None] - start
    share = (offset * step).sum(axis=2) / np.maximum((step**2).sum(axis=1), 1e-18)
    return np.linalg.norm(offset - np.clip(share, 0, 1)[..., None] * step, axis=2).min(axis=1)


# Two rooms. A door of 0.7 m joins them at y = 1, and another may at y = 4.
WEST, EAST = (0, 0, 4, 5), (4.1, 0, 9, 5)
DOOR, FAR_DOOR = (4, 0.65, 4.1, 1.35), (4, 3.6, 4.1, 4.4)
