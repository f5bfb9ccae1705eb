"""Maps and routes in the verdicts, the table and the pictures."""

from dataclasses import replace

import numpy as np
import pytest
from analysis.report import made_runs
from matplotlib.colors import to_rgb
from PIL import Image

from line_march.analysis.output.table import summary_rows
from line_march.analysis.report import animation, figures, save_gif, signals, style, timeline
from line_march.analysis.report.events import entries
from line_march.analysis.report.floor_plan import floor_plan
from line_march.analysis.report.verdicts import Grade, headline, verdicts


def verdict_on(run, objective):
    return next(verdict for verdict in verdicts(run) if verdict.objective == objective)


def test_wall_margin_and_arrival_are_the_same_in_the_report_and_the_table():
    run = made_runs.trip()
    walls, goal = verdict_on(run, "Clear of walls"), verdict_on(run, "Reaches the goal")
    assert (walls.grade, walls.figure) == (Grade.MET, "0.750 m")
    assert (goal.grade, goal.time) == (Grade.MET, pytest.approx(19.9, abs=0.06))
    assert headline(run).text.startswith(f"At the goal after {goal.figure}.")
    assert timeline.rows(run)[1].spans == [(goal.time, 30.0)]
    rows = summary_rows(run)
    assert rows["Least wall margin"] == "0.750 m"
    assert rows["At the goal"] == f"yes, from {goal.figure}"
    assert rows["Greatest track error"] == "0.000 m"


def test_a_line_that_is_still_on_its_way_has_missed_the_goal():
    run = made_runs.trip(duration=15)
    assert run.summary.ends_in_line
    assert verdict_on(run, "Reaches the goal").grade is headline(run).grade is Grade.MISSED
    assert summary_rows(run)["At the goal"] == "no"


def test_a_thinned_run_keeps_apart_the_frames_of_its_three_least_margins():
    frames, scenario = made_runs.file_of(obstacles=[{"position": [6, -2.5], "radius": 0.5}])
    frames.y[202, 2] = -1.6
    frames.y[205, 0] = 0.9
    frames.x[208, 1] = frames.x[208, 0] - 0.6
    run = made_runs.measured(frames, replace(scenario, map=made_runs.room()), max_frames=10)
    assert run.trajectory.time[signals.worst_frames(run)] == pytest.approx([10.4, 10.1, 10.25])
    assert verdict_on(run, "Clear of walls").figure == "−0.150 m"
    assert headline(run).text.startswith("A safety distance was broken.")


@pytest.mark.parametrize("yaw", [0.0, 0.7, 3.14])
def test_each_cell_of_a_turned_map_is_drawn_in_its_place(yaw):
    floor_map = made_runs.room((5.0, 7.0, yaw))
    image, left, right, bottom, top = floor_plan(floor_map)
    rows, columns = np.indices(floor_map.free.shape)
    x, y = floor_map.to_world(columns + 0.5, rows + 0.5)
    across, down = (x - left) / (right - left), (top - y) / (top - bottom)
    pixels = np.asarray(image.convert("RGB"))
    drawn = pixels[(down * image.height).astype(int), (across * image.width).astype(int)]
    assert ((drawn == 255).all(axis=2) == floor_map.free).all()


def test_the_paths_figure_has_the_map_and_both_routes():
    (axes,) = figures.paths(made_runs.trip()).axes
    assert axes.images[0].get_extent() == pytest.approx([-6, 28, -3, 3])
    assert axes.lines[0].get_xdata() == pytest.approx([-4, 20, np.nan, 0, 20, np.nan], nan_ok=True)


def test_the_gif_shows_the_pillar_in_one_place_and_the_route(tmp_path, monkeypatch):
    monkeypatch.setattr(animation, "_FRAMES", 3)
    save_gif(made_runs.trip(), tmp_path / "trip.gif")
    middles = []
    with Image.open(tmp_path / "trip.gif") as gif:
        for frame in (0, gif.n_frames - 1):
            gif.seek(frame)
            pixels = np.asarray(gif.convert("RGB")) / 255
            wall, route = (
                np.isclose(pixels, to_rgb(colour), atol=0.01).all(axis=2)
                for colour in (style.WALL, style.ROUTE)
            )
            assert wall.sum() > 500
            assert route.any()
            middles.append(np.median(np.argwhere(wall), axis=0))
    assert middles[0] == pytest.approx(middles[1], abs=3)


def test_a_loss_of_the_line_is_put_down_to_a_new_route_or_to_the_halt():
    run = made_runs.trip()
    run.trajectory.y[104:110, 1] = 0.5
    texts = [entry.text for entry in entries(made_runs.measured(run.trajectory, run.scenario))]
    assert texts == ["Start", "New route", "Halt at the goal"]
