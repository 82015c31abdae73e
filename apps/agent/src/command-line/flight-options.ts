import {
  addConfigFlags,
  collect,
  layersFromFlags,
  parseNumbers,
  parsePoint,
  resolveConfig,
  setting,
  type Config,
  type ConfigFlags,
} from "@goshawk/config";
import { InputError } from "@goshawk/input";
import type { Command } from "commander";
import { z } from "zod";
import { objectionTo } from "../mission/airspace.ts";
import { describePoint } from "./figures.ts";
import { readMission, type Mission } from "../mission/mission.ts";

/** What the user asked for. */
export interface FlightOptions {
  readonly config: Config;
  readonly mission: Mission;
  readonly arm: boolean;
  /** Otherwise the take-off height is the default, and may be adapted. */
  readonly hasTakeOffHeight: boolean;
}

const givenHeightSchema = z.object({ agent: z.object({ takeOffHeight: z.number() }) });

const TEXT_FLAGS = {
  mavlink: ["--mavlink", "agent.mavlink.url"],
  cameraUrl: ["--camera-url", "agent.ros.url"],
  topic: ["--topic", "agent.ros.topic"],
  goalTopic: ["--goal-topic", "agent.ros.goalTopic"],
  atEnd: ["--at-end", "agent.atEnd"],
} as const;

const NUMBER_FLAGS = {
  takeoffHeight: ["--takeoff-height", "agent.takeOffHeight"],
  wait: ["--wait", "agent.preflight.wait"],
} as const;

export interface FlightFlags
  extends ConfigFlags, Partial<Record<keyof typeof TEXT_FLAGS | keyof typeof NUMBER_FLAGS, string>> {
  readonly goal?: readonly string[];
  readonly mission?: string;
  readonly arm?: boolean;
}

/** `check` takes the same flags as `run`, so that one command line can be tried with both. */
export function addFlightFlags(command: Command): Command {
  command
    .option(
      "--mavlink <URL>",
      "udpin://HOST:PORT, udpout://HOST:PORT, tcp://HOST:PORT or serial://DEVICE:BAUD",
    )
    .option("--camera-url <URL>", "ws://HOST:PORT of foxglove_bridge, or http://HOST:PORT of a ROS 1 master")
    .option("--topic <NAME>", "depth images, or PointCloud2")
    .option("--goal <X,Y,Z>", "east, north, up from the autopilot's origin, m; may be repeated", collect)
    .option("--mission <FILE>", "YAML or JSON waypoints")
    .option("--goal-topic <NAME>", "take goals from RViz, also in flight")
    .option("--arm", "arm and take off, instead of waiting for the pilot to hand over")
    .option("--takeoff-height <M>", "height of the climb with --arm")
    .option("--at-end <ACTION>", "hand-over, hold or land")
    .option("--wait <SECONDS>", "how long to wait for a heartbeat and for frames");
  return addConfigFlags(command);
}

export function readFlightOptions(flags: FlightFlags): FlightOptions {
  const layers = layersFromFlags(flags);
  for (const [name, [flag, key]] of Object.entries({ ...TEXT_FLAGS, ...NUMBER_FLAGS })) {
    const text = flags[name as keyof typeof TEXT_FLAGS | keyof typeof NUMBER_FLAGS];
    if (text === undefined) continue;
    layers.push(setting(key, name in NUMBER_FLAGS ? parseNumbers(flag, "N", text)[0] : text, flag));
  }
  const config = resolveConfig(layers, findContradictions);
  if (flags.goal && flags.mission !== undefined) throw new InputError("give --goal or --mission, not both");
  const mission =
    flags.mission === undefined
      ? { waypoints: (flags.goal ?? []).map((text) => parsePoint("--goal", text)), passRadius: 0 }
      : readMission(flags.mission);
  for (const point of mission.waypoints) {
    const objection = objectionTo(config, point);
    if (objection) throw new InputError(`${flags.mission ?? "--goal"}: ${describePoint(point)} ${objection}`);
  }
  const hasTakeOffHeight = layers.some(({ values }) => givenHeightSchema.safeParse(values).success);
  return { config, mission, arm: flags.arm ?? false, hasTakeOffHeight };
}

function findContradictions({ agent: { mavlink, safety, ros } }: Config): string[] {
  const rules: [broken: boolean | undefined, message: string][] = [
    [
      safety.geofence?.min.some((low, axis) => low >= (safety.geofence?.max[axis] ?? low)),
      "agent.safety.geofence.min must be below agent.safety.geofence.max on every axis",
    ],
    [
      mavlink.componentId === mavlink.ownComponentId,
      "agent.mavlink.ownComponentId must differ from agent.mavlink.componentId",
    ],
    [
      safety.stateTimeout * mavlink.stateRate < 3,
      `agent.safety.stateTimeout (${safety.stateTimeout}) must span three periods of agent.mavlink.stateRate (${mavlink.stateRate})`,
    ],
    [
      ros.latency > safety.depthTimeout / 2,
      `agent.ros.latency (${ros.latency}) must be at most half of agent.safety.depthTimeout (${safety.depthTimeout})`,
    ],
  ];
  return rules.filter(([broken]) => broken).map(([, message]) => message);
}
