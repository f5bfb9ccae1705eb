"""Every topic and TF frame that could give a robot's poses, as far up as TF carries them."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from line_march.analysis.bags.aligning.frame_tree import WORLD_FRAMES, FrameTree
from line_march.analysis.bags.reading.poses import ODOMETRY, TRANSFORMS, PoseCollector
from line_march.analysis.bags.reading.storage import Contents
from line_march.analysis.measures.align import Floats

TF_PREFIX = "tf:"


@dataclass(eq=False)
class Source:
    """The poses of one topic, or of one TF frame."""

    label: str
    """The topic, or `tf:FRAME`."""
    kind: str
    poses: Floats
    frame: str
    """The frame that the poses are in; the scenario's, once they are moved to its start poses."""
    body: tuple[str, ...]
    """The frame that moves, and its ancestors."""
    is_odometry: bool
    """Whether it may start at zero, wherever the robot stands."""
    is_robot: bool
    """Whether it counts without being asked for."""
    is_corrected: bool = False
    """Whether it is a robot's TF with a localisation above its odometry."""

    def take(self) -> Floats:
        """Hand the poses over, so that their memory goes when the caller is done with them."""
        poses, self.poses = self.poses, self.poses[:0].copy()
        return poses


def gather_sources(
    contents: Contents, tree: FrameTree, is_requested: Callable[[str], bool]
) -> dict[str, Source]:
    """Take the poses out of the bag's contents, by label."""
    sources = [
        _from_topic(topic, contents.types[topic], collector, tree)
        for topic, collector in contents.collected.items()
        if isinstance(collector, PoseCollector)
    ]
    has_odometry = any(source.is_robot for source in sources)
    robots = tree.bases() or ([] if has_odometry else tree.free_bodies())
    sources += [
        _from_frame(frame, frame in robots, tree)
        for frame in tree.moving_frames()
        if frame in robots or is_requested(TF_PREFIX + frame)
    ]
    return {source.label: source for source in sources}


def _from_topic(topic: str, kind: str, collector: PoseCollector, tree: FrameTree) -> Source:
    frame = tree.name_of(collector.frame, topic)
    root, poses = tree.ancestry(frame)[-1], collector.take()
    return Source(
        label=topic,
        kind=kind,
        poses=tree.in_root(poses, frame) if len(poses) else poses,
        frame=root,
        body=tuple(tree.ancestry(tree.name_of(collector.child, topic))),
        is_odometry=kind == ODOMETRY and not tree.moving_links(frame),
        is_robot=kind == ODOMETRY,
    )


def _from_frame(frame: str, is_robot: bool, tree: FrameTree) -> Source:
    body = tree.ancestry(frame)
    return Source(
        label=TF_PREFIX + frame,
        kind=TRANSFORMS,
        poses=tree.poses_of(frame),
        frame=body[-1],
        body=tuple(body),
        is_odometry=body[-1] not in WORLD_FRAMES and "odom" in body[-1],
        is_robot=is_robot,
        is_corrected=tree.moving_links(frame) > 1,
    )
