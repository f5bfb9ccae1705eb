# The nodes alone, for a robot's arm64 computer. Build from the repository's root.
ARG DISTRO=humble

FROM ros:${DISTRO}-ros-base AS build
SHELL ["/bin/bash", "-o", "pipefail", "-c"]
WORKDIR /line_march
COPY . .
# hadolint ignore=SC1090
RUN source "/opt/ros/${ROS_DISTRO}/setup.bash" \
    && colcon build --merge-install --install-base /opt/line_march --cmake-args -DBUILD_TESTING=OFF

FROM ros:${DISTRO}-ros-core
# The packages' exec_depends, less those for Gazebo, RViz and recording; a test holds them together.
# ROS keeps only the latest version of each package, so a pin would break within weeks.
# hadolint ignore=DL3008
RUN apt-get update \
    && apt-get install -y --no-install-recommends \
        "ros-${ROS_DISTRO}-action-msgs" \
        "ros-${ROS_DISTRO}-ament-index-python" \
        "ros-${ROS_DISTRO}-diagnostic-msgs" \
        "ros-${ROS_DISTRO}-geometry-msgs" \
        "ros-${ROS_DISTRO}-launch" \
        "ros-${ROS_DISTRO}-launch-ros" \
        "ros-${ROS_DISTRO}-lifecycle-msgs" \
        "ros-${ROS_DISTRO}-nav-msgs" \
        "ros-${ROS_DISTRO}-rcl-interfaces" \
        "ros-${ROS_DISTRO}-rclpy" \
        "ros-${ROS_DISTRO}-ros2launch" \
        "ros-${ROS_DISTRO}-rosgraph-msgs" \
        "ros-${ROS_DISTRO}-rosidl-default-runtime" \
        "ros-${ROS_DISTRO}-sensor-msgs" \
        "ros-${ROS_DISTRO}-std-msgs" \
        "ros-${ROS_DISTRO}-std-srvs" \
        "ros-${ROS_DISTRO}-tf2-msgs" \
        "ros-${ROS_DISTRO}-visualization-msgs" \
        python3-numpy \
        python3-pil \
        python3-rich \
        python3-scipy \
        python3-yaml \
    && rm -rf /var/lib/apt/lists/*
COPY --from=build /opt/line_march /opt/line_march
COPY docker/entrypoint.sh /entrypoint.sh

ENV HOME=/tmp
WORKDIR /work
# As on Ctrl-C, the launch then stops the robots, and prints and saves the results.
STOPSIGNAL SIGINT
ENTRYPOINT ["/entrypoint.sh"]
CMD ["ros2", "launch", "line_march_bringup", "robot.launch.py", "--show-args"]
