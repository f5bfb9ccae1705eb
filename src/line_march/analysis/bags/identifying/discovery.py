"""Decide which topic belongs to which robot."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase

from line_march.analysis.bags.aligning.sources import TF_PREFIX, Source
from line_march.analysis.bags.bag_error import BagError
from line_march.analysis.bags.identifying.grouping import group_sources, identify, names_for
from line_march.analysis.bags.identifying.names import UNNAMED
from line_march.analysis.bags.listing import few, some
from line_march.analysis.bags.reading.poses import ODOMETRY, POSE_TYPES
from line_march.analysis.bags.reading.storage import Contents
from line_march.scenario import Scenario

# Odometry in here is that of the obstacles in Gazebo, never a robot's.
_OUR_NAMESPACE = "/line_march/"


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
        if topic.startswith(TF_PREFIX) != self.pattern.startswith(TF_PREFIX):
            return False
        return fnmatchcase(topic.lstrip("/"), self.pattern.lstrip("/"))


def find_topics(
    contents: Contents,
    sources: Mapping[str, Source],
    requests: Sequence[PoseRequest],
    scenario: Scenario | None,
) -> tuple[dict[str, str], list[str], bool]:
    """Give each robot's and obstacle's label, notes, and whether two robots may be one."""
    known = known_names(scenario)
    found = _requested(contents, sources, requests, known)
    notes, has_twins = [], False
    # Without a scenario to anchor it, odometry shares no frame with the topics that were named.
    if scenario or not requests:
        named, names = set(found.values()), set(known)
        others = [
            source
            for label, source in sources.items()
            if source.is_robot and label not in named
            if not label.startswith(_OUR_NAMESPACE) or identify(source, names).name in names
        ]
        for name, group in group_sources(others, names).items():
            if name not in found:
                found[name] = group.chosen.label
                notes += group.notes
                has_twins |= group.may_be_twin
    notes = few(notes)
    if not found:
        raise BagError(_no_odometry(contents))
    if scenario is None:
        return dict(sorted(found.items(), key=lambda item: _natural(item[0]))), notes, has_twins
    matched = _matched(found, scenario, known, notes)
    for request in requests:
        if not any(map(request.covers, matched.values())):
            raise BagError(
                f"{request.pattern} is none of the scenario's robots ({some(scenario.names)}). "
                "Say whose it is with --pose NAME=TOPIC."
            )
    return matched, notes, False


def known_names(scenario: Scenario | None) -> list[str]:
    """List the scenario's robots and obstacles."""
    return [*scenario.names, *(each.name for each in scenario.obstacles)] if scenario else []


def _requested(
    contents: Contents,
    sources: Mapping[str, Source],
    requests: Sequence[PoseRequest],
    known: Collection[str],
) -> dict[str, str]:
    asked = [(each.name, label) for each in requests for label in _covered(contents, sources, each)]
    defaults = names_for([identify(sources[label], known) for _, label in asked])
    found: dict[str, str] = {}
    for (given, label), default in zip(asked, defaults):
        name = given or default
        if found.setdefault(name, label) != label:
            raise BagError(
                f"{found[name]} and {label} would both be robot '{name}'. "
                "Name each with --pose NAME=TOPIC."
            )
    return found


def _covered(contents: Contents, sources: Mapping[str, Source], request: PoseRequest) -> list[str]:
    if labels := sorted(filter(request.covers, sources)):
        return labels
    if request.pattern.startswith(TF_PREFIX):
        robots = some(label for label in sources if label.startswith(TF_PREFIX)) or "none"
        raise BagError(f"no moving frame in TF matches {request.pattern}. Robots in TF: {robots}.")
    topics = sorted(filter(request.covers, contents.types))
    if not topics:
        raise BagError(f"no messages on {request.pattern}. Topics found: {contents.listing()}")
    raise BagError(
        f"{topics[0]} is a {contents.types[topics[0]]}, and --pose takes "
        f"{', '.join(kind.rpartition('/')[2] for kind in POSE_TYPES)}, or {TF_PREFIX}FRAME."
    )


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
    fix = f" Name the robots' poses, as in --pose {poses[0]}" if poses else ""
    return (
        f"no odometry ({ODOMETRY}) in this bag, and no robot in TF. "
        f"Topics found: {contents.listing()}.{fix}"
    )


def _natural(name: str) -> list[tuple[str, int]]:
    """Sort tb2 before tb10."""
    return [(text, int(digits or 0)) for text, digits in re.findall(r"(\D*)(\d*)", name)]
