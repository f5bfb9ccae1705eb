"""Reports, figures and animations of a run.

Each function imports its plotting library when it is called, so this package imports anywhere.
"""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path

from line_march.analysis.measures.results import Run
from line_march.errors import InputError

__all__ = ["render_comparison", "render_report", "save_figures", "save_gif"]


def render_report(run: Run, title: str | None = None) -> str:
    """Return one HTML page about the run, which needs no network. Write it as UTF-8."""
    from line_march.analysis.report import page

    return page.report(run, title)


def render_comparison(runs: Mapping[str, Run], title: str | None = None) -> str:
    """Return one HTML page that sets runs of one scenario side by side, each under its label."""
    from line_march.analysis.report import page

    if not runs:
        raise InputError("There is nothing to compare: give at least one run.")
    return page.comparison(runs, title)


def save_figures(run: Run, folder: str | Path, format: str = "png") -> list[Path]:
    """Write the run's figures into the folder as `png` or `pdf`, and return their paths."""
    if format not in ("png", "pdf"):
        raise InputError(f"Cannot save figures as {format!r}: choose png or pdf.")
    from line_march.analysis.report import figures

    return figures.save_all(run, Path(folder), format)


def save_gif(run: Run, path: str | Path) -> None:
    """Write the top view, over a timeline, as an animated GIF."""
    from line_march.analysis.report import animation

    animation.save(run, Path(path))
