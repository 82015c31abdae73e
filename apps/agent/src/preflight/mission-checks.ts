import { add, type Vec3 } from "@goshawk/geometry";
import type { Telemetry } from "@goshawk/mavlink";
import type { Route } from "@goshawk/mission";
import { objectionTo, type Airspace } from "../mission/airspace.ts";
import { describePoint, round } from "../command-line/figures.ts";
import { findObjectionsFrom } from "../mission/objections.ts";
import { about, type Finding } from "./finding.ts";

/** The ground fills the voxel that it lies in, and the planner keeps a little more than the ball from that. */
const VOXELS_BELOW = 2;
const MOST_NAMED = 20;

/** The autopilot's own fence is known only once it has been asked. */
export function checkGoals(
  airspace: Airspace,
  { start, waypoints }: Pick<Route, "waypoints"> & { readonly start: Vec3 },
): Finding[] {
  return findObjectionsFrom(airspace, start, waypoints)
    .slice(0, MOST_NAMED)
    .map((message) => about("goal").error(message, "Move the goal, or the fence."));
}

/** For `--arm`: whatever would end the flight at the top of the climb is refused on the ground. */
export function checkTakeOff(
  airspace: Airspace,
  { state, footing, armingReport }: Pick<Telemetry, "state" | "footing" | "armingReport">,
): Finding[] {
  if (state === undefined || footing !== "ground") return [];
  const finding = about("take-off");
  const { vehicle, planner, agent } = airspace;
  const findings: Finding[] = [];
  const top = add(state.position, [0, 0, agent.takeOffHeight]);
  const objection = objectionTo(airspace, top);
  if (objection !== undefined) {
    const remedy = "Change --takeoff-height or that setting; heights count from the autopilot's origin.";
    findings.push(finding.error(`the climb would end at ${describePoint(top)}, which ${objection}`, remedy));
  }
  const least = round(vehicle.radius + vehicle.margin + VOXELS_BELOW * planner.voxel);
  if (agent.takeOffHeight < least) {
    const message = `at ${agent.takeOffHeight} m the ground is within vehicle.radius (${vehicle.radius}) and vehicle.margin (${vehicle.margin}), so no trajectory would be safe`;
    findings.push(finding.error(message, `Set --takeoff-height to ${least} or more.`));
  }
  if (armingReport && armingReport.objections.length > 0) {
    const remedy = "Mend that; `run` keeps asking for agent.preflight.readyWait.";
    findings.push(finding.warning(`PX4 may refuse to arm: ${armingReport.objections.join("; ")}`, remedy));
  }
  return findings;
}
