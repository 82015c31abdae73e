export const PRESET_NAMES = ["d435"] as const;

/** What `camera.preset` stands for. Settings written beside it win. */
export const PRESETS: Readonly<Record<(typeof PRESET_NAMES)[number], object>> = {
  // 848 × 480 decimated by two; 0.08 px of disparity noise on a 50 mm baseline.
  d435: {
    camera: { width: 424, height: 240, horizontalFov: 87, minRange: 0.17, noise: 0.0036 },
    simulator: { dropouts: 0.02, droppedFrames: 0.01 },
  },
};
