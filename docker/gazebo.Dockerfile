# Line March with Gazebo and RViz, for x86-64. Build from the repository's root.
# Humble brings Gazebo 11, and Jazzy brings Harmonic.
ARG DISTRO=humble
FROM ros:${DISTRO}-ros-base
SHELL ["/bin/bash", "-o", "pipefail", "-c"]
WORKDIR /line_march

# The manifests come first, so that a change to the code does not install Gazebo again.
COPY src/line_march/package.xml src/line_march/
COPY src/line_march_bringup/package.xml src/line_march_bringup/
COPY src/line_march_msgs/package.xml src/line_march_msgs/
COPY src/line_march_ros/package.xml src/line_march_ros/
# ROS keeps only the latest version of each package, so a pin would break within weeks.
# hadolint ignore=DL3008
RUN apt-get update \
    && apt-get install -y --no-install-recommends python3-pip \
    && rosdep update --rosdistro "$ROS_DISTRO" \
    && DEBIAN_FRONTEND=noninteractive rosdep install -y --from-paths src --ignore-src \
    && rm -rf /var/lib/apt/lists/*

COPY . .
# pip adds only the report's player, which rosdep lacks; NumPy stays the one that ROS was built for.
# hadolint ignore=DL3013,SC1090
RUN source "/opt/ros/${ROS_DISTRO}/setup.bash" \
    && colcon build --merge-install --install-base /opt/line_march --cmake-args -DBUILD_TESTING=OFF \
    && rm -rf build log \
    && PIP_BREAK_SYSTEM_PACKAGES=1 pip3 install --no-cache-dir --no-deps \
        --constraint requirements/dev.txt plotly

# Any user may run the image, and ROS and Gazebo write their logs under HOME.
ENV HOME=/tmp
WORKDIR /work
# As on Ctrl-C, the launch then stops the robots, and prints and saves the results.
STOPSIGNAL SIGINT
ENTRYPOINT ["/line_march/docker/entrypoint.sh"]
CMD ["ros2", "launch", "line_march_bringup", "gazebo.launch.py", "scenario:=turtlebot3", "gui:=false"]
