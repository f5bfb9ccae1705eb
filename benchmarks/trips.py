"""Give onboard fleets random goals, cancels and failures, and judge each result by the true poses.

python benchmarks/trips.py --seed 0 --runs 200 [--jobs 2]
python benchmarks/trips.py --hours 8

With `--hours`, one fleet goes from goal to goal all that time, and the memory is printed.
"""

from __future__ import annotations

import math
import random
import resource
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor

import numpy as np
from figures import new_parser, report

from line_march import Scenario, load_scenario, scenario_from_dict
from line_march.analysis.measures.meter import meter_for
from line_march.fleet.messages import Condition
from line_march.fleet.trip_messages import TripEnd, TripFeedback, TripGoal, TripResult, Waypoint
from line_march.geometry.distance_field import DistanceField
from line_march.planning.search import Search
from line_march.scenario import with_keys
from line_march.sim.onboard.fleet import OnboardFleet
from line_march.sweep.onboard_campaign import plain_trip

COLUMNS = "what", "measured"
GOALS, PATIENCE, LONGEST_TRIP = 3, 12.0, 400.0
SECONDS_TO_HALT = 3.0


class Asker:
    """One goal's client. It notes what truly holds when the result comes."""

    def __init__(self, fleet: OnboardFleet, goal: TripGoal) -> None:
        self.fleet, self.goal, self.results, self.faults = fleet, goal, [], []
        self.is_canceled = self.is_replaced = False
        self._places: list[tuple[float, np.ndarray]] = []
        node = fleet.station.trips
        node.call(self, node.program.start, goal, self)

    def cancel(self) -> None:
        self.is_canceled, node = True, self.fleet.station.trips
        node.call("cancel", node.program.cancel, self)

    def on_feedback(self, feedback: TripFeedback) -> None:
        self._places.append((self.fleet.network.time, places(self.fleet)))
        self.faults += ["feedback after the result"] * len(self.results)

    def on_result(self, result: TripResult) -> None:
        self.results.append(result)
        is_true = {
            TripEnd.ARRIVED: self._has_arrived,
            TripEnd.CANCELED: lambda _: self.is_canceled,
            TripEnd.REPLACED: lambda _: self.is_replaced,
            TripEnd.REFUSED: self._cannot_be_done,
            TripEnd.BLOCKED: self._was_held_up,
        }.get(result.outcome, lambda _: False)
        self.faults += [] if is_true(result) else [f"untrue: {result}"]

    def _has_arrived(self, result: TripResult) -> bool:
        scenario, goal = self.fleet.scenario, self.goal
        named = [*result.arrived, *(name for name, _ in result.left_behind)]
        line = places(self.fleet)[[scenario.names.index(name) for name in result.arrived]]
        spacing, slack = scenario.march.spacing, scenario.position_tolerance
        gaps, steps = np.linalg.norm(np.diff(line, axis=0), axis=1), -np.diff(line @ (1, 1j))
        # In a bend, the straight gap is shorter than the one along the route.
        is_in_line = ((gaps > 0.7 * spacing - slack) & (gaps < spacing + 2 * slack)).all()
        is_along = goal.heading is None or (np.cos(np.angle(steps) - goal.heading) > 0.9).all()
        is_there = math.dist(line[0], goal.waypoints[-1][:2]) <= slack
        return is_there and is_in_line and is_along and sorted(named) == sorted(scenario.names)

    def _cannot_be_done(self, result: TripResult) -> bool:
        """All points are drawn connected, so only a lack of room can be a reason."""
        scenario, points = self.fleet.scenario, [each[:2] for each in self.goal.waypoints]
        field = DistanceField(scenario, points)
        length = (len(scenario.robots) + 2) * scenario.march.spacing
        return field.room(points).min() < (length if self.goal.heading is not None else 0.3)

    def _was_held_up(self, result: TripResult) -> bool:
        since = self.fleet.network.time - PATIENCE + 1.0
        lately = np.array([where for time, where in self._places if time >= since])
        if "off its heading" in result.message:
            return True
        return np.linalg.norm(lately - lately[0], axis=2).max() < self.fleet.scenario.march.spacing


def places(fleet: OnboardFleet) -> np.ndarray:
    return np.array([robot.base.pose[:2] for robot in fleet.world.robots])


def scenario_of(seed: int) -> Scenario:
    """Draw a led fleet whose robots and nodes fail now and then, and which is stopped at times."""
    draw = random.Random(f"trips {seed}")
    trip, data = plain_trip(draw, seed, None, draw.choice(("burger", "turtlebot4")))
    del data["march"]["route"]
    parts = ["supervisor", *["coordinator"] * (data["coordination"] == "centralized")]
    data |= {"duration": "none", "events": [{"at": 1e6, "do": "end"}]}
    for _ in range(draw.randint(1, 3)):
        at, robot = round(draw.uniform(2, 50), 1), draw.choice(trip.names[1:])
        span = {"at": at, "until": round(at + draw.choice((1, 4, 8, 25)), 1)}
        kind = draw.choice(("kill", "kill", "split", "fail", "fail", "stop"))
        if kind == "fail":
            data["failures"].append(
                {"robot": robot, "start": at, "end": draw.choice((None, span["until"]))}
            )
        elif kind == "stop":
            data["events"] += [{"at": at, "do": "stop"}, {"at": span["until"], "do": "start"}]
        else:
            who = draw.choice([robot, *(parts if kind == "kill" else ["station"])])
            data["events"].append({**span, "do": kind, "who": who})
    return scenario_from_dict(data)


def random_goal(draw: random.Random, fleet: OnboardFleet, reach: float) -> TripGoal:
    """Draw one or two points near the fleet. One goal in ten is in a wall or off the map."""
    scenario, here = fleet.scenario, places(fleet)[0]
    field = DistanceField(scenario, [here - reach, here + reach])
    search = Search(field, here, reach)
    search.spread(search.nodes_near(here)[0])
    spots = search.points_of(np.flatnonzero(search.cost < reach))
    spots = spots[field.room(spots) > 0.35].round(2).tolist()
    waypoints = [
        Waypoint(*draw.choice(spots), draw.choice((0, 2))) for _ in range(draw.choice((1, 1, 2)))
    ]
    if scenario.map and draw.random() < 0.1:
        waypoints[-1] = Waypoint(0.0, 0.0)
    heading = round(draw.uniform(-3, 3), 2) if draw.random() < 0.15 else None
    return TripGoal(tuple(waypoints), heading=heading, patience=PATIENCE)


def run(seed: int) -> tuple[Counter[str], list[str]]:
    """Give the count of each outcome, and all that was wrong."""
    scenario, draw, askers = scenario_of(seed), random.Random(seed), []
    fleet, meter = OnboardFleet(scenario), meter_for(scenario, 0, 100, compiled=True)
    frames, faults = fleet.frames(), []

    def watch(seconds: float, until_ended: bool = True) -> None:
        end = next(frames) + seconds
        while next(frames) < end and not (until_ended and askers[-1].results):
            pass
        meter.add(fleet.observer.take_frames())

    watch(0.5, until_ended=False)
    for number in range(1, GOALS + 1):
        for older in askers:
            older.is_replaced = True
        askers.append(Asker(fleet, random_goal(draw, fleet, 4 * scenario.march.spacing)))
        fate = draw.choice(("end", "end", "cancel", "replace" if number < GOALS else "end"))
        if fate != "end":
            watch(draw.uniform(0, 12))
        if fate == "cancel":
            askers[-1].cancel()
        if fate != "replace":
            watch(LONGEST_TRIP)
    end = next(frames) + LONGEST_TRIP
    while not all(each.results for each in askers) and next(frames) < end:
        pass
    if not askers[-1].results or askers[-1].results[0].outcome in (
        TripEnd.CANCELED,
        TripEnd.BLOCKED,
    ):
        faults += halts(fleet, watch)
    for each in askers:
        faults += each.faults + [f"{len(each.results)} results"] * (len(each.results) != 1)
    faults += ["a broken distance"] * (not meter.result().summary.is_safe)
    return Counter(each.results[0].outcome.name for each in askers if each.results), faults


def halts(fleet: OnboardFleet, watch: Callable[..., None]) -> list[str]:
    """Once a fleet has been told, it has no goal any more."""
    for _ in range(20):
        watch(SECONDS_TO_HALT, until_ended=False)
        ready = [each for each in fleet.marchers if each and each.condition is Condition.READY]
        if not any(each.fleet.plans.plan and each.fleet.plans.plan.waypoints for each in ready):
            return []
    return ["the line kept its goal"]


def all_day(hours: float) -> list[str]:
    """Give the outcomes, and the peak of resident memory after each hour."""
    changes = {"duration": "none", "events": [], "period": 0.1, "march.speed": 0.15}
    office = load_scenario("office_led")
    robots = [{"name": each.name, "pose": each.pose} for each in office.robots[:3]]
    scenario, draw = with_keys(office, {**changes, "robots": robots}), random.Random(0)
    fleet, meter = OnboardFleet(scenario), meter_for(scenario, 0, 5000, compiled=True)
    asker, outcomes, faults, peaks = None, Counter(), [], []
    for step, time in enumerate(fleet.frames(), 1):
        if asker is None or asker.results:
            outcomes.update(each.outcome.name for each in (asker.results if asker else ()))
            faults += asker.faults if asker else []
            asker = Asker(fleet, random_goal(draw, fleet, 15.0))
        if step % 100 == 0:
            meter.add(fleet.observer.take_frames())
        if step % round(3600 / scenario.period) == 0:
            peaks.append(f"{resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.1f}")
        if time >= 3600 * hours:
            break
    margin = meter.result().summary.min_margin
    return [
        f"{hours:g} simulated hours of trips",
        f"{len(faults)} untrue results; {listed(outcomes)}; least margin {margin:.3f} m; "
        f"MB after each hour: {', '.join(peaks)}",
    ]


def listed(outcomes: Counter[str]) -> str:
    """Say how many goals ended in each way."""
    return ", ".join(f"{count} {name.lower()}" for name, count in outcomes.most_common())


def main() -> None:
    """Print the seeds that fail, and then the count of each outcome."""
    parser = new_parser(__doc__)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--runs", type=int, default=20)
    parser.add_argument("--jobs", type=int)
    parser.add_argument("--hours", type=float)
    args = parser.parse_args()
    if args.hours:
        return report(args.save, COLUMNS, [all_day(args.hours)])
    seeds, outcomes, failed = range(args.seed, args.seed + args.runs), Counter(), 0
    with ProcessPoolExecutor(args.jobs) as pool:
        for seed, (counts, faults) in zip(seeds, pool.map(run, seeds)):
            outcomes, failed = outcomes + counts, failed + bool(faults)
            if faults:
                print(seed, *faults, flush=True)
    row = [f"{args.runs} runs of {GOALS} goals", f"{failed} failed; {listed(outcomes)}"]
    return report(args.save, COLUMNS, [row])


if __name__ == "__main__":
    main()
