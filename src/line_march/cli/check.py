"""`line-march check`: validate a scenario without running it."""

from __future__ import annotations

import argparse
from typing import Any

from line_march.cli.common import (
    ExitStatus,
    add_policy_option,
    add_scenario_argument,
    describe,
    load_and_warn,
)
from line_march.scenario import dump_scenario


def add_parser(subparsers: Any) -> None:
    """Register the command."""
    about = "validate a scenario without running it"
    parser = subparsers.add_parser("check", help=about, description=about)
    add_scenario_argument(parser)
    add_policy_option(parser)
    parser.add_argument(
        "--print",
        action="store_true",
        help="print the scenario with every default filled in, as a start for your own",
    )
    parser.set_defaults(handler=_check)


def _check(args: argparse.Namespace) -> int:
    scenario = load_and_warn(args.scenario, args.policy)
    if args.print:
        print(dump_scenario(scenario), end="")
    else:
        print(f"{args.scenario} is valid: {describe(scenario)}, policy {scenario.policy}")
    return ExitStatus.DONE
