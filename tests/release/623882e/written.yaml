# A trip through a door, as a user writes it. Never edit this folder.
version: 1
model: burger
models:
  - {name: rover, radius: 0.15, wheel_separation: 0.2, linear: 0.3, angular: 2, wheel_acceleration: 1}
period: 0.25
duration: 24
map: map.yaml
march: {speed: 0.1, spacing: 0.6, route: [[1.2, 0.5], [2.0, 0.8]], loop: false}
tolerances: {position: 0.08, velocity: 0.03}
limits: {reverse: 0.1}
robots:
  - {name: tb1, pose: [0.5, 0.5, 0]}
  - {name: tb2, pose: [-0.3, 0.3, 0.4], model: rover}
failures:
  - {robot: tb2, start: 4, end: 7}
