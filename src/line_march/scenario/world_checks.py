"""Refuse a world or an event that does not fit the rest of the scenario."""

from __future__ import annotations

from collections.abc import Sequence

from line_march.scenario.keys import MissionKind, Scenario
from line_march.scenario.problem import Problem, nearest
from line_march.scenario.world_keys import (
    EVENT_KEYS,
    LIDARS,
    SENSOR_FAULTS,
    STATION_PARTS,
    TimedEvent,
)


def check_world(scenario: Scenario) -> None:
    """Raise a `Problem` for the first thing that cannot work."""
    world, known = scenario.world, ["stock", *LIDARS]
    for index, lidar in enumerate(scenario.lidars):
        if lidar.name in known:
            raise Problem(f"'{lidar.name}' is taken; rename it", "lidars", index, "name")
        if lidar.range_max <= max(lidar.nearest, lidar.range_min):
            raise Problem("is not beyond the nearest range; raise it", "lidars", index, "range_max")
        known.append(lidar.name)
    if world.lidar not in (None, *known):
        raise Problem(_unknown("lidar", world.lidar or "", known), "world", "lidar")
    if world.poses in ("amcl", "tf") and scenario.map is None:
        raise Problem(f"{world.poses} needs a map; add one, or choose mocap", "world", "poses")
    for index, event in enumerate(scenario.events):
        try:
            _check_keys(event)
            _check_fit(scenario, event)
        except Problem as problem:
            raise problem.under(index).under("events") from None


def _check_keys(event: TimedEvent) -> None:
    taken = EVENT_KEYS[event.do]
    for name in ("until", "who", "points", "twist", "fault", "waits", "heading"):
        if getattr(event, name) is None:
            if name in taken:
                raise Problem(f"missing; add it, as {event.do} needs it", name)
        elif name not in taken and f"{name}?" not in taken:
            raise Problem(f"does not go with {event.do}; remove it", name)
    if event.until is not None and event.until <= event.at:
        raise Problem(f"{event.until:g} s is not after {event.at:g} s; give a later time", "until")
    count = {"goal": 1, "carry": len(event.who or ())}.get(event.do)
    count = len(event.waits) if event.waits else count
    if event.points and count not in (None, len(event.points)):
        raise Problem(
            f"has {len(event.points)} points, and this {event.do} takes {count}", "points"
        )


def _check_fit(scenario: Scenario, event: TimedEvent) -> None:
    parts: Sequence[str] = STATION_PARTS if event.do in ("kill", "freeze") else ()
    parts = ("station",) if event.do == "split" else parts
    for name in event.who or ():
        if name in parts and name in scenario.names:
            raise Problem(f"'{name}' is a robot's name too; rename that robot", "who")
        if name not in (*scenario.names, *parts):
            raise Problem(_unknown("name", name, (*scenario.names[:20], *parts)), "who")
        if name == "coordinator" and name in parts and scenario.coordination != "centralized":
            raise Problem("a ring has no coordinator; name a robot, or the station", "who")
    if event.fault in SENSOR_FAULTS and scenario.world.poses == "exact":
        raise Problem("does not go with exact poses; choose other world.poses", "fault")
    if event.do in ("goal", "path", "march") and scenario.march.kind is MissionKind.STRAIGHT:
        raise Problem("a march at a velocity takes no goal; give march.speed in its place", "do")


def _unknown(what: str, name: str, known: Sequence[str]) -> str:
    meant = nearest(name, known)
    return f"unknown {what} '{name}'; " + (
        f"did you mean '{meant}'?" if meant else f"use one of {', '.join(known)}"
    )
