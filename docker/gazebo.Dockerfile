# Line March with ROS 2 Humble, Gazebo 11 and RViz, for x86-64. Build from the repository's root.
FROM ros:humble-ros-base-jammy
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
    && rosdep update --rosdistro humble \
    && DEBIAN_FRONTEND=noninteractive rosdep install -y --from-paths src --ignore-src \
    && rm -rf /var/lib/apt/lists/*

COPY . .
# pip adds only what the report needs; NumPy stays the one that ROS was built for.
# hadolint ignore=DL3013,SC1091
RUN source /opt/ros/humble/setup.bash \
    && colcon build --merge-install --install-base /opt/line_march --cmake-args -DBUILD_TESTING=OFF \
    && rm -rf build log \
    && pip3 install --no-cache-dir --constraint requirements/dev.txt jinja2 plotly

# Any user may run the image, and ROS and Gazebo write their logs under HOME.
ENV HOME=/tmp
WORKDIR /work
# As on Ctrl-C, the launch then stops the robots, and prints and saves the results.
STOPSIGNAL SIGINT
ENTRYPOINT ["/line_march/docker/entrypoint.sh"]
CMD ["ros2", "launch", "line_march_bringup", "gazebo.launch.py", "scenario:=turtlebot3", "gui:=false"]
