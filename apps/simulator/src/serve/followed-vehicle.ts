import type { Vec3 } from "@goshawk/geometry";
import { Autopilot } from "@goshawk/mavlink";
import { SAMPLES_PER_SECOND } from "../flight/observer.ts";
import type { Stage, Vehicle } from "./stage.ts";

/** The second onboard computer: the agent is the first. */
const OWN_COMPONENT = 192;
/** A correction of the clock's offset can put two poses almost at one time, which the tables cannot tell apart. */
const SHORTEST_STEP = 1e-3;

/** Takes an outside autopilot's estimate for the truth, and its local frame for the world's. */
export async function followVehicle(url: string, systemId: number, stage: Stage): Promise<Vehicle> {
  const options = { url, systemId, ownComponentId: OWN_COMPONENT, stateRate: SAMPLES_PER_SECOND };
  const autopilot = await Autopilot.open(options, () => stage.now());
  const { telemetry } = autopilot;
  let shown = { modeName: "", isArmed: false };
  let lastTime = -Infinity;
  telemetry.listen({
    onHeartbeat({ modeName, isArmed }) {
      if (modeName !== shown.modeName) stage.announce({ event: "mode", mode: modeName });
      if (isArmed !== shown.isArmed) stage.announce({ event: isArmed ? "armed" : "disarmed" });
      shown = { modeName, isArmed };
    },
    onState() {
      const { state, knownUntil: time, heartbeat } = telemetry;
      const pose = telemetry.poseAt(time);
      if (!state || !pose || !telemetry.footing || time < lastTime + SHORTEST_STEP) return;
      lastTime = time;
      // The estimate of a vehicle on the ground drifts, and may put it in the air.
      const isDown = telemetry.footing === "landing" || telemetry.footing === "ground";
      const isLanding = heartbeat?.mode === "land" || isDown;
      const position: Vec3 =
        telemetry.footing === "ground" ? [pose.position[0], pose.position[1], 0] : pose.position;
      stage.onMoment({ time, ...pose, position, velocity: state.velocity, mode: shown.modeName, isLanding });
    },
  });
  return { setpointGapsMs: [], close: () => autopilot.close() };
}
