"""`line-march doctor`: check this computer and the robots that it hears, and move nothing."""

from __future__ import annotations

import argparse
import os
import pickle
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from line_march.cli.common import CommandFailed, ExitStatus, load_and_warn
from line_march.cli.fleet import add_timeout_option
from line_march.cli.ros import missing_ros_packages
from line_march.doctor.findings import Finding, Severity, problem
from line_march.errors import InputError
from line_march.scenario import Scenario
from line_march.scenario.kinds import Name
from line_march.scenario.models import Model
from line_march.scenario.problem import Problem

if TYPE_CHECKING:
    from line_march.doctor.facts import NetworkFacts

_SECONDS_TO_START_AND_END = 60
_LAST_WORDS = 400
_IF_NO_NODE_RUNS = (
    "if RMW_IMPLEMENTATION is set, install that RMW; check any key, and any file that "
    "CYCLONEDDS_URI or a Fast DDS profile names; and keep other distributions out of this domain"
)


def add_parser(subparsers: Any) -> None:
    """Register the command."""
    about = "check this computer and the robots that it hears, without moving any"
    parser = subparsers.add_parser("doctor", help=about, description=about)
    add = parser.add_argument
    add(
        "scenario", metavar="SCENARIO", nargs="?", help="check its robots, their models and its map"
    )
    add(
        "--robot",
        metavar="NAME",
        action="append",
        default=[],
        help="only this one; repeat it for more",
    )
    add_timeout_option(parser)
    parser.set_defaults(handler=_doctor)


def _doctor(args: argparse.Namespace) -> int:
    from line_march.doctor.computer import judge_computer, robot_of_key
    from line_march.doctor.network import judge_network
    from line_march.doctor.probing import probe_computer

    scenario = None if args.scenario is None else load_and_warn(args.scenario)
    computer = probe_computer(missing_ros_packages())
    own = robot_of_key(computer)
    if own and set(args.robot) - {own}:
        raise InputError(f"the key of {own} can hear no other robot; leave --robot out")
    models = _models(scenario, [own] if own else args.robot)
    findings = judge_computer(computer)
    if _show(findings):
        print("The robots were not checked. Fix the above, and run this again.")
        return ExitStatus.FAILED
    try:
        network = _listen(models, own, args.timeout)
    except CommandFailed as error:
        findings = [problem("RMW", str(error), _IF_NO_NODE_RUNS)]
    else:
        findings = judge_network(network, os.environ.get("ROS_DISTRO", ""), scenario)
    problems = _show(findings)
    print(f"{problems or 'No'} problem{'s' * (problems != 1)} found.")
    return ExitStatus.FAILED if problems else ExitStatus.DONE


def _models(scenario: Scenario | None, names: Sequence[str]) -> dict[str, Model]:
    """Give the robots to check, or none for all that are heard."""
    if scenario is None:
        try:
            return {Name().read(name): Model() for name in names}
        except Problem as error:
            raise InputError(f"--robot: {error.text}") from None
    for name in set(names) - set(scenario.names):
        raise InputError(f"the scenario has no robot {name!r}, only {', '.join(scenario.names)}")
    return {name: scenario.model_of(scenario.names.index(name)) for name in names or scenario.names}


def _listen(models: dict[str, Model], own: str | None, timeout: float) -> NetworkFacts:
    """Run the node in a process of its own, whose failure is a finding too."""
    with tempfile.TemporaryDirectory() as scratch:
        file = Path(scratch, "facts")
        try:
            node = subprocess.run(
                [sys.executable, "-m", "line_march_ros.nodes.doctor_node"],
                input=pickle.dumps((models, own, timeout, file)),
                capture_output=True,
                # A discovery server tells other clients only of the topics that they use.
                env={**os.environ, "ROS_SUPER_CLIENT": "TRUE"},
                timeout=timeout + _SECONDS_TO_START_AND_END,
            )
        except subprocess.TimeoutExpired:
            raise CommandFailed("a ROS node hangs here") from None
        if not file.exists():
            said = " ".join(node.stderr.decode(errors="replace").split())[-_LAST_WORDS:]
            raise CommandFailed(f"a ROS node ends here with status {node.returncode}: {said}")
        facts: NetworkFacts = pickle.loads(file.read_bytes())
        return facts


def _show(findings: Sequence[Finding]) -> int:
    """Print them, and count the problems."""
    for finding in findings:
        print(*finding.lines(), sep="\n", flush=True)
    return sum(each.severity is Severity.PROBLEM for each in findings)
