/** The MAV_CMDs that are honoured. */
export const COMMANDS = {
  waypoint: 16,
  loiter: 17,
  loiterTime: 19,
  return: 20,
  land: 21,
  takeOff: 22,
  spline: 82,
  delay: 93,
  speed: 178,
  landStart: 189,
} as const;

export const FENCE_COMMANDS = {
  returnPoint: 5000,
  inclusionCorner: 5001,
  exclusionCorner: 5002,
  inclusionCircle: 5003,
  exclusionCircle: 5004,
} as const;

/** Those that ground stations often add, and that are refused. */
const OTHERS: Readonly<Record<number, string>> = {
  18: "NAV_LOITER_TURNS",
  31: "NAV_LOITER_TO_ALT",
  84: "NAV_VTOL_TAKEOFF",
  85: "NAV_VTOL_LAND",
  112: "CONDITION_DELAY",
  115: "CONDITION_YAW",
  177: "DO_JUMP",
  179: "DO_SET_HOME",
  181: "DO_SET_RELAY",
  183: "DO_SET_SERVO",
  195: "DO_SET_ROI_LOCATION",
  197: "DO_SET_ROI_NONE",
  201: "DO_SET_ROI",
  203: "DO_DIGICAM_CONTROL",
  205: "DO_MOUNT_CONTROL",
  206: "DO_SET_CAM_TRIGG_DIST",
  530: "SET_CAMERA_MODE",
  1000: "DO_GIMBAL_MANAGER_PITCHYAW",
  2000: "IMAGE_START_CAPTURE",
  2001: "IMAGE_STOP_CAPTURE",
  2500: "VIDEO_START_CAPTURE",
  2501: "VIDEO_STOP_CAPTURE",
  3000: "DO_VTOL_TRANSITION",
};

export function describeCommand(command: number): string {
  return command in OTHERS ? `${OTHERS[command]} (command ${command})` : `command ${command}`;
}
