"""The picture of a sweep: how soon its runs were in line, and how close they came."""

from __future__ import annotations

from pathlib import Path

from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from line_march.analysis.report.canvas import legend_below
from line_march.sweep.runner import Outcome

_MOST_LABELS = 24


def plot_sweep(groups: dict[str, list[Outcome]], path: Path) -> None:
    """Draw each group's cumulative share of runs against time to line and least margin."""
    figure = Figure(figsize=(10, 4.5), layout="constrained")
    times, margins = figure.subplots(1, 2, sharey=True)
    for number, (label, outcomes) in enumerate(groups.items()):
        for axes, values in (
            (times, [outcome.time_to_line for outcome in outcomes]),
            (margins, [outcome.min_margin for outcome in outcomes]),
        ):
            known = sorted(value for value in values if value is not None)
            steps = known[:1] + known
            axes.step(
                steps,
                [count / len(outcomes) for count in range(len(steps))],
                where="post",
                color=f"C{number % 10}",
                linestyle=("-", "--", ":")[number // 10 % 3],
                label=label if axes is times else None,
            )
    times.set(xlabel="time to the first line (s)", ylabel="runs at or below", ylim=(0, 1.02))
    times.set_xlim(left=0)
    times.yaxis.set_major_formatter(PercentFormatter(1.0))
    margins.set(xlabel="least margin (m)")
    margins.axvline(0.0, color="black", linewidth=1)
    for axes in (times, margins):
        axes.grid(alpha=0.3)
    if len(groups) <= _MOST_LABELS:
        legend_below(figure, columns=min(3, len(groups)))
    figure.savefig(path, dpi=130)
