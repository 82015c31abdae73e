import type { Settings } from "@goshawk/navigator";
import type { AgentSettings } from "./settings.ts";

/** Time for a replan, on top of the setpoint periods in which it is sent out and taken up. */
const REPLAN_ALLOWANCE = 0.06;

/** Raises the margin and the lookahead to what an autopilot and real threads need. It never lowers one. */
export function fitMargins<S extends Settings & AgentSettings>(settings: S): S {
  const { vehicle, planner, agent } = settings;
  const speed = Math.max(...vehicle.limits.velocity);
  const margin = Math.max(
    vehicle.margin,
    round(agent.tracking.hoverError + agent.preflight.trackingLag * speed),
  );
  const lookahead = Math.max(planner.lookahead, round(REPLAN_ALLOWANCE + 3 / agent.setpointRate));
  return { ...settings, vehicle: { ...vehicle, margin }, planner: { ...planner, lookahead } };
}

function round(value: number): number {
  return Number(value.toFixed(2));
}
