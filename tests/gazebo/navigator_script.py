"""A lab's Nav2 script. Nothing in it knows of Line March, but the namespace that it is run in."""

import json

import rclpy
from geometry_msgs.msg import PoseStamped
from nav2_simple_commander.robot_navigator import BasicNavigator
from nav_msgs.msg import Path


def pose(x, y):
    message = PoseStamped()
    message.header.frame_id = "map"
    message.pose.position.x, message.pose.position.y = float(x), float(y)
    return message


def finish(name, cancel_after=None):
    while not navigator.isTaskComplete():
        feedback = navigator.getFeedback()
        if (
            cancel_after
            and hasattr(feedback, "navigation_time")
            and feedback.navigation_time.sec >= cancel_after
        ):
            navigator.cancelTask()
            cancel_after = None
    print("result", json.dumps([name, navigator.getResult().name]), flush=True)


rclpy.init()
navigator = BasicNavigator()
navigator.setInitialPose(pose(9, 7))
navigator.waitUntilNav2Active()
navigator.goToPose(pose(5.0, 4.5))
finish("pose")
navigator.goThroughPoses([pose(5.7, 4.6), pose(6.4, 4.5)])
finish("poses")
navigator.followWaypoints([pose(7.0, 4.5), pose(7.6, 4.5)])
finish("waypoints")
path = Path(poses=[pose(7.6 + 0.1 * step, 4.5) for step in range(9)])
path.header.frame_id = "map"
navigator.followPath(path)
finish("path")
navigator.goToPose(pose(11, 4.5))
finish("cancel", cancel_after=3)
navigator.goToPose(pose(-5, -5))
finish("failure")
rclpy.shutdown()
