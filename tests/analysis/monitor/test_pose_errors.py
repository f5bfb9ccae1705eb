from dataclasses import replace

import numpy as np
import pytest
from fleets import file_of, fleet
from records import report, started_fleet

from line_march.analysis.monitor.pose_errors import PoseErrors
from line_march.analysis.output.table import format_summary
from line_march.analysis.report.page import report as report_page
from line_march.sim.simulator import simulate


def test_each_robots_error_is_measured_while_it_works_and_shown_in_table_and_report():
    scenario = fleet(file_of(2), duration=2)
    run, record, errors = simulate(scenario, compiled=False), started_fleet(scenario), PoseErrors(2)
    truth = run.trajectory
    for row, time in enumerate(truth.time.tolist()):
        for robot in range(2 if time < 1 else 1):
            off = (0.03 if row % 2 else 0.01, 0.04)[robot]
            pose = truth.x[row, robot], truth.y[row, robot] + off, 0.0
            record.record(robot, report(pose, row + 2, condition=int(robot and time > 0.9)), time)
        errors.add_beliefs(record.chain(time))
    for rows in np.array_split(np.arange(len(truth)), 3):
        errors.add_truth(truth.frames(rows))
    run = replace(run, summary=errors.added_to(run.summary))
    found = [(each.mean_pose_error, each.max_pose_error) for each in run.summary.robots.values()]
    assert np.array(found) == pytest.approx(np.array([(0.02, 0.03), (0.04, 0.04)]), abs=5e-4)
    assert "mean 0.020 m, greatest 0.030 m" in format_summary(run)
    assert "<td>0.020 m</td><td>0.030 m</td>" in report_page(run, None)
