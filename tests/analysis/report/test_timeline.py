import numpy as np
from analysis.report import made_runs

from line_march.analysis.report import timeline


def rows(run):
    return {row.label: np.round(row.spans, 6).tolist() for row in timeline.rows(run)}


def test_the_rows_give_the_spans_in_line_failed_and_avoiding():
    assert rows(made_runs.eventful()) == {
        "In line": [[0.5, 4], [6.5, 14.95], [15.5, 20]],
        "r3 failed": [[10, 15]],
        "Avoiding": [[4.05, 6]],
    }


def test_dropouts_and_broken_margins_get_rows_of_their_own():
    assert rows(made_runs.dropouts())["Pose missing"] == [[5, 7], [12, 13]]
    assert rows(made_runs.near_miss())["Margin broken"] == [[61.85, 61.9]]


def test_a_failure_between_kept_frames_is_shown():
    frames, scenario = made_runs.file_of()
    frames.working[103:106, 1] = False
    run = made_runs.measured(frames, scenario, max_frames=9)
    assert run.trajectory.working.all()
    assert rows(run)["r2 failed"] == [[5.15, 5.3]]


def test_many_failures_share_a_row():
    frames, scenario = made_runs.file_of(8)
    frames.working[200:, 2:] = False
    assert rows(made_runs.measured(frames, scenario))["6 robots failed"] == [[10, 20]]
