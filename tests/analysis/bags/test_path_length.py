import numpy as np
import pytest
from analysis.bags.recordings import POSE, travel

from line_march.analysis.bags.estimating.path_length import path_length
from line_march.analysis.measures.align import Track

TIME = np.arange(60 * 120 + 1) / 120


def length_of(path, noise=0.0):
    x, y = np.random.default_rng(0).normal([path.real, path.imag], noise)
    return path_length(Track(np.column_stack([TIME, x, y, 0 * TIME])), slice(None))


def test_a_parked_robot_under_motion_capture_drives_nowhere(analyze):
    random = np.random.default_rng(0)
    messages = travel("/a/pose", lambda _: (*random.normal(1, 0.0005, 2), 0), rate=120, kind=POSE)
    assert analyze(messages, poses=["/a/pose"]).summary.robots["a"].path_length < 0.003


@pytest.mark.parametrize("noise", [0.0001, 0.0005, 0.003])
@pytest.mark.parametrize("seconds", [10, 60])
def test_a_noisy_drive_round_a_circle_has_its_true_length(noise, seconds):
    path = 0.5 * np.exp(0.2j * np.minimum(TIME, seconds))
    assert length_of(path, noise) == pytest.approx(0.1 * seconds, rel=0.015)


def test_a_clean_shuttle_keeps_every_step():
    assert length_of(0.05 * np.sin(2 * np.pi * TIME) + 0j) == pytest.approx(12.0, rel=1e-9)
