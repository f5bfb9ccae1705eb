version: 1
model: burger
policy: safe
coordination: centralized
period: 0.05
duration: 694.0
seed: 1000271
march:
  spacing: 0.6
  speed: 0.1
  route: [[7.95, 6.9]]
  loop: false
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
  - {name: tb1, pose: [0.783, 4.081, -0.732]}
  - {name: tb2, pose: [1.854, 3.572, 2.878]}
  - {name: tb3, pose: [0.98, 4.621, -1.409]}
  - {name: tb4, pose: [0.965, 3.399, 2.135]}
  - {name: tb5, pose: [1.825, 3.109, -2.961]}
obstacles: []
failures:
  - {robot: tb5, start: 72.19, end: 87.41}
  - {robot: tb4, start: 84.41, end: 99.48}
map:
  resolution: 0.05
  origin: [0.0, 0.0, 0.0]
  width: 175
  height: 286
  cells: QlpoOTFBWSZTWZPeJ7YADJ9/sN0d/mUZoKLQ1RIACgUUEFAAgACAAAgwAZgKgRKSJ+pNHoIDQaMgZGT2pBjIZDQaDRoA0ADQwKSqKANGgNAAHqNGhodII+Lty5hy5fl0c3oc7wuI6+rwQOfKbc4zr+3oeejsIOzVid40eQmqcaToy/WlcNU4pWHRDtU4pxB04uAGOOqcKYOWPZkkRxqjRZpajKzLDKlmNiNoWZUWwjGkzSlsplAPceejkvXNVrSrmp7l1fQwKUBNK4pktEisqpwEyiGEUiUpUncA7NOagH8/BrlOpOH7nYq4FaA2gBcpQSW91qLUVoGAzEhS4YrdyFTWcRvU2H6rL9AFgMGSwJ4lETkB0FxU9L+cx0y/xoyGOurq1AOxAIQAYf4u5IpwoSEnvE9s
