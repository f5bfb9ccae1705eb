version: 1
model: burger
policy: safe
coordination: centralized
period: 0.05
duration: 275.0
seed: 3966
march:
  velocity: [0.09853, -0.017083]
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
  - {name: tb1, pose: [0.511424, 0.889096, 2.725]}
  - {name: tb2, pose: [-0.266575, 0.10861, 0.771]}
  - {name: tb3, pose: [-0.793155, -0.547156, 0.353]}
  - {name: tb4, pose: [0.548307, -0.45055, 2.401]}
obstacles:
  - {name: cart1, position: [2.525611, 0.658836], velocity: [0.067216, -0.024354], radius: 0.414}
failures: []
