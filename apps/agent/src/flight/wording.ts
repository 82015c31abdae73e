import type { Cause, Phase, State } from "./supervisor.ts";

export const CAUSES: Readonly<Record<Cause, string>> = {
  staleDepth: "stale depth",
  staleState: "stale state",
  lateWorker: "late worker",
  tracking: "tracking error",
  jump: "estimator jump",
  geofence: "geofence",
  unreachable: "goal unreachable",
  stalled: "stalled",
  deadWorker: "dead worker",
  cannotStart: "cannot start",
  shutdown: "shutdown",
  offCourse: "off course",
  internalError: "internal error",
  arrived: "arrived",
  pilot: "mode changed by pilot or failsafe",
  disarmed: "disarmed",
};

const PHASES: Readonly<Record<Phase, string>> = {
  barred: "switch modes once to allow a hand-over",
  waiting: "waiting for the pilot to hand over",
  claiming: "asking for control",
  launching: "arming and taking off",
  settling: "in control, settling",
  flying: "flying",
  stopping: "stopping",
  holding: "holding",
  handingOver: "handing over",
  landing: "landing",
  descending: "descending",
  ended: "let go",
};

/** The cause comes early, as a ground station shows only the start. */
export function describeState({ phase, cause }: State, detail: string | undefined): string {
  return `${PHASES[phase]}${cause ? `: ${CAUSES[cause]}` : ""}${cause && detail ? ` (${detail})` : ""}`;
}
