"""Run the campaign among people three times: as it is, without the tracker, and without people.

python benchmarks/people.py --seed 0 --runs 500 [--jobs 2] [--out FILE]
python benchmarks/people.py --scans

The first runs are those of `line-march sweep --people`. `--scans` times a marcher's work on a scan.
"""

from __future__ import annotations

import json
import math
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from figures import median_and_range, new_parser, report

from line_march import Scenario, load_scenario, with_key
from line_march.robot.program import RobotProgram
from line_march.sim.onboard.simulator import run_onboard
from line_march.sweep.people_campaign import people_scenario

COLUMNS = (
    *("robots", "tracker", "runs", "robots drove into someone", "people touched a robot"),
    *("other distance broken", "not in line at the goal", "median time against no people"),
)


def figures(scenario: Scenario) -> dict[str, Any]:
    """Give what the table needs of one run."""
    summary = run_onboard(scenario, max_frames=1, until_decided=True).summary
    people = summary.people
    return {
        "caused": len(people.caused) if people else 0,
        "touched": len(people.contacts) - len(people.caused) if people else 0,
        "margin": summary.min_margin,
        "time": summary.time_to_goal if summary.ends_in_line else None,
        "checks": len(summary.broken_checks),
    }


def three_ways(seed: int) -> dict[str, Any]:
    """Run one seed."""
    scenario = people_scenario(seed)
    return {
        "seed": seed,
        "model": scenario.model,
        "on": figures(scenario),
        "off": figures(with_key(scenario, "caution.tracker", False)),
        "alone": figures(replace(scenario, people=())),
    }


def row(results: list[dict[str, Any]], tracker: str) -> list[object]:
    """Count runs. One that does not arrive counts as the slowest."""
    runs = [each[tracker] for each in results]
    ratios = [(e[tracker]["time"] or math.inf) / (e["alone"]["time"] or math.nan) for e in results]
    return [
        len(runs),
        sum(each["caused"] > 0 for each in runs),
        sum(each["touched"] > 0 for each in runs),
        sum(each["margin"] < 0 for each in runs),
        sum(each["time"] is None for each in runs),
        median_and_range([ratio for ratio in ratios if not math.isnan(ratio)], ".2f", "×"),
    ]


def time_scans() -> list[str]:
    """Give what `RobotProgram.on_scan` costs in the busy office."""
    costs, on_scan = [], RobotProgram.on_scan

    def timed(*arguments: Any) -> None:
        began = time.process_time()
        on_scan(*arguments)
        costs.append(1000 * (time.process_time() - began))

    RobotProgram.on_scan = timed
    run_onboard(load_scenario("office_busy"), max_frames=1, until_decided=True)
    middle, high = np.percentile(costs, [50, 99])
    return ["A marcher's work on a scan", f"median {middle:.1f} ms, 99% within {high:.1f} ms"]


def main() -> None:
    """Print the seeds that fail, and then the table."""
    parser = new_parser(__doc__)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--runs", type=int, default=30)
    parser.add_argument("--jobs", type=int)
    parser.add_argument(
        "--out", type=Path, help="keep each seed's figures here, and resume from it"
    )
    parser.add_argument("--scans", action="store_true")
    args = parser.parse_args()
    if args.scans:
        return report(args.save, ("what", "measured"), [time_scans()])
    lines = args.out.read_text().splitlines() if args.out and args.out.exists() else []
    seeds = range(args.seed, args.seed + args.runs)
    results = {each["seed"]: each for each in map(json.loads, lines) if each["seed"] in seeds}
    with ProcessPoolExecutor(args.jobs) as pool:
        for result in pool.map(three_ways, [seed for seed in seeds if seed not in results]):
            results[result["seed"]], runs = result, [result[way] for way in ("on", "off", "alone")]
            if args.out:
                with args.out.open("a") as file:
                    print(json.dumps(result), file=file)
            if any(r["caused"] or r["checks"] or r["margin"] < 0 or not r["time"] for r in runs):
                print(result, flush=True)
    rows = []
    for model in (*sorted({each["model"] for each in results.values()}), "all"):
        chosen = [each for each in results.values() if model in (each["model"], "all")]
        rows += [[model, tracker, *row(chosen, tracker)] for tracker in ("on", "off")]
    return report(args.save, COLUMNS, rows)


if __name__ == "__main__":
    main()
