# Cai et al., Algorithm 1: ten point robots form up, and a moving obstacle cuts through the line.
version: 1
model: point
policy: paper
period: 0.001
duration: 10
march: {velocity: [-8, 12], spacing: 4}
safety_radius: 1
gains: {alpha: 10, beta: 10, kappa1: 1.5, kappa2: 10, swing_degrees: 10, swing_rate: 1}
robots:
  - {name: r1, pose: [-5, 10]}
  - {name: r2, pose: [1, 20]}
  - {name: r3, pose: [-10, 5]}
  - {name: r4, pose: [5, 10]}
  - {name: r5, pose: [10, 5]}
  - {name: r6, pose: [0, 10]}
  - {name: r7, pose: [5, -10]}
  - {name: r8, pose: [15, -5]}
  - {name: r9, pose: [-5, -10]}
  - {name: r10, pose: [-10, -5]}
obstacles:
  - {name: obstacle, position: [-90, 60], velocity: [15, 0], radius: 10}
