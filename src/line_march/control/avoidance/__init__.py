"""How a robot steers round its mates and the obstacles."""
