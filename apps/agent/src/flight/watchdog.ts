import type { Config } from "@goshawk/config";
import type { Vec3 } from "@goshawk/geometry";
import { findFence, type Airspace } from "../mission/airspace.ts";
import { describePoint } from "../command-line/figures.ts";
import type { Fault } from "./supervisor.ts";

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

export function findBreach(airspace: Airspace, position: Vec3): Trouble | undefined {
  const fence = findFence(airspace, position);
  if (fence === undefined) return undefined;
  return { fault: "geofence", detail: `the vehicle, at ${describePoint(position)}, is ${fence}` };
}
