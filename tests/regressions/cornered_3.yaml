version: 1
model: burger
policy: safe
coordination: centralized
period: 0.05
duration: 187.0
seed: 890
march:
  velocity: [-0.099889, -0.004701]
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
  - {name: tb1, pose: [0.486789, 0.656676, -2.719]}
  - {name: tb2, pose: [-0.416726, -0.438411, 2.287]}
  - {name: tb3, pose: [-0.116875, 0.161318, 1.545]}
  - {name: tb4, pose: [0.046812, -0.379583, -0.207]}
obstacles:
  - {name: cart1, position: [-4.311767, 2.340832], velocity: [0.025772, -0.062632], radius: 0.403}
  - {name: cart2, position: [-0.211166, -2.210373], velocity: [-0.089994, 0.04659], radius: 0.447}
failures:
  - {robot: tb1, start: 101.4, end: 119.5}
  - {robot: tb3, start: 102.35, end: 126.48}
  - {robot: tb2, start: 89.3, end: 116.03}
