"""Load a scenario, change a key, simulate and measure."""

import line_march

scenario = line_march.load_scenario("turtlebot3")
for spacing in (0.5, 0.6, 0.8):
    run = line_march.simulate(line_march.with_key(scenario, "march.spacing", spacing))
    forming = run.trajectory.frames(run.trajectory.time <= 30.0)
    summary = line_march.measure(forming, run.scenario).summary
    print(
        f"{spacing} m: in line at {summary.time_to_line:.1f} s, margin {summary.min_margin:.3f} m"
    )
