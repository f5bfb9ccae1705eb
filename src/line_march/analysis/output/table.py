"""A run's measures as rows of words, for a terminal or a log."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from line_march.analysis.measures.recorded_run import distances_are_known, line_is_judged
from line_march.scenario import MissionKind, Tolerances

if TYPE_CHECKING:
    from line_march.analysis.measures.results import Run

ORDER = "Final order"
_MOST_SPANS = 6
_MOST_NAMES = 20


def summary_rows(run: Run, brief: bool = False) -> dict[str, str]:
    """Give each measure's label and value; `brief` leaves the lists out, for a narrow column."""
    rows = {**_safety_rows(run), **_people_rows(run), **_trip_rows(run)}
    rows |= {**_line_rows(run, brief), **_pose_rows(run)}
    return rows if brief else {**rows, **_stall_rows(run)}


def _stall_rows(run: Run) -> dict[str, str]:
    """Give each robot's longest stall."""
    rows = {"Moved": "NO: the fleet never moved"} if run.summary.never_moved else {}
    for stall in sorted(run.summary.stalls, key=lambda each: -each.duration):
        words = f"for {stall.duration:.0f} s from {stall.start:.0f} s: {stall.reason}"
        rows.setdefault(f"{stall.robot} stood", "".join(filter(str.isprintable, words)))
    return rows


def _safety_rows(run: Run) -> dict[str, str]:
    summary = run.summary
    radii = " (radii assumed)" if "safety_radius" in run.estimated else ""
    verdict = ("kept" if summary.is_safe else "BROKEN") + radii
    return {
        "Safety distances": "not judged" if summary.min_margin is None else verdict,
        "Least robot margin": _metres(summary.min_robot_margin),
        "Least obstacle margin": _metres(summary.min_obstacle_margin),
        **({"Least wall margin": _metres(summary.min_wall_margin)} if run.scenario.map else {}),
        # Poses alone do not show what the robots were commanded.
        **({} if run.estimated else {"Unsafe commands": f"{summary.unsafe_steps:,}"}),
    }


def _people_rows(run: Run) -> dict[str, str]:
    people = run.summary.people
    if people is None:
        return {}
    if people.min_room is None:
        return {"People": "not judged: none was seen"}
    caused, others = len(people.caused), len(people.contacts) - len(people.caused)
    return {
        "Least room to people": _metres(people.min_room),
        "Contacts": f"{caused} caused by robots, {others} by people" if people.contacts else "none",
        "Time lost to people": f"{people.time_lost:.1f} s",
    }


def _trip_rows(run: Run) -> dict[str, str]:
    """The scenario decides which rows there are, so that runs of it can stand side by side."""
    summary, march, rows = run.summary, run.scenario.march, {}
    if summary.arrived is not None:
        time = summary.time_to_goal
        rows["At the goal"] = "no" if time is None else f"yes, from {time:.2f} s"
    if len(summary.trips) > 1:
        arrivals = sum(trip.arrival is not None for trip in summary.trips)
        rows["Trips"] = f"{len(summary.trips):,}, of which {arrivals:,} arrived"
    if march.kind is MissionKind.ROUTE or summary.route_length is not None:
        rows["Route length"] = _metres(summary.route_length)
    if not march.is_straight and line_is_judged(run):
        rows["Greatest track error"] = _metres(summary.max_track_error)
    return rows


def _line_rows(run: Run, brief: bool) -> dict[str, str]:
    summary = run.summary
    if not line_is_judged(run):
        why = "only one robot" if len(summary.robots) == 1 else "the robots keep to none"
        return {"Line": f"not judged: {why if distances_are_known(run) else 'see the warnings'}"}
    spans = [f"{start:.2f}-{end:.2f}" for start, end in summary.in_line]
    first = summary.time_to_line
    march = " (march estimated)" if "march.spacing" in run.estimated else ""
    rows = {
        "First in line": "never" if first is None else f"{first:.2f} s",
        "Time in line": f"{sum(end - start for start, end in summary.in_line):.2f} s",
        "Ends in line": ("yes" if summary.ends_in_line else "no") + march,
    }
    scenario = run.scenario
    if scenario.tolerances != Tolerances():
        rows["Tolerances"] = (
            f"{scenario.position_tolerance:.3g} m, {scenario.velocity_tolerance:.3g} m/s"
        )
    if not brief:
        rows["In line during (s)"] = _some(spans, _MOST_SPANS, ", ") or "-"
        rows[ORDER] = _some(summary.final_order, _MOST_NAMES, " ") or "no robot works"
    return rows


def _pose_rows(run: Run) -> dict[str, str]:
    return {
        f"Pose error of {name}": f"mean {robot.mean_pose_error:.3f} m, "
        f"greatest {robot.max_pose_error:.3f} m"
        for name, robot in run.summary.robots.items()
        if robot.max_pose_error is not None
    }


def format_summary(run: Run) -> str:
    """Lay the measures out as plain text."""
    rows = summary_rows(run)
    width = max(map(len, rows))
    return "\n".join(f"{label:<{width}}  {value}" for label, value in rows.items())


def _metres(margin: float | None) -> str:
    return "-" if margin is None else f"{margin:.3f} m"


def _some(items: Sequence[str], most: int, separator: str) -> str:
    if len(items) > most:
        items = [*items[: most - 2], f"({len(items) - most + 1:,} more)", items[-1]]
    return separator.join(items)
