"""A run that was pieced together from a bag's poses, and what may be judged of any run."""

from __future__ import annotations

from dataclasses import dataclass, field

from line_march.analysis.measures.results import Run


@dataclass(frozen=True, eq=False)
class RecordedRun(Run):
    """A run with what the analysis found out about its robots."""

    sources: dict[str, str] = field(default_factory=dict)
    """The topic or TF frame that gave each robot's poses."""
    attempts_line: bool = True
    """False for robots without a scenario that show no sign of marching in line."""


def sources_of(run: Run) -> dict[str, str]:
    """Give each robot's topic, where the robots had to be found in a bag."""
    return run.sources if isinstance(run, RecordedRun) else {}


def march_is_judged(run: Run) -> bool:
    """Tell whether the robots were given a march, or seem to have had one."""
    return not isinstance(run, RecordedRun) or run.attempts_line


def line_is_judged(run: Run) -> bool:
    """Tell whether there is a fleet that was meant to be in line."""
    return march_is_judged(run) and len(run.scenario.robots) > 1
