formatVersion: 1
planner:
  profile: agile
  altitude: [0.5, 2]
  voxel: 0.2
  mapSize: [10, 10, 4]
vehicle:
  radius: 0.3
  limits: { velocity: [3, 3, 2], acceleration: 5, jerk: 20 }
camera:
  width: 64
  height: 48
simulator:
  wind: { speed: 1, gust: 0.3 }
agent:
  mavlink: { url: "udpin://127.0.0.1:14540" }
  safety:
    geofence: { min: [-5, -5, 0], max: [30, 30, 5] }
