import numpy as np
import pytest
from analysis.report import made_runs

from line_march.analysis.report import scene


def in_view(view):
    x, y, half_width, half_height = view.camera.T[:, :, None]
    return (abs(view.frames.x - x) < half_width) & (abs(view.frames.y - y) < half_height)


def test_a_short_film_still_has_the_frame_of_the_worst_margin():
    frames = scene.film(made_runs.near_miss(), 10).frames
    assert len(frames) == 11
    assert (frames.x[:, 0] - frames.x[:, 1]).min() == pytest.approx(0.4)


@pytest.mark.parametrize("seed", range(5))
def test_the_camera_never_loses_a_working_robot(seed):
    frames, scenario = made_runs.file_of()
    frames.y[:] = np.random.default_rng(seed).normal(size=frames.y.shape).cumsum(axis=0)
    assert in_view(scene.film(made_runs.measured(frames, scenario), 200)).all()


def test_the_camera_waits_for_a_robot_that_will_be_back_and_leaves_one_that_will_not():
    assert in_view(scene.film(made_runs.eventful(), 200)).all()
    frames, scenario = made_runs.file_of()
    frames.working[100:, 2], frames.x[100:, 2] = False, frames.x[100, 2]
    view = scene.film(made_runs.measured(frames, scenario), 200)
    assert in_view(view)[-1].tolist() == [True, True, False]


def test_looks_tell_the_head_an_avoiding_and_a_failed_robot():
    run = made_runs.eventful()
    assert scene.still(run, 100).look.tolist() == [[scene.HEAD, scene.AVOIDING, scene.MARCHING]]
    assert scene.still(run, 250).look.tolist() == [[scene.HEAD, scene.MARCHING, scene.FAILED]]


def test_without_a_chain_nobody_is_the_head():
    frames, scenario = made_runs.file_of()
    frames.leader[:] = -1
    assert (scene.film(made_runs.measured(frames, scenario), 5).look == scene.MARCHING).all()


def test_a_point_robot_points_the_way_that_it_moves():
    frames, scenario = made_runs.file_of(model="point", limits={})
    frames.y[:] = frames.time[:, None]
    view = scene.still(made_runs.measured(frames, scenario), 50)
    assert view.frames.heading == pytest.approx(np.pi / 4)
