version: 1
model: burger
policy: safe
coordination: centralized
period: 0.05
duration: 190.0
seed: 5004038
march:
  velocity: [0.021987, -0.097553]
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
  - {name: tb1, pose: [-0.561185, 2.055529, -2.857]}
  - {name: tb2, pose: [1.283978, -0.288456, 0.3]}
  - {name: tb3, pose: [-1.225225, -2.326385, 2.087]}
  - {name: tb4, pose: [-2.455479, 1.072715, 2.85]}
  - {name: tb5, pose: [-0.908704, -1.349644, -1.912]}
  - {name: tb6, pose: [0.084288, 1.773148, -2.419]}
  - {name: tb7, pose: [0.487403, 1.520825, -0.069]}
  - {name: tb8, pose: [-2.096321, -1.538244, -2.665]}
  - {name: tb9, pose: [1.589765, -1.080622, -0.349]}
  - {name: tb10, pose: [0.646168, 0.96275, -0.661]}
  - {name: tb11, pose: [0.478987, 0.295139, -0.034]}
  - {name: tb12, pose: [1.108116, 0.535736, -1.076]}
  - {name: tb13, pose: [1.56821, -1.632489, -0.386]}
obstacles:
  - {name: cart1, position: [1.358356, -6.34], velocity: [0.0, 0.0], radius: 0.308}
  - {name: cart2, position: [0.851543, -5.056784], velocity: [0.0, -0.0], radius: 0.395}
  - {name: cart3, position: [1.493408, -6.311421], velocity: [0.0, 0.0], radius: 0.235}
failures:
  - {robot: tb3, start: 96.74, end: 114.08}
  - {robot: tb7, start: 24.84, end: 49.69}
