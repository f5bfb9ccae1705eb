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


def is_refusal(answer: str) -> bool:
    """Tell what an answer to a goal or a path says."""
    return answer.partition(":")[0].endswith(" refused")


class GoalPlanner:
    """The fleet hears only of goals that it can run. One that is refused changes nothing."""

    def __init__(self, scenario: Scenario, worker: PlanningWorker) -> None:
        """Begin with the scenario's own goal."""
        self._scenario, self._worker = scenario, worker
        self.goal_id = 0
        self._plan: FleetPlan | None = None
        self._pending: Future[FleetPlan] | None = None
        self._what = ""
        self.among_people = False
        self.working: tuple[bool, ...] = ()
        """With `error`, who worked when planning was last asked for, and why it failed."""
        self.error: BaseException | None = None
        if scenario.march.kind is MissionKind.OPERATOR:
            self._worker.warm_up()

    @property
    def is_busy(self) -> bool:
        """Whether there will be something to collect."""
        return self._pending is not None

    def hear(self, plan: FleetPlan) -> None:
        """Note a plan that the fleet has been given, by whatever node."""
        self.goal_id = max(self.goal_id, plan.goal_id)
        if plan.replaces(self._plan):
            self._plan = plan

    def ask(
        self,
        points: Floats,
        is_path: bool,
        chain: Chain | None,
        frame: str = "",
        heading: float | None = None,
    ) -> str | None:
        """Begin to plan from the fleet's last chain, if it is heard. Give a refusal, if any."""
        what = "path" if is_path else "goal"
        if reason := self.lasting_hindrance(frame) or self.hindrance(chain):
            return f"{what} refused: {reason}"
        assert chain is not None
        self.forget_request()
        snapshot, self._what = self._snapshot(chain), what
        self._pending = self._worker.plan_goal(self._plan, snapshot, points, is_path, heading)
        return None

    def ask_to_halt(self, chain: Chain, left: tuple[float, ...]) -> None:
        """Begin to plan a halt in formation, for robots that have so far left to go."""
        self.forget_request()
        self._pending = self._worker.plan_halt(
            self._plan, self._snapshot(chain)._replace(left=left)
        )

    def forget_request(self) -> None:
        """Drop what is being planned."""
        if self._pending is not None:
            self._pending.cancel()
        self._pending = None

    def collect(self) -> tuple[FleetPlan | None, str] | None:
        """Once planning is done, give the plan unless it is refused, and the answer."""
        pending, what = self._pending, self._what
        if pending is None or not pending.done():
            return None
        self._pending, self.error = None, pending.exception()
        if isinstance(self.error, InputError):
            return None, f"{what} refused: {self.error}"
        if self.error is not None:
            return None, f"{what} refused: the planning process has failed ({self.error!r})"
        self.goal_id += 1
        plan = self._plan = replace(pending.result(), goal_id=self.goal_id)
        if not plan.waypoints:
            return plan, "the line halts"
        x, y = plan.waypoints[-1]
        answer = f"{what} accepted: the line goes to ({x:.2f}, {y:.2f})"
        if left_out := [self._scenario.names[robot] for robot in plan.stranded]:
            answer += f"; there is no way or no room for {', '.join(left_out)}"
        return plan, answer

    def lasting_hindrance(self, frame: str) -> str | None:
        """Say why no goal in this frame can ever be taken, if that is so."""
        march = self._scenario.march
        if frame.strip("/") not in (WORLD_FRAME, MAP_FRAME, ""):
            return f"its frame is '{frame}'; give it in 'map' or 'world'"
        if march.is_straight:
            return "the scenario marches at a velocity; give it a speed in place of that"
        if march.kind is MissionKind.LEAD:
            return f"the line follows {march.lead}; send that robot there"
        return None

    def hindrance(self, chain: Chain | None) -> str | None:
        """Say why none can be taken now, if that is so."""
        if chain is None:
            return "the fleet is not heard"
        if not chain.begun:
            return "the run has not begun; start it first"
        return "the scenario has ended" if chain.time >= self._scenario.duration else None

    def _snapshot(self, chain: Chain) -> FleetSnapshot:
        self.working = tuple((chain.condition == Condition.READY).tolist())
        positions, headings = chain.positions(self._scenario.starts), chain.pose[:, 2].tolist()
        snapshot = FleetSnapshot(chain.time, positions, self.working, (), None, tuple(headings))
        return snapshot._replace(minds_doors=self.among_people)
