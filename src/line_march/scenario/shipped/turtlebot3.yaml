# The paper's four phases at the scale of a TurtleBot3 Burger: ten robots form up, a cart cuts
# through the line at about 55 s, robot 6 fails at 85 s, and it rejoins at 130 s.
version: 1
model: burger
period: 0.05
duration: 170
march: {velocity: [0.1, 0.0], spacing: 0.6}
safety_radius: 0.13
robots:
  - {name: tb1, pose: [0.9, 0.9, 0.0]}
  - {name: tb2, pose: [1.8, -0.3, 0.6]}
  - {name: tb3, pose: [0.3, 1.5, -1.2]}
  - {name: tb4, pose: [0.6, -1.2, 1.6]}
  - {name: tb5, pose: [-0.3, -1.5, 3.1]}
  - {name: tb6, pose: [0.1, 0.2, -0.5]}
  - {name: tb7, pose: [-1.5, -0.6, 2.2]}
  - {name: tb8, pose: [-1.1, -1.5, 0.0]}
  - {name: tb9, pose: [-1.8, 0.6, -2.4]}
  - {name: tb10, pose: [-0.8, 1.2, 1.0]}
obstacles:
  - {name: cart, position: [5.2, -4.4], velocity: [0.0, 0.08], radius: 0.4}
failures:
  - {robot: tb6, start: 85, end: 130}
