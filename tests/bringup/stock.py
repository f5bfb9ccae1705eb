"""The parts of turtlebot3_gazebo's models that are edited. tests/gazebo runs the installed ones."""

CLASSIC_MODEL = """<sdf><model name="stock">
<link name="imu"><sensor type="imu"/></link>
<link name="scan"><sensor type="ray"><plugin><frame_name>scan</frame_name></plugin></sensor></link>
<plugin filename="libgazebo_ros_joint_state_publisher.so"/>
<plugin filename="libgazebo_ros_diff_drive.so">
  <max_wheel_torque>20</max_wheel_torque><max_wheel_acceleration>1.0</max_wheel_acceleration>
  <odometry_frame>odom</odometry_frame><robot_base_frame>base</robot_base_frame>
</plugin></model></sdf>"""

HARMONIC_MODEL = """<sdf><model name="stock">
<link name="imu"><sensor type="imu"/></link>
<link name="scan"><sensor type="gpu_lidar"><topic>scan</topic></sensor></link>
<plugin filename="gz-sim-diff-drive-system">
  <topic>cmd_vel</topic><odom_topic>odom</odom_topic><tf_topic>/tf</tf_topic>
</plugin>
<plugin filename="gz-sim-joint-state-publisher-system"><topic>joint_states</topic></plugin>
</model></sdf>"""


def install_burger(folder, model):
    (folder / "turtlebot3_burger").mkdir()
    (folder / "turtlebot3_burger" / "model.sdf").write_text(model)


def sdf_warning(tag):
    """The line that sdformat 14 prints for an unknown tag of a sensor."""
    return (
        f"Warning [Utils.cc:132] [/sdf/world/model/link/sensor/{tag}:made.sdf:L9]: XML Element"
        f"[{tag}], child of element[sensor], not defined in SDF. Copying[{tag}] as children of "
        "[sensor]."
    )
