"""Time planning and marching on maps, and judge trips without disturbances."""

from __future__ import annotations

import time
from dataclasses import replace

import numpy as np
from figures import median_and_range, new_parser, report
from line_march_ros.runtime.planning_process import PlanningProcess
from speed import RUNS, ours, rates

from line_march import Scenario, load_scenario, scenario_from_dict, simulate
from line_march.fleet.messages import Condition, Mode, Orders, Report
from line_march.fleet.record import FleetRecord
from line_march.geometry.distance_field import DistanceField, Points, arc_lengths
from line_march.geometry.planar import AT_REST
from line_march.geometry.walls import walls_of
from line_march.planning.initial_plan import initial_plan
from line_march.planning.search import Search, ways_to
from line_march.planning.smoothing import resample
from line_march.scenario.maps import FloorMap, read_map
from line_march.sweep.made_floors import made_floor
from line_march.sweep.map_campaign import map_scenario, wide_field
from line_march.sweep.runner import MADE_FLOORS


def farthest_trip(floor_map: FloorMap) -> Scenario:
    """Take a campaign's fleet of ten, and send it as far as the map allows."""
    trips = (map_scenario(floor_map, seed) for seed in range(60))
    scenario = max(trips, key=lambda trip: len(trip.robots))
    start = scenario.robots[0].pose[:2]
    search = Search(wide_field(scenario), start, 1e4)
    search.spread(search.enter(start))
    goal = search.points_of(np.where(np.isfinite(search.cost), search.cost, 0.0).argmax())
    return replace(scenario, march=replace(scenario.march, route=(tuple(goal.tolist()),)))


def first_plan(path: str) -> list[str]:
    """Time reading a map, its distance field and the first plan, with nothing kept from before."""
    scenario, times = farthest_trip(read_map(path)), []
    for _ in range(5):
        walls_of.cache_clear()
        initial_plan.cache_clear()
        start = time.thread_time()
        route = initial_plan(replace(scenario, map=read_map(path))).route
        times.append(time.thread_time() - start)
    trip = f"{len(scenario.robots)} robots, {route.end - route.start:.0f} m"
    return [f"The first plan on {path}: {trip}", median_and_range(times, ".2f", "s")]


def longest_decision(path: str) -> list[str]:
    """Time a node's decisions in real time, while robots fail and its other process plans."""
    scenario = farthest_trip(read_map(path))
    worker = PlanningProcess(scenario)
    fleet, times, plans = FleetRecord(scenario, 0.35, worker), [], set()
    fleet.obey(Orders(1, Mode.MARCH, begin=True))
    for step in range(1, 300):
        now = time.monotonic()
        for index, robot in enumerate(scenario.robots):
            condition = Condition.FAILED if index == step // 40 else Condition.READY
            fleet.record(index, Report(step, condition, 0, robot.pose, AT_REST, AT_REST, 0.0), now)
        fleet.decide(now)
        times.append(time.monotonic() - now)
        plans.add(fleet.plans.plan)
        time.sleep(max(0.0, now + scenario.period - time.monotonic()))
    worker.close()
    figure = f"median {1e3 * np.median(times):.1f} ms, at most {1e3 * max(times):.1f} ms"
    return [f"A node's decision there, over {len(plans - {None})} plans", figure]


def step_cost() -> list[str]:
    """Set the office's march, already planned, beside the same robots' on an open floor.

    The short period makes the steps outweigh the setting up.
    """
    office = replace(load_scenario("office"), failures=(), duration=150.0, period=0.01)
    robots = [{"pose": robot.pose} for robot in office.robots]
    march = {"velocity": [0.1, 0.0], "spacing": 0.6}
    keys = {"duration": 150, "period": 0.01, "march": march, "robots": robots}
    open_floor = scenario_from_dict(keys)
    runs = [rates((office, ours), (open_floor, ours)) for _ in range(RUNS)]
    figure = median_and_range([in_the_open / on_map for on_map, in_the_open in runs], ".2f", "×")
    return ["A step in the office, against the open floor", figure]


def limit(scenario: Scenario) -> float:
    """Give the seconds for the nearest robot's shortest way that keeps 0.3 m from the walls."""
    field = wide_field(scenario)
    starts = np.array([robot.pose[:2] for robot in scenario.robots])
    ways = [way for way in ways_to(field, scenario.march.route[-1], starts) if way is not None]
    nearest = sorted(ways, key=lambda way: arc_lengths(way)[-1])[:3]
    return min(arc_lengths(taut(field, way))[-1] for way in nearest) / scenario.march.speed


def taut(field: DistanceField, way: Points) -> Points:
    """Pull a way on the grid tight, from one end and then from the other."""
    for _ in range(2):
        points, at = resample(way, 0.15)[::-1], 0
        corners = [points[0]]
        while at < len(points) - 1:
            seen = field.sees(points[at], points[at + 1 : at + 60])
            at += 1 + int(np.flatnonzero(seen).max(initial=0))
            corners.append(points[at])
        way = np.array(corners)
    return way


def undisturbed(paths: list[str], seeds: range) -> list[list[str]]:
    """Run the campaign's trips without their failures and obstacles."""
    errors, spare = [], []
    for path in paths:
        floor_map = None if path == MADE_FLOORS else read_map(path)
        for seed in seeds:
            scenario = map_scenario(floor_map or made_floor(seed), seed)
            allowed = 1.1 * limit(scenario) + 20.0
            calm = replace(scenario, failures=(), obstacles=(), duration=allowed + 60.0)
            summary = simulate(calm, max_frames=1).summary
            errors.append(summary.max_track_error or 0.0)
            spare.append(allowed - (summary.time_to_goal or np.inf))
            if errors[-1] > 0.03 or spare[-1] < 0.0:
                print(f"{path}, seed {seed}: {errors[-1]:.3f} m off, {spare[-1]:.1f} s to spare")
    figures = f"median {np.median(errors):.3f} m, at most {max(errors):.3f} m"
    times = f"median {np.median(spare):.1f} s, at least {min(spare):.1f} s"
    return [
        [f"A follower's distance from the head's track, in {len(errors)} trips", figures],
        ["Time to spare on arrival", times],
    ]


def main() -> None:
    """Print the table."""
    parser = new_parser(__doc__)
    parser.add_argument("maps", nargs="*", help="maps' YAML files; the largest is timed")
    parser.add_argument("--trips", type=int, default=20, help="on each map, and on made floors")
    parser.add_argument("--seed", type=int, default=1_000_000)
    options = parser.parse_args()
    rows = [step_cost()]
    if options.maps:
        largest = max(options.maps, key=lambda path: read_map(path).free.sum())
        rows += [first_plan(largest), longest_decision(largest)]
    if options.trips:
        seeds = range(options.seed, options.seed + options.trips)
        rows += undisturbed([*options.maps, MADE_FLOORS], seeds)
    report(options.save, ("what", "measured"), rows)


if __name__ == "__main__":
    main()
