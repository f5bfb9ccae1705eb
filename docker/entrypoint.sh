#!/bin/bash
set -e
# This also sources the ROS installation that the workspace was built on.
source /opt/line_march/setup.bash
# The command must get Docker's signals itself: that is what stops the wheels.
exec "$@"
