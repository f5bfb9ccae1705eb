"""Send a running fleet to the corridor, let it wait, and park it in the hall.

ros2 launch line_march_bringup sim.launch.py scenario:=office_led
python3 examples/ros/errand.py
"""

import sys

from line_march_ros.client import FleetClient, Waypoint

with FleetClient() as fleet:
    result = fleet.march([Waypoint(place="corridor", wait=5), "hall"])
    print(result.describe())
    sys.exit(0 if result else 1)
