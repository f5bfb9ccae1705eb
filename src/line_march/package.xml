<?xml version="1.0"?>
<package format="3">
  <name>line_march</name>
  <version>0.2.0</version>
  <description>The control law, scenario files, simulator and measures of Line March.</description>
  <maintainer email="maintainers@users.noreply.linemarch.example">Linemarch maintainers</maintainer>
  <license>Apache-2.0</license>

  <buildtool_depend>ament_cmake</buildtool_depend>
  <buildtool_depend>ament_cmake_python</buildtool_depend>

  <!-- What a robot needs. Numba, Plotly and bag reading come with a pip installation. -->
  <exec_depend>python3-numpy</exec_depend>
  <exec_depend>python3-pil</exec_depend>
  <exec_depend>python3-rich</exec_depend>
  <exec_depend>python3-scipy</exec_depend>
  <exec_depend>python3-yaml</exec_depend>

  <export>
    <build_type>ament_cmake</build_type>
  </export>
</package>
