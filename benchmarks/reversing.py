"""Run a campaign with TurtleBot 4s, and measure also how far they back up.

PYTHONPATH=tests python benchmarks/reversing.py --fleet mixed --runs 1000 [--map rooms]

The runs are those of `line-march sweep` with the same options, on one core.
"""

from __future__ import annotations

import numpy as np
from backing import most_backing
from figures import new_parser, report

from line_march import Scenario, Trajectory
from line_march.sweep.runner import Outcome, Sweep, run_case


def run(number: int, scenario: Scenario) -> tuple[Outcome, float]:
    """Give the outcome, and the most metres that a robot with a limit backed up."""
    blocks: list[Trajectory] = []
    outcome = run_case(number, scenario, blocks.append)
    limited = [scenario.limits_of(n).reverse is not None for n in range(len(scenario.robots))]
    return outcome, float(most_backing(Trajectory.join(blocks))[np.array(limited)].max())


def main() -> None:
    """Print the seeds that fail, and then the campaign's figures."""
    parser = new_parser(__doc__)
    parser.add_argument("--fleet", choices=["turtlebot4", "mixed"], default="turtlebot4")
    parser.add_argument("--map", help="a map's YAML file, or rooms")
    parser.add_argument("--runs", type=int, default=100)
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    grid = {"fleet": [args.fleet]} | ({"map": [args.map]} if args.map else {})
    sweep = Sweep(None, ("safe",), grid, range(args.seed, args.seed + args.runs))
    outcomes, backed = [], 0.0
    for number, case in enumerate(sweep.cases()):
        outcome, metres = run(number, sweep.scenario_of(case))
        outcomes.append(outcome)
        backed = max(backed, metres)
        if not (outcome.is_safe and outcome.ends_well):
            print(f"seed {case.seed}: {outcome}", flush=True)
    row = {
        "fleet": f"{args.fleet}, {args.map or 'open floor'}",
        "runs": len(outcomes),
        "broke a distance": sum(not each.is_safe for each in outcomes),
        "not in line at the end": sum(not each.ends_well for each in outcomes),
        "least margin (m)": f"{min(each.min_margin for each in outcomes):.3f}",
        "backed up by at most (m)": f"{backed:.3f}",
    }
    report(args.save, list(row), [list(row.values())])


if __name__ == "__main__":
    main()
