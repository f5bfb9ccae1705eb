"""One robot's program. It takes time and messages as arguments, and gives messages back."""
