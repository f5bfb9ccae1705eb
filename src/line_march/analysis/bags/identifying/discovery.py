"""Decide which topic belongs to which robot."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase

from line_march.analysis.bags.bag_error import BagError
from line_march.analysis.bags.listing import few, some
from line_march.analysis.bags.reading.poses import ODOMETRY, POSE_TYPES
from line_march.analysis.bags.reading.storage import Contents
from line_march.scenario import Scenario

UNNAMED = "robot"
"""The name of a robot that has no namespace."""
# Odometry in here is that of the obstacles in Gazebo, never a robot's.
_OUR_NAMESPACE = "/line_march/"
# Drivers put odometry under a name of their own, which is no robot's.
_DRIVER = re.compile(r"odom|odometry|diff_cont|diff_drive|.*_controller")


@dataclass(frozen=True)
class PoseRequest:
    """A topic, or a pattern of topics, that the user named, perhaps with its robot's name."""

    name: str | None
    pattern: str

    @staticmethod
    def parse(text: str) -> PoseRequest:
        """Read TOPIC or NAME=TOPIC."""
        name, _, topic = text.rpartition("=")
        return PoseRequest(name.strip() or None, topic.strip())

    def covers(self, topic: str) -> bool:
        """Tell whether this names the topic; the leading slash is optional."""
        return fnmatchcase(topic.lstrip("/"), self.pattern.lstrip("/"))


def find_topics(
    contents: Contents, requests: Sequence[PoseRequest], scenario: Scenario | None
) -> tuple[dict[str, str], list[str]]:
    """Give the topic of each robot, and of each of the scenario's obstacles that has one."""
    known = [*scenario.names, *(each.name for each in scenario.obstacles)] if scenario else []
    found = _requested(contents, requests, known)
    notes = []
    # Without a scenario to anchor it, odometry shares no frame with the topics that were named.
    if scenario or not requests:
        odometry = [topic for topic, kind in contents.types.items() if kind == ODOMETRY]
        named = set(found.values())
        for topic in sorted(set(odometry) - named, key=_preference):
            name = robot_name(topic, known)
            if topic.startswith(_OUR_NAMESPACE) and name not in known:
                continue
            chosen = found.setdefault(name, topic)
            if chosen != topic and chosen not in named:
                notes.append(f"{topic} was left out in favour of {chosen}; --pose chooses another.")
    notes = few(notes)
    if not found:
        raise BagError(_no_odometry(contents))
    if scenario is None:
        return dict(sorted(found.items(), key=lambda item: _natural(item[0]))), notes
    return _matched(found, scenario, known, notes), notes


def robot_name(topic: str, known: Collection[str] = ()) -> str:
    """Name a robot after the namespace of its topic, or the part of it that the scenario knows."""
    parts = [part for part in topic.split("/") if part]
    namespace = parts[:-1]
    while namespace and _DRIVER.fullmatch(namespace[-1]):
        namespace.pop()
    whole = "_".join(namespace) or UNNAMED
    return next((name for name in (whole, *reversed(parts)) if name in known), whole)


def _requested(
    contents: Contents, requests: Sequence[PoseRequest], known: Collection[str]
) -> dict[str, str]:
    found: dict[str, str] = {}
    for request in requests:
        topics = sorted(topic for topic in contents.types if request.covers(topic))
        if not topics:
            raise BagError(f"no messages on {request.pattern}. Topics found: {contents.listing()}")
        usable = [topic for topic in topics if contents.types[topic] in POSE_TYPES]
        if not usable:
            raise BagError(
                f"{topics[0]} is a {contents.types[topics[0]]}, and --pose takes "
                f"{', '.join(kind.rpartition('/')[2] for kind in POSE_TYPES)}."
            )
        for topic in usable:
            name = request.name or robot_name(topic, known)
            if found.setdefault(name, topic) != topic:
                raise BagError(
                    f"{found[name]} and {topic} would both be robot '{name}'. "
                    "Name each with --pose NAME=TOPIC."
                )
    return found


def _matched(
    found: Mapping[str, str], scenario: Scenario, known: Sequence[str], notes: list[str]
) -> dict[str, str]:
    strangers = {name: topic for name, topic in found.items() if name not in known}
    matched = {name: found[name] for name in known if name in found}
    absent = [name for name in scenario.names if name not in found]
    if len(absent) == len(strangers) == 1 and (UNNAMED in strangers or len(scenario.names) == 1):
        topic = matched[absent.pop()] = strangers.popitem()[1]
        if len(scenario.names) > 1:
            notes.append(f"{topic} was taken for the one robot that has no topic in its name.")
    if len(absent) == len(scenario.names):
        raise BagError(
            f"none of the scenario's robots ({some(absent)}) is in the bag, which has "
            f"{some(found.values())}. Rename them, or match them with --pose NAME=TOPIC."
        )
    if strangers:
        notes.append(f"Not in the scenario, and left out: {some(strangers.values())}.")
    if absent:
        notes.append(
            f"No poses of {some(absent)}: the fleet is not in line while a working robot is "
            "unknown. --pose NAME=TOPIC names a robot's topic."
        )
    return matched


def _no_odometry(contents: Contents) -> str:
    poses = [topic for topic, kind in sorted(contents.types.items()) if kind in POSE_TYPES]
    mend = f" Name the robots' poses, as in --pose {poses[0]}" if poses else ""
    return f"no odometry ({ODOMETRY}) in this bag. Topics found: {contents.listing()}.{mend}"


def _preference(topic: str) -> tuple[bool, int, str]:
    return topic.rpartition("/")[2] != "odom", topic.count("/"), topic


def _natural(name: str) -> list[tuple[str, int]]:
    """Sort tb2 before tb10."""
    return [(text, int(digits or 0)) for text, digits in re.findall(r"(\D*)(\d*)", name)]
