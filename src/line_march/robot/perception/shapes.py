"""Split a scan's hits into things, and find the legs and the blind corners among them."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from line_march.geometry.planar import Floats
from line_march.robot.perception.scan import Scan

if TYPE_CHECKING:
    from numpy.typing import NDArray

_GAP, _GAP_PER_METRE = 0.07, 0.02
_LEG_WIDTHS, _LEG_HITS = (0.06, 0.18), 3
_APART = 0.3
_LAST_SEEN, _STEP_AWAY = 0.25, (0.45, 0.85)
_HIDING_WIDTH, _HIDING_DEPTH, _DEPTH_PER_METRE = 0.3, 0.4, 0.15
"""To hide a person, a thing must be this wide, and have this much room behind its edge."""


class Clusters(NamedTuple):
    """Runs of hits that lie close together, in the order of the rays."""

    label: NDArray[np.intp]
    """For each hit."""
    first: NDArray[np.intp]
    """With `last`, the hits at the ends of each cluster."""
    last: NDArray[np.intp]
    width: Floats

    def means(self, points: Floats, chosen: NDArray[np.bool_]) -> Floats:
        """Give the mean of the chosen points of each cluster; NaN for one that has none."""
        label, count = self.label[chosen], len(self.width)
        sums = [np.bincount(label, axis, count) for axis in points[chosen].T]
        with np.errstate(invalid="ignore"):
            return np.asarray(np.column_stack(sums) / np.bincount(label, minlength=count)[:, None])


def clusters_of(hits: Floats) -> Clusters:
    """Cluster hits in the lidar's frame. The last and the first are neighbours too."""
    steps = np.hypot(*(hits - np.roll(hits, 1, axis=0)).T)
    begins = steps > _GAP + _GAP_PER_METRE * np.hypot(*hits.T)
    if not begins.any():
        begins[:1] = True
    first = np.flatnonzero(begins)
    label, last = (np.cumsum(begins) - 1) % max(1, len(first)), np.roll(first, -1) - 1
    # The two ends of a cluster that bends round the lidar can be near each other.
    width = np.zeros(len(first))
    np.maximum.at(width, label, np.hypot(*(hits - hits[first[label]]).T))
    return Clusters(label, first, last, width)


def are_on_legs(hits: Floats, clusters: Clusters) -> NDArray[np.bool_]:
    """Tell for each hit whether it is on a thing of a leg's size, which stands by itself."""
    label, first, last, width = clusters
    is_leg = (_LEG_WIDTHS[0] < width) & (width < _LEG_WIDTHS[1])
    is_leg &= np.bincount(label, minlength=len(width)) >= _LEG_HITS
    ranges = np.hypot(*hits.T)
    for end, beyond in ((first, first - 1), (last, (last + 1) % max(1, len(hits)))):
        apart = np.hypot(*(hits[end] - hits[beyond]).T)
        is_leg &= (ranges[beyond] > ranges[end]) | (apart > _APART) | (len(width) == 1)
    return np.asarray(is_leg[label])


def too_near_to_see(scan: Scan, before: Floats, strange: Floats) -> Floats:
    """Give those of the last scan's hits on legs that have gone within the lidar's least range.

    Such a leg gives no echo, and hides the other. It has left once a ray gets past it, or a
    `strange` hit shows a step away.
    """
    near, ranges = before[np.hypot(*before.T) < _LAST_SEEN], np.hypot(*strange.T)
    if not len(near) or ((_STEP_AWAY[0] < ranges) & (ranges < _STEP_AWAY[1])).any():
        return np.empty((0, 2))
    near = np.unique(near.round(2), axis=0)
    rays = np.nan_to_num(near @ [np.cos(scan.angles), np.sin(scan.angles)]).argmax(axis=1)
    return np.asarray(near[~scan.valid[rays]])


def blind_corners(scan: Scan, reach: float) -> Floats:
    """Give the edges behind which a person could be hidden, as x and y in the lidar's frame."""
    ranges = np.where(scan.valid, scan.ranges, scan.range_max)
    # A ray that is lost by itself is no opening.
    before, after = np.roll(ranges, 1), np.roll(ranges, -1)
    ranges = np.where(scan.valid, ranges, np.maximum(before, after))
    depth, corners = _HIDING_DEPTH + _DEPTH_PER_METRE * ranges, []
    for side in (1, -1):
        is_edge = (np.roll(ranges, side) > ranges + depth) & (ranges < reach) & scan.valid
        for ray in np.flatnonzero(is_edge).tolist():
            rays = 1 + int(_HIDING_WIDTH / max(ranges[ray] * scan.step, 1e-3))
            face = ranges.take(range(ray, ray + side * (rays + 1), side), mode="wrap")
            if (np.diff(face) < _HIDING_DEPTH).all():
                corners.append(ray)
    angles = scan.angles[corners]
    return np.column_stack([ranges[corners] * np.cos(angles), ranges[corners] * np.sin(angles)])
