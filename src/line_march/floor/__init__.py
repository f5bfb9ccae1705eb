"""The floor that the fleet marches on: routes, walls and planning."""
