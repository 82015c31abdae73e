import {
  addConfigFlags,
  layersFromFlags,
  parseNumbers,
  resolveConfig,
  setting,
  type Config,
  type ConfigFlags,
} from "@goshawk/config";
import { InputError } from "@goshawk/input";
import { localWaypoints, type Mission } from "@goshawk/mission";
import type { Command } from "commander";
import { z } from "zod";
import { airspaceOf, type Airspace } from "../mission/airspace.ts";
import { findObjections } from "../mission/objections.ts";
import { addMissionFlags, missionFromFlags, type MissionFlags } from "./mission-flags.ts";

/** What the user asked for. */
export interface FlightOptions {
  readonly config: Airspace;
  /** The vehicle's own is downloaded during the preflight checks. */
  readonly mission: Mission | "vehicle";
  readonly arm: boolean;
  /** Otherwise the take-off height is the default, and may be adapted. */
  readonly hasTakeOffHeight: boolean;
}

const givenHeightSchema = z.object({ agent: z.object({ takeOffHeight: z.union([z.number(), z.string()]) }) });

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
  extends
    ConfigFlags,
    MissionFlags,
    Partial<Record<keyof typeof TEXT_FLAGS | keyof typeof NUMBER_FLAGS, string>> {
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
    .option("--topic <NAME>", "depth images, or PointCloud2");
  addMissionFlags(command)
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
  if (flags.passOver) layers.push(setting("agent.passOver", true, "--pass-over"));
  const config = airspaceOf(resolveConfig(layers, findContradictions));
  const mission = missionFromFlags(flags);
  const [objection] = mission === "vehicle" ? [] : findObjections(config, localWaypoints(mission));
  if (objection) throw new InputError(`${flags.mission ?? "--goal"}: ${objection}`);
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
