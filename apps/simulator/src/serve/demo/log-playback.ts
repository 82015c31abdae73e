import { openFlightLog } from "@goshawk/flight-log";
import { yawOf, type Vec3 } from "@goshawk/geometry";
import type { Setpoint } from "@goshawk/navigator";
import { coasted } from "@goshawk/vehicle";
import type { World } from "@goshawk/world";
import { clearanceOf } from "../../flight/clearance.ts";
import type { FlightObserver, Sample } from "../../flight/observer.ts";
import type { Moment } from "../stage.ts";

const ZERO: Vec3 = [0, 0, 0];
/** Seconds after which the agent's last setpoint is no longer in force. */
const SETPOINT_LIFE = 0.5;

/** Without a setpoint, the vehicle is where it should be. */
export function sampleOf(world: World, moment: Moment, time: number, setpoint?: Setpoint): Sample {
  const { position, velocity, orientation } = moment;
  const rest = { position, velocity, acceleration: ZERO, jerk: ZERO, yaw: yawOf(orientation), yawRate: 0 };
  const age = time - (setpoint?.time ?? -Infinity);
  const asked = setpoint && age < SETPOINT_LIFE ? { ...setpoint, ...coasted(setpoint, age) } : rest;
  return {
    time,
    state: { position, velocity, orientation, angularVelocity: ZERO },
    setpoint: { ...asked, position: asked.position ?? position, time },
    clearance: clearanceOf(world, position, 0, moment.worldTime),
  };
}

/** Tells the flight as `fly` does: the truth, interleaved with what the agent's log says it mapped and planned. */
export async function playBackLog(
  world: World,
  moments: readonly Moment[],
  agentLog: string,
  observer: FlightObserver,
  pace: () => Promise<void>,
): Promise<void> {
  const origin = moments[0].time;
  let next = 0;
  let setpoint: Setpoint | undefined;
  const tellUpTo = (time: number): void => {
    for (; next < moments.length && moments[next].time - origin <= time; next++) {
      observer.onSample?.(sampleOf(world, moments[next], moments[next].time - origin, setpoint));
    }
  };
  // An agent that refused to fly has written none.
  const log = await openFlightLog(agentLog).catch(() => undefined);
  const shift = (log?.header.epoch ?? 0) - origin;
  for await (const record of log?.records ?? []) {
    const time = Math.max(record.time + shift, 0);
    if (next === moments.length) continue;
    if (record.kind === "setpoint") {
      tellUpTo(time);
      setpoint = { ...record, time };
    } else if (record.kind === "replan") {
      observer.onEvent?.({ ...record, time, report: { ...record.report, time: record.report.time + shift } });
      await pace();
    } else if (record.kind === "movers") {
      const movers = record.movers.map((mover) => ({ ...mover, time: mover.time + shift }));
      observer.onEvent?.({ ...record, time, movers });
    } else if (record.kind === "fusion" || record.kind === "status" || record.kind === "warning") {
      observer.onEvent?.({ ...record, time });
    }
  }
  tellUpTo(Infinity);
}
