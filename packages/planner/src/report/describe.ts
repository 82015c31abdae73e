import { endTime, startTime, stateAt, type Trajectory } from "@goshawk/primitives";
import type { Path } from "@goshawk/geometry";
import type { Choice } from "../trajectory/profile.ts";
import type { ReplanReport } from "./report.ts";

const POINTS_ALONG_PRIMITIVE = 13;

export type Description = Omit<ReplanReport, "time" | "start" | "stageMs" | "totalMs">;

export function describeFailure(failure: string): Description {
  return { innerRadius: 0, outerRadius: 0, options: [], failure, reversed: false };
}

export function describeChoice({ innerRadius, outerRadius, options, chosen, reversed }: Choice): Description {
  const causes = new Set(options.flatMap(({ rejected }) => rejected.map(({ cause }) => cause)));
  return {
    innerRadius,
    outerRadius,
    reversed,
    options: options.map(({ trajectory, ...option }) => ({
      ...option,
      jerkPart: trajectory ? pointsAlong(trajectory) : [],
    })),
    ...(chosen.trajectory === undefined
      ? { failure: `every primitive was rejected (${[...causes].join(", ") || "infeasible"})` }
      : { chosen: options.indexOf(chosen) }),
  };
}

function pointsAlong(trajectory: Trajectory): Path {
  const step = (endTime(trajectory) - startTime(trajectory)) / (POINTS_ALONG_PRIMITIVE - 1);
  return Array.from(
    { length: POINTS_ALONG_PRIMITIVE },
    (_, i) => stateAt(trajectory, startTime(trajectory) + i * step).position,
  );
}
