name: test

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  make-test:
    runs-on: ubuntu-24.04
    timeout-minutes: 45
    strategy:
      fail-fast: false
      matrix:
        python: ["3.11", "3.13"]
    container:
      image: python:${{ matrix.python }}-bookworm
      # The tests kill processes, and something has to reap them.
      options: --init --shm-size 1g
    steps:
      - uses: actions/checkout@v4
      - name: make test
        run: bash .ci/run

  colcon-test:
    runs-on: ubuntu-24.04
    timeout-minutes: 45
    strategy:
      fail-fast: false
      matrix:
        distro: [humble, jazzy]
    container:
      image: ros:${{ matrix.distro }}-ros-base
      options: --init --shm-size 1g
    defaults:
      run:
        shell: bash
    env:
      DEBIAN_FRONTEND: noninteractive
    steps:
      - uses: actions/checkout@v4
      - name: rosdep install
        run: |
          apt-get update
          rosdep update --rosdistro "$ROS_DISTRO"
          rosdep install -y --from-paths src --ignore-src
      - name: colcon build
        run: |
          source "/opt/ros/$ROS_DISTRO/setup.bash"
          colcon build
      - name: colcon test
        run: |
          source install/setup.bash
          colcon test --return-code-on-test-failure --event-handlers console_cohesion+
      # Humble runs these in Gazebo 11, and Jazzy in Harmonic. The whole suite takes hours.
      - name: Gazebo
        run: |
          source install/setup.bash
          [ ! -e /usr/share/gazebo/setup.sh ] || source /usr/share/gazebo/setup.sh
          make test-gazebo PYTEST_FLAGS="-k 'test_gazebo_launch and not lidar'"
