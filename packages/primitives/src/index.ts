export { JERK_STEPS } from "./jerk-basis.ts";
export { JerkPrimitiveSolver, type PrimitiveResult } from "./jerk-primitive.ts";
export { keepsLimits, limitsSchema, type Limits } from "./limits.ts";
export {
  endPosition,
  endTime,
  hover,
  KNOT_STRIDE,
  splice,
  startTime,
  stateAt,
  trajectoryFromJerks,
  type State,
  type Trajectory,
} from "./trajectory.ts";
export { VELOCITY_STEPS, velocityPrimitives, type VelocityPrimitive } from "./velocity-primitive.ts";
export { CORRIDOR_STEPS, CorridorSolver, type CorridorStep } from "./corridor.ts";
export { NO_GROWTH, shareToward, type MarginGrowth } from "./margin-growth.ts";
