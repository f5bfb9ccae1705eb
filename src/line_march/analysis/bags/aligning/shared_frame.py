"""Say what the distances between robots rest on."""

from __future__ import annotations

from collections.abc import Collection

from line_march.analysis.bags.aligning.frame_tree import WORLD_FRAMES, FrameTree
from line_march.analysis.bags.aligning.sources import Source
from line_march.analysis.bags.listing import some

_MEND = "Give their start poses with --scenario, or record a localisation on /tf."


def frame_doubts(sources: Collection[Source], tree: FrameTree) -> list[str]:
    """For robots that no scenario has placed."""
    if len(sources) < 2:
        return []
    frames = sorted({source.frame or "(no name)" for source in sources})
    if len(frames) > 1:
        return [
            f"The robots may share no frame: their poses are in {some(frames)}, which no "
            f"transform joins. The distances between them hold only if these coincide. {_MEND}"
        ]
    if frames[0] not in WORLD_FRAMES and any(source.is_odometry for source in sources):
        return [
            f"The distances between robots assume that they share the frame {some(frames)}, as "
            f"in Gazebo 11. A real robot's odometry starts wherever it stands. {_MEND}"
        ]
    if frames == ["map"] and len(tree.namespaces) > 1:
        return [
            "Each robot has its own TF topic, and the distances between them assume that all "
            "mean the same map. That does not hold if each runs its own SLAM."
        ]
    return []
