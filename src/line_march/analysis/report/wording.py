"""Numbers and settings as a reader sees them."""

from __future__ import annotations

from typing import NamedTuple

from line_march.analysis.measures.recorded_run import line_is_judged, march_is_judged
from line_march.analysis.measures.results import Run


class Fact(NamedTuple):
    """One setting of a run."""

    text: str
    estimated: bool = False


def quantity(value: float, unit: str) -> str:
    """Write an amount to the thousandth, but never round a broken margin to zero."""
    if -0.0005 < value < 0:
        text = f"{value:.1g}"
    else:
        text = f"{abs(value) if value == 0 else value:.{3 if abs(value) < 10 else 1}f}"
    return f"{text.replace('-', '−')} {unit}"


def metres(value: float) -> str:
    """Write a length."""
    return quantity(value, "m")


def seconds(value: float) -> str:
    """Write a time."""
    return f"{value:.2f} s"


def count(number: int, noun: str) -> str:
    """Write a number of things."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def is_estimated(run: Run, *keys: str) -> bool:
    """Tell whether one of these scenario keys was guessed."""
    return any(key in run.estimated for key in keys)


def facts(run: Run, with_policy: bool = True) -> list[Fact]:
    """List the settings that a reader needs to make sense of the figures."""
    scenario = run.scenario
    radii = sorted(robot.safety_radius for robot in scenario.robots)
    radius = f"{radii[0]:.3g}" if radii[0] == radii[-1] else f"{radii[0]:.3g}–{radii[-1]:.3g}"
    items = [Fact(count(len(scenario.robots), "robot"))]
    # Whoever had to guess the march knows neither the model nor the policy.
    if not is_estimated(run, "march.velocity", "march.speed"):
        items.append(Fact(f"model {' and '.join(scenario.limits_by_model)}"))
        items += [Fact(f"policy {scenario.policy}")] if with_policy else []
    if march_is_judged(run):
        speed = f"march {scenario.march.speed:.3g} m/s"
        items.append(Fact(speed, is_estimated(run, "march.velocity", "march.speed")))
    if line_is_judged(run):
        spacing = f"spacing {scenario.march.spacing:.3g} m"
        items.append(Fact(spacing, is_estimated(run, "march.spacing")))
        limits = f"{scenario.position_tolerance:.3g} m and {scenario.velocity_tolerance:.3g} m/s"
        items.append(Fact(f"tolerances {limits}", is_estimated(run, "march.spacing")))
    items.append(Fact(f"safety radius {radius} m", is_estimated(run, "safety_radius")))
    if run.summary.route_length is not None:
        kind = "round a loop," if scenario.march.loop and run.summary.arrived is None else "route"
        items.append(Fact(f"{kind} {run.summary.route_length:.1f} m"))
    if scenario.obstacles:
        items.append(Fact(count(len(scenario.obstacles), "obstacle")))
    return [*items, Fact(f"{round(run.summary.duration, 2):g} s")]
