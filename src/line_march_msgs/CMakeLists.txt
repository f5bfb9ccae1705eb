cmake_minimum_required(VERSION 3.16)
project(line_march_msgs)

find_package(ament_cmake REQUIRED)
find_package(rosidl_default_generators REQUIRED)
find_package(geometry_msgs REQUIRED)
find_package(std_msgs REQUIRED)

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

ament_export_dependencies(rosidl_default_runtime)
ament_package()
