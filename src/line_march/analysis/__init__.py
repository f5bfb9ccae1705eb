"""From a trajectory to measures, plots and reports."""
