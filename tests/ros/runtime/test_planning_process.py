import numpy as np
import pytest
from floors import DOOR, EAST, WEST, floor_of, trip
from line_march_ros.runtime.planning_process import PlanningProcess

from line_march.planning.fleet_plan import FleetSnapshot
from line_march.planning.initial_plan import initial_plan


def test_worker_plans_what_this_process_would_and_starts_again_after_a_crash():
    scenario = trip(floor_of(WEST, EAST, DOOR), [(1, 4), (2, 2)], [(8, 4)])
    snapshot = FleetSnapshot(0.0, np.array([(1.0, 4.0), (2.0, 2.0)]), (True, True), (), None)
    worker = PlanningProcess(scenario)
    try:
        with pytest.raises(EOFError):
            worker.replan(None, snapshot._replace(working=())).result()
        route = worker.replan(None, snapshot).result().route
    finally:
        worker.close()
    np.testing.assert_allclose(route.points, initial_plan(scenario).route.points)
