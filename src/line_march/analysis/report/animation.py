"""The GIF: the top view over a timeline."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.ticker import MultipleLocator
from PIL import Image

from line_march.analysis.report import scene, style, top_view
from line_march.analysis.report.canvas import house_style
from line_march.analysis.report.snapshots import legend_handles
from line_march.analysis.report.verdicts import entries
from line_march.analysis.run import Run

_FRAMES = 200
_FRAME_MILLISECONDS = 80
_PAUSE_MILLISECONDS = 1500
_WIDTH = 880  # pixels
_FOOT = 62


def save(run: Run, path: Path) -> None:
    """Write a GIF that loops, with a pause at the end."""
    palette = _palette()
    with house_style():
        images = [
            image.quantize(palette=palette, dither=Image.Dither.NONE)
            for image in _images(scene.film(run, _FRAMES))
        ]
    durations = [_FRAME_MILLISECONDS] * (len(images) - 1) + [_PAUSE_MILLISECONDS]
    path.parent.mkdir(parents=True, exist_ok=True)
    images[0].save(path, "GIF", save_all=True, append_images=images[1:], duration=durations, loop=0)


def _palette() -> Image.Image:
    """One small palette for all frames: the file stays small, and no colour flickers."""
    inks = [colour for _, colour in scene.LOOKS] + [style.INK, style.GREEN, style.OBSTACLE]
    flats = [style.TRAIL, style.PALE_OBSTACLE, style.GRID, "white"]
    colours = [1 - share * (1 - np.array(to_rgb(ink))) for ink in inks for share in (1, 0.7, 0.4)]
    colours += [np.array(to_rgb(flat)) for flat in flats]
    palette = Image.new("P", (1, 1))
    palette.putpalette(np.round(255 * np.array(colours)).astype(np.uint8).tobytes())
    return palette


def _images(view: scene.Scene) -> Iterator[Image.Image]:
    run, time = view.run, view.frames.time
    half_width, half_height = np.median(view.camera[:, 2:], axis=0)
    height = int(np.clip(_WIDTH * half_height / half_width, 340, 560)) + _FOOT
    figure = Figure(figsize=(_WIDTH / 100, height / 100), dpi=100)
    canvas = FigureCanvasAgg(figure)
    above = figure.add_axes((0, _FOOT / height, 1, 1 - _FOOT / height))
    above.set_axis_off()
    grid_step = _grid_step(2 * max(half_width, half_height))
    _draw_timeline(figure, run, height)
    looks = set(np.unique(view.look).tolist())
    spacing = {"handletextpad": 0, "columnspacing": 0.8}
    figure.legend(handles=legend_handles(looks), loc="upper right", ncol=len(looks), **spacing)
    cursor = figure.axes[1].axvline(time[0], color=style.INK, linewidth=1.5, clip_on=False)
    clock = figure.text(0.08, 1 - 22 / height, "", size=12, weight="bold", ha="right")
    state = figure.text(0.095, 1 - 22 / height, "", size=12, weight="bold", color=style.GREEN)
    figure.text(0.985, (_FOOT + 4) / height, f"grid {grid_step:g} m", color=style.MUTED, ha="right")

    for row, now in enumerate(time):
        added = top_view.draw(above, view, row, name_size=8.5)
        # Marks on the ground show that the fleet moves while the camera follows it.
        ticks = MultipleLocator(grid_step)
        x, y = np.meshgrid(
            ticks.tick_values(*above.get_xlim()), ticks.tick_values(*above.get_ylim())
        )
        added += above.plot(
            x.ravel(), y.ravel(), "+", color=style.GREY, alpha=0.45, markersize=5, zorder=1
        )
        cursor.set_xdata([now, now])
        clock.set_text(f"{now:.{1 if run.summary.duration < 60 else 0}f} s")
        in_line = any(start - 1e-9 <= now <= end + 1e-9 for start, end in run.summary.in_line)
        state.set_text("in line" if in_line else "")
        canvas.draw()
        yield Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
        for artist in added:
            artist.remove()


def _grid_step(extent: float) -> float:
    decade = 10.0 ** np.floor(np.log10(extent / 12))
    return float(next(decade * step for step in (1, 2, 5, 10) if decade * step >= extent / 12))


def _draw_timeline(figure: Figure, run: Run, height: int) -> None:
    axes = figure.add_axes((0.04, 22 / height, 0.92, 10 / height), facecolor=style.GRID)
    axes.grid(visible=False)
    axes.spines[:].set_visible(False)
    start = float(run.trajectory.time[0])
    length = run.summary.duration or run.scenario.period
    axes.set(xlim=(start, start + length), ylim=(0, 1), yticks=[])
    axes.xaxis.set_major_formatter("{x:g} s")
    axes.tick_params(length=0, labelsize=8)
    for span in run.summary.in_line:
        axes.axvspan(*span, color=style.GREEN, linewidth=0)
    free_from = -np.inf
    for entry in entries(run):
        if entry.event.time >= free_from:
            axes.plot(entry.event.time, 1.6, "v", color=style.INK, markersize=4, clip_on=False)
            axes.text(entry.event.time + 0.007 * length, 1.4, entry.text, size=8.5)
            free_from = entry.event.time + (len(entry.text) + 3) / 130 * length
