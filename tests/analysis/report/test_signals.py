import numpy as np
import pytest
from analysis.report.made_runs import CART, file_of, measured

from line_march.analysis.report import signals


@pytest.mark.parametrize("seed", range(20))
def test_thinning_keeps_both_ends_both_extremes_and_a_gap(seed):
    random = np.random.default_rng(seed)
    values = random.normal(size=random.integers(101, 5000))
    gap = random.integers(len(values))
    values[gap] = np.nan
    rows = signals.extremes(values, 50)
    assert {0, len(values) - 1, np.nanargmin(values), np.nanargmax(values), gap} <= set(rows)
    assert len(rows) <= 103
    assert rows.max() < len(values)


def test_spans_last_until_the_flag_drops_or_the_run_ends():
    flags = np.array([1, 0, 0, 1, 1, 0, 1], bool)
    assert signals.spans(np.arange(7.0), flags) == [(0, 1), (3, 5), (6, 6)]


def test_a_heading_that_wraps_is_no_fast_turn():
    frames, _ = file_of(1)
    frames.heading[:, 0] = (frames.time + np.pi) % (2 * np.pi) - np.pi
    assert signals.turn_rates(frames)[1:] == pytest.approx(1.0)


@pytest.mark.parametrize(("robot_row", "obstacle_row"), [(105, 110), (110, 105), (105, 105)])
def test_worst_frames_between_the_same_kept_frames_are_told_apart(robot_row, obstacle_row):
    frames, scenario = file_of(obstacles=[CART])
    frames.x[robot_row, 2] += 1.0
    frames.x[obstacle_row, 0], frames.y[obstacle_row, 0] = 4.6, -1.5
    run = measured(frames, scenario, max_frames=9)
    times = run.trajectory.time[signals.worst_frames(run)[:2]]
    assert times == pytest.approx([0.05 * robot_row, 0.05 * obstacle_row])


def test_a_flag_that_flickers_makes_one_span_and_a_lone_frame_another():
    flags = np.zeros(10_001, bool)
    flags[100:201:2] = flags[5000] = True
    assert signals.spans(np.arange(10_001.0), flags) == [(100, 201), (5000, 5001)]


def test_an_unknown_pose_has_an_unknown_turn_rate_and_no_warning():
    frames, _ = file_of(1)
    frames.heading[5] = np.nan
    with np.errstate(invalid="raise"):
        rates = signals.turn_rates(frames)
    assert np.flatnonzero(np.isnan(rates)).tolist() == [0, 5, 6]
