"""The nodes' links to each other, and to the base, AMCL, TF, RViz, Gazebo and the guard."""
