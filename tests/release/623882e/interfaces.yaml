# The interfaces of release 623882e. Never edit this file.
messages:
  msg/Chain.msg:
  - std_msgs/Header header
  - uint32 scenario_id
  - uint32 cycle
  - float64 time
  - float64 cycle_time
  - Orders orders
  - uint32[] sequence
  - uint8[] condition
  - uint8[] status
  - float64[] pose
  - float64[] velocity
  - float64[] origin
  - float64[] age
  - float64[] silence
  - int32[] order
  - int32[] leader
  - uint8[] moves
  - float64[] march
  - float64[] direction
  msg/Failures.msg:
  - string[] robots
  msg/Frame.msg:
  - std_msgs/Header header
  - float64 time
  - float64[] x
  - float64[] y
  - float64[] heading
  - bool[] working
  - int32[] leader
  - int8[] status
  - float64[] obstacle_x
  - float64[] obstacle_y
  msg/Itinerary.msg:
  - std_msgs/Header header
  - uint32 scenario_id
  - uint32 errand
  - bool driven
  - float64 time
  - bool[] working
  - float64[] route
  - float64 start
  - float64[] waypoints
  - float64[] stations
  - float64 renew_within
  - int32[] line
  - float64[] join
  - uint32[] approach_size
  - float64[] approaches
  msg/Leg.msg:
  - std_msgs/Header header
  - float64 time
  - float64 speed
  - float64 end
  - float64[] goal
  - float64[] segments
  msg/Obstacles.msg:
  - std_msgs/Header header
  - float64 time
  - float64[] x
  - float64[] y
  - float64[] velocity_x
  - float64[] velocity_y
  - float64[] radius
  msg/Orders.msg:
  - uint8 WAIT=0
  - uint8 MARCH=1
  - uint8 STOP=2
  - uint64 revision
  - uint8 mode
  - bool begin
  - bool steered
  - float64 velocity_x
  - float64 velocity_y
  msg/PoseDeviation.msg:
  - uint32 scenario_id
  - uint32 robot
  - float64 deviation
  msg/RobotState.msg:
  - uint8 READY=0
  - uint8 FAILED=1
  - uint8 SILENT=2
  - uint8 CUT_OFF=3
  - uint8 NO_ODOMETRY=4
  - uint8 BAD_ODOMETRY=5
  - uint8 NO_POSE=6
  - uint8 NO_BASE=7
  - uint8 NO_SCAN=8
  - uint8 STUCK=9
  - uint8 NO_GUARD=10
  - std_msgs/Header header
  - uint32 scenario_id
  - uint32 cycle
  - uint32 sequence
  - uint8 condition
  - uint8 status
  - float64[3] pose
  - float64[3] velocity
  - float64[3] origin
  - float64 age
  msg/Run.msg:
  - string id
  - uint32 checksum
  srv/SetFailure.srv:
  - string robot
  - bool failed
  - '---'
  - bool success
  - string message
  srv/SetFault.srv:
  - string robot
  - string fault
  - '---'
  - bool success
  - string message
executables: [chain_coordinator, clock_node, composed, failure_injector, marcher_node, markers_node,
  monitor_node, obstacle_node, sim_node, supervisor_node]
parameters:
  all:
    scenario: {default: ''}
    policy: {default: ''}
    run: {default: ''}
  marcher_node:
    localization:
      default: anchored
      choices: [anchored, world, external, tf, amcl]
    pose_topic: {default: pose}
    pose_frame: {default: ''}
    max_deviation:
      default: 0.2
      bounds: [0.01, 100.0]
    latency:
      default: 0.09
      bounds: [0.0, 1.0]
    command_type:
      default: auto
      choices: [auto, twist, stamped]
    scan_topic: {default: ''}
    guard: {default: true}
    station_timeout:
      default: 0.0
      bounds: [0.0, 60.0]
    timeout:
      default: 0.35
      bounds: [0.1, 5.0]
  chain_coordinator:
    timeout:
      default: 0.35
      bounds: [0.1, 5.0]
  supervisor_node:
    autostart: {default: false}
    teleop_timeout:
      default: 1.0
      bounds: [0.1, 3600.0]
  obstacle_node:
    gazebo: {default: false}
  clock_node:
    interval:
      default: 0.05
      bounds: [0.0, 60.0]
    begin:
      default: 0.0
      bounds: [0.0, 3600.0]
  monitor_node:
    out: {default: ''}
    report: {default: true}
    csv: {default: false}
    pose_topic: {default: odom}
  sim_node:
    clock: {default: true}
    speed:
      default: 1.0
      bounds: [0.0, 1000.0]
    hardware: {default: false}
    command_type:
      default: twist
      choices: [twist, stamped]
    drift:
      default: 0.002
      bounds: [0.0, 0.5]
    clock_skew:
      default: 0.0
      bounds: [0.0, 86400.0]
    gyro_drift:
      default: 0.0
      bounds: [0.0, 0.1]
    latency:
      default: 0.09
      bounds: [0.0, 1.0]
    amcl: {default: false}
    amcl_deviation:
      default: 0.0
      bounds: [0.0, 100.0]
    tf:
      default: ''
      choices: ['', prefixed, namespaced]
    lidar_turn:
      default: 0.0
      bounds: [-7.0, 7.0]
    lidar: {default: false}
    zero_stamps: {default: false}
    best_effort: {default: false}
launch:
  base_station.launch.py:
    scenario: {default: ''}
    policy: {default: ''}
    rviz: {default: false}
    record: {default: false}
    out: {default: ''}
    timeout:
      default: 0.35
      bounds: [0.1, 5.0]
    teleop_timeout:
      default: 1.0
      bounds: [0.1, 3600.0]
    keystore: {default: ''}
  gazebo.launch.py:
    scenario: {default: turtlebot3}
    policy: {default: ''}
    gui: {default: false}
    rviz: {default: false}
    record: {default: false}
    out: {default: ''}
    speed:
      default: 1.0
      bounds: [0.01, 1000.0]
    lidar: {default: false}
    world: {default: ''}
    localization:
      default: world
      choices: [world, amcl]
    amcl_params: {default: ''}
    start_error:
      default: 0.0
      bounds: [-10.0, 10.0]
    teleop_timeout:
      default: 1.0
      bounds: [0.1, 3600.0]
    backend:
      default: auto
      choices: [auto, classic, harmonic]
    render_engine:
      default: ogre2
      choices: [ogre2, ogre]
  robot.launch.py:
    scenario: {default: ''}
    policy: {default: ''}
    robot: {default: ''}
    localization:
      default: anchored
      choices: [anchored, world, external, tf, amcl]
    pose_topic: {default: pose}
    pose_frame: {default: ''}
    max_deviation:
      default: 0.2
      bounds: [0.01, 100.0]
    command_type:
      default: auto
      choices: [auto, twist, stamped]
    scan_topic: {default: ''}
    latency:
      default: 0.09
      bounds: [0.0, 1.0]
    timeout:
      default: 0.35
      bounds: [0.1, 5.0]
    station_timeout:
      default: 0.0
      bounds: [0.0, 60.0]
    tf_convention:
      default: prefixed
      choices: [prefixed, namespaced]
    amcl_params: {default: ''}
    keystore: {default: ''}
  sim.launch.py:
    scenario: {default: turtlebot3}
    policy: {default: ''}
    gui: {default: false}
    rviz: {default: false}
    record: {default: false}
    out: {default: ''}
    speed:
      default: 1.0
      bounds: [0.01, 1000.0]
    teleop_timeout:
      default: 1.0
      bounds: [0.1, 3600.0]
scenario keys: [version, model, policy, coordination, period, duration, seed, march, march.velocity,
  march.spacing, march.distance, march.speed, march.route, march.loop, march.lead, safety_radius,
  limits, limits.linear, limits.angular, limits.wheel_speed, limits.wheel_acceleration, limits.command_step,
  limits.reverse, gains, gains.alpha, gains.beta, gains.kappa1, gains.kappa2, gains.swing_degrees,
  gains.swing_rate, gains.look_ahead, gains.closing_rate, sensing, sensing.position_noise, sensing.heading_noise,
  sensing.delay, robots, robots.name, robots.pose, robots.safety_radius, robots.swing_degrees, robots.swing_rate,
  robots.look_ahead, robots.model, obstacles, obstacles.name, obstacles.position, obstacles.velocity,
  obstacles.radius, failures, failures.robot, failures.start, failures.end, map, tolerances, tolerances.position,
  tolerances.velocity, models, models.name, models.radius, models.wheel_separation, models.linear,
  models.angular, models.wheel_acceleration, models.wheel_speed, models.reverse, models.command_topic,
  models.odometry_topic, models.command_timeout, models.lidar_offset, models.lidar_turn]
graph:
- /<robot>/amcl_pose geometry_msgs/msg/PoseWithCovarianceStamped publishes reliable transient_local
- /<robot>/amcl_pose geometry_msgs/msg/PoseWithCovarianceStamped subscribes reliable transient_local
- /<robot>/battery_state sensor_msgs/msg/BatteryState subscribes best_effort volatile
- /<robot>/cmd_vel geometry_msgs/msg/Twist publishes reliable volatile
- /<robot>/cmd_vel geometry_msgs/msg/Twist subscribes reliable volatile
- /<robot>/ground_truth nav_msgs/msg/Odometry publishes reliable volatile
- /<robot>/ground_truth nav_msgs/msg/Odometry subscribes best_effort volatile
- /<robot>/odom nav_msgs/msg/Odometry publishes reliable volatile
- /<robot>/odom nav_msgs/msg/Odometry subscribes best_effort volatile
- /<robot>/pose geometry_msgs/msg/PoseStamped publishes reliable volatile
- /<robot>/pose geometry_msgs/msg/PoseStamped subscribes reliable volatile
- /<robot>/request_nomotion_update std_srvs/srv/Empty
- /<robot>/scan sensor_msgs/msg/LaserScan publishes best_effort volatile
- /<robot>/scan sensor_msgs/msg/LaserScan subscribes best_effort volatile
- /<robot>/slot line_march_msgs/msg/Chain publishes best_effort volatile
- /<robot>/slot line_march_msgs/msg/Chain subscribes best_effort volatile
- /<robot>/state line_march_msgs/msg/RobotState publishes best_effort volatile
- /<robot>/state line_march_msgs/msg/RobotState subscribes best_effort volatile
- /clock rosgraph_msgs/msg/Clock publishes reliable volatile
- /diagnostics diagnostic_msgs/msg/DiagnosticArray publishes reliable volatile
- /diagnostics diagnostic_msgs/msg/DiagnosticArray subscribes best_effort volatile
- /line_march/answer std_msgs/msg/String publishes reliable transient_local
- /line_march/chain line_march_msgs/msg/Chain publishes best_effort volatile
- /line_march/chain line_march_msgs/msg/Chain subscribes best_effort volatile
- /line_march/cmd_vel geometry_msgs/msg/Twist subscribes best_effort volatile
- /line_march/failures line_march_msgs/msg/Failures publishes reliable transient_local
- /line_march/failures line_march_msgs/msg/Failures subscribes reliable transient_local
- /line_march/frames line_march_msgs/msg/Frame publishes reliable transient_local
- /line_march/goal_pose geometry_msgs/msg/PoseStamped subscribes reliable volatile
- /line_march/handover line_march_msgs/msg/Chain publishes best_effort volatile
- /line_march/handover line_march_msgs/msg/Chain subscribes best_effort volatile
- /line_march/head_twist geometry_msgs/msg/Twist publishes best_effort volatile
- /line_march/head_twist geometry_msgs/msg/Twist subscribes best_effort volatile
- /line_march/heartbeat line_march_msgs/msg/Orders publishes best_effort volatile
- /line_march/heartbeat line_march_msgs/msg/Orders subscribes best_effort volatile
- /line_march/itinerary line_march_msgs/msg/Itinerary publishes reliable transient_local
- /line_march/itinerary line_march_msgs/msg/Itinerary subscribes reliable transient_local
- /line_march/legs line_march_msgs/msg/Leg publishes reliable transient_local
- /line_march/map nav_msgs/msg/OccupancyGrid publishes reliable transient_local
- /line_march/markers visualization_msgs/msg/MarkerArray publishes reliable volatile
- /line_march/obstacles line_march_msgs/msg/Obstacles publishes best_effort volatile
- /line_march/obstacles line_march_msgs/msg/Obstacles subscribes best_effort volatile
- /line_march/orders line_march_msgs/msg/Orders publishes reliable transient_local
- /line_march/orders line_march_msgs/msg/Orders subscribes reliable transient_local
- /line_march/path nav_msgs/msg/Path subscribes reliable volatile
- /line_march/pose_deviations line_march_msgs/msg/PoseDeviation publishes reliable transient_local
- /line_march/pose_deviations line_march_msgs/msg/PoseDeviation subscribes reliable transient_local
- /line_march/preflight std_srvs/srv/Trigger
- /line_march/route nav_msgs/msg/Path publishes reliable transient_local
- /line_march/run line_march_msgs/msg/Run publishes best_effort volatile
- /line_march/run line_march_msgs/msg/Run subscribes best_effort volatile
- /line_march/run_scenario std_msgs/msg/String publishes reliable transient_local
- /line_march/scenario std_msgs/msg/String publishes reliable transient_local
- /line_march/seen line_march_msgs/msg/Obstacles publishes best_effort volatile
- /line_march/seen line_march_msgs/msg/Obstacles subscribes best_effort volatile
- /line_march/set_failure line_march_msgs/srv/SetFailure
- /line_march/set_fault line_march_msgs/srv/SetFault
- /line_march/start std_srvs/srv/Trigger
- /line_march/step_clock rosgraph_msgs/msg/Clock subscribes best_effort volatile
- /line_march/stop std_srvs/srv/Trigger
topics with tf: [tf, tf_static, initialpose, amcl_map, amcl_scan, /line_march/initialpose, /line_march/scans]
columns:
  trajectory.csv: [t, robot, x, y, heading, working, leader, status]
  results.csv: [policy, seed, time_to_line, ends_in_line, min_robot_margin, min_obstacle_margin, unsafe_steps,
    file, min_wall_margin, time_to_goal, max_track_error, late, shut_out]
