"""Run `line-march sweep`, and sum it up with a row for each policy and fleet.

python benchmarks/campaign.py --out runs/open --runs 1000 --policy safe,paper

All options but --save are those of `sweep`. The same --out resumes it.
"""

from __future__ import annotations

import csv
import math
import shlex
import statistics
import sys
from pathlib import Path

from figures import new_parser, report

from line_march import cli
from line_march.sweep.ledger import RESULTS

COLUMNS = (
    *("campaign", "policy", "runs", "broke a distance", "drove into a person", "broke a check"),
    *("not in line at the end", "median time to the first line (s)", "least margin (m)"),
)
MARGINS = "min_robot_margin", "min_obstacle_margin", "min_wall_margin"
Row = dict[str, str]


def figures(runs: list[Row]) -> list[str]:
    """Count runs. One that never forms a line counts as the slowest."""
    # A run without any margin has flown apart.
    margins = [min((float(r[key]) for key in MARGINS if r[key]), default=-math.inf) for r in runs]
    counts = (
        len(runs),
        sum(margin < 0 for margin in margins),
        sum(run["contacts"] != "0" for run in runs),
        sum(run["broken_checks"] != "0" for run in runs),
        sum(run["late"] != "0" if run["late"] else run["ends_in_line"] == "0" for run in runs),
    )
    median = statistics.median(float(run["time_to_line"] or math.inf) for run in runs)
    return [*(f"{count:,}" for count in counts), f"{median:.1f}", f"{min(margins):.3f}"]


def main() -> int:
    """Give the sweep's exit status."""
    parser = new_parser(__doc__)
    parser.add_argument("--out", required=True, help="the sweep's folder")
    parser.add_argument("--title", default="", help="the campaign's name in the table")
    args, options = parser.parse_known_args()
    status = cli.main(["sweep", *options, "--out", args.out])
    if status > cli.ExitStatus.UNSAFE:
        return status
    groups: dict[tuple[str, str], list[Row]] = {}
    with Path(args.out, RESULTS).open(encoding="utf-8") as file:
        for run in csv.DictReader(file):
            title = ", ".join(filter(None, [args.title, run.get("fleet")]))
            groups.setdefault((title, run["policy"]), []).append(run)
    rows = [[*group, *figures(runs)] for group, runs in groups.items()]
    report(args.save, COLUMNS, rows, f"line-march sweep {shlex.join(options)}")
    return status


if __name__ == "__main__":
    sys.exit(main())
