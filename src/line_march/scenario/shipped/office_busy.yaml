# Five Burgers go from the lab to the hall while the office is at work. They keep to the right of
# the corridor, and know of the people only through their lidars.
version: 1
model: burger
duration: 210
map: office/map.yaml
march:
  speed: 0.1
  spacing: 0.6
  route: [[5.4, 7.3]]
  keep: right
tolerances: {position: 0.1, velocity: 0.04}
world: {poses: amcl}
robots:
  - {name: tb1, pose: [3.2, 2.5, 1.2]}
  - {name: tb2, pose: [2.3, 2.2, -0.4]}
  - {name: tb3, pose: [3.9, 2.3, 3.0]}
  - {name: tb4, pose: [2.9, 1.5, 0.3]}
  - {name: tb5, pose: [1.5, 1.9, -1.8]}
people:
  # Walks up and down the corridor, past the line.
  - {name: visitor, path: [[11.3, 4.8], [0.7, 4.8]], start: 25, pause: 30, loop: true}
  # Looks at a phone, and walks out of a side door through the line.
  - {name: caller, path: [[5.6, 2.4], [5.6, 4.9], [1.5, 6.3]], start: 52, manner: distracted}
  # Stops in the line's way, and stays until it goes round.
  - {name: reader, path: [[11.2, 6.6], [8.4, 7.1], [4.8, 8.4]], speed: 0.8, start: 103, pause: 35}
