"""Say what the distances between robots rest on."""

from __future__ import annotations

from collections.abc import Collection, Mapping

from line_march.analysis.bags.aligning.frame_tree import WORLD_FRAMES, FrameTree
from line_march.analysis.bags.aligning.placement import SCENARIO_FRAME, start_on_one_spot, starts_at
from line_march.analysis.bags.aligning.sources import Source
from line_march.analysis.bags.listing import some
from line_march.analysis.measures.align import Track
from line_march.scenario import Scenario

_MEND = "Give their start poses with --scenario, or record a localisation on /tf."


def unrelated_frames(
    tracks: Mapping[str, Track],
    sources: Mapping[str, Source],
    tree: FrameTree,
    scenario: Scenario | None,
    anchor: str,
) -> list[str]:
    """Say why no distance can be measured, if so."""
    if start_on_one_spot(tracks.values()):
        return [
            "Robots seem to start on one spot, as when each one's odometry starts at zero, so no "
            f"distance is judged. {_MEND}"
        ]
    frames = {
        name: f"{name}'s {each.frame}" if each.frame in tree.parted else each.frame or "(no name)"
        for name, each in sources.items()
    }
    distinct = set(frames.values())
    if scenario:
        # A robot that starts on its pose shows that its frame is the scenario's.
        poses = {each.name: each.pose for each in scenario.robots if each.name in tracks}
        shown = [frames[name] for name, at in poses.items() if at and starts_at(tracks[name], at)]
        distinct = {SCENARIO_FRAME if f in (*shown, *WORLD_FRAMES) else f for f in distinct}
    if len(distinct) < 2 or anchor == "never":
        return []
    return [
        f"The robots may share no frame: their poses are in {some(sorted(distinct))}, which no "
        f"transform joins, so no distance is judged. {_MEND} --anchor never takes them as one."
    ]


def tf_left_out(sources: Collection[Source], tree: FrameTree) -> list[str]:
    """Say which corrections in TF were not applied."""
    notes = []
    if clashes := sorted(tree.parted & {each.frame for each in sources}):
        notes.append(
            f"Several robots use the frame {some(clashes)}, so TF cannot tell whose corrections "
            "it holds, and none was applied. Give each robot a frame prefix or its own TF topic."
        )
    if named := [each.label for each in sources if tree.moving_links(each.frame)]:
        notes.append(
            f"As you named {some(named)}, TF's corrections were not applied. "
            "--pose tf:FRAME takes a corrected pose."
        )
    return notes


def assumed_frame(sources: Collection[Source], tree: FrameTree) -> list[str]:
    """For robots in frames of one name, which no scenario has placed."""
    frames = sorted({source.frame or "(no name)" for source in sources})
    if len(sources) < 2 or len(frames) > 1:
        return []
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
