version: 1
model: burger
policy: safe
coordination: centralized
period: 0.05
duration: 205.0
seed: 2173
march:
  velocity: [-0.064247, -0.076631]
  spacing: 0.6
  distance: null
safety_radius: 0.13
limits:
  linear: 0.211
  angular: 2.635
  wheel_speed: 0.267
  wheel_acceleration: 1.0
  command_step: 0.01
gains:
  alpha: 0.36
  beta: 0.44
  kappa1: 2.3
  kappa2: 0.05
  swing_degrees: 10.0
  swing_rate: 0.3
  look_ahead: 0.05
  closing_rate: null
sensing:
  position_noise: 0.005
  heading_noise: 0.01
  delay: 0.06
robots:
  - {name: tb1, pose: [-0.15911, -0.061324, 0.696]}
  - {name: tb2, pose: [1.323731, 0.77971, 1.171]}
  - {name: tb3, pose: [0.65699, -2.147944, 0.919]}
  - {name: tb4, pose: [-1.033782, 1.268581, -2.807]}
  - {name: tb5, pose: [0.527942, 1.820867, 2.958]}
  - {name: tb6, pose: [-0.534952, 0.397152, -2.895]}
  - {name: tb7, pose: [-0.52181, 1.504276, 0.088]}
  - {name: tb8, pose: [-0.916401, -1.293929, 0.169]}
  - {name: tb9, pose: [-0.914805, -1.859228, -0.449]}
  - {name: tb10, pose: [1.572197, -0.408162, 2.018]}
obstacles:
  - {name: cart1, position: [-5.008585, -3.760363], velocity: [0.033156, -0.018441], radius: 0.322}
  - {name: cart2, position: [-5.436203, -6.332659], velocity: [0.027231, 0.021866], radius: 0.274}
  - {name: cart3, position: [-5.10569, -8.282288], velocity: [-0.012681, 0.020309], radius: 0.43}
failures: []
