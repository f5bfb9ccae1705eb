"""The keys for people in a simulation, and for the care that robots take of them."""

from __future__ import annotations

from dataclasses import dataclass

from line_march.scenario.ceilings import MAX_WAYPOINTS
from line_march.scenario.kinds import (
    Choice,
    FileName,
    Flag,
    Name,
    Number,
    Numbers,
    OrNone,
    Waypoints,
)
from line_march.scenario.sections import Default, key, optional_key, usual_key
from line_march.scenario.world_keys import POINT, TIME

PERSON_RADIUS = 0.2
"""Metres. A robot touches a person when its safety radius reaches into this disc."""


@dataclass(frozen=True)
class Person:
    """Someone who walks along a path, or replays a walk."""

    name: str = key(
        Name(), Default.NUMBERED, "", "Their name in reports; `person1`, … if left out."
    )
    path: tuple[tuple[float, float], ...] | None = optional_key(
        Waypoints(POINT, MAX_WAYPOINTS),
        "m",
        "They stand at the first point, and walk to the others, finding their way round walls.",
    )
    speed: float = usual_key(Number(0, 5, above=True), 1.2, "m/s", "Their pace.")
    start: float = usual_key(TIME, 0.0, "s", "When they set off.")
    pause: float = usual_key(TIME, 0.0, "s", "How long they stand at each point that they reach.")
    loop: bool = usual_key(
        Flag(), False, "", "Whether they walk back to the first point, for ever."
    )
    manner: str = usual_key(
        Choice(("attentive", "distracted")),
        "attentive",
        "",
        "Whether they step round robots, or look at their phone and stop at the last moment.",
    )
    times: tuple[float, ...] | None = optional_key(
        Numbers(TIME, MAX_WAYPOINTS),
        "s",
        "When, after `start`, they are at each point. They then replay this, and heed nothing.",
    )
    recording: str | None = optional_key(
        FileName(), "", "In place of `path`, a file of [recorded walks](people.md#recorded-walks)."
    )
    frame_rate: float = usual_key(Number(0.1, 1000), 16.0, "Hz", "That of the recording.")
    unit: str = usual_key(Choice(("cm", "m")), "cm", "", "That of the recording's coordinates.")


@dataclass(frozen=True)
class Caution:
    """What a robot with a lidar does about people."""

    walking_speed: float | None = usual_key(
        OrNone(Number(0, 10, above=True)),
        1.6,
        "m/s",
        "The fastest person whom it never drives into. With `none` it does not slow for them.",
    )
    tracker: bool = usual_key(Flag(), True, "", "Whether it tracks what moves.")
