"""Planning as a job that may take a while, so that a control cycle need not wait for it."""

from __future__ import annotations

from concurrent.futures import Future
from typing import TYPE_CHECKING, Callable

from line_march.errors import InputError
from line_march.planning.fleet_plan import FleetPlan, FleetSnapshot
from line_march.scenario import Scenario

if TYPE_CHECKING:
    from line_march.geometry.distance_field import Points


class PlanningWorker:
    """This one plans at once, in the caller's thread. The nodes' has a process of its own."""

    def __init__(self, scenario: Scenario) -> None:
        self._scenario = scenario

    def warm_up(self) -> None:
        """Get ready, as a job is likely to come."""

    def replan(self, old: FleetPlan | None, snapshot: FleetSnapshot) -> Future[FleetPlan]:
        """Begin to do what `replanner.replan` does."""
        return self.submit("replan", old, snapshot)

    def plan_goal(
        self,
        old: FleetPlan | None,
        snapshot: FleetSnapshot,
        points: Points,
        is_path: bool,
        heading: float | None = None,
    ) -> Future[FleetPlan]:
        """Begin to do what `goal_planner.plan_goal` does."""
        return self.submit("plan_goal", old, snapshot, points, is_path, heading)

    def plan_halt(self, old: FleetPlan | None, snapshot: FleetSnapshot) -> Future[FleetPlan]:
        """Begin to do what `goal_planner.plan_halt` does."""
        return self.submit("plan_halt", old, snapshot)

    def submit(self, task: str, *arguments: object) -> Future[FleetPlan]:
        """Begin a job. It goes by name, as importing SciPy takes longer than a short run."""
        from line_march.planning.goal_planner import plan_goal, plan_halt
        from line_march.planning.replanner import replan

        tasks: dict[str, Callable[..., FleetPlan]] = {
            "replan": replan,
            "plan_goal": plan_goal,
            "plan_halt": plan_halt,
        }
        job: Future[FleetPlan] = Future()
        try:
            job.set_result(tasks[task](self._scenario, *arguments))
        except InputError as refusal:
            job.set_exception(refusal)
        return job
