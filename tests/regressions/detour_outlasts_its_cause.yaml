version: 1
model: burger
policy: safe
coordination: centralized
period: 0.05
duration: 230.0
seed: 32009789
march:
  velocity: [-0.082475, 0.056549]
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
  - {name: tb1, pose: [-0.591196, -0.400567, -0.036]}
  - {name: tb2, pose: [0.106222, -0.657924, -2.175]}
  - {name: tb3, pose: [-1.181256, 2.049446, -2.249]}
  - {name: tb4, pose: [0.254461, 0.973398, -2.403]}
  - {name: tb5, pose: [-0.768897, -2.312749, 1.02]}
  - {name: tb6, pose: [1.079962, -1.923055, -2.223]}
  - {name: tb7, pose: [-1.995189, -1.389263, -0.326]}
  - {name: tb8, pose: [2.326438, 0.021445, 2.431]}
  - {name: tb9, pose: [1.111339, -2.643359, -0.61]}
  - {name: tb10, pose: [0.261128, -2.182068, -2.66]}
  - {name: tb11, pose: [-0.692909, 0.781886, -2.995]}
  - {name: tb12, pose: [1.573945, 1.605101, -0.88]}
  - {name: tb13, pose: [-0.54496, 2.714709, -0.687]}
  - {name: tb14, pose: [-0.184656, 1.822739, 2.845]}
  - {name: tb15, pose: [-0.754432, 1.540259, -2.435]}
obstacles:
  - {name: cart1, position: [-2.923999, -2.865866], velocity: [-0.019361, 0.077547], radius: 0.492}
  - {name: cart2, position: [-7.914608, 5.519549], velocity: [0.0, -0.0], radius: 0.227}
failures:
  - {robot: tb3, start: 136.46, end: 154.43}
  - {robot: tb5, start: 125.03, end: 152.29}
