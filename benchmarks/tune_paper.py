"""Search for the gains that serve the `paper` policy best on Burgers, for a fair comparison.

A seeded evolution strategy on the first campaign scenarios. The Burger's default gains are its
result, rounded, but for the swing, which keeps the paper's values.
"""

from __future__ import annotations

import numpy as np

from line_march import Scenario, simulate, with_key
from line_march.sweep.campaign import campaign_scenario

START = {
    "alpha": 0.3,
    "beta": 0.3,
    "kappa1": 2.0,
    "kappa2": 0.03,
    "look_ahead": 0.05,
    "swing_degrees": 15.0,
    "swing_rate": 0.3,
}
SCENARIOS, GENERATIONS, CHILDREN = 40, 10, 14


def cost(scenarios: list[Scenario], gains: dict[str, float]) -> float:
    """Give the mean time to the first line, with fines in seconds for each way to fail."""
    total = 0.0
    for scenario in scenarios:
        for key, value in gains.items():
            scenario = with_key(scenario, f"gains.{key}", value)
        summary = simulate(scenario, max_frames=1).summary
        total += min(summary.time_to_line or 300.0, 300.0)
        total += 100.0 * (not summary.is_safe) + 50.0 * (not summary.ends_in_line)
    return total / len(scenarios)


def gains_at(point: np.ndarray) -> dict[str, float]:
    """Turn logarithms into gains within the scenario file's bounds."""
    gains = dict(zip(START, np.exp(point).round(4).tolist()))
    gains["kappa1"] = max(gains["kappa1"], 1.05)
    gains["swing_degrees"] = min(gains["swing_degrees"], 60.0)
    return gains


def main() -> None:
    """Print the best gains after each generation."""
    scenarios = [with_key(campaign_scenario(seed), "policy", "paper") for seed in range(SCENARIOS)]
    random = np.random.default_rng(0)
    centre = np.log(list(START.values()))
    widths = np.array([0.6, 0.6, 0.15, 0.8, 0.5, 0.5, 0.6])
    tried = [(cost(scenarios, gains_at(centre)), centre)]
    for generation in range(GENERATIONS):
        steps = 0.87**generation * widths * random.standard_normal((CHILDREN, len(centre)))
        tried += [(cost(scenarios, gains_at(point)), point) for point in centre + steps]
        tried.sort(key=lambda trial: trial[0])
        centre = np.mean([point for _, point in tried[:3]], axis=0)
        print(f"{tried[0][0]:.1f} s {gains_at(tried[0][1])}", flush=True)


if __name__ == "__main__":
    main()
