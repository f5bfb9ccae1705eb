"""Find the map that was recorded, and put it into the robots' frame."""

from __future__ import annotations

from collections.abc import Collection

import numpy as np
from rosbags.serde import SerdeError

from line_march.analysis.bags.aligning.frame_tree import FrameTree
from line_march.analysis.bags.listing import some
from line_march.analysis.bags.reading.grids import GridCollector
from line_march.analysis.bags.reading.poses import POSITION, headings
from line_march.analysis.bags.reading.storage import Contents
from line_march.scenario.maps import FloorMap
from line_march.scenario.problem import Problem

_AT_THE_END = (np.inf, np.inf)
"""As receive time and stamp, so that TF gives its last word."""


def recorded_map(
    contents: Contents, tree: FrameTree, frames: Collection[str]
) -> tuple[FloorMap | None, list[str]]:
    """Give the map, if there is just one and robots in these frames can be placed on it."""
    grids = {
        topic: collector
        for topic, collector in sorted(contents.collected.items())
        if isinstance(collector, GridCollector)
    }
    if "/map" in grids:
        grids = {"/map": grids["/map"]}
    if not grids:
        return None, []
    unused = f"The map on {some(grids)} was not used"
    try:
        maps = {_placed(topic, collector, tree) for topic, collector in grids.items()}
    except Problem as problem:
        return None, [f"{unused}: {problem.text}."]
    except (SerdeError, ValueError):
        return None, [f"{unused}: it cannot be decoded."]
    if len(maps) > 1:
        if len(tree.namespaces) > 1:
            tree.parted.add("map")
        return None, [f"{unused}: these maps differ, so the robots may share no frame."]
    ((floor_map, frame),) = maps
    if set(frames) != {frame}:
        return None, [
            f"{unused}: nothing places the robots in its frame, {some([frame])}. "
            "Record /tf and /tf_static, or give a scenario with a map."
        ]
    return floor_map, []


def _placed(topic: str, collector: GridCollector, tree: FrameTree) -> tuple[FloorMap, str]:
    grid = collector.message()
    frame = tree.name_of(grid.header.frame_id.lstrip("/"), topic)
    place, turn = grid.info.origin.position, grid.info.origin.orientation
    pose = [*_AT_THE_END, place.x, place.y, place.z, turn.x, turn.y, turn.z, turn.w]
    corner = tree.in_root(np.array([pose]), frame)
    origin = (*corner[0, POSITION][:2].tolist(), float(headings(corner)[0]))
    cells = grid.data.reshape(grid.info.height, grid.info.width)
    # The message has 0.05 in single precision, as 0.0500000007.
    resolution = float(str(np.float32(grid.info.resolution)))
    return FloorMap.from_occupancy(cells, resolution, origin), tree.ancestry(frame)[-1]
