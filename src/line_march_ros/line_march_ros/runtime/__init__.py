"""What all nodes share: the node base, parameters, topics, the executor and keys."""
