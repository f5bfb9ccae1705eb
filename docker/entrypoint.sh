#!/bin/bash
set -e
# This also sources the ROS installation that the workspace was built on.
source /opt/line_march/setup.bash
# Gazebo 11 finds its plugins and shaders only so. Harmonic's paths come with ROS's own.
if [ -e /usr/share/gazebo/setup.sh ]; then
    source /usr/share/gazebo/setup.sh
fi
# The command must get Docker's signals itself: that is what stops the wheels.
exec "$@"
