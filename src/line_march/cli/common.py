"""What the commands share: the scenario argument, exit statuses, progress and tables."""

from __future__ import annotations

import argparse
import contextlib
import sys
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from enum import IntEnum
from pathlib import Path

from line_march.errors import InputError, RunawayError, ScenarioError
from line_march.scenario import (
    POLICIES,
    MissionKind,
    Scenario,
    load_scenario,
    scenario_warnings,
    shipped_names,
    with_key,
)
from line_march.scenario.checks import require_starts
from line_march.scenario.route_checks import refuse_led


class ExitStatus(IntEnum):
    """How a command ended."""

    DONE = 0
    UNSAFE = 1
    BAD_INPUT = 2
    FAILED = 3
    BROKEN_PIPE = 141


class CommandFailed(Exception):
    """The work could not be finished, through no fault of the input."""


def at_least(least: int) -> Callable[[str], int]:
    """Give the type of an option that takes a whole number."""

    def read(text: str) -> int:
        if not text.isdecimal() or int(text) < least:
            raise argparse.ArgumentTypeError(f"{text!r} is not a whole number of {least} or more")
        return int(text)

    return read


def add_scenario_argument(parser: argparse.ArgumentParser) -> None:
    """Add SCENARIO."""
    parser.add_argument(
        "scenario", metavar="SCENARIO", help=f"a YAML file, or one of {', '.join(shipped_names())}"
    )


POLICY_HELP = f"{', '.join(POLICIES)}, an installed policy, or a .py file with your own"


def add_policy_option(parser: argparse.ArgumentParser) -> None:
    """Add --policy."""
    parser.add_argument("--policy", metavar="P", help=f"in place of the scenario's: {POLICY_HELP}")


def add_policies_option(parser: argparse.ArgumentParser, meaning: str) -> None:
    """Add a --policy that takes several."""
    parser.add_argument(
        "--policy",
        metavar="P[,P...]",
        action="extend",
        type=lambda text: [choice.strip() for choice in text.split(",")],
        default=[],
        help=f"{meaning}: {POLICY_HELP}",
    )


def choose_policy(scenario: Scenario, choice: str | None) -> Scenario:
    """Put a policy in place of the scenario's, and refuse one that cannot be loaded."""
    # The registry brings NumPy, for which `check` should not wait without need.
    if (scenario.policy if choice is None else choice) in POLICIES:
        return with_key(scenario, "policy", choice) if choice else scenario
    from line_march.control.policies.registry import find_stages, with_policy

    scenario = with_policy(scenario, choice)
    find_stages(scenario.policy)
    return scenario


def load_and_warn(name: str, policy: str | None = None) -> Scenario:
    """Load a scenario, under another policy if one is given, and print any doubts about it."""
    scenario = choose_policy(load_scenario(name), policy)
    warn_about(scenario, name)
    return scenario


def warn_about(scenario: Scenario, name: str) -> None:
    """Print any doubts about the scenario in a file."""
    for text in scenario_warnings(scenario):
        warn(f"{name}: {text}")


def refuse_unreachable(scenario: Scenario, name: str) -> None:
    """Plan a scenario's route before anything is run or written."""
    with naming(name, ScenarioError):
        refuse_led(scenario)
        require_starts(scenario, "a simulation")
        if scenario.march.kind is MissionKind.ROUTE:
            from line_march.planning.initial_plan import initial_plan

            initial_plan(scenario)
        refuse_lost_people(scenario)


def refuse_lost_people(scenario: Scenario) -> None:
    """Raise a `ScenarioError` if a person finds no way to a point of their path."""
    if scenario.people:
        from line_march.sim.world.crowd import Crowd

        Crowd(scenario)


@contextlib.contextmanager
def naming(source: str, kind: type[InputError] = RunawayError) -> Iterator[None]:
    """Name the scenario's file in the message of a run that flies apart, or of another error."""
    try:
        yield
    except kind as error:
        error.args = (f"{source}: {error}",)
        raise


def title_of(name: str) -> str:
    """Name a run after its scenario file."""
    return Path(name).stem


def describe(scenario: Scenario) -> str:
    """Say in one line what a scenario holds."""
    models, people = Counter(scenario.model_names), len(scenario.people)
    return ", ".join(
        (
            *(_count(count, f"{model} robot") for model, count in models.items()),
            _count(len(scenario.obstacles), "obstacle"),
            *([f"{people:,} {'person' if people == 1 else 'people'}"] if people else []),
            _count(len(scenario.failures), "failure"),
            "no end"
            if scenario.is_endless
            else f"{scenario.duration:g} s in {_count(scenario.steps, 'step')}",
        )
    )


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def warn(text: str) -> None:
    """Print a warning where it does not mix with results."""
    print(f"warning: {text}", file=sys.stderr)


@contextlib.contextmanager
def progress(label: str, total: float) -> Iterator[Callable[[float], None]]:
    """Show a bar on a terminal, and give the function that says how much is done."""
    if not sys.stderr.isatty():
        yield lambda done: None
        return
    from rich import progress as bars
    from rich.console import Console

    columns = (
        bars.SpinnerColumn(),
        bars.TextColumn("{task.description}", markup=False),
        bars.BarColumn(),
        bars.TextColumn("{task.percentage:3.0f}%"),
        bars.TimeRemainingColumn(),
    )
    console = Console(stderr=True)
    with bars.Progress(*columns, console=console, transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(label, total=total)
        yield lambda done: bar.update(task, completed=done)


def print_table(header: Sequence[str] | None, rows: Iterable[Sequence[str]]) -> None:
    """Print cells as they are: no markup is read in them, and none is cut short."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    cells = [[Text(cell) for cell in row] for row in rows]
    table = Table(box=box.ROUNDED, show_header=header is not None)
    for heading in header or [""] * len(cells[0]):
        table.add_column(Text(heading), overflow="fold")
    for row in cells:
        table.add_row(*row)
    # In a file or a pipe, a row stays on one line.
    console = Console(width=None if sys.stdout.isatty() else 1000)
    with console.capture() as capture:
        console.print(table)
    print(capture.get(), end="")
