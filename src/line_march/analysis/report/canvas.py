"""Matplotlib without pyplot: no window, and no global state left behind."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import contextmanager

import matplotlib.style
from matplotlib.figure import Figure

from line_march.analysis.report import style

_SETTINGS = {
    "font.size": 9,
    "text.color": style.INK,
    "text.parse_math": False,  # a name with dollar signs stays text
    "axes.axisbelow": True,
    "axes.edgecolor": style.GREY,
    "axes.formatter.useoffset": False,
    "axes.grid": True,
    "axes.labelcolor": style.MUTED,
    "axes.linewidth": 0.6,
    "axes.titlelocation": "left",
    "axes.titlesize": 10,
    "grid.color": style.GRID,
    "xtick.color": style.MUTED,
    "ytick.color": style.MUTED,
    "legend.frameon": False,
    "lines.linewidth": 1.1,
    "pdf.fonttype": 42,  # journals refuse Type 3 fonts
    "savefig.dpi": 150,
}


@contextmanager
def house_style() -> Iterator[None]:
    """Draw the same way whatever the user's matplotlibrc says."""
    # Humble's Matplotlib lacks some of them.
    known = {name: value for name, value in _SETTINGS.items() if name in matplotlib.rcParams}
    with matplotlib.style.context(known, after_reset=True):
        yield


def legend_below(figure: Figure, columns: int) -> None:
    """Put the legend under the axes of a figure with a constrained layout."""
    legend = figure.legend(loc="lower center", ncol=columns, frameon=False)
    # Before Matplotlib 3.7, the layout leaves room for a figure's label, but not for its legend.
    figure.supxlabel("\n" * math.ceil(len(legend.get_texts()) / columns), linespacing=1.5)
