import base64
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from analysis.report import made_runs
from analysis.report.made_runs import CART, data_of, file_of, measured, steady

from line_march.analysis.report import render_comparison, render_report
from line_march.errors import InputError


def plots(page):
    return {plot["key"]: plot for plot in data_of(page)["plots"]}


def test_each_measure_is_plotted_against_its_limit():
    limits = {
        key: [trace["y"][0] for trace in plot["data"] if trace.get("name", "").startswith("limit")]
        for key, plot in plots(render_report(made_runs.eventful())).items()
    }
    assert limits == {
        "robot-margin": [0],
        "obstacle-margin": [0],
        "gap-error": [0.1],
        "lateral-spread": [0.1],
        "velocity-error": [0.1],
        "speed": [1.5],
        "turn-rate": [2],
        "timeline": [],
        "paths": [],
    }


@pytest.mark.parametrize("max_frames", [None, 40])
def test_thinning_does_not_hide_the_worst_margin(max_frames):
    plot = plots(render_report(made_runs.near_miss(max_frames)))["robot-margin"]
    curve = plot["data"][0]
    assert len(curve["y"]) < 1300
    assert (min(curve["y"]), curve["x"][np.argmin(curve["y"])]) == pytest.approx((-0.1, 61.85))
    assert plot["layout"]["yaxis"]["range"][0] < -0.1


def test_a_dropout_is_a_gap_in_the_curves():
    curve = plots(render_report(made_runs.dropouts()))["lateral-spread"]["data"][0]
    unknown = [time for time, value in zip(curve["x"], curve["y"]) if value is None]
    assert (len(unknown), unknown[0], unknown[-1]) == (60, 5, 12.95)


def test_plots_without_data_are_left_out():
    assert set(plots(render_report(steady(1)))) == {
        *("velocity-error", "speed", "turn-rate", "timeline", "paths")
    }


def test_ten_noisy_robots_for_a_hundred_minutes_at_30_hz_stay_under_10_mb():
    short = steady(10, obstacles=[CART])
    count = 180_000
    random = np.random.default_rng(0)
    frames = short.trajectory.frames(np.zeros(count, int))
    noise = {key: random.normal(size=(count, 10)) for key in ("x", "y", "heading")}
    frames = replace(frames, time=np.arange(count) / 30, **noise)
    frames.status[:] = random.random((count, 10)) < 0.05
    frames.x[random.random(count) < 0.1, 3] = np.nan
    series = type(short.series)(*random.normal(size=(6, count)))
    page = render_report(replace(short, trajectory=frames, series=series))
    assert len(page.encode()) < 10_000_000


def test_a_thousand_robots_stay_under_10_mb():
    short = steady(1000, duration=0.1)
    rows = np.zeros(2000, int)
    frames = replace(short.trajectory.frames(rows), time=np.arange(2000.0))
    series = type(short.series)(*np.random.default_rng(0).random((6, 2000)))
    assert len(render_report(replace(short, trajectory=frames, series=series))) < 10_000_000


def test_positions_far_from_the_origin_keep_their_millimetres():
    frames, scenario = file_of()
    frames.x[:] += 5_000_000.001
    scene = data_of(render_report(measured(frames, scenario)))["scenes"][0]
    x = np.frombuffer(base64.b64decode(scene["x"]), "<f4").astype(float) + scene["origin"][0]
    assert x == pytest.approx(frames.x.ravel(), abs=1e-5, rel=0)


def test_notes_and_estimates_are_shown_only_where_there_are_some():
    assert 'id="notes"' not in render_report(steady())
    assert ">estimated<" not in render_report(steady())
    page = render_report(replace(steady(), notes=("Cut short.",), estimated=("march.spacing",)))
    assert "<li>Cut short.</li>" in page
    assert '<li>spacing 2 m <span class="tag">estimated</span></li>' in page
    assert "<li>march 1 m/s</li>" in page


def test_a_comparison_has_a_scene_and_a_curve_for_each_run():
    frames, scenario = file_of()
    frames.x[:, 2] += 1.2
    page = render_comparison({"even": steady(), "close": measured(frames, scenario)})
    curves = plots(page)["robot-margin"]["data"][:2]
    assert [(curve["name"], min(curve["y"])) for curve in curves] == [("even", 1.5), ("close", 0.3)]
    assert [scene["inLine"] for scene in data_of(page)["scenes"]] == [[[0.5, 20]], []]


def test_comparing_nothing_is_refused():
    with pytest.raises(InputError, match="nothing to compare"):
        render_comparison({})


def test_importing_the_package_loads_no_plotting_library():
    code = "import sys, line_march.analysis.report; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"plotly", "matplotlib", "jinja2", "PIL", "numba"} & set(loaded)


def test_a_flood_of_events_is_cut_short_with_a_note():
    frames, scenario = file_of()
    frames.working[1::2] = False
    page = render_report(measured(frames, scenario))
    assert len(plots(page)["timeline"]["data"][0]["x"]) == 1000
    assert "Only the first 1,000 events are shown" in page


@pytest.mark.parametrize("has_debians", [False, True])
def test_without_plotlys_script_the_page_has_the_verdicts_and_a_picture_for_each_plot(
    monkeypatch, tmp_path, has_debians
):
    run = steady()
    with_player = render_report(run)
    monkeypatch.setitem(sys.modules, "plotly", None)
    if has_debians:
        (tmp_path / "plotly.py").touch()
        monkeypatch.delitem(sys.modules, "plotly")
        monkeypatch.syspath_prepend(tmp_path)
    page = render_report(run)
    assert "<script" not in page
    assert "<button" not in page
    assert page.count('class="panel verdict"') == with_player.count('class="panel verdict"') > 0
    # The timeline has no picture, and the snapshots have one.
    assert page.count('src="data:image/png;base64,') == len(plots(with_player))
