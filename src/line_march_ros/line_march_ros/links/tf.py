"""Listen to TF for one robot: for its lidar's mount, and perhaps for its pose."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

from rclpy.serialization import deserialize_message

from line_march.robot.localization.fixes import Fix
from line_march.robot.localization.tf_poses import TfPoses
from line_march.robot.localization.transforms import Placing, Transforms
from line_march_ros.conversions.geometry import seconds
from line_march_ros.conversions.tf import has_tf, read_transform, tf_type
from line_march_ros.runtime import topics
from line_march_ros.runtime.node import FleetNode

_QUEUE = 100


class TfLink:
    """Hear the fleet's topics and the robot's own alike."""

    def __init__(self, node: FleetNode, robot: str) -> None:
        """Listen to the static transforms, where TF is installed."""
        self._node, self._robot = node, robot
        self.transforms = Transforms(robot)
        self.base_frame = "base_footprint"
        """The frame on the axle, as the odometry names it."""
        self._poses: TfPoses | None = None
        if has_tf():
            self._listen(topics.STATIC_TF, tf_type("TF"))

    def follow_pose(self, world_frame: str, on_fix: Callable[[Fix], None]) -> None:
        """Call back with the robot's pose in a frame: by default `map`, or else `world`."""
        self._on_fix, self._poses = on_fix, TfPoses(self.transforms, self._robot, world_frame)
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
            if self._poses and child is not None and stamp is not None:
                fix = self._poses.fix(self._node.now(), child, self.base_frame)
                if fix:
                    self._on_fix(fix)
