"""Many runs at once: the random campaigns, and grids of values."""
