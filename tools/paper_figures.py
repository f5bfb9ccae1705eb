"""Draw every kind of figure in the paper, for its four cases. `make paper` runs this."""

from __future__ import annotations

import argparse
from dataclasses import replace
from pathlib import Path

from line_march.analysis.measures.results import Run
from line_march.analysis.report import figures, save_figures, snapshots
from line_march.analysis.report.canvas import house_style
from line_march.scenario import load_scenario, with_key
from line_march.sim.simulator import simulate

CASES = ("paper_obstacle", "paper_failure", "paper_discrete", "paper_unicycle")
METHODS = {
    "virtual_structure": "Virtual structure",
    "fixed_chain": "Fixed chain",
    "paper": "Dynamic leader-follower",
}


def draw_case(name: str, folder: Path, suffix: str) -> list[Path]:
    """Run one case, keeping every step so that no peak of velocity is averaged away."""
    scenario = load_scenario(name)
    written = save_figures(simulate(scenario), folder, suffix)
    if name == "paper_failure":
        runs = {
            label: simulate(with_key(scenario, "policy", policy))
            for policy, label in METHODS.items()
        }
        written += draw_methods(runs, folder, suffix)
    return written


def draw_methods(runs: dict[str, Run], folder: Path, suffix: str) -> list[Path]:
    """Show how each method copes with the failure, all at the same moments."""
    after_failure = snapshots.phases(runs[METHODS["paper"]])[-1]
    views = [(run, after_failure._replace(title=label)) for label, run in runs.items()]
    positions = [
        (
            run,
            [
                replace(chart, title=f"{label}: {chart.key}")
                for chart in figures.position_charts(run)
            ],
        )
        for label, run in runs.items()
    ]
    written = [folder / f"methods_{kind}.{suffix}" for kind in ("positions", "snapshots")]
    with house_style():
        figures.save(figures.over_time(positions), written[0])
        figures.save(snapshots.grid(views), written[1])
    return written


def main() -> None:
    """Write a folder of figures for each case."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=Path("runs/paper"), help="default: runs/paper")
    parser.add_argument("--format", choices=("png", "pdf"), default="png")
    parser.add_argument("--case", choices=CASES, action="append", help="default: all four")
    args = parser.parse_args()
    if args.out.exists() and not args.out.is_dir():
        parser.error(f"{args.out} is a file; name a folder")
    for name in args.case or CASES:
        written = draw_case(name, args.out / name, args.format)
        print(f"{args.out / name}: {', '.join(path.name for path in written)}", flush=True)


if __name__ == "__main__":
    main()
