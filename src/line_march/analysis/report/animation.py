"""The GIF: the top view over a timeline."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.ticker import MultipleLocator
from PIL import Image

from line_march.analysis.measures.results import Run
from line_march.analysis.report import scene, style, top_view
from line_march.analysis.report.canvas import house_style
from line_march.analysis.report.events import entries
from line_march.analysis.report.snapshots import legend_handles
from line_march.geometry.wall_distance import wall_distance

_FRAMES = 200
_FRAME_MILLISECONDS = 80
_PAUSE_MILLISECONDS = 1500
_WIDTH = 880  # pixels
_HEAD, _FOOT = 32, 56
_NO_DITHER: Any = 0
"""`Image.Dither.NONE`, which Pillow has had only since 9.1."""


def save(run: Run, path: Path) -> None:
    """Write a GIF that loops, with a pause at the end."""
    palette = _palette()
    with house_style():
        images = [
            image.quantize(palette=palette, dither=_NO_DITHER)
            for image in _images(scene.film(run, _FRAMES).with_best_camera())
        ]
    durations = [_FRAME_MILLISECONDS] * (len(images) - 1) + [_PAUSE_MILLISECONDS]
    path.parent.mkdir(parents=True, exist_ok=True)
    images[0].save(path, "GIF", save_all=True, append_images=images[1:], duration=durations, loop=0)


def _palette() -> Image.Image:
    """One small palette for all frames: the file stays small, and no colour flickers."""
    inks = [colour for _, colour in scene.LOOKS] + [style.INK, style.GREEN, style.OBSTACLE]
    inks += [style.ROUTE, style.WALL, style.PERSON]
    flats = [style.TRAIL, style.PALE_OBSTACLE, style.GRID, style.UNKNOWN_FLOOR, "white"]
    flats += [style.KEEPOUT, style.SPEED_ZONE]
    colours = [1 - share * (1 - np.array(to_rgb(ink))) for ink in inks for share in (1, 0.7, 0.4)]
    colours += [np.array(to_rgb(flat)) for flat in flats]
    palette = Image.new("P", (1, 1))
    palette.putpalette(np.round(255 * np.array(colours)).astype(np.uint8).tobytes())
    return palette


def _images(view: scene.Scene) -> Iterator[Image.Image]:
    run, floor_map = view.run, view.run.scenario.map
    half_width, half_height = np.median(view.camera[:, 2:], axis=0)
    view_height = int(np.clip(_WIDTH * half_height / half_width, 330, 560))
    height = _HEAD + view_height + _FOOT
    figure = Figure(figsize=(_WIDTH / 100, height / 100), dpi=100)
    canvas: Any = FigureCanvasAgg(figure)  # its methods have no annotations
    above = figure.add_axes((0, _FOOT / height, 1, view_height / height))
    above.set(xticks=[], yticks=[])
    above.spines[:].set_visible(False)
    top_view.draw_floor(above, run.scenario)
    grid = MultipleLocator(grid_step := _grid_step(2 * max(half_width, half_height)))
    timeline = _draw_timeline(figure, run, height)
    looks = legend_handles(set(np.unique(view.look).tolist()))
    figure.legend(
        handles=looks, loc="upper right", ncol=len(looks), handletextpad=0, columnspacing=0.6
    )
    # What never moves is drawn once.
    canvas.draw()
    backdrop = canvas.copy_from_bbox(figure.bbox)

    cursor = timeline.plot([0, 0], [-0.3, 1.3], color=style.INK, linewidth=2, clip_on=False)[0]
    clock = figure.text(0.085, 1 - 22 / height, "", size=12, weight="bold", ha="right")
    state = figure.text(0.1, 1 - 22 / height, "", size=12, weight="bold", color=style.GREEN)
    above.text(
        0.99, 0.02, f"grid {grid_step:g} m", color=style.GREY, ha="right", transform=above.transAxes
    )
    # Marks on the ground show that the fleet moves while the camera follows it.
    ground = above.plot([], [], "+", color=style.TRAIL, markersize=5, zorder=1)[0]
    for row, now in enumerate(view.frames.time):
        added = top_view.draw(above, view, row, name_size=8.5)
        x, y = np.meshgrid(grid.tick_values(*above.get_xlim()), grid.tick_values(*above.get_ylim()))
        on_floor = wall_distance(floor_map, x, y) > grid_step / 10 if floor_map else np.isfinite(x)
        ground.set_data(x[on_floor], y[on_floor])
        cursor.set_xdata([now, now])
        clock.set_text(f"{now:.{1 if run.summary.duration < 60 else 0}f} s")
        in_line = any(start - 1e-9 <= now <= end + 1e-9 for start, end in run.summary.in_line)
        arrival = run.summary.time_to_goal
        has_arrived = arrival is not None and now >= arrival
        state.set_text("at the goal" if has_arrived else "in line" if in_line else "")
        canvas.restore_region(backdrop)
        for part in (above, cursor, clock, state):
            figure.draw_artist(part)
        yield Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
        for artist in added:
            artist.remove()


def _grid_step(extent: float) -> float:
    decade = 10.0 ** np.floor(np.log10(extent / 12))
    return float(next(decade * step for step in (1, 2, 5, 10) if decade * step >= extent / 12))


def _draw_timeline(figure: Figure, run: Run, height: int) -> Axes:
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
    return axes
