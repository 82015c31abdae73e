import type { Config } from "@goshawk/config";
import { add } from "@goshawk/geometry";
import { AutopilotError, RefusalError, type Autopilot, type Mode } from "@goshawk/mavlink";
import { now, pause, until } from "../clock/clock.ts";
import { askForReport } from "../preflight/autopilot-checks.ts";
import type { Journal } from "../record/journal.ts";
import type { Steering } from "./steering.ts";
import type { Trouble } from "./watchdog.ts";

interface LaunchParts {
  readonly autopilot: Autopilot;
  readonly config: Config;
  readonly journal: Pick<Journal, "announce">;
  readonly steering: Steering;
  findStaleness(): Trouble | undefined;
}

const ARMING_INTERVAL = 2;
/** Time for a heartbeat to show an accepted command, even if a few are lost. */
const CONFIRMATION_TIME = 6;
const LIFT_OFF_TIME = 15;
const SLOWEST_CLIMB = 0.2;
const CLIMB_TOLERANCE = 0.25;
const WARNING = 4;
/** Best first. PX4's Hold needs a global position, and Position a transmitter; a landing needs neither. */
const HAND_OVER = { px4: ["hold", "position", "land"], ardupilot: ["hold", "land"] } as const;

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
    // Settling does the rest, and can tell a wobble from a climb.
    return state.position[2] > goal[2] - CLIMB_TOLERANCE;
  };
  if (!(await until(hasClimbed, LIFT_OFF_TIME + height / SLOWEST_CLIMB, signal)))
    throw new AutopilotError(failure);
}

/** Asks until the autopilot's own checks pass, but never again once it has agreed. */
async function arm(parts: LaunchParts, signal: AbortSignal): Promise<void> {
  const { autopilot, config, journal } = parts;
  const isArmed = (): boolean => autopilot.telemetry.heartbeat?.isArmed === true;
  const deadline = now() + config.agent.preflight.readyWait;
  let complaint = "";
  let announced = "";
  const stopListening = autopilot.telemetry.listen({
    onText: (text, severity) => (complaint = severity <= WARNING ? text : complaint),
  });
  try {
    while (!isArmed()) {
      const obstacle =
        parts.findStaleness()?.detail ??
        (await autopilot.arm(signal).then(
          () => undefined,
          (error: Error) => error.message,
        ));
      // PX4 says why in a report, and sends no text on this link.
      if (obstacle !== undefined && autopilot.telemetry.heartbeat?.firmware === "px4")
        await autopilot.runChecks(signal).catch(() => undefined);
      if (await until(isArmed, obstacle === undefined ? CONFIRMATION_TIME : ARMING_INTERVAL, signal)) return;
      if (obstacle === undefined) throw new AutopilotError("not armed: accepted, but no heartbeat shows it");
      const reason = autopilot.telemetry.armingReport?.objections.join("; ") || complaint;
      const message = `not armed: ${reason ? `${reason} (${obstacle})` : obstacle}`;
      if (now() > deadline) throw new AutopilotError(message);
      if (message !== announced) journal.announce("warning", (announced = message));
    }
  } finally {
    stopListening();
  }
}

/**
 * Asks for each way of letting go in turn, until the mode changes or `signal` aborts.
 * Only a refusal leads to the next: lost packets must not turn a hover into a landing.
 */
export async function handOver(
  autopilot: Autopilot,
  onTrouble: (message: string) => void,
  signal: AbortSignal,
): Promise<void> {
  const modes = await waysToLetGo(autopilot, signal);
  for (let turn = 0; autopilot.telemetry.heartbeat?.mode === "external";) {
    try {
      await autopilot.setMode(modes[turn], signal, false);
    } catch (error) {
      if (!(error instanceof AutopilotError)) throw error;
      onTrouble(error.message);
      if (error instanceof RefusalError) turn = (turn + 1) % modes.length;
      if (turn === 0) await pause(1, signal);
    }
  }
}

/** Each refusal costs a heartbeat or two, so a mode that PX4 says just now that it lacks is left out. */
async function waysToLetGo(autopilot: Autopilot, signal: AbortSignal): Promise<readonly Mode[]> {
  const { heartbeat, armingReport: earlier } = autopilot.telemetry;
  if (heartbeat?.firmware !== "px4") return HAND_OVER.ardupilot;
  if (earlier === undefined || earlier.modes.includes("hold")) return HAND_OVER.px4;
  const report = await askForReport(autopilot, signal);
  return HAND_OVER.px4.filter(
    (mode) => mode === "land" || report === earlier || report?.modes.includes(mode),
  );
}
