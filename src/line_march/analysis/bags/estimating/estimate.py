"""Guess the scenario of a bag that came without one."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from line_march.analysis.bags.estimating.convoy import Convoy, fit_convoy
from line_march.analysis.bags.estimating.convoy_legs import legs_of
from line_march.analysis.bags.estimating.probes import Flags, Probes, probe
from line_march.analysis.bags.estimating.straight_line import fit_straight_line
from line_march.analysis.bags.listing import some
from line_march.analysis.measures.align import Track
from line_march.geometry.route import Leg, Route
from line_march.scenario import Scenario, scenario_from_dict

_NO_ORDERS = "The scenario has no route, so the line is measured against"
_SHORTEST_PERIOD = 0.005
_SHARE_IN_LINE = 0.25
_LAST_PART, _SHARE_OF_LAST_PART = 0.2, 0.8
_CONVOY_ADVANTAGE = 0.1
"""The share of the time by which a convoy must fit better than a straight line."""


class Estimate(NamedTuple):
    """A scenario that fits the tracks, and what was guessed for it."""

    scenario: Scenario
    legs: tuple[Leg, ...]
    attempts_line: bool
    keys: tuple[str, ...]
    note: str


def estimate_scenario(tracks: Mapping[str, Track], end: float) -> Estimate:
    """Fit the tracks from time zero to `end`."""
    each = list(tracks.values())
    probes = probe(each, end)
    line = fit_straight_line(probes)
    scenario = _scenario(tracks, end, line.velocity, line.spacing)
    radius = f"a safety radius of {scenario.safety_radius:g} m"
    rest = (
        "are estimates, and so are the margins and the verdicts. Give --scenario for the real ones."
    )
    if convoy := _better_convoy(each, probes, line.kept):
        march = replace(scenario.march, velocity=None, speed=convoy.speed, spacing=convoy.spacing)
        note = (
            f"No scenario: the robots follow {some([list(tracks)[convoy.order[0]]])}, and are "
            f"measured against its track and its speed at the time. A usual speed of "
            f"{march.speed:.3f} m/s, a spacing of {march.spacing:.2f} m and {radius} {rest}"
        )
        keys = ("march.speed", "march.spacing", "safety_radius")
        return Estimate(
            replace(scenario, march=march), legs_of(each, convoy, end), True, keys, note
        )
    keys = ("march.velocity", "march.spacing", "safety_radius")
    if not _is_attempt(line.kept):
        why = "one robot makes no line" if len(tracks) == 1 else "the robots keep to no line"
        note = (
            f"No scenario, and {why}, so none is judged. Margins assume {radius}. "
            "Give --scenario for a march and the real radii."
        )
        return Estimate(scenario, (), False, keys, note)
    note = (
        f"No scenario: a march at ({line.velocity.real:.3f}, {line.velocity.imag:.3f}) m/s, a "
        f"spacing of {line.spacing:.2f} m and {radius} {rest}"
    )
    return Estimate(scenario, (), True, keys, note)


def estimate_legs(tracks: Mapping[str, Track], end: float) -> tuple[tuple[Leg, ...], str]:
    """Guess where a fleet was led, for a scenario that leaves it open, and give a note on it."""
    each = list(tracks.values())
    probes = probe(each, end)
    if convoy := fit_convoy(each, probes):
        head = some([list(tracks)[convoy.order[0]]])
        return legs_of(each, convoy, end), f"{_NO_ORDERS} the track and the speed of {head}."
    velocity = fit_straight_line(probes).velocity
    route = Route.straight((velocity.real / abs(velocity), velocity.imag / abs(velocity)))
    return (Leg(0.0, route, abs(velocity)),), f"{_NO_ORDERS} an estimated straight march."


def _better_convoy(tracks: Sequence[Track], probes: Probes, straight: Flags) -> Convoy | None:
    if not len(straight) or straight.mean() > 1 - _CONVOY_ADVANTAGE:
        return None
    convoy = fit_convoy(tracks, probes)
    if convoy is None or not _is_attempt(convoy.kept[convoy.judged]):
        return None
    advantage = convoy.kept[convoy.judged].mean() - straight[convoy.judged].mean()
    return convoy if advantage > _CONVOY_ADVANTAGE else None


def _is_attempt(kept: Flags) -> bool:
    """Tell whether a line was roughly kept for a good part of the time, or in the end."""
    if not kept.any():
        return False
    last_part = kept[int((1 - _LAST_PART) * len(kept)) :]
    return bool(kept.mean() >= _SHARE_IN_LINE or last_part.mean() >= _SHARE_OF_LAST_PART)


def _scenario(
    tracks: Mapping[str, Track], end: float, velocity: complex, spacing: float
) -> Scenario:
    intervals = [track.interval for track in tracks.values() if track.interval]
    period = max(min(intervals, default=0.05), _SHORTEST_PERIOD)
    if end >= period:
        # So that the last frame falls on the last samples.
        period = end / round(end / period)
    # What was recorded need not pass as a scenario file: robots may overlap, or have odd names.
    model = scenario_from_dict(
        {
            "model": "unicycle",
            "duration": 1,
            "march": {"velocity": [0.1, 0], "spacing": 0.6},
            "robots": [{"pose": [0, 0]}],
        }
    )
    march = replace(model.march, velocity=(velocity.real, velocity.imag), spacing=spacing)
    robots = tuple(
        replace(model.robots[0], name=name, pose=_first_pose(track))
        for name, track in tracks.items()
    )
    return replace(model, period=period, duration=max(end, period), march=march, robots=robots)


def _first_pose(track: Track) -> tuple[float, float, float]:
    return float(track.x[0]), float(track.y[0]), float(track.heading[0])
