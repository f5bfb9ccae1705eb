cmake_minimum_required(VERSION 3.16)
project(line_march_bringup NONE)

find_package(ament_cmake REQUIRED)
find_package(ament_cmake_python REQUIRED)

# The workspace may hold a link to this folder, so the root is found from where it really is.
get_filename_component(here ${CMAKE_CURRENT_SOURCE_DIR} REALPATH)
get_filename_component(root ${here}/../.. ABSOLUTE)

ament_python_install_package(${PROJECT_NAME})
install(DIRECTORY ${root}/config ${root}/launch ${root}/worlds
  DESTINATION share/${PROJECT_NAME}
  PATTERN __pycache__ EXCLUDE)

if(BUILD_TESTING)
  find_package(ament_cmake_pytest REQUIRED)
  # The launch files that need no Gazebo. `make test-gazebo` runs the others too.
  foreach(name sim_launch hardware_launch)
    ament_add_pytest_test(${name} ${root}/tests/gazebo/test_${name}.py
      APPEND_ENV PYTHONPATH=${root}/tests
      ENV PYTEST_ADDOPTS=--confcutdir=${root}/tests/gazebo PYTEST_DISABLE_PLUGIN_AUTOLOAD=1
      TIMEOUT 600)
  endforeach()
endif()

ament_package()
