"""The frames of a bag's TF topics, and poses carried up to the root of their tree."""

from __future__ import annotations

import re
from collections import Counter
from typing import Any, NamedTuple

import numpy as np

from line_march.analysis.bags.reading.poses import (
    POSITION,
    QUATERNION,
    RECEIVED,
    STAMP,
    TransformCollector,
)
from line_march.analysis.bags.reading.storage import Contents
from line_march.analysis.measures.align import Floats

WORLD_FRAMES = ("map", "world", "earth", "utm")
"""Frames that all robots share, by convention."""
_GLOBE_FRAMES = ("earth", "utm")
_IS_BASE = re.compile(r"(.*[/_])?base(_footprint|_link)?(_?\d+)?").fullmatch
_IS_GROUND = re.compile(r"(.*[/_])?(map|world|odom|mocap|optitrack|vicon|qualisys)").fullmatch


class _Link(NamedTuple):
    parent: str
    poses: Floats
    is_static: bool

    def varies(self) -> bool:
        return bool(np.ptp(self.poses[:, POSITION.start :], axis=0).any())


class FrameTree:
    """All TF topics as one forest. A frame on `/tb1/tf` is called `tb1/odom`, not `odom`."""

    def __init__(self, contents: Contents) -> None:
        """Take the transforms out of the bag's contents."""
        found = []
        for topic, collector in contents.collected.items():
            if isinstance(collector, TransformCollector) and len(collector):
                namespace, _, name = topic.strip("/").rpartition("/")
                for (parent, child), poses in collector.take_by_frames().items():
                    poses = poses[np.isfinite(poses).all(axis=1)]
                    if len(poses):
                        found.append((namespace, child, _Link(parent, poses, name != "tf")))
        self.namespaces = {namespace for namespace, _, _ in found if namespace}
        self._placed = {(namespace, child) for namespace, child, _ in found}
        self._links: dict[str, _Link] = {}
        self.parted: set[str] = set()
        """Names that may mean another frame to each robot."""
        # Where a frame has several parents, the one that is sent most often wins.
        for namespace, child, link in sorted(found, key=lambda each: len(each[2].poses)):
            parent = self._within(namespace, link.parent)
            self._links[self._within(namespace, child)] = link._replace(parent=parent)
        # The globe's x and y are not on the floor, so it serves only to join several maps.
        children = Counter(link.parent for link in self._links.values())
        for child, link in list(self._links.items()):
            if link.parent in _GLOBE_FRAMES and children[link.parent] == 1:
                del self._links[child]

    def name_of(self, frame: str, topic: str) -> str:
        """Give the tree's name for a frame that a message on this topic names."""
        own = [each for each in self.namespaces if topic.lstrip("/").startswith(f"{each}/")]
        return self._within(max(own, key=len, default=""), frame)

    def _within(self, namespace: str, frame: str) -> str:
        is_shared = frame in WORLD_FRAMES and (namespace, frame) not in self._placed
        is_prefixed = "/" in frame or frame.startswith(f"{namespace}_")
        if not namespace or not frame or is_shared or is_prefixed:
            return frame
        return f"{namespace}/{frame}"

    def part(self, frame: str) -> None:
        """Drop the transform to a frame that several robots name, unless all send the same."""
        if frame not in WORLD_FRAMES and frame in self._links and self._links[frame].varies():
            del self._links[frame]
            self.parted.add(frame)

    def ancestry(self, frame: str, static: bool = False) -> list[str]:
        """List a frame, its parent, and so on to the root, or as far as `static` transforms go."""
        line = [frame]
        while (link := self._links.get(line[-1])) and link.parent not in line:
            if static and not link.is_static:
                break
            line.append(link.parent)
        return line

    def moving_links(self, frame: str) -> int:
        """Count the transforms from a frame up to the root that are sent again and again."""
        return sum(not link.is_static for link in self._chain(frame))

    def moving_frames(self) -> list[str]:
        """List the frames that have poses over time."""
        return sorted(frame for frame in self._links if self.moving_links(frame))

    def bases(self) -> list[str]:
        """List the topmost base frame of each robot."""
        return [
            frame
            for frame in self.moving_frames()
            if _IS_BASE(frame) and not any(map(_IS_BASE, self.ancestry(frame)[1:]))
        ]

    def free_bodies(self) -> list[str]:
        """List what moves directly over the ground, as the bodies of motion capture do."""
        return [
            frame
            for frame in self.moving_frames()
            if _IS_GROUND(self._links[frame].parent) and not _IS_GROUND(frame)
        ]

    def poses_of(self, frame: str) -> Floats:
        """Give a moving frame's poses in its root, whenever its lowest moving link was sent."""
        sent = [link for link in self._chain(frame) if not link.is_static]
        clock = next(filter(_Link.varies, sent), sent[0]).poses
        origin = np.zeros_like(clock)
        origin[:, [RECEIVED, STAMP]] = clock[:, [RECEIVED, STAMP]]
        return self.in_root(origin, frame)

    def in_root(self, poses: Floats, frame: str, static: bool = False) -> Floats:
        """Carry a table of poses from a frame up to the end of its `ancestry`."""
        chain = self._chain(frame, static)
        if not chain or not len(poses):
            return poses
        position, turn = poses[:, POSITION], _rotations(poses[:, QUATERNION])
        for link in chain:
            at = link.poses[-1:] if link.is_static else _interpolated(link.poses, poses)
            rotation = _rotations(at[:, QUATERNION])
            position, turn = rotation.apply(position.copy()) + at[:, POSITION], rotation * turn
        return np.column_stack([poses[:, [RECEIVED, STAMP]], position, turn.as_quat()])

    def _chain(self, frame: str, static: bool = False) -> list[_Link]:
        return [self._links[each] for each in self.ancestry(frame, static)[:-1]]


def _interpolated(link: Floats, poses: Floats) -> Floats:
    """Give a link at the poses' times, holding its first and last value beyond its ends."""
    if np.array_equal(link[:, [RECEIVED, STAMP]], poses[:, [RECEIVED, STAMP]]):
        return link
    clock = STAMP if _stamps_agree(link, poses) else RECEIVED
    link = link[np.argsort(link[:, clock], kind="stable")]
    # q and -q are one rotation; between neighbours of opposite sign lies none.
    quaternion = link[:, QUATERNION]
    flips = np.cumsum((quaternion[1:] * quaternion[:-1]).sum(axis=1) < 0) % 2 == 1
    quaternion[1:][flips] *= -1
    return np.column_stack([np.interp(poses[:, clock], link[:, clock], each) for each in link.T])


def _stamps_agree(one: Floats, other: Floats) -> bool:
    """Tell whether both are stamped by a running clock, and over a common time."""
    first, second = one[:, STAMP], other[:, STAMP]
    overlap = min(first.max(), second.max()) - max(first.min(), second.min())
    return bool(overlap > 0)


def _rotations(quaternions: Floats) -> Any:
    # Importing this takes longer than a short bag without TF.
    from scipy.spatial.transform import Rotation

    with np.errstate(over="ignore"):
        length = np.linalg.norm(quaternions, axis=1, keepdims=True)
    is_set = np.isfinite(length) & (length > 0)
    return Rotation.from_quat(np.where(is_set, quaternions, [0.0, 0.0, 0.0, 1.0]))
