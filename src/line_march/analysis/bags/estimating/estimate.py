"""Guess the scenario of a bag that came without one."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from line_march.analysis.bags.estimating.probes import Flags, probe
from line_march.analysis.bags.estimating.straight_line import fit_straight_line
from line_march.analysis.measures.align import Track
from line_march.scenario import Scenario, scenario_from_dict

ESTIMATED = ("march.velocity", "march.spacing", "safety_radius")
_SHORTEST_PERIOD = 0.005
_SHARE_IN_LINE = 0.25
_LAST_PART, _SHARE_OF_LAST_PART = 0.2, 0.8


class Estimate(NamedTuple):
    """A scenario that fits the tracks, and a note on its guesses."""

    scenario: Scenario
    attempts_line: bool
    note: str


def estimate_scenario(tracks: Mapping[str, Track], end: float) -> Estimate:
    """Fit the tracks from time zero to `end`."""
    line = fit_straight_line(probe(list(tracks.values()), end))
    scenario = _scenario(tracks, end, line.velocity, line.spacing)
    radius = f"a safety radius of {scenario.safety_radius:g} m"
    if not _is_attempt(line.kept):
        why = "one robot makes no line" if len(tracks) == 1 else "the robots keep to no line"
        note = (
            f"No scenario, and {why}, so none is judged. Margins assume {radius}. "
            "Give --scenario for a march and the real radii."
        )
        return Estimate(scenario, False, note)
    note = (
        f"No scenario: a march at ({line.velocity.real:.3f}, {line.velocity.imag:.3f}) m/s, a "
        f"spacing of {line.spacing:.2f} m and {radius} are estimates, and so are the margins and "
        "the verdicts. Give --scenario for the real ones."
    )
    return Estimate(scenario, True, note)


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
