import { add, type Vec3 } from "@goshawk/geometry";
import type { Telemetry } from "@goshawk/mavlink";
import { objectionTo, type Airspace } from "../mission/airspace.ts";
import type { FlightOptions } from "../command-line/flight-options.ts";
import { about, type Finding } from "./finding.ts";

/** EKF2 resets its heading when it first is this far above the ground, m. */
const RESET_HEIGHT = 1.5;
/** A climb to here is sure to pass that, and a goal from here up is likely to, m. */
const PAST_RESET = 2;
const NEAR_RESET = 1.25;

const finding = about("heading reset");

/**
 * PX4 takes the new heading from a compass reading that lags. In a straight climb that is harmless. In a turn it can be
 * wrong by a radian, and the vehicle then accelerates the wrong way, so the take-off should get it over with.
 */
export function planHeadingReset(
  airspace: Airspace,
  {
    arm,
    goals,
    hasTakeOffHeight,
  }: Pick<FlightOptions, "arm" | "hasTakeOffHeight"> & { goals: readonly Vec3[] },
  { state, footing }: Pick<Telemetry, "state" | "footing">,
): { config: Airspace; findings: Finding[] } {
  const { agent } = airspace;
  const unchanged = (...findings: Finding[]): ReturnType<typeof planHeadingReset> => ({
    config: airspace,
    findings,
  });
  if (state === undefined || footing !== "ground" || (arm && agent.takeOffHeight >= PAST_RESET))
    return unchanged();
  const danger = `PX4 resets its heading when it first passes ${RESET_HEIGHT} m; in a turn, that can throw the vehicle off its path`;
  if (!arm) return unchanged(finding.note(danger, `Climb above ${PAST_RESET} m once before you hand over.`));
  // The origin is where PX4 started, and the estimate on the ground drifts from it.
  const ground = Math.min(state.position[2], agent.preflight.groundHeight ?? 0);
  const goesThere = goals.some(([, , height]) => height - ground > NEAR_RESET);
  if (hasTakeOffHeight || !goesThere || objectionTo(airspace, add(state.position, [0, 0, PAST_RESET]))) {
    return unchanged(
      finding.note(danger, `Where there is room, set --takeoff-height to ${PAST_RESET} or more.`),
    );
  }
  const message = `the take-off is raised from ${agent.takeOffHeight} to ${PAST_RESET} m, so that PX4 resets its heading during the climb`;
  return {
    config: { ...airspace, agent: { ...agent, takeOffHeight: PAST_RESET } },
    findings: [finding.note(message, "Give --takeoff-height to keep it lower.")],
  };
}
