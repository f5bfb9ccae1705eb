"""Run many scenarios on all cores, or on a Dask cluster."""

from __future__ import annotations

import contextlib
import functools
import itertools
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent import futures
from dataclasses import dataclass
from typing import Any, NamedTuple

from line_march.analysis.measures.results import lesser_margin
from line_march.analysis.measures.trajectory import Trajectory
from line_march.control.policies.registry import offer
from line_march.errors import InputError, RunawayError
from line_march.scenario import MissionKind, Scenario, with_keys
from line_march.scenario.maps import read_map
from line_march.sim.simulator import simulate
from line_march.sweep.campaign import campaign_scenario
from line_march.sweep.fleets import fleet_of, resized, scaled

MADE_FLOORS = "rooms"
"""In place of a map's file: a random floor plan for each seed."""

_LEADING = "goal", "path", "march", "teleop", "cancel"
_read_map = functools.lru_cache(maxsize=4)(read_map)


class Case(NamedTuple):
    """One run of a sweep: a policy, a value for each key of the grid, and a seed."""

    choice: str
    """A policy's name, or its file."""
    values: tuple[Any, ...]
    seed: int

    @property
    def policy(self) -> str:
        """The policy's name."""
        return offer(self.choice)


class Outcome(NamedTuple):
    """The measures of the case with that number, from 0."""

    number: int
    time_to_line: float | None
    ends_in_line: bool
    min_robot_margin: float | None
    min_obstacle_margin: float | None
    unsafe_steps: int
    min_wall_margin: float | None = None
    time_to_goal: float | None = None
    max_track_error: float | None = None
    late: int | None = None
    """How many robots that have a way to the goal do not stand in line there at the end."""
    shut_out: int | None = None
    """How many have no way to it, as failed robots block them."""
    broken_checks: int = 0
    """How often a robot of an onboard run stopped too late, or stood without giving a reason."""
    contacts: int = 0
    """How often a robot drove into a person."""

    @property
    def ends_well(self) -> bool:
        """Tell whether the fleet ended in line, as far as it could."""
        return self.ends_in_line if self.late is None else self.late == 0

    @property
    def min_margin(self) -> float | None:
        """Give the least of the margins."""
        return lesser_margin(self.min_robot_margin, self.min_obstacle_margin, self.min_wall_margin)

    @property
    def is_safe(self) -> bool:
        """Tell whether no margin was ever negative, and no robot drove into a person."""
        return (self.min_margin or 0.0) >= 0.0 and not self.contacts


@dataclass(frozen=True)
class Sweep:
    """Every combination of policy, grid values and seed. Without a scenario, the campaign's."""

    scenario: Scenario | None
    policies: tuple[str, ...]
    grid: dict[str, list[Any]]
    seeds: range
    onboard: bool = False
    people: bool = False
    """Whether the campaign is that among people."""

    def cases(self) -> list[Case]:
        """List the cases, in the order of their numbers."""
        points = itertools.product(*self.grid.values())
        return [Case(*parts) for parts in itertools.product(self.policies, points, self.seeds)]

    def scenario_of(self, case: Case) -> Scenario:
        """Build and check the scenario that a case runs."""
        changes = dict(zip(self.grid, case.values))
        draw = functools.partial(_draw_onboard, people=self.people) if self.onboard else _draw
        scenario = self.scenario or draw(
            changes.pop("map", None), changes.pop("fleet", None), case.seed
        )
        onboard = self.onboard or scenario.onboard
        for key, value in (("policy", case.policy), ("seed", case.seed), ("onboard", onboard)):
            if value != getattr(scenario, key):
                changes[key] = value
        return with_keys(scenario, changes) if changes else scenario

    def label_of(self, case: Case) -> str:
        """Name what a case shares with the cases that differ from it only by seed."""
        return " ".join(
            [case.policy, *(f"{k}={as_text(v)}" for k, v in zip(self.grid, case.values))]
        )


def _draw_onboard(
    floor: str | None, fleet: str | None, seed: int, people: bool = False
) -> Scenario:
    from line_march.sweep.onboard_campaign import onboard_scenario
    from line_march.sweep.people_campaign import people_scenario

    draw = people_scenario if people else onboard_scenario
    is_file = floor is not None and floor != MADE_FLOORS
    return draw(seed, _read_map(floor) if is_file else floor, fleet)


def _draw(floor: str | None, name: str | None, seed: int) -> Scenario:
    """Give the campaign's scenario on an open floor, on made floors, or on a map's file."""
    fleet = fleet_of(name or "burger", seed, has_walls=floor is not None)
    if floor is None:
        drawn = campaign_scenario(seed, fleet.fastest_cart)
        return drawn if fleet.name == "burger" else scaled(drawn, fleet)
    from line_march.sweep.made_floors import made_floor
    from line_march.sweep.map_campaign import map_scenario

    small = large = made_floor(seed) if floor == MADE_FLOORS else _read_map(floor)
    try:
        if fleet.name == "burger":
            return map_scenario(small, seed)
        if floor == MADE_FLOORS:
            large = resized(small, fleet.size)
        else:
            small = resized(large, 1.0 / fleet.size)
        return scaled(map_scenario(small, seed, fleet.spacing, fleet.fastest_cart), fleet, large)
    except InputError as error:
        raise InputError(f"{floor}: {error}") from None


def as_text(value: Any) -> str:
    """Write a grid value as it is typed."""
    return f"[{', '.join(map(as_text, value))}]" if isinstance(value, list) else str(value)


def run_sweep(
    sweep: Sweep, numbers: Sequence[int], jobs: int | None = None, scheduler: str | None = None
) -> Generator[Outcome, None, None]:
    """Run the cases with those numbers, and give their outcomes as they finish."""
    cases = sweep.cases()
    waiting = [(number, cases[number]) for number in numbers]
    jobs = jobs or _cores()
    if scheduler is None:
        # The first run fills Numba's cache, so that the workers do not all compile.
        here = len(waiting) if jobs == 1 or len(waiting) < 3 else 1
        for item in waiting[:here]:
            yield from _run_batch(sweep, [item])
        waiting = waiting[here:]
    if not waiting:
        return
    size = max(1, min(8, len(waiting) // (8 * jobs)))
    batches = (waiting[start : start + size] for start in range(0, len(waiting), size))
    with _cluster(scheduler) if scheduler else _pool(jobs) as executor:
        running: set[futures.Future[list[Outcome]]] = set()
        while True:
            for batch in itertools.islice(batches, 1000 - len(running)):
                running.add(executor.submit(_run_batch, sweep, batch))
            if not running:
                return
            done, running = futures.wait(running, return_when=futures.FIRST_COMPLETED)
            for future in done:
                yield from future.result()


def _run_batch(sweep: Sweep, batch: list[tuple[int, Case]]) -> list[Outcome]:
    return [run_case(number, sweep.scenario_of(case)) for number, case in batch]


def run_case(
    number: int, scenario: Scenario, on_frames: Callable[[Trajectory], None] | None = None
) -> Outcome:
    """Simulate one scenario, and keep what a sweep shows of it."""
    ending: list[Trajectory] = []

    def keep_the_end(frames: Trajectory) -> None:
        ending[:] = [*ending[-1:], frames.frames(slice(-2, None))]
        if on_frames is not None:
            on_frames(frames)

    try:
        if scenario.runs_onboard:
            from line_march.sim.onboard.simulator import run_onboard

            run = run_onboard(scenario, max_frames=1, on_frames=keep_the_end, until_decided=True)
        else:
            run = simulate(scenario, max_frames=1, on_frames=keep_the_end)
    except RunawayError:
        return Outcome(number, None, False, None, None, 0)
    outcome = Outcome(number, *(getattr(run.summary, key) for key in Outcome._fields[1:-4]))
    contacts = len(run.summary.people.caused) if run.summary.people else 0
    outcome = outcome._replace(broken_checks=len(run.summary.broken_checks), contacts=contacts)
    if run.summary.arrived is None:
        # A fleet that was given a goal and is on no way to one has lost it.
        has_goal = scenario.march.kind is MissionKind.ROUTE and not scenario.march.loop
        leading = [event.do for event in scenario.events if event.do in _LEADING]
        is_lost = leading[-1] not in ("teleop", "cancel") if leading else has_goal
        return outcome._replace(late=len(scenario.robots), shut_out=0) if is_lost else outcome
    if run.summary.arrived and run.summary.ends_in_line:
        return outcome._replace(late=0, shut_out=0)
    from line_march.sweep.arrival import count_late

    late, shut_out = count_late(run, Trajectory.join(ending))
    # With nobody shut out, only the stricter measures of the line can have failed.
    return outcome._replace(late=late if late or shut_out else 1, shut_out=shut_out)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextlib.contextmanager
def _pool(jobs: int) -> Iterator[futures.Executor]:
    # Forking would copy the progress bar's thread in an unknown state.
    context = multiprocessing.get_context("spawn")
    stop, trigger = context.Pipe(duplex=False)
    pool = futures.ProcessPoolExecutor(jobs, context, _serve_until, (stop,))
    try:
        yield pool
        pool.shutdown()
    finally:
        trigger.close()
        pool.shutdown(cancel_futures=True)


def _serve_until(stop: Any) -> None:
    """Leave Ctrl-C to the parent, and end when it closes the pipe or dies."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def wait() -> None:
        stop.poll(None)
        os._exit(0)

    threading.Thread(target=wait, daemon=True).start()


@contextlib.contextmanager
def _cluster(address: str) -> Iterator[futures.Executor]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            '--scheduler needs Dask; install the extra with: pip install ".[cluster]"'
        ) from None
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"{address}: no Dask scheduler answers there ({error})") from None
    with client:
        yield client.get_executor(pure=False)
