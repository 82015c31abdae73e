import type { Config } from "@goshawk/config";
import type { Vec3 } from "@goshawk/geometry";
import { isInsideFence } from "../airspace.ts";
import { describePoint, round } from "../figures.ts";
import type { Fault } from "../supervisor.ts";

export interface Trouble {
  readonly fault: Fault;
  readonly detail: string;
}

/** Seconds since each thing last happened. */
interface Ages {
  readonly heartbeat: number;
  readonly state: number;
  readonly depth: number;
  /** Since the oldest unfinished job began. */
  readonly job: number;
}

const HEARTBEAT_TIMEOUT = 5;
/** Beyond this many margins, and this many metres, the trajectory is given up. */
const OFF_COURSE = { margins: 3, metres: 1 };

/** The estimate comes first, as no frame can be used without it. */
export function findStaleness({ agent: { safety } }: Config, ages: Ages): Trouble | undefined {
  const rules: [Fault, age: number, limit: number, what: string][] = [
    ["staleState", ages.state, safety.stateTimeout, "no estimate"],
    ["staleState", ages.heartbeat, HEARTBEAT_TIMEOUT, "no heartbeat"],
    ["staleDepth", ages.depth, safety.depthTimeout, "no usable frame"],
    ["lateWorker", ages.job, safety.workerTimeout, "no answer"],
  ];
  const [fault, , limit, what] = rules.find(([, age, most]) => !(age <= most)) ?? [];
  return fault && { fault, detail: `${what} for ${limit} s` };
}

export function findStraying(config: Config, position: Vec3, trackingError = 0): Trouble | undefined {
  const { margin } = config.vehicle;
  if (trackingError > margin) {
    const isLost = trackingError > Math.max(OFF_COURSE.margins * margin, OFF_COURSE.metres);
    const detail = `${round(trackingError)} m off, with vehicle.margin ${margin} m`;
    return { fault: isLost ? "offCourse" : "tracking", detail };
  }
  if (isInsideFence(config, position)) return undefined;
  return { fault: "geofence", detail: `the vehicle is outside, at ${describePoint(position)}` };
}
