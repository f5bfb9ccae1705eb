version: 1
model: base
policy: safe
coordination: centralized
period: 0.05
duration: 40.0
seed: 1243
march:
  velocity: [0.687337, 0.162793]
  spacing: 1.83792
  distance: null
safety_radius: 0.497
limits:
  linear: 1.785
  angular: 2.13
  wheel_speed: null
  wheel_acceleration: 1.991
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
  - {name: tb1, pose: [11.499078, -5.650527, -1.083]}
  - {name: tb2, pose: [1.274262, 1.573081, -0.728]}
  - {name: tb3, pose: [-2.660823, -5.821353, 1.295]}
  - {name: tb4, pose: [9.130054, 6.845449, 2.271]}
  - {name: tb5, pose: [-5.847736, -10.019757, -2.41]}
  - {name: tb6, pose: [-4.268121, 7.083772, -2.801]}
  - {name: tb7, pose: [-7.070811, -5.211351, -1.838]}
  - {name: tb8, pose: [-8.172859, -1.018104, -2.358]}
  - {name: tb9, pose: [-2.813762, 8.697091, 1.091]}
  - {name: tb10, pose: [12.017296, -3.975285, 1.484]}
  - {name: tb11, pose: [5.111106, -3.248132, -2.619]}
  - {name: tb12, pose: [6.135759, -5.307467, -2.549]}
  - {name: tb13, pose: [7.339256, 5.846544, 0.522]}
  - {name: tb14, pose: [-10.8952, 2.029194, 1.577]}
  - {name: tb15, pose: [4.760958, 4.187561, 2.037]}
  - {name: tb16, pose: [-8.497557, -7.314376, -1.085]}
  - {name: tb17, pose: [-5.725073, 0.029503, 2.149]}
  - {name: tb18, pose: [3.538759, 13.009965, 0.762]}
  - {name: tb19, pose: [-4.854589, -1.735803, 2.954]}
obstacles:
  - {name: cart1, position: [16.808781, 3.748229], velocity: [-0.058514, -0.017694], radius: 1.5407}
  - {name: cart2, position: [51.12548, 10.126597], velocity: [-0.338957, 0.001392], radius: 0.921362}
  - {name: cart3, position: [16.965336, 1.062292], velocity: [0.344149, 0.326956], radius: 1.047523}
failures:
  - {robot: tb10, start: 80.89, end: 88.24}
models:
  - {name: base, radius: 0.497, wheel_separation: 0.599, linear: 1.785, angular: 2.13, wheel_acceleration: 1.991, wheel_speed: null, reverse: null, command_topic: cmd_vel, odometry_topic: odom, command_timeout: null, lidar_offset: 0.0, lidar_turn: 0.0}
