# docker compose -f docker/compose.yaml run --rm headless|display; see docs/docker.md.
name: line-march

x-gazebo: &gazebo
  image: line-march:gazebo-${DISTRO:-humble}
  platform: linux/amd64
  build:
    context: ..
    dockerfile: docker/gazebo.Dockerfile
    args:
      DISTRO: ${DISTRO:-humble}
  user: ${OWNER:-1000:1000}
  # The launch gives the report and the bag up to an hour to be saved, and ends as soon as they are.
  init: true
  stop_signal: SIGINT
  stop_grace_period: 3615s

services:
  headless:
    <<: *gazebo
    environment:
      ROS_LOCALHOST_ONLY: "1"
    volumes:
      - ..:/work
    command:
      - ros2
      - launch
      - line_march_bringup
      - gazebo.launch.py
      - scenario:=${SCENARIO:-turtlebot3}
      - gui:=false

  display:
    <<: *gazebo
    profiles: [display]
    environment:
      ROS_LOCALHOST_ONLY: "1"
      DISPLAY: ${DISPLAY:-:0}
      QT_X11_NO_MITSHM: "1"
    volumes:
      - ..:/work
      - /tmp/.X11-unix:/tmp/.X11-unix:ro
    command:
      - ros2
      - launch
      - line_march_bringup
      - gazebo.launch.py
      - scenario:=${SCENARIO:-turtlebot3}
      - gui:=true
      - rviz:=true
