# paper_unicycle for Gazebo, on a Waffle Pi with a stronger drive: no stock TurtleBot3 can march
# at 0.5 m/s. docs/gazebo.md says what differs.
version: 1
model: waffle_pi
policy: paper
period: 0.02
duration: 218.8
march: {velocity: [-0.25, 0.433], spacing: 2}
safety_radius: 0.35
limits: {linear: 1, angular: 2, wheel_speed: none, wheel_acceleration: 5, command_step: none}
sensing: {position_noise: 0, heading_noise: 0, delay: 0.04}
gains:
  alpha: 1
  beta: 0.5
  kappa1: 2.5
  kappa2: 10
  swing_degrees: 10
  swing_rate: 0.3
  look_ahead: 0.2
robots:
  - {name: r1, pose: [-4, 8]}
  - {name: r2, pose: [0, 12]}
  - {name: r3, pose: [-8, 4]}
  - {name: r4, pose: [4, 8]}
  - {name: r5, pose: [8, 4]}
  - {name: r6, pose: [0, 8]}
  - {name: r7, pose: [4, -8]}
  - {name: r8, pose: [12, -4]}
  - {name: r9, pose: [-4, -8]}
  - {name: r10, pose: [-8, -4]}
obstacles:
  - {name: obstacle, position: [-30, 23], velocity: [0.2133, 0.211], radius: 2}
failures:
  - {robot: r6, start: 130, end: 160}
