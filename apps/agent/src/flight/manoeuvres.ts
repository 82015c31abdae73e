import type { Config } from "@goshawk/config";
import { add, norm } from "@goshawk/geometry";
import { AutopilotError, type Autopilot } from "@goshawk/mavlink";
import { now, pause, until } from "../clock.ts";
import { SLOW, type Steering } from "./steering.ts";
import type { Trouble } from "./watchdog.ts";

interface LaunchParts {
  readonly autopilot: Autopilot;
  readonly config: Config;
  readonly steering: Steering;
  findStaleness(): Trouble | undefined;
}

const ARMING_INTERVAL = 2;
/** Time for a heartbeat to show an accepted command, even if a few are lost. */
const CONFIRMATION_TIME = 6;
const LIFT_OFF_TIME = 15;
const SLOWEST_CLIMB = 0.2;
const CLIMB_TOLERANCE = 0.2;
const WARNING = 4;

/** PX4 refuses OFFBOARD until setpoints have been arriving. */
export async function claim(autopilot: Autopilot, signal: AbortSignal): Promise<void> {
  if (autopilot.telemetry.heartbeat?.firmware === "px4") await pause(0.5, signal);
  await autopilot.setMode("external", signal);
}

/** Arms, and climbs straight up. */
export async function launch(parts: LaunchParts, signal: AbortSignal): Promise<void> {
  const { autopilot, config, steering } = parts;
  const { telemetry } = autopilot;
  await arm(parts, signal);
  if (telemetry.state === undefined) throw new AutopilotError("there is no position to take off from");
  const height = config.agent.takeOffHeight;
  const ground = steering.standby(telemetry.state);
  const top = add(ground.position, [0, 0, height]);
  steering.anchor = { ...ground, position: top };
  let failure = `the vehicle did not climb to ${height} m`;
  if (telemetry.heartbeat?.firmware === "ardupilot") {
    // If only the first answer was lost, the repeat is refused while the vehicle climbs: the height decides.
    await autopilot.takeOff(height, signal).catch((error: Error) => (failure = error.message));
  }
  const hasClimbed = (): boolean => {
    const { state, footing } = telemetry;
    const goal = steering.anchor?.position ?? top;
    if (state === undefined || footing === "ground") return false;
    return state.position[2] > goal[2] - CLIMB_TOLERANCE && norm(state.velocity) < SLOW;
  };
  if (!(await until(hasClimbed, LIFT_OFF_TIME + height / SLOWEST_CLIMB, signal)))
    throw new AutopilotError(failure);
}

/** Asks until the autopilot's own checks pass, but never again once it has agreed. */
async function arm(parts: LaunchParts, signal: AbortSignal): Promise<void> {
  const { autopilot, config } = parts;
  const isArmed = (): boolean => autopilot.telemetry.heartbeat?.isArmed === true;
  const deadline = now() + config.agent.preflight.readyWait;
  let complaint = "";
  const stopListening = autopilot.telemetry.listen({
    onText: (text, severity) => (complaint = severity <= WARNING ? ` (${text})` : complaint),
  });
  try {
    while (!isArmed()) {
      const obstacle =
        parts.findStaleness()?.detail ??
        (await autopilot.arm(signal).then(
          () => undefined,
          (error: Error) => error.message,
        ));
      if (await until(isArmed, obstacle === undefined ? CONFIRMATION_TIME : ARMING_INTERVAL, signal)) return;
      if (obstacle === undefined || now() > deadline) {
        throw new AutopilotError(
          `not armed: ${obstacle ?? "accepted, but no heartbeat shows it"}${complaint}`,
        );
      }
    }
  } finally {
    stopListening();
  }
}

/** Asks for the autopilot's own hover, again and again until the mode changes or `signal` aborts. */
export async function handOver(
  autopilot: Autopilot,
  onRefusal: (message: string) => void,
  signal: AbortSignal,
): Promise<void> {
  // PX4's Hold needs a global position, which a vehicle indoors lacks.
  const modes =
    autopilot.telemetry.heartbeat?.firmware === "px4" ? (["hold", "position"] as const) : (["hold"] as const);
  for (let turn = 0; autopilot.telemetry.heartbeat?.mode === "external"; turn++) {
    try {
      await autopilot.setMode(modes[turn % modes.length], signal);
    } catch (error) {
      if (!(error instanceof AutopilotError)) throw error;
      onRefusal(error.message);
      await pause(1, signal);
    }
  }
}
