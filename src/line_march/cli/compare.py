"""`line-march compare`: one scenario under every policy, side by side."""

from __future__ import annotations

import argparse
from typing import TYPE_CHECKING, Any

from line_march.cli.common import (
    ExitStatus,
    add_policies_option,
    add_scenario_argument,
    choose_policy,
    describe,
    naming,
    print_table,
    progress,
    refuse_unreachable,
    title_of,
    warn,
)
from line_march.cli.presenting import add_output_options, open_output, save_pictures, say_where
from line_march.cli.run import simulate_once
from line_march.scenario import (
    POLICIES,
    Scenario,
    dump_scenario,
    load_scenario,
    scenario_warnings,
)

if TYPE_CHECKING:
    from line_march.analysis.measures.results import Run

_COMPARISON_VERSION = 1


def add_parser(subparsers: Any) -> None:
    """Register the command."""
    about = "run a scenario under the built-in policies and your own, and show them side by side"
    parser = subparsers.add_parser("compare", help=about, description=about)
    add_scenario_argument(parser)
    add_policies_option(parser, "more policies to run beside the built-in ones")
    add_output_options(parser)
    parser.set_defaults(handler=_compare)


def _compare(args: argparse.Namespace) -> int:
    from line_march.analysis.output.folder import FIGURES, REPORT, SCENARIO, SUMMARY
    from line_march.analysis.output.saving import summary_data, to_json
    from line_march.analysis.output.table import summary_rows

    scenario = load_scenario(args.scenario)
    # A file comes first, as it may be the one that the scenario's policy came from.
    added = [choose_policy(scenario, choice) for choice in args.policy]
    built_in: tuple[str, ...] = POLICIES
    if scenario.map or not scenario.march.is_straight:
        built_in = ("safe",)
        warn(f"{args.scenario}: the paper's policy and its baselines know no routes or maps")
    names = dict.fromkeys([*built_in, scenario.policy, *(each.policy for each in added)])
    variants = [choose_policy(scenario, name) for name in names]
    for text in dict.fromkeys(text for each in variants for text in scenario_warnings(each)):
        warn(f"{args.scenario}: {text}")
    refuse_unreachable(scenario, args.scenario)
    title = title_of(args.scenario)
    with open_output(args, f"{title}-compare") as folder:
        print(f"{title}: {describe(scenario)}", flush=True)
        runs = {variant.policy: _march(variant, args.scenario) for variant in variants}
        summaries = {policy: summary_data(run) for policy, run in runs.items()}
        folder.write(SUMMARY, to_json({"version": _COMPARISON_VERSION, "policies": summaries}))
        folder.write(SCENARIO, dump_scenario(scenario))
        if not args.no_report:
            from line_march.analysis.report import render_comparison

            folder.write(REPORT, render_comparison(runs, title))
        for policy, run in runs.items():
            save_pictures(run, folder.stage(FIGURES) / policy, args)
    for policy, run in runs.items():
        for note in run.notes:
            warn(f"{policy}: {note}")
    columns = [summary_rows(run, brief=True) for run in runs.values()]
    print_table(["", *runs], ([label, *(each[label] for each in columns)] for label in columns[0]))
    say_where(folder)
    is_safe = all(run.summary.is_safe for run in runs.values())
    return ExitStatus.DONE if is_safe else ExitStatus.UNSAFE


def _march(scenario: Scenario, source: str) -> Run:
    with naming(source), progress(scenario.policy, scenario.duration) as set_done:
        return simulate_once(scenario, lambda chunk: set_done(chunk.time[-1]))
