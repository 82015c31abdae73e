export const COLOR = {
  background: "#0a101c",
  muted: "#8b9bb4",
  grid: "#1d2940",
  world: "#687ea8",
  mapLow: "#17506b",
  mapHigh: "#62e3ee",
  vehicle: "#ffffff",
  view: "#9fc3ff",
  goal: "#4ade80",
  innerSphere: "#6ef3a5",
  outerSphere: "#7aa7ff",
  freshPath: "#f1f5f9",
  previousPath: "#c4a1ff",
  jerkPart: "#6ef3a5",
  velocityPart: "#4da3ff",
  distancePart: "#ffd166",
  mover: "#ff9142",
  danger: "#ff5c6c",
  warning: "#ffb454",
} as const;

export const AXIS_COLORS: readonly string[] = ["#ff8a7a", "#6ee7a0", "#6cb2ff"];

/** From rest to the top speed. */
export const SPEED_COLORS: readonly string[] = ["#7b4bff", "#e0449c", "#ff7b47", "#ffe66b"];

export const STAGES = [
  ["goal", "#ff8a7a"],
  ["search", "#6cb2ff"],
  ["primitive", "#6ee7a0"],
  ["collision", "#ffd166"],
  ["cost", "#c4a1ff"],
] as const;
