"""What all nodes share: the node base, parameters, topics and message conversion."""
