export const PRESET_NAMES = ["d435", "mid360"] as const;

/** What `camera.preset` stands for. Settings written beside it win. */
export const PRESETS: Readonly<Record<(typeof PRESET_NAMES)[number], object>> = {
  // 848 × 480 decimated by two. Recordings show a noise of 0.003 to 0.005 nearby, and up to 0.008 beyond 3 m.
  d435: {
    camera: { width: 424, height: 240, horizontalFov: 87, minRange: 0.17, noise: 0.005 },
    simulator: { depthModel: "stereo", dropouts: 0.08, droppedFrames: 0.01 },
  },
  mid360: {
    camera: { rate: 10, minRange: 0.1, rangeNoise: 0.02, lidar: { elevation: [-7, 52] } },
    simulator: { lidar: { pattern: "non-repeating", dust: 0.0005 }, dropouts: 0.02, droppedFrames: 0.01 },
  },
};
