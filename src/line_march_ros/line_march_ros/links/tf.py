"""Listen to TF for one robot: for its lidar's mount, and perhaps for its pose."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial
from typing import Any

from rclpy.serialization import deserialize_message

from line_march.robot.localization.fixes import Fix
from line_march.robot.localization.transforms import SHARED_FRAMES, Placing, Transforms
from line_march_ros.conversions.geometry import seconds
from line_march_ros.conversions.tf import has_tf, read_transform, tf_type
from line_march_ros.runtime import topics
from line_march_ros.runtime.node import FleetNode

_QUEUE = 100
_SHORTEST_INTERVAL = 0.04
"""Seconds between two poses that are taken. slam_toolbox repeats its transform at 50 Hz."""


class TfLink:
    """Hear the fleet's topics and the robot's own alike."""

    def __init__(self, node: FleetNode, robot: str) -> None:
        """Listen to the static transforms, where TF is installed."""
        self._node, self._robot = node, robot
        self.transforms = Transforms(robot)
        self.base_frame = "base_footprint"
        """The frame on the axle, as the odometry names it."""
        self._on_fix: Callable[[Fix], None] | None = None
        self._world_frames: tuple[str, ...] = SHARED_FRAMES
        self._fixed_at = -math.inf
        if has_tf():
            self._listen(topics.STATIC_TF, tf_type("TF"))

    def follow_pose(self, world_frame: str, on_fix: Callable[[Fix], None]) -> None:
        """Call back with the robot's pose in a frame: by default `map`, or else `world`."""
        self._on_fix, self._world_frames = on_fix, (world_frame,) if world_frame else SHARED_FRAMES
        self._listen(topics.TF, tf_type("localization:=tf"))

    def mount(self, frame: str) -> Placing | None:
        """Give where a sensor's frame sits on the robot, if TF says."""
        return self.transforms.find(frame, self.base_frame)

    def _listen(self, name: str, kind: Any) -> None:
        is_static = name == topics.STATIC_TF
        quality = topics.latched(_QUEUE) if is_static else topics.best_effort(_QUEUE)
        for topic, shared in ((f"/{name}", True), (f"/{self._robot}/{name}", False)):
            hear = partial(self._hear, kind, is_static, shared)
            self._node.create_subscription(kind, topic, hear, quality, raw=True)

    def _hear(self, kind: Any, is_static: bool, shared: bool, data: bytes) -> None:
        # Most of a fleet's transforms are other robots', and decoding them would fill a core.
        if shared and not is_static and self._robot.encode() not in data:
            return
        for each in deserialize_message(data, kind).transforms:
            frames = each.header.frame_id, each.child_frame_id
            stamp = None if is_static else seconds(each.header.stamp)
            child = self.transforms.add(frames, read_transform(each), stamp, shared=shared)
            if child is not None and stamp is not None:
                self._offer_pose(child)

    def _offer_pose(self, changed: str) -> None:
        """Only the localiser's own transform is news. The odometry's goes on when that has died."""
        now = self._node.now()
        if self._on_fix is None or now - self._fixed_at < _SHORTEST_INTERVAL:
            return
        # Motion capture often names a body after its robot.
        for body in (self._robot, self.base_frame):
            moving = [(f, e.stamp) for f, e in self.transforms.chain(body) if e.stamp is not None]
            if not moving or moving[-1][0] != changed:
                continue
            for world in self._world_frames:
                if found := self.transforms.find(body, world):
                    self._fixed_at = now
                    self._on_fix(Fix(moving[0][1], found.pose, from_scans=len(moving) > 1))
                    return
