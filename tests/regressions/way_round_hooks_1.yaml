version: 1
model: burger
policy: safe
coordination: centralized
period: 0.05
duration: 669.0
seed: 1000084
march:
  spacing: 0.6
  speed: 0.1
  route: [[8.45, 6.9]]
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
  - {name: tb1, pose: [10.64, 4.091, 2.022]}
  - {name: tb2, pose: [10.072, 4.153, -2.653]}
  - {name: tb3, pose: [10.17, 3.173, -1.258]}
  - {name: tb4, pose: [9.441, 2.044, 0.003]}
  - {name: tb5, pose: [10.997, 3.502, -2.595]}
  - {name: tb6, pose: [10.63, 3.001, 0.101]}
  - {name: tb7, pose: [10.887, 2.164, -1.186]}
  - {name: tb8, pose: [9.589, 2.831, 2.345]}
obstacles: []
failures:
  - {robot: tb5, start: 38.75, end: null}
  - {robot: tb3, start: 27.81, end: null}
map:
  resolution: 0.05
  origin: [0.0, 0.0, 0.0]
  width: 231
  height: 239
  cells: QlpoOTFBWSZTWVXZ1u0ADQL//sN/XiACHIkEM0YKiBwAEwEEAAhAAAEACAACAgCACEABvAOlGA0ZDQYQDQDTQABgNGQ0GEA0A00AAIqQQGjIAAAaNANAUlSmmoaNE0GjBBk9JiNp6idxUuTsHEvM5unz+vz8VXwdrsdkh3ZbKHbLmXBVyryzqnTKnJJddao9/Ulwk/fU3KcXVWqjUMHM0cHpZcQyMYv10tvJilUdSjMwWhhVmUsxVmFLMlNoqzBrRaqgfI9/pZj+F8JT+kfVcbj40OXD4l3w9A7iXiHdPlcEds0XRbS0PpNmlhClFnGYQoJalGrmikBnoVjV1t0CA/RJTzj/V04u8yT/rTL6U76uLrtz65ZdNWrcGNzRkvsT1H2jwF2nwkQ0EQERBay0RlZT3L0ss0Uv4k8YcYDShDDZFjSZ/4u5IpwoSCrs63aA
