"""Pictures for a report without Plotly, which rosdep cannot install."""

from __future__ import annotations

import base64
from collections.abc import Sequence
from dataclasses import replace
from io import BytesIO

from matplotlib.figure import Figure

from line_march.analysis.measures.results import Run
from line_march.analysis.report import figures
from line_march.analysis.report.canvas import house_style
from line_march.analysis.report.charts import Chart
from line_march.analysis.report.snapshots import snapshots

_DOTS_PER_INCH = 110
_CHART_WIDTH = 6.5


def stills(runs: Sequence[Run], plots: Sequence[Chart]) -> dict[str, str]:
    """Draw each run's snapshots, each chart and a lone run's paths; give URLs by their keys."""
    with house_style():
        drawn = {f"snapshots{index}": snapshots(run) for index, run in enumerate(runs)}
        run = runs[0]
        if len(runs) == 1:
            drawn["paths"] = figures.paths(run)
        else:
            # One run's times in line would pass for those of all.
            run = replace(run, summary=replace(run.summary, in_line=()))
        for chart in plots:
            drawn[chart.key] = figures.over_time([(run, [chart])])
            drawn[chart.key].set_figwidth(_CHART_WIDTH)
            # The page has it as a heading.
            drawn[chart.key].axes[0].set_title("")
            if not run.summary.in_line:
                drawn[chart.key].axes[0].set_xlabel("time (s)")
        return {key: _data_address(figure) for key, figure in drawn.items()}


def _data_address(figure: Figure) -> str:
    file = BytesIO()
    figure.savefig(file, format="png", dpi=_DOTS_PER_INCH)
    return "data:image/png;base64," + base64.b64encode(file.getvalue()).decode()
