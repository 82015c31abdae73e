import type { Settings } from "@goshawk/navigator";
import type { AgentSettings } from "./settings.ts";

/** Time for a replan, on top of the setpoint periods in which it is sent out and taken up. */
const REPLAN_ALLOWANCE = 0.06;

/** The most growth that the settings allow. */
const MOST_GROWTH = 1;

/** Raises the margins and the lookahead to what an autopilot and real threads need. It never lowers one. */
export function fitMargins<S extends Settings & AgentSettings>(settings: S): S {
  const { vehicle, planner, agent } = settings;
  const { hoverError, accelerationError, verticalShare } = agent.tracking;
  const asked = vehicle.marginGrowth;
  const marginGrowth = {
    speed: Math.max(asked.speed, Math.min(agent.preflight.trackingLag, MOST_GROWTH)),
    acceleration: Math.max(asked.acceleration, accelerationError),
    // A share of no growth says nothing.
    vertical: asked.speed + asked.acceleration > 0 ? Math.max(asked.vertical, verticalShare) : verticalShare,
  };
  const margin = Math.max(vehicle.margin, hoverError);
  const lookahead = Math.max(
    planner.lookahead,
    Number((REPLAN_ALLOWANCE + 3 / agent.setpointRate).toFixed(2)),
  );
  return { ...settings, vehicle: { ...vehicle, margin, marginGrowth }, planner: { ...planner, lookahead } };
}
