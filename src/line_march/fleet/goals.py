"""Turn the operator's goals and paths into plans for the fleet, or into refusals."""

from __future__ import annotations

from concurrent.futures import Future
from dataclasses import replace

from line_march.errors import InputError
from line_march.fleet.messages import Chain, Condition
from line_march.geometry.planar import MAP_FRAME, WORLD_FRAME, Floats
from line_march.planning.fleet_plan import FleetPlan, FleetSnapshot
from line_march.planning.worker import PlanningWorker
from line_march.scenario import MissionKind, Scenario


class GoalPlanner:
    """The fleet hears only of goals that it can run. One that is refused changes nothing."""

    def __init__(self, scenario: Scenario, worker: PlanningWorker) -> None:
        """Begin with the scenario's own goal."""
        self._scenario, self._worker = scenario, worker
        self._goal_id = 0
        self._plan: FleetPlan | None = None
        self._pending: Future[FleetPlan] | None = None
        self._what = ""
        self.among_people = False
        if scenario.march.kind is MissionKind.OPERATOR:
            self._worker.warm_up()

    def hear(self, plan: FleetPlan) -> None:
        """Note a plan that the fleet has been given, by whatever node."""
        self._goal_id = max(self._goal_id, plan.goal_id)
        if plan.replaces(self._plan):
            self._plan = plan

    def ask(
        self, points: Floats, is_path: bool, chain: Chain | None, frame: str = ""
    ) -> str | None:
        """Begin to plan from the fleet's last chain, if it is heard. Give a refusal, if any."""
        what = "path" if is_path else "goal"
        if reason := self._hindrance(chain, frame):
            return f"{what} refused: {reason}"
        assert chain is not None
        working = tuple((chain.condition == Condition.READY).tolist())
        positions, headings = chain.positions(self._scenario.starts), chain.pose[:, 2].tolist()
        snapshot = FleetSnapshot(chain.time, positions, working, (), None, tuple(headings))
        snapshot = snapshot._replace(minds_doors=self.among_people)
        if self._pending is not None:
            self._pending.cancel()
        self._pending = self._worker.plan_goal(self._plan, snapshot, points, is_path)
        self._what = what
        return None

    def collect(self) -> tuple[FleetPlan | None, str] | None:
        """Once planning is done, give the plan unless it is refused, and the answer."""
        pending, what = self._pending, self._what
        if pending is None or not pending.done():
            return None
        self._pending, error = None, pending.exception()
        if isinstance(error, InputError):
            return None, f"{what} refused: {error}"
        if error is not None:
            return None, f"{what} refused: the planning process has failed ({error!r})"
        self._goal_id += 1
        plan = self._plan = replace(pending.result(), goal_id=self._goal_id)
        x, y = plan.waypoints[-1]
        answer = f"{what} accepted: the line goes to ({x:.2f}, {y:.2f})"
        if left_out := [self._scenario.names[robot] for robot in plan.stranded]:
            answer += f"; there is no way or no room for {', '.join(left_out)}"
        return plan, answer

    def _hindrance(self, chain: Chain | None, frame: str) -> str | None:
        march = self._scenario.march
        if frame.strip("/") not in (WORLD_FRAME, MAP_FRAME, ""):
            return f"its frame is '{frame}'; give it in 'map' or 'world'"
        if march.is_straight:
            return "the scenario marches at a velocity; give it a speed in place of that"
        if march.kind is MissionKind.LEAD:
            return f"the line follows {march.lead}; send that robot there"
        if chain is None:
            return "the fleet is not heard"
        if not chain.begun:
            return "the run has not begun; start it first"
        return "the scenario has ended" if chain.time >= self._scenario.duration else None
