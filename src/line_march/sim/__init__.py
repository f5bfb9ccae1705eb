"""The built-in simulator, and sweeps over many scenarios."""
