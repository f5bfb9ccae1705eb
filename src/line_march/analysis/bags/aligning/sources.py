"""Every topic and TF frame that could give a robot's poses, as far up as TF carries them."""

from __future__ import annotations

from collections.abc import Callable, Sequence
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


def topic_sources(contents: Contents, tree: FrameTree) -> list[Source]:
    """Take the topics' poses out of the bag's contents, as they were recorded."""
    return [
        Source(
            label=topic,
            kind=(kind := contents.types[topic]),
            poses=collector.take(),
            frame=tree.name_of(collector.frame, topic),
            body=tuple(tree.ancestry(tree.name_of(collector.child, topic))),
            is_odometry=kind == ODOMETRY,
            is_robot=kind == ODOMETRY,
        )
        for topic, collector in contents.collected.items()
        if isinstance(collector, PoseCollector)
    ]


def with_tf(
    topics: Sequence[Source], tree: FrameTree, is_requested: Callable[[str], bool]
) -> dict[str, Source]:
    """Carry the topics up in place, and add TF's frames. A named topic takes no correction."""
    for source in topics:
        static = is_requested(source.label)
        source.is_odometry &= static or not tree.moving_links(source.frame)
        source.poses = tree.in_root(source.poses, source.frame, static)
        source.frame = tree.ancestry(source.frame, static)[-1]
    robots = tree.bases() or ([] if any(each.is_robot for each in topics) else tree.free_bodies())
    frames = [
        _from_frame(frame, frame in robots, tree)
        for frame in tree.moving_frames()
        if frame in robots or is_requested(TF_PREFIX + frame)
    ]
    return {source.label: source for source in (*topics, *frames)}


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
