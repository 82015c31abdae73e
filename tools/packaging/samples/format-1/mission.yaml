formatVersion: 1
passRadius: 0.5
waypoints:
  - [1, -0.5, 1]
  - [2, -0.5, 1.2]
