# This folder is the import package itself. pip installs it through the root's pyproject.toml.
cmake_minimum_required(VERSION 3.16)
project(line_march NONE)

find_package(ament_cmake REQUIRED)
find_package(ament_cmake_python REQUIRED)

ament_python_install_package(${PROJECT_NAME} PACKAGE_DIR ${CMAKE_CURRENT_SOURCE_DIR})

file(READ __main__.py main)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS __main__.py)
file(WRITE ${CMAKE_CURRENT_BINARY_DIR}/text/line-march "#!/usr/bin/env python3\n${main}")
# With --symlink-install, the command is a link to this copy, which must itself be executable.
file(COPY ${CMAKE_CURRENT_BINARY_DIR}/text/line-march DESTINATION ${CMAKE_CURRENT_BINARY_DIR}
  FILE_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
install(PROGRAMS ${CMAKE_CURRENT_BINARY_DIR}/line-march DESTINATION bin)

enable_testing()
add_test(NAME installed_command_reads_a_shipped_scenario
  COMMAND ${CMAKE_INSTALL_PREFIX}/bin/line-march check turtlebot3)

ament_package()
