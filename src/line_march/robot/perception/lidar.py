"""What a robot makes of its scans: when each was taken, what is in it, and whether it sees."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Callable
from functools import cache, partial
from typing import TYPE_CHECKING

import numpy as np

from line_march.geometry.planar import AT_REST, Floats, Triple, apart, compose, origin_of, placed
from line_march.geometry.tracks import PLACE, distances, placed_tracks
from line_march.robot.localization.localizer import Localizer
from line_march.robot.localization.pose_check import MOST_RAYS
from line_march.robot.localization.transforms import Placing
from line_march.robot.perception.motion import SIGHT
from line_march.robot.perception.movers import Movers
from line_march.robot.perception.scan import Scan, are_strange, scan_discs
from line_march.robot.perception.shapes import (
    are_on_legs,
    blind_corners,
    clusters_of,
    too_near_to_see,
)
from line_march.scenario import Scenario
from line_march.scenario.allowances import lidar_reach

if TYPE_CHECKING:
    from numpy.typing import NDArray

_SCAN_TIMEOUT = 1.0
"""A TurtleBot3's lidar turns five times a second."""
_CHECKING_REACHES = 4.0
"""The pose is checked by hits this many times further off than those that are steered by."""
_LONGEST_SWEEP = 0.5
_POSES_IN_A_SWEEP = 5
_EDGE_OF_SIGHT = 2.5
"""Metres from which things fade from a TurtleBot3's lidar."""
_SHARE_OF_RANGE_AT_THE_EDGE = 0.7
_FEW_RAYS, _MOST_RAYS = 0.25, 0.5
_LATE_TURN = 1.5
"""Late odometry misses the beginning of a turn, which must not make the walls seem to move."""
_PERSON_REACH = 0.55
"""Hits this near to a track, or to a hit that has moved, are taken to be on that person."""
_LEG_TO_BODY = 0.15
"""A body reaches so far beyond what may be its leg."""
_SCANS_OF_LEGS = 4
"""Noise can join two legs into one wide thing, for a scan or two."""


class Lidar:
    """Keep the last scan twice: as discs in the world, and as hits in the odometer's frame."""

    def __init__(
        self, localizer: Localizer, scenario: Scenario, index: int, latency: float
    ) -> None:
        """Sit on that robot of the scenario, whose odometry is `latency` late."""
        self._localizer, self._odometer = localizer, localizer.odometer
        self._latency, self._floor_map = latency, scenario.map
        self._reach = lidar_reach(scenario)
        self.mount = Placing(scenario.model_of(index).lidar_pose)
        self.discs: Floats = np.empty((0, 3))
        """What is no fleet mate, listed obstacle or wall of the map."""
        self.strange_hits: Floats = np.empty((0, 2))
        """The hits behind those discs, in the world."""
        self.blind_radius = 0.0
        """Metres from the axle within which a thing may be too near to be seen."""
        self.bearing_doubt = 0.0
        """Radians by which the hits may be turned, as the robot turned during the sweep."""
        self.sight = 0.0
        """Metres within which it would notice a person."""
        self._movers = Movers(has_tracker=scenario.caution.tracker)
        self._radius = scenario.robots[index].safety_radius
        self._find_corners: Callable[[], Floats] = lambda: np.empty((0, 2))
        self._began_at, self._oldest = -math.inf, 0.0
        self._hits: Floats = np.empty((0, 2))
        self._legs = deque([self._hits], _SCANS_OF_LEGS)
        self._seen_at = self._blind_at = -math.inf
        self._stamp = 0.0
        self._surrounded = self._fading = False

    def sees(self, now: float) -> bool:
        """Say whether scans are coming that show the room."""
        return now - self._seen_at <= _SCAN_TIMEOUT

    def is_blind(self, now: float) -> bool:
        """Say whether scans are coming that show nothing, in a room that may not be empty."""
        return now - self._blind_at <= _SCAN_TIMEOUT

    def hits(self, now: float) -> Floats:
        """Give all hits, also those on known bodies, as x and y in the robot's frame of now."""
        return self._from_robot(now, self._hits)

    def moved_hits(self, now: float) -> Floats:
        """Give the hits that have moved, and are on no known body, in the same way."""
        return self._from_robot(now, self._movers.hits)

    def stopped_hits(self, now: float) -> Floats:
        """Give those of them that have stopped in the last few seconds, in the same way."""
        return self._from_robot(now, self._movers.stopped)

    def leg_hits(self, now: float) -> Floats:
        """Give the hits that may be on the legs of someone who stands, in the same way."""
        return self._from_robot(now, np.vstack(self._legs))

    def blind_corners(self, now: float) -> Floats:
        """Give the edges behind which someone could be, in the same way."""
        return self._from_robot(now, self._find_corners())

    def tracks(self, now: float) -> Floats:
        """Give the tracks in the world."""
        return placed_tracks(self._movers.tracks(now), self._localizer.placement)

    def age(self, now: float) -> float:
        """Give the seconds since the oldest ray, as they will be just before the next scan."""
        return max(now - self._began_at, self._oldest)

    def add(self, now: float, scan: Scan, known: Floats, people: Floats) -> None:
        """Take a scan that arrives now, among known discs of x, y and radius, and the tracks."""
        repeated, self._stamp = 0.0 < scan.stamp == self._stamp, scan.stamp
        if repeated or not self._odometer.started:
            return
        if not self._shows_the_room(scan):
            self._blind_at = now
            return
        start, end = self._sweep(now, scan)
        self._began_at, self._oldest = start, min(now - self._began_at, _LONGEST_SWEEP)
        self._seen_at, self.blind_radius = end, scan.range_min + math.hypot(*self.mount.pose[:2])
        # Drivers do not list the rays in the order of their taking, so any of these may be a
        # ray's pose. The odometry for the last ray comes one latency later.
        times = np.linspace(start, end + self._latency, _POSES_IN_A_SWEEP).tolist()
        poses = [compose(self._odometer.pose_at(time), self.mount.pose) for time in times]
        if self.mount.is_upside_down:
            scan = scan._replace(angles=-scan.angles)
        middle, hits = poses[_POSES_IN_A_SWEEP // 2], scan.hits(self._reach)
        metres, self.bearing_doubt = map(max, zip(*(apart(pose, middle) for pose in poses)))
        placement = self._localizer.placement
        self._check_pose(now, scan, middle)
        in_world = [compose(placement, pose) for pose in poses]
        are_unknown = partial(are_strange, poses=in_world, known=known)
        doubt, self.sight = (metres, _LATE_TURN * self.bearing_doubt), min(SIGHT, scan.range_max)
        nearby = np.column_stack([placed(known[:, :2], origin_of(AT_REST, placement)), known[:, 2]])
        nearby = nearby[np.isfinite(nearby[:, 0])]
        self._movers.add(0.5 * (start + end), scan, middle, doubt, nearby)
        self._find_corners = cache(lambda: _corners(scan, middle, are_unknown))
        if math.isfinite(sum(placement)):
            is_strange = are_unknown(hits, floor_map=self._floor_map)
            on_legs = (
                is_strange & are_on_legs(hits, clusters_of(hits))
                if is_strange.any()
                else is_strange
            )
            before = placed(self._legs[-1], origin_of(AT_REST, middle))
            unseen = too_near_to_see(scan, before, hits[is_strange])
            self._legs.append(placed(np.vstack([hits[on_legs], unseen]), middle))
            hits[on_legs] = self._on_bodies(hits[on_legs])
            self._note_things(now, hits[is_strange], compose(placement, middle), people)
        self._hits = placed(hits, middle)

    def _from_robot(self, now: float, points: Floats) -> Floats:
        if not len(points):
            return points
        return placed(points, origin_of(AT_REST, self._odometer.pose_at(now)))

    def _check_pose(self, now: float, scan: Scan, pose: Triple) -> None:
        check, placement = self._localizer.check, self._localizer.placement
        if check:
            stride = math.ceil(len(scan.ranges) / MOST_RAYS)
            rays = math.ceil(len(scan.ranges) / stride)
            far = scan.hits(_CHECKING_REACHES * self._reach, stride)
            check.add(pose, far, rays, self.bearing_doubt)
            if math.isfinite(sum(placement)):
                check.judge(now, placement, under_way=self._localizer.under_way)

    def _on_bodies(self, legs: Floats) -> Floats:
        """Bring hits on legs nearer, but not into the robot."""
        ranges = np.hypot(*legs.T)
        nearer = np.clip(ranges - self._radius - _LEG_TO_BODY / 3, 0.0, _LEG_TO_BODY)
        return np.asarray(legs * (1.0 - nearer / ranges)[:, None])

    def _note_things(self, now: float, hits: Floats, pose: Triple, people: Floats) -> None:
        """Keep what stands. People are waited for, and neither dodged nor planned round."""
        if len(hits):
            moved = np.vstack([self._movers.hits, self._movers.stopped])
            moved = placed(moved, self._localizer.placement)
            walking = np.vstack([moved, self.tracks(now)[:, PLACE], people[:, PLACE]])
            nearest = distances(placed(hits, pose), walking).min(axis=1, initial=math.inf)
            hits = hits[nearest > _PERSON_REACH]
        self.discs, self.strange_hits = scan_discs(hits, pose), placed(hits, pose)

    def _sweep(self, now: float, scan: Scan) -> tuple[float, float]:
        """Give the times of the first and the last ray.

        The stamp should be the first ray's, but a TurtleBot3 stamps a scan as it sends it.
        """
        stamped = self._odometer.time_of(scan.stamp)
        if not 0.0 <= now - stamped < _SCAN_TIMEOUT:
            stamped = now  # It is not on the odometry's clock.
        sweep = min(scan.sweep if scan.sweep > 0.0 else now - stamped, _LONGEST_SWEEP)
        start = min(stamped, now - sweep)
        return start, start + sweep

    def _shows_the_room(self, scan: Scan) -> bool:
        """Tell an open room from a lidar that is covered or broken, by what it saw last."""
        valid, rays = scan.valid, len(scan.ranges)
        if valid.any():
            edge = min(_EDGE_OF_SIGHT, _SHARE_OF_RANGE_AT_THE_EDGE * scan.range_max)
            self._surrounded = bool(valid.sum() > _MOST_RAYS * rays)
            self._fading = bool(valid.sum() < _FEW_RAYS * rays and scan.ranges[valid].min() > edge)
            return True
        # Infinity is ROS's word for "nothing in range" (REP 117), but walls do not vanish at once.
        open_rays = np.count_nonzero(scan.ranges >= scan.range_max) if scan.range_max > 0 else 0
        if open_rays > _MOST_RAYS * rays:
            return not self._surrounded
        return self._fading and rays > 0


def _corners(
    scan: Scan, pose: Triple, are_unknown: Callable[[Floats], NDArray[np.bool_]]
) -> Floats:
    """A fleet mate hides nobody for long, and itself sees who is behind it."""
    corners = blind_corners(scan, SIGHT)
    return placed(corners[are_unknown(corners)], pose)
