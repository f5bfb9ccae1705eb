"""The program behind the action `March`: every goal that it is given ends in exactly one result."""

from __future__ import annotations

import math
from typing import Protocol

import numpy as np

from line_march.control.params import fleet_params
from line_march.errors import HeadingError, InputError
from line_march.fleet.goals import GoalPlanner
from line_march.fleet.messages import EXPLANATIONS, Chain, Condition, LastChain, Mode
from line_march.fleet.plan_watch import PlanWatch
from line_march.fleet.trip_messages import TripEnd, TripFeedback, TripGoal, TripListener, TripResult
from line_march.fleet.trip_state import TripState
from line_march.geometry.planar import UNKNOWN, Triple
from line_march.planning.blockage import spell_spot
from line_march.planning.fleet_plan import FleetPlan
from line_march.planning.worker import PlanningWorker
from line_march.scenario import Scenario

TICK_INTERVAL = 0.2
_SECONDS_TO_ASK_AGAIN, _SECONDS_TO_HALT = 2.0, 5.0
_SETTLING_TIMES = 2.0
_ALONG_COSINE = 0.95
_NO_WAY = "no way is open to it, or the line has no room for it"


class PlanOutbox(Protocol):
    """Where the plans go."""

    def send_plan(self, now: float, plan: FleetPlan) -> None:
        """Make a plan known, also to those who listen later."""


class TripProgram:
    """It plans by itself, so a trip goes on while any other node is restarted."""

    def __init__(
        self, scenario: Scenario, outbox: PlanOutbox, worker: PlanningWorker, patience: float
    ) -> None:
        """Begin without a trip. One fails after `patience` seconds without progress."""
        self._scenario, self._outbox, self._patience = scenario, outbox, patience
        self.goals, self._chain = GoalPlanner(scenario, worker), LastChain(scenario)
        self._settling = _SETTLING_TIMES / fleet_params(scenario).closing_rate
        self._watch: PlanWatch | None = None
        self._trip: TripState | None = None
        self._sent: FleetPlan | None = None
        self._next: tuple[TripGoal, TripListener] | None = None
        self._must_halt = False
        self._ending: tuple[float, TripListener, TripResult] | None = None
        """A result that is held back until the order to halt is out, or until that time."""

    def on_chain(self, now: float, chain: Chain) -> None:
        """Hear the fleet."""
        self._chain.hear(now, chain)

    def on_plan(self, plan: FleetPlan) -> None:
        """Hear a plan of any node."""
        self.goals.hear(plan)
        if plan.replaces(self._watch.plan if self._watch else None):
            self._watch = PlanWatch(self._scenario, plan)
            if self._trip:
                self._trip.on_new_plan()

    def on_tracks(self, *_: object) -> None:
        """Hear that people are about."""
        self.goals.among_people = True

    def start(self, now: float, goal: TripGoal, listener: TripListener) -> None:
        """Begin a trip in place of the last. One that makes no sense changes nothing."""
        try:
            if reason := self.goals.lasting_hindrance(goal.frame):
                raise InputError(reason)
            trip = TripState(self._scenario, goal, listener, now)
        except InputError as error:
            listener.on_result(TripResult(TripEnd.REFUSED, str(error)))
            return
        self._abandon(TripResult(TripEnd.REPLACED, "a newer goal has replaced it"))
        self._trip, self._must_halt = trip, False

    def start_next(self, goal: TripGoal, listener: TripListener) -> None:
        """Follow a result up with another trip at the next tick, unless a newer goal comes."""
        self._next = goal, listener

    def cancel(self, now: float, listener: TripListener) -> None:
        """Halt the line, if it is on that listener's trip."""
        if self._trip and listener is self._trip.listener:
            self._fail(now, TripEnd.CANCELED, "canceled")

    def cancel_all(self, now: float) -> tuple[bool, str]:
        """Halt the line, whoever has sent it. Give the success and the answer."""
        self._drop_next(TripResult(TripEnd.CANCELED, "canceled"))
        if self._trip:
            self.cancel(now, self._trip.listener)
        if reason := self.goals.lasting_hindrance("") or self.goals.hindrance(
            self._chain.fresh(now)
        ):
            return False, reason
        self._must_halt = True
        return True, "the line halts in formation"

    def close(self) -> None:
        """Give every result that is still due, as the node ends."""
        self._abandon(TripResult(TripEnd.LOST, "trip_node has ended"))

    def _abandon(self, result: TripResult) -> None:
        self._report_ending()
        self._drop_next(result)
        self.goals.forget_request()
        if trip := self._trip:
            self._trip = None
            trip.listener.on_result(result)

    def _drop_next(self, result: TripResult) -> None:
        if self._next:
            (_, listener), self._next = self._next, None
            listener.on_result(result)

    def head(self, now: float) -> tuple[Triple, float] | None:
        """Give the pose and the speed of the line's head, if the run has begun and is heard."""
        chain = self._chain.fresh(now)
        if chain is None or chain.formation is None or not chain.begun:
            return None
        order = chain.formation.order
        robot = order[np.argmax(chain.condition[order] == Condition.READY)]
        return tuple(chain.pose[robot].tolist()), math.hypot(*chain.velocity[robot, :2])

    def on_tick(self, now: float) -> None:
        """Call this every `TICK_INTERVAL`."""
        if self._next:
            (goal, listener), self._next = self._next, None
            self.start(now, goal, listener)
        chain, trip = self._chain.fresh(now), self._trip
        if chain and self._watch:
            self._watch.follow(chain)
        if self._must_halt:
            self._halt(now, chain)
        if self._ending and not (self._must_halt and now < self._ending[0]):
            self._report_ending()
        if trip is None:
            return
        if trip.goal_id is None:
            self._plan(now, trip, chain)
        elif not self._is_ours():
            self._abandon(TripResult(TripEnd.REPLACED, "a goal, a path or teleop has taken over"))
        elif chain:
            self._follow(now, trip, chain)
        if trip is self._trip and now - trip.gained_at > (trip.goal.patience or self._patience):
            self._give_up(now, trip, chain)
        if trip is self._trip:
            trip.listener.on_feedback(self._feedback(now, trip))

    def _is_ours(self) -> bool:
        """Another node may have given its own goal the same number at the same time."""
        if self._watch is None or self._sent is None:
            return False
        plan, sent = self._watch.plan, self._sent
        return (plan.goal_id, plan.waypoints[-1:]) == (sent.goal_id, sent.waypoints[-1:])

    def _send(self, now: float, plan: FleetPlan) -> None:
        self._sent = plan
        self._outbox.send_plan(now, plan)
        self.on_plan(plan)

    def _plan(self, now: float, trip: TripState, chain: Chain | None) -> None:
        if now >= trip.asks_at:
            # Until the fleet's plan is heard, the number of the next goal is not known.
            trip.refusal = self.goals.hindrance(chain if self._watch else None) or ""
            if not trip.refusal:
                heading = trip.heading if trip.is_last_stage else None
                self.goals.ask(trip.stage, trip.goal.is_path, chain, heading=heading)
                trip.asks_at = math.inf
            elif chain and chain.time >= self._scenario.duration:
                self._fail(now, TripEnd.REFUSED, trip.refusal)
        elif done := self.goals.collect():
            error, trip.asks_at = self.goals.error, now + _SECONDS_TO_ASK_AGAIN
            if done[0] is not None:
                trip.goal_id, trip.refusal, trip.gained_at = done[0].goal_id, "", now
                self._send(now, done[0])
            elif isinstance(error, HeadingError) and trip.goal.heading_is_optional:
                trip.heading, trip.asks_at = None, now
            elif isinstance(error, InputError) and all(self.goals.working):
                self._fail(now, TripEnd.REFUSED, str(error))
            else:
                trip.refusal = done[1].partition(": ")[2]

    def _follow(self, now: float, trip: TripState, chain: Chain) -> None:
        watch, head = self._watch, self.head(now)
        assert watch
        if head:
            trip.note(now, np.array(head[0][:2]), float(abs(watch.left).sum()))
        trip.parked_since = min(trip.parked_since, now) if watch.is_parked else math.inf
        has_settled = now - trip.parked_since >= self._settling
        if has_settled and not watch.plan.stranded:
            trip.goes_on_at = min(trip.goes_on_at, now + trip.wait)
        if math.isfinite(trip.goes_on_at) and now <= trip.goes_on_at + TICK_INTERVAL:
            trip.gained_at = now
        if now >= trip.goes_on_at and not trip.is_last_stage:
            trip.next_stage(now)
        elif now >= trip.goes_on_at and has_settled:
            self._arrive(now, trip, chain)

    def _give_up(self, now: float, trip: TripState, chain: Chain | None) -> None:
        """Those who have a way need not wait any longer for those who have none."""
        if chain and now - trip.parked_since >= self._settling:
            trip.goes_on_at, trip.gained_at = min(trip.goes_on_at, now + trip.wait), now
            return
        seconds = trip.goal.patience or self._patience
        cause = trip.refusal or self.goals.hindrance(chain) or self._cause(chain)
        self._fail(now, TripEnd.BLOCKED, f"no progress for {seconds:g} s: {cause}")

    def _cause(self, chain: Chain | None) -> str:
        assert chain
        if chain.orders.mode is not Mode.MARCH:
            return "the fleet is stopped by the operator"
        out = [name for name, code in zip(self._scenario.names, chain.condition) if code]
        if self._watch and not self._watch.plan.line:
            by = f"{', '.join(out)} (not working) or something" if out else "something"
            return f"the way is shut by {by} that the lidars see"
        return "something or somebody holds the line up"

    def _arrive(self, now: float, trip: TripState, chain: Chain) -> None:
        assert self._watch
        plan, names = self._watch.plan, self._scenario.names
        line = [each.robot for each in plan.line]
        if trip.heading is not None and not trip.goal.heading_is_optional:
            places = [plan.place(n, self._scenario.march.spacing) for n in range(len(line))]
            along = plan.route.direction_at(places) @ (
                math.cos(trip.heading),
                math.sin(trip.heading),
            )
            if along.min() < _ALONG_COSINE:
                self._fail(now, TripEnd.BLOCKED, "the line is at the goal, but off its heading")
                return
        behind = tuple(
            (name, EXPLANATIONS[Condition(code)] if code else _NO_WAY)
            for robot, (name, code) in enumerate(zip(names, chain.condition.tolist()))
            if robot not in line
        )
        text = f"arrived at {spell_spot(trip.points[-1])}"
        self._abandon(TripResult(TripEnd.ARRIVED, text, tuple(names[n] for n in line), behind))

    def _fail(self, now: float, end: TripEnd, text: str) -> None:
        """A line that nobody waits for any more must not march on, now or later."""
        assert self._trip
        self._report_ending()
        self.goals.forget_request()
        chain = self._chain.fresh(now)
        behind: tuple[tuple[str, str], ...] = ()
        if chain and end is TripEnd.BLOCKED:
            codes = zip(self._scenario.names, chain.condition.tolist())
            behind = tuple((name, EXPLANATIONS[Condition(c)] if c else text) for name, c in codes)
        self._ending = (
            now + _SECONDS_TO_HALT,
            self._trip.listener,
            TripResult(end, text, (), behind),
        )
        self._trip, self._must_halt = None, self._is_ours()

    def _halt(self, now: float, chain: Chain | None) -> None:
        if done := self.goals.collect():
            if done[0] is not None:
                self._must_halt = False
                self._send(now, done[0])
        elif chain and chain.begun and self._watch and not self.goals.is_busy:
            self.goals.ask_to_halt(chain, tuple(self._watch.left.tolist()))

    def _report_ending(self) -> None:
        if self._ending:
            (_, listener, result), self._ending = self._ending, None
            listener.on_result(result)

    def _feedback(self, now: float, trip: TripState) -> TripFeedback:
        (pose, speed), watch = self.head(now) or (UNKNOWN, 0.0), self._watch
        is_under_way = trip.goal_id is not None and watch is not None and bool(watch.plan.line)
        if watch and is_under_way:
            metres = watch.unplanned + abs(
                watch.left[[watch.plan.line[0].robot, int(watch.left.argmax())]]
            )
        else:
            steps = np.diff(np.vstack([pose[:2], trip.stage]), axis=0)
            metres = np.full(2, np.hypot(*steps.T).sum())
        first, most = (metres + trip.later_metres).tolist()
        seconds = most / self._scenario.march.speed + trip.seconds_to_wait(now)
        in_line = bool(watch and watch.in_line)
        return TripFeedback(pose, speed, first, seconds, in_line, trip.waypoint)
