"""Run the programs of the whole fleet in one process, in simulated time."""
