"""Take a robot's pose from TF."""

from __future__ import annotations

import math

from line_march.robot.localization.fixes import Fix
from line_march.robot.localization.transforms import SHARED_FRAMES, Transforms

_SHORTEST_INTERVAL = 0.04
"""Seconds between two poses that are taken. slam_toolbox repeats its transform at 50 Hz."""


class TfPoses:
    """Only the localiser's own transform is news. The odometry's goes on when that has died."""

    def __init__(self, transforms: Transforms, robot: str, world_frame: str = "") -> None:
        """Give poses in a frame: by default `map`, or else `world`."""
        self._transforms, self._robot = transforms, robot
        self._world_frames = (world_frame,) if world_frame else SHARED_FRAMES
        self._fixed_at = -math.inf

    def fix(self, now: float, changed: str, base_frame: str) -> Fix | None:
        """Give the pose that a new transform into the frame `changed` brings, if any."""
        if now - self._fixed_at < _SHORTEST_INTERVAL:
            return None
        # Motion capture often names a body after its robot.
        for body in (self._robot, base_frame):
            moving = [(f, e.stamp) for f, e in self._transforms.chain(body) if e.stamp is not None]
            if not moving or moving[-1][0] != changed:
                continue
            for world in self._world_frames:
                if found := self._transforms.find(body, world):
                    self._fixed_at, stamp, own = now, moving[0][1], moving[-1][1]
                    return Fix(stamp, found.pose, from_scans=len(moving) > 1, source_stamp=own)
        return None
