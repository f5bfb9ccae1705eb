import math

import numpy as np
import pytest

from line_march.analysis.measures.align import Timeline, Track, common_span, frame_times


def track(times, speed=1.0):
    times = np.asarray(times, dtype=float)
    return Track(np.column_stack([times, speed * times, -times, np.zeros(len(times))]))


def test_poses_between_samples_are_interpolated_and_those_beyond_the_ends_unknown():
    poses = track([1.0, 1.1, 1.2], speed=2).at(np.array([0.99, 1.0, 1.125, 1.2, 1.21]))
    assert poses[:, 0] == pytest.approx([math.nan, 2.0, 2.25, 2.4, math.nan], nan_ok=True)


def test_a_dropout_is_unknown_but_its_edges_are_known():
    silent = track([0, 0.1, 0.2, 0.3, 2.0, 2.1])
    poses = silent.at(np.array([0.3, 0.31, 1.99, 2.0]))
    assert poses[:, 0] == pytest.approx([0.3, math.nan, math.nan, 2.0], nan_ok=True)
    assert silent.dropouts().tolist() == [[0.3, 2.0]]


def test_a_slow_source_that_misses_a_sample_has_no_dropout():
    assert track([0, 1, 2, 4, 5]).at(np.array([3.0]))[0, 0] == pytest.approx(3.0)


def test_a_heading_turns_the_short_way_through_pi():
    turning = Track(np.array([[0, 0, 0, 3.0], [0.1, 0, 0, -3.0]]))
    assert turning.at(np.array([0.075]))[0, 2] == pytest.approx(-3.0 - (math.tau - 6) / 4)


def test_unordered_repeated_and_nan_samples_leave_one_for_each_instant():
    rows = [[2, 20, 0, 0], [1, 9, 0, 0], [1, 10, 0, 0], [3, math.nan, 0, 0]]
    assert Track(np.array(rows)).x.tolist() == [10, 20]


def test_an_empty_track_is_unknown_everywhere():
    assert np.isnan(track([]).at(np.array([0.0, 1.0]))).all()


def test_the_common_span_trims_ragged_edges_but_not_for_a_robot_that_fell_silent():
    tracks = [track(np.arange(0, 10, 0.1)), track(np.arange(0.04, 10, 0.1)), track([3, 3.1])]
    assert common_span(tracks) == pytest.approx((0.04, 9.9))


def test_frames_fall_on_multiples_of_the_period_despite_rounding():
    assert frame_times(0.1 + 1e-9, 0.3 - 1e-9, 0.1) == pytest.approx([0.1, 0.2, 0.3])


def test_a_timeline_holds_each_value_until_the_next():
    timeline = Timeline(np.array([2.0, 1.0]), np.array([20, 10]))
    assert timeline.at(np.array([0.5, 1, 1.9, 5]), np.full(4, -1)).tolist() == [-1, 10, 10, 20]
