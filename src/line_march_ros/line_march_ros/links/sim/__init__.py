"""The topics of the simulated robots of `sim_node`."""
