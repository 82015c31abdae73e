export { DepthCamera } from "./camera/depth-camera.ts";
export { Lidar, type Sweep } from "./lidar/lidar.ts";
export { Random } from "./random.ts";
export { checkSensor, createSensor, type Sensor } from "./sensor.ts";
