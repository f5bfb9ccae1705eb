"""Save a run: its summary, its resolved scenario and its report."""

from __future__ import annotations

import json
import os
from typing import TYPE_CHECKING, Any

from line_march.analysis.measures.recorded_run import line_is_judged, sources_of
from line_march.analysis.output.folder import (
    REPORT,
    SCENARIO,
    SUMMARY,
    OutputFolder,
    check_folder,
    new_folder,
    write_atomically,
)
from line_march.scenario import dump_scenario

if TYPE_CHECKING:
    from line_march.analysis.measures.results import Run

__all__ = ["OutputFolder", "check_folder", "new_folder", "write_atomically", "write_run"]


def write_run(
    run: Run, folder: str | os.PathLike[str], report: bool = True, title: str | None = None
) -> list[str]:
    """Write `summary.json`, `scenario.yaml` and `report.html`, replacing nothing.

    Returns notes for the user on what had to be left out.
    """
    with OutputFolder(folder, names=(SUMMARY, REPORT, SCENARIO)) as output:
        return stage_run(run, output, report, title)


def stage_run(run: Run, output: OutputFolder, report: bool, title: str | None) -> list[str]:
    """Do the work of `write_run` in a folder that is already open."""
    output.write(SUMMARY, to_json(summary_data(run)))
    # Guessed values would pass for the user's own in a scenario file.
    if not run.estimated:
        output.write(SCENARIO, dump_scenario(run.scenario))
    if report:
        try:
            from line_march.analysis.report import render_report

            output.write(REPORT, render_report(run, title))
        except ModuleNotFoundError as error:
            return [f"no {REPORT} was written, as {error.name} is not installed"]
    return []


def summary_data(run: Run) -> dict[str, Any]:
    """Give the measures, with what a script must know before it trusts them."""
    sources = sources_of(run)
    return {
        **run.summary.to_dict(),
        "line_judged": line_is_judged(run),
        **({"sources": sources} if sources else {}),
        "estimated": list(run.estimated),
        "warnings": list(run.notes),
    }


def to_json(data: dict[str, Any]) -> str:
    """Write strict JSON, which has no NaN."""
    return json.dumps(data, indent=2, allow_nan=False) + "\n"
