version: 1
model: base
policy: safe
coordination: centralized
period: 0.05
duration: 85.0
seed: 200809
march:
  velocity: [0.270202, 0.054125]
  spacing: 0.930085
  distance: null
safety_radius: 0.274
limits:
  linear: 0.785
  angular: 1.53
  wheel_speed: null
  wheel_acceleration: 2.821
  command_step: null
gains:
  alpha: 0.36
  beta: 0.44
  kappa1: 2.3
  kappa2: 0.1
  swing_degrees: 10.0
  swing_rate: 0.3
  look_ahead: 0.1
  closing_rate: null
sensing:
  position_noise: 0.005
  heading_noise: 0.01
  delay: 0.06
robots:
  - {name: tb1, pose: [1.804943, -2.593427, 1.88]}
  - {name: tb2, pose: [1.743884, 0.282247, -1.771]}
  - {name: tb3, pose: [-2.235726, 1.19112, -2.942]}
  - {name: tb4, pose: [0.109339, 0.438444, -1.814]}
  - {name: tb5, pose: [-1.422439, 0.681617, -1.355]}
obstacles:
  - {name: cart1, position: [6.53436, 3.959342], velocity: [0.100004, -0.021872], radius: 0.510062}
  - {name: cart2, position: [0.959377, 5.01914], velocity: [0.233364, -0.057343], radius: 0.822}
  - {name: cart3, position: [8.929523, 1.991261], velocity: [0.0, 0.0], radius: 0.699754}
failures: []
models:
  - {name: base, radius: 0.274, wheel_separation: 0.342, linear: 0.785, angular: 1.53, wheel_acceleration: 2.821, wheel_speed: null, reverse: null, command_topic: cmd_vel, odometry_topic: odom, command_timeout: null, lidar_offset: 0.0, lidar_turn: 0.0}
