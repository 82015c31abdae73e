import { invertPose, type Path, type Pose, type Vec3 } from "@goshawk/geometry";
import type { Telemetry } from "@goshawk/mavlink";
import type { TrackingNavigator } from "@goshawk/tracking";
import type { State } from "../flight/supervisor.ts";
import { describeState } from "../flight/wording.ts";

/** What the flight log's records do not say. Places are in the autopilot's frame. */
export interface Snapshot {
  readonly kind: "snapshot";
  readonly time: number;
  readonly vehicle?: Pose & { readonly time: number; readonly velocity: Vec3 };
  readonly status: {
    readonly isWell: boolean;
    readonly message: string;
    readonly values: Record<string, string>;
  };
  /** Once the navigator flies. */
  readonly plan?: {
    /** The frame of the records. */
    readonly map: Pose;
    readonly trajectory: Path;
  };
}

export interface Progress {
  readonly state: State;
  readonly navigator?: TrackingNavigator;
}

const STEP = 0.1;
/** A trajectory that sets off from a hover begins a little later. */
const FEWEST_STEPS = 5;
const MOST_STEPS = 100;
const IDENTITY: Pose = { position: [0, 0, 0], orientation: [0, 0, 0, 1] };

/** `progress` is absent during the preflight checks. */
export function takeSnapshot(
  time: number,
  { state: estimate, heartbeat }: Telemetry,
  progress?: Progress,
): Snapshot {
  const { state, navigator } = progress ?? {};
  const values = {
    phase: state?.phase ?? "preflight",
    cause: state?.cause ?? "",
    navigator: navigator?.status.phase ?? "",
    mode: heartbeat?.modeName ?? "",
    armed: String(heartbeat?.isArmed ?? ""),
  };
  const message = state ? describeState(state, undefined) : "making the preflight checks";
  return {
    kind: "snapshot",
    time,
    vehicle: estimate,
    status: { isWell: state?.cause === undefined || state.cause === "arrived", message, values },
    plan: navigator && {
      map: invertPose(navigator.frame.poseToMap(IDENTITY)),
      trajectory: committed(navigator, time),
    },
  };
}

/** From now to its rest. */
function committed(navigator: TrackingNavigator, time: number): Path {
  const points: Vec3[] = [];
  for (let step = 0; step < MOST_STEPS; step++) {
    const { position, speed } = navigator.preview(time + step * STEP);
    points.push(position);
    if (step >= FEWEST_STEPS && speed < 1e-9) break;
  }
  return points;
}
