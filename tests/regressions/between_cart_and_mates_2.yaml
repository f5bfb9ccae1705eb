version: 1
model: burger
policy: safe
coordination: centralized
period: 0.05
duration: 223.0
seed: 4011456
march:
  velocity: [-0.027285, 0.096206]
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
  - {name: tb1, pose: [-1.221705, -2.307798, -0.211]}
  - {name: tb2, pose: [-0.185866, -0.832405, 2.766]}
  - {name: tb3, pose: [2.584138, 0.454178, -1.553]}
  - {name: tb4, pose: [2.957962, -1.601774, 3.105]}
  - {name: tb5, pose: [1.129742, 2.404385, 2.009]}
  - {name: tb6, pose: [-1.068062, 2.275013, -0.648]}
  - {name: tb7, pose: [-0.635522, -0.229788, -1.806]}
  - {name: tb8, pose: [0.06571, 0.866076, -2.847]}
  - {name: tb9, pose: [-2.039509, 1.356218, 3.019]}
  - {name: tb10, pose: [-1.345973, 1.63211, 0.46]}
  - {name: tb11, pose: [1.796107, -0.100992, 2.995]}
  - {name: tb12, pose: [0.352594, -1.813842, 1.752]}
  - {name: tb13, pose: [1.302058, 1.640326, -1.861]}
  - {name: tb14, pose: [0.401762, 1.232958, -0.645]}
  - {name: tb15, pose: [0.64801, -2.33057, 0.367]}
  - {name: tb16, pose: [-0.256641, -2.729659, -2.519]}
  - {name: tb17, pose: [-1.52588, -1.325288, -1.905]}
  - {name: tb18, pose: [-2.958926, 1.410852, 0.25]}
obstacles:
  - {name: cart1, position: [-3.190754, -2.332549], velocity: [0.023874, 0.085206], radius: 0.371}
  - {name: cart2, position: [-2.717835, 5.58801], velocity: [0.05136, -0.005715], radius: 0.244}
failures:
  - {robot: tb10, start: 136.41, end: 162.9}
