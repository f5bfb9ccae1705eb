cmake_minimum_required(VERSION 3.16)
project(line_march_msgs)

find_package(ament_cmake REQUIRED)
find_package(rosidl_default_generators REQUIRED)
find_package(geometry_msgs REQUIRED)
find_package(std_msgs REQUIRED)

# tools/prepare.py sets this for the ROS 2 wheels, which have no C++ client.
if(LINE_MARCH_PYTHON_ONLY)
  list(FILTER AMENT_EXTENSIONS_rosidl_generate_idl_interfaces EXCLUDE REGEX "_cpp:")
endif()

rosidl_generate_interfaces(${PROJECT_NAME}
  msg/Chain.msg
  msg/Failures.msg
  msg/Frame.msg
  msg/Itinerary.msg
  msg/Leg.msg
  msg/Obstacles.msg
  msg/Orders.msg
  msg/PoseDeviation.msg
  msg/RobotState.msg
  msg/Run.msg
  msg/Tracks.msg
  msg/Waypoint.msg
  srv/SetFailure.srv
  srv/SetFault.srv
  action/March.action
  DEPENDENCIES geometry_msgs std_msgs
)
# The files of this target repeat each other's private names.
set_target_properties(${PROJECT_NAME}__rosidl_generator_c PROPERTIES UNITY_BUILD OFF)

ament_export_dependencies(rosidl_default_runtime)
ament_package()
