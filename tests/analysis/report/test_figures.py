from dataclasses import replace

import numpy as np
import pytest
from analysis.report import made_runs

from line_march.analysis.report import charts, figures, render_report, save_figures, snapshots
from line_march.errors import InputError


def test_pdf_figures_are_written_whatever_the_names(tmp_path):
    frames, scenario = made_runs.file_of()
    run = made_runs.measured(replace(frames, names=("_r", r"$\oops$", "r3")), scenario)
    written = save_figures(run, tmp_path / "new", "pdf")
    kinds = ["snapshots", "paths", "positions", "velocities", "distances", "errors"]
    assert [path.name for path in written] == [f"{kind}.pdf" for kind in kinds]
    assert all(path.read_bytes().startswith(b"%PDF") for path in written)


def test_an_unknown_format_is_refused_before_anything_is_written(tmp_path):
    with pytest.raises(InputError, match="'jpg': choose png or pdf"):
        save_figures(made_runs.steady(), tmp_path / "new", "jpg")
    assert list(tmp_path.iterdir()) == []


def test_distances_stand_against_the_sums_of_the_safety_radii():
    to_cart, between = figures.distance_charts(made_runs.steady(obstacles=[made_runs.CART]))
    assert [np.min(curve.y) for curve in to_cart.curves] == pytest.approx([1.5] * 3)
    assert (to_cart.levels[0].value, to_cart.worst[1]) == pytest.approx((0.75, 1.5))
    assert between.curves[0].y == pytest.approx(2.0)
    assert between.levels[0].value == 0.5


def test_unequal_radii_are_plotted_as_margins():
    robots = [{"pose": [0, 0]}, {"pose": [-2, 0], "safety_radius": 0.5}]
    (between,) = figures.distance_charts(made_runs.steady(2, robots=robots))
    assert between.curves[0].y == pytest.approx(1.25)
    assert between.levels[0].value == 0


def test_phases_run_from_each_event_to_the_frame_before_the_next():
    phases = snapshots.phases(made_runs.eventful())
    assert [(phase.title, phase.rows[0], phase.rows[-1]) for phase in phases] == [
        ("Start", 0, 79),
        ("Line lost near cart", 80, 199),
        ("r3 fails", 200, 299),
        ("r3 is back", 300, 400),
    ]


@pytest.mark.parametrize("kind", made_runs.ODD_RUNS)
@pytest.mark.filterwarnings("error::RuntimeWarning", "error::UserWarning")
def test_an_odd_run_gives_a_page_and_figures_with_finite_axes(kind):
    run = made_runs.ODD_RUNS[kind]()
    assert made_runs.data_of(render_report(run))["scenes"][0]["names"][0] == "r1"
    plots = figures.distance_charts(run) + charts.error_charts(run)
    for figure in (
        snapshots.grid([(run, snapshots.phases(run)[-1])]),
        figures.over_time([(run, plots)]),
        figures.paths(run),
    ):
        limits = np.array([(axes.get_xlim(), axes.get_ylim()) for axes in figure.axes])
        assert (limits[..., 1] - limits[..., 0] > 0).all()
