export { isWorldFrame } from "./cloud.ts";
export { openDisplay, type Display, type Displayed } from "./display/display.ts";
export type { SourceOptions } from "./options.ts";
export type { Goal } from "./poses.ts";
export { serveBridge } from "./publish/bridge-server.ts";
export type { CameraPublisher } from "./publish/messages.ts";
export { publishToMaster } from "./publish/ros1-publisher.ts";
export type { Reading } from "./reading.ts";
export { sensorKindOf } from "./sensor-topics.ts";
export { openSource, type Source, type SourceListener } from "./source.ts";
export type { Topic } from "./wire.ts";
export {
  openRecording,
  type RecordedFrame,
  type Recording,
  type RecordingOptions,
} from "./recording/recording.ts";
