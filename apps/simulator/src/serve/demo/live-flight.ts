import { distance, norm } from "@goshawk/geometry";
import { setTimeout as sleep } from "node:timers/promises";
import { floorBelow } from "../../flight/clearance.ts";
import { HOVER_SPEED } from "../../flight/judge.ts";
import { checkMission, defaultTimeout } from "../../flight/mission.ts";
import type { Ending } from "../../flight/summary.ts";
import { ProgressLine } from "../../command-line/progress.ts";
import type { Scenario } from "../../scenario/scenario.ts";
import { parseFault } from "../faults.ts";
import { cameraFormatOf, DEPTH_TOPIC, parametersOf, type DemoFlags } from "../flags.ts";
import { startRig, type RigOptions } from "../rig.ts";
import type { Moment } from "../stage.ts";
import { GroundTruth, restsAt, untilArrival } from "../ground-truth.ts";
import { AgentProcess, type LogLine } from "./agent-process.ts";

const WARNING = 40;
/** Seconds that the vehicle gets to come to rest once the agent has let go. */
const SETTLING_TIME = 5;

export interface LiveFlight {
  /** The truth, with times in Unix seconds. */
  readonly moments: readonly Moment[];
  readonly exit: number | string;
  /** Set if the flight ran out of time. */
  readonly timeout?: Ending;
}

export function rigOptions({ source, world, mission, config }: Scenario, flags: DemoFlags): RigOptions {
  const { autopilot } = flags;
  return {
    source,
    config,
    seed: mission.seed,
    faults: (flags.fault ?? []).map(parseFault),
    camera: { port: 0, topic: DEPTH_TOPIC, format: cameraFormatOf(flags, config), encoding: "cdr" },
    vehicle: {
      parameters: parametersOf(flags, true),
      transport: autopilot === "px4" ? "udp" : "tcp",
      port: 0,
      odometryFrame: "ned",
      bootTime: 0,
      handOverAt: Infinity,
      start: mission.start,
      floor: floorBelow(mission.start, world),
    },
  };
}

/** Plays the pilot, who hovers at the start and hands over when the agent says that it is ready. */
export async function flyLive(
  { world, mission, config }: Scenario,
  options: RigOptions,
  outlets: { folder: string; flags: DemoFlags; onMoment(moment: Moment): void },
): Promise<LiveFlight> {
  const { folder, flags } = outlets;
  const { goal, timeout: allowed = defaultTimeout(mission, config) } = mission;
  const progress = new ProgressLine(flags.quiet);
  const truth = new GroundTruth(world, { radius: config.vehicle.radius, floor: -Infinity });
  const moments: Moment[] = [];
  let flyingSince = Infinity;
  let timeout: Ending | undefined;

  function onMoment(moment: Moment): void {
    const [flown, left] = [moment.time - flyingSince, distance(moment.position, goal).toFixed(1)];
    moments.push(moment);
    outlets.onMoment(moment);
    if (!moment.isLanding) truth.observe(moment);
    if (flown >= allowed) {
      timeout ??= {
        outcome: "timeout",
        reason: `still ${left} m from the goal after ${allowed} s (--timeout)`,
      };
    }
    if (timeout || truth.collision) agent.quit();
    if (flown < 0) return;
    progress.update(
      () => `${flown.toFixed(1)} s: ${left} m from the goal, at ${norm(moment.velocity).toFixed(1)} m/s`,
    );
  }

  function onLine({ level, msg, phase }: LogLine): void {
    if (phase === "waiting") rig.vehicle.handOver?.();
    if (phase === "flying") flyingSince = Math.min(flyingSince, moments.at(-1)?.time ?? 0);
    if (flags.quiet || (phase === undefined && level < WARNING)) return;
    progress.clear();
    console.error(`agent: ${msg}`);
  }

  const agentOptions = {
    config: checkMission(world, mission, config),
    goal,
    folder,
    logDepth: flags.logDepth ?? false,
  };
  const rig = await startRig(options, {
    onMoment,
    announce: () => undefined,
    actorsStart: () => flyingSince,
  });
  const agent = new AgentProcess(agentOptions, rig, onLine);
  try {
    const exit = await agent.exited;
    const hasSettled = (): boolean =>
      exit === 0
        ? moments.some((moment) => restsAt(moment, goal))
        : norm(moments.at(-1)?.velocity ?? [1, 0, 0]) < HOVER_SPEED;
    for (let waited = 0; waited < SETTLING_TIME && !hasSettled(); waited += 0.1) await sleep(100);
    const flown = exit === 0 && !truth.collision ? untilArrival(moments, goal) : moments;
    const inUnixTime = (moment: Moment): Moment => ({
      ...moment,
      time: moment.time + rig.epoch,
      target: undefined,
    });
    return { moments: flown.map(inUnixTime), exit, timeout };
  } finally {
    progress.clear();
    await rig.close();
  }
}
