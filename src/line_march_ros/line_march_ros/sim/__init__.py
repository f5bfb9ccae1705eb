"""The simulated robots of `sim_node`, and the obstacles' bodies in Gazebo."""
