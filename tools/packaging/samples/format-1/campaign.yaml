formatVersion: 1
config: goshawk.yaml
seeds: 1
worlds:
  - world: post.world
    start: [0, 0, 1]
    goal: [1, 0, 1]
settings:
  calm: {}
  windy: { simulator: { wind: { speed: 3 } } }
