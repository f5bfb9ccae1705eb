"""Sort odometries and TF frames into robots, by their names, their frames and their motion.

Taking two robots for one hides their collisions, so motion alone never joins two names that say
otherwise, and the user hears of each topic that is left out.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

from line_march.analysis.bags.aligning.frame_tree import FrameTree
from line_march.analysis.bags.aligning.sources import TF_PREFIX, Source
from line_march.analysis.bags.identifying.motion import Likeness, likeness
from line_march.analysis.bags.identifying.names import Identity, identity_of
from line_march.analysis.bags.reading.poses import TRANSFORMS


@dataclass
class Group:
    """The sources of one robot."""

    identity: Identity
    chosen: Source
    notes: list[str] = field(default_factory=list)
    may_be_twin: bool = False


def identify(source: Source, known: Collection[str]) -> Identity:
    """Go by the topic's name or, where that names nobody, by its frame's."""
    by_label = identity_of(source.label.removeprefix(TF_PREFIX), known)
    by_frame = identity_of(source.body[0], known)
    return (
        by_frame if not by_label.parts and (by_frame.namespace or by_frame.numbered) else by_label
    )


def names_for(identities: Sequence[Identity]) -> list[str]:
    """Give short names, and full ones where the short ones would be the same."""
    uses = Counter(identity.short_name for identity in set(identities))
    return [each.short_name if uses[each.short_name] == 1 else each.name for each in identities]


def group_sources(sources: Collection[Source], known: Collection[str]) -> dict[str, Group]:
    """Give the robots by name."""
    identities = {each: identify(each, known) for each in sources if each.kind != TRANSFORMS}
    topics = dict(identities)
    for source in sources:
        if source.kind == TRANSFORMS and (owner := _owner(source, topics, known)) is not None:
            identities[source] = owner
    by_number: dict[str, list[Group]] = {}
    for source in sorted(identities, key=_preference):
        identity = identities[source]
        groups = by_number.setdefault(identity.numbered, [])
        _join(Group(identity, source), groups, known)
    robots = [group for groups in by_number.values() for group in groups]
    named: dict[str, Group] = {}
    for name, group in zip(names_for([group.identity for group in robots]), robots):
        _join_namesake(group, named.setdefault(name, group))
    return named


def part_shared_frames(topics: Collection[Source], tree: FrameTree, known: Collection[str]) -> None:
    """A correction is for one robot, and TF cannot say which if they name their frames alike."""
    robots = group_sources([each for each in topics if each.is_robot], known).values()
    by_topic = Counter(group.chosen.frame for group in robots)
    by_base = Counter(tree.ancestry(base)[1] for base in tree.bases())
    for frame, count in (by_topic | by_base).items():
        if count > 1:
            tree.part(frame)


def _owner(
    frame: Source, topics: dict[Source, Identity], known: Collection[str]
) -> Identity | None:
    """Find whose a TF frame is; None if several robots publish it, as in Gazebo 11."""
    own = identify(frame, known)
    owners = {identity for topic, identity in topics.items() if frame.body[0] in topic.body}
    if not owners and not own.parts:
        owners = set(topics.values())
    if len(owners) == 1:
        return owners.pop()
    return own if own.parts or own in owners or not owners else None


def _join(new: Group, groups: list[Group], known: Collection[str]) -> None:
    """Add a source to the robot that it belongs to, or as a new one."""
    for group in groups:
        if group.identity.parts == new.identity.parts:
            _join_namesake(new, group)
            return
    for group in groups:
        ours, theirs = set(group.identity.parts), set(new.identity.parts)
        is_nested = ours < theirs or theirs < ours
        are_numbered = any(part[-1].isdigit() for part in ours ^ theirs)
        is_related = is_nested or (new.identity.numbered and not are_numbered)
        if not is_related or group.identity.name in known or new.identity.name in known:
            continue
        motion = likeness(group.chosen, new.chosen)
        if motion is Likeness.COINCIDES or (
            motion is Likeness.OPEN and is_nested and ours & theirs
        ):
            _leave_out(new.chosen, group)
            return
        if motion is Likeness.OPEN and not new.may_be_twin:
            new.may_be_twin = True
            new.notes.append(
                f"{group.chosen.label} and {new.chosen.label} were taken as two robots, but keep "
                "the same pace. If they are one, choose its topic with --pose; if not, name both."
            )
    groups.append(new)


def _join_namesake(new: Group, group: Group) -> None:
    if new is group or TRANSFORMS in (new.chosen.kind, group.chosen.kind):
        return
    if likeness(group.chosen, new.chosen) is Likeness.DIFFERS:
        group.notes.append(
            f"{new.chosen.label} was left out in favour of {group.chosen.label}, although they "
            "move differently. If they are two robots, name each with --pose NAME=TOPIC."
        )
    else:
        _leave_out(new.chosen, group)


def _leave_out(source: Source, group: Group) -> None:
    group.notes.append(
        f"{source.label} was left out in favour of {group.chosen.label}, as the same robot. "
        "--pose chooses another, and --pose NAME=TOPIC for each makes them two."
    )


def _preference(source: Source) -> tuple[bool, bool, bool, bool, int, int, str]:
    """A localisation corrects the odometry in TF, which need not be that on the topic."""
    label = source.label
    return (
        not len(source.poses),
        not source.is_corrected,
        source.kind == TRANSFORMS,
        label.rpartition("/")[2] != "odom",
        label.count("/"),
        len(label),
        label,
    )
