"""Run the paper's four cases under the paper's method, and under `safe`."""

from __future__ import annotations

from figures import new_parser, report

from line_march import load_scenario, simulate, with_key

CASES = "paper_obstacle", "paper_failure", "paper_discrete", "paper_unicycle"
COLUMNS = "scenario", "policy", "in line during (s)", "least margin: robots, obstacle (m)"


def row(name: str, policy: str) -> list[str]:
    """Run one case."""
    summary = simulate(with_key(load_scenario(name), "policy", policy), max_frames=1).summary
    spans = ", ".join(f"{start:.2f}–{end:.2f}" for start, end in summary.in_line)
    margins = filter(None, (summary.min_robot_margin, summary.min_obstacle_margin))
    return [name, policy, spans, ", ".join(f"{margin:.3f}" for margin in margins)]


if __name__ == "__main__":
    save = new_parser(__doc__).parse_args().save
    report(save, COLUMNS, [row(name, policy) for name in CASES for policy in ("paper", "safe")])
