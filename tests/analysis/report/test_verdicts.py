from dataclasses import replace

import numpy as np
import pytest
from analysis.report import made_runs
from analysis.report.made_runs import CART, file_of, measured, steady

from line_march.analysis.report.verdicts import Grade, headline, verdicts

MET, MISSED, HALTED, VOID = Grade


def grades(run):
    return [verdict.grade for verdict in verdicts(run)]


def test_a_steady_line_meets_all_five_objectives_with_its_margins():
    run = steady(obstacles=[CART])
    assert grades(run) == [MET] * 5
    assert [verdict.figure for verdict in verdicts(run)[:2]] == ["1.500 m", "0.750 m"]
    text = "In line at 0.50 s, and from then on. No safety distance was broken."
    assert headline(run) == (MET, text)


@pytest.mark.parametrize(
    ("axis", "missed", "figure"), [("x", 2, "0.300 m"), ("y", 3, "0.300 m")], ids=["gap", "spread"]
)
def test_a_robot_out_of_place_misses_only_that_objective(axis, missed, figure):
    frames, scenario = file_of(obstacles=[CART])
    getattr(frames, axis)[:, 2] += 0.3
    run = measured(frames, scenario)
    assert grades(run) == [MISSED if place == missed else MET for place in range(5)]
    assert verdicts(run)[missed].figure == figure
    assert headline(run) == (MISSED, "Never in line. No safety distance was broken.")


def test_one_frame_inside_the_safety_distance_is_reported_from_a_thinned_run():
    run = made_runs.near_miss(max_frames=50)
    apart = verdicts(run)[0]
    assert (apart.grade, apart.figure, apart.time) == (MISSED, "−0.100 m", pytest.approx(61.85))
    assert headline(run).grade is MISSED
    assert headline(run).text.startswith("A safety distance was broken.")


def test_a_barely_broken_margin_is_not_rounded_to_zero():
    frames, scenario = file_of()
    frames.x[100, 1] = frames.x[100, 0] - 0.4998
    assert verdicts(measured(frames, scenario))[0].figure == "−0.0002 m"


def test_a_thinned_run_that_ends_in_line_meets_the_line_objectives():
    frames, scenario = file_of()
    frames.y[:360, 1] = 1.0
    run = measured(frames, scenario, max_frames=3)
    assert run.series.spread[-1] == 1.0
    assert grades(run)[2:] == [MET] * 3


def test_the_planned_halt_is_no_miss():
    assert grades(made_runs.halting()) == [MET, VOID, MET, MET, HALTED]
    assert headline(made_runs.halting()).grade is MET


def test_stopping_short_of_the_distance_misses_the_velocity():
    run = made_runs.halting(distance=15)
    assert (verdicts(run)[4].grade, verdicts(run)[4].figure) == (MISSED, "1.000 m/s")
    assert headline(run).grade is MISSED


def test_one_robot_is_judged_on_its_velocity_alone():
    assert grades(steady(1)) == [VOID, VOID, VOID, VOID, MET]


def test_a_fleet_that_has_failed_whole_is_not_called_a_success():
    assert grades(made_runs.all_failed())[2:] == [VOID] * 3
    assert headline(made_runs.all_failed()).grade is MISSED


def test_a_pose_missing_at_the_end_leaves_the_line_unjudged():
    frames, scenario = file_of()
    frames.x[-3:, 1] = np.nan
    run = measured(frames, scenario)
    assert grades(run) == [MET, VOID, VOID, VOID, VOID]
    assert headline(run).grade is VOID
    assert headline(run).text.endswith("where poses are known.")


def test_only_verdicts_that_rest_on_a_guess_are_marked():
    run = replace(steady(obstacles=[CART]), estimated=("march.spacing",))
    assert [verdict.estimated for verdict in verdicts(run)] == [False, False, True, True, True]
