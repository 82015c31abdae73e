import { distance, scale, subtract, type Vec3 } from "@goshawk/geometry";
import { hover } from "@goshawk/primitives";
import type { Recording } from "@goshawk/ros";
import type { Mask } from "../camera/mask.ts";
import type { Bench, Result } from "./bench.ts";
import { prepareFrame } from "./frames.ts";

/**
 * Follows the recorded vehicle, which the planner cannot steer: each frame is fused, and the planner is asked
 * where it would go from a hover at that place.
 */
export async function shadow(
  recording: Recording,
  goal: Vec3,
  mask: Mask | undefined,
  bench: Bench,
  onProblem: (problem: string) => void,
): Promise<Result> {
  const ask = advisor(goal, bench);
  let last: { time: number; position: Vec3 } | undefined;
  let firstStamp: number | undefined;
  let travelled = 0;
  let advice = "the vehicle was never within the altitude band";
  for await (const recorded of recording.frames()) {
    const { frame, body } = recorded;
    if (body === undefined) continue;
    const time = frame.time - (firstStamp ??= frame.time);
    if (last && time <= last.time) {
      onProblem(`${recording.topic}: a frame's stamp is not after the one before`);
      continue;
    }
    const { position } = body;
    const velocity = last
      ? scale(subtract(position, last.position), 1 / (time - last.time))
      : scale(position, 0);
    bench.log.write({ kind: "vehicle", time, ...body, velocity });
    const { change, ms, heading } = bench.fusion.run({
      frame: { ...prepareFrame(recorded, bench.settings, mask, onProblem), time },
      start: last ? undefined : position,
    });
    bench.note({ kind: "fusion", time, change, ms });
    advice = ask(time, position, heading) ?? advice;
    travelled += distance(last?.position ?? position, position);
    last = { time, position };
  }
  return { outcome: "replayed", reason: advice, distance: travelled, flightTime: last?.time ?? 0 };
}

/** Returns a function that replans if one is due, and says what came of it. */
function advisor(
  goal: Vec3,
  bench: Bench,
): (time: number, position: Vec3, heading: number) => string | undefined {
  const { altitude, replanRate } = bench.settings.planner;
  let isFirst = true;
  let due = 0;
  let wantedHeading: number | undefined;
  return (time, position, heading) => {
    if (time < due || position[2] < altitude[0] || position[2] > altitude[1]) return undefined;
    due = Math.max(due + 1 / replanRate, time + 0.5 / replanRate);
    const { report, verdict, trajectory, ...plan } = bench.planner.run({
      time,
      committed: hover(position, time),
      goal,
      // The planner would wait for a turn that the recorded vehicle may never make.
      heading: wantedHeading ?? heading,
      isFirst,
      newClouds: [],
      fusedUpTo: time,
    });
    isFirst = false;
    wantedHeading = plan.heading;
    if (report) bench.note({ kind: "replan", time, report });
    const found = trajectory ? "found a trajectory" : (verdict?.reason ?? report?.failure);
    return found && `the last replan, at ${time.toFixed(1)} s: ${found}`;
  };
}
