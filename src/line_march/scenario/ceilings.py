"""How large a scenario may be: far above real use, and low enough to refuse a mistake quickly."""

MAX_FILE_BYTES = 16 * 2**20
MAX_NESTING = 8
MAX_VALUES = 1_000_000
"""Keys and values in a file, counting an alias as all that it stands for."""
MAX_ROBOTS = 50_000
MAX_OBSTACLES = 5_000
MAX_PEOPLE = 500
MAX_FAILURES = 50_000
MAX_WAYPOINTS = 1_000
MAX_ROUTE_METRES = 5_000
"""From waypoint to waypoint in straight lines."""
MAX_ROUTED_ROBOTS = 200
MAX_ITEMS = max(MAX_ROBOTS, MAX_OBSTACLES, MAX_FAILURES)
"""No list is read beyond this."""
MAX_STEPS = 10_000_000
MAX_NAME_LENGTH = 64
MAX_MODELS = 100
