import { collect, type Config } from "@goshawk/config";
import { InputError } from "@goshawk/input";
import { Parameters, type AutopilotName } from "@goshawk/vehicle";
import { InvalidArgumentError, Option, type Command } from "commander";
import { addRecordingFlags, type RecordingFlags } from "../report/index.ts";
import { addScenarioFlags, type ScenarioFlags } from "../scenario/flags.ts";
import type { CameraOptions } from "./camera-thread.ts";
import { FAULT_KINDS } from "./faults.ts";
import type { OdometryFrame } from "./mavlink/telemetry.ts";

export const DEPTH_TOPIC = "/camera/depth/image_rect_raw";

/** The flags that `serve` and `demo` share. */
interface RigFlags extends ScenarioFlags {
  readonly autopilot: AutopilotName;
  readonly param?: readonly string[];
  readonly parameterNames?: "4.5" | "4.7";
  readonly fault?: readonly string[];
  readonly cameraFormat?: CameraOptions["format"];
  readonly out?: string;
}

export interface DemoFlags extends RigFlags, RecordingFlags {
  readonly quiet?: boolean;
}

export interface ServeFlags extends RigFlags {
  readonly origin?: string;
  readonly follow?: string;
  readonly systemId: number;
  readonly transport?: "udp" | "tcp";
  readonly mavlinkPort?: number;
  readonly cameraPort: number;
  readonly topic: string;
  readonly bridgeEncoding: CameraOptions["encoding"];
  readonly rosMaster?: string;
  readonly odometryFrame: OdometryFrame;
  readonly bootTime: number;
  readonly handOver?: number;
  readonly realTimeFactor?: number;
}

function addRigFlags(command: Command): Command {
  addScenarioFlags(command)
    .options.find((option) => option.long === "--world")
    ?.default("forest");
  command.setOptionValueWithSource("world", "forest", "default");
  return command
    .addOption(choice("--autopilot <NAME>", "whose rules and messages", ["px4", "ardupilot"]).default("px4"))
    .option("--param <NAME=VALUE>", "an autopilot parameter; may be repeated", collect)
    .addOption(
      choice("--parameter-names <RELEASE>", "of ArduCopter, which 4.7 changed (default: 4.5)", [
        "4.5",
        "4.7",
      ]),
    )
    .option(
      "--fault <KIND@WHEN[+SECONDS][=AMOUNT]>",
      `${FAULT_KINDS.join(", ")}; at a time (12s) or a speed (3m/s); may be repeated`,
      collect,
    )
    .addOption(
      choice("--camera-format <NAME>", "of the depth (default: 32FC1, or as the driver of --camera)", [
        "32FC1",
        "16UC1",
        "cloud",
      ]),
    );
}

export function addDemoFlags(command: Command): Command {
  return addRecordingFlags(addRigFlags(command))
    .option("--out <DIR>", "where the results go (default: out/WORLD-AUTOPILOT)")
    .option("--quiet", "show no progress");
}

export function addServeFlags(command: Command): Command {
  const played = [
    "autopilot",
    "param",
    "parameterNames",
    "realTimeFactor",
    "transport",
    "mavlinkPort",
    "odometryFrame",
    "bootTime",
    "handOver",
    "origin",
  ];
  const follow = new Option("--follow <MAVLINK_URL>", "only render depth, from an outside autopilot's pose");
  return addRigFlags(command)
    .addOption(choice("--transport <NAME>", "of MAVLink (default: udp for px4, else tcp)", ["udp", "tcp"]))
    .option(
      "--mavlink-port <N>",
      "0 takes any free one (default: 14580 for udp, 5760 for tcp)",
      wholeUpTo(65_535),
    )
    .option("--camera-port <N>", "of the foxglove bridge; 0 takes any free one", wholeUpTo(65_535), 8765)
    .option("--topic <NAME>", "of the depth", DEPTH_TOPIC)
    .addOption(
      choice("--bridge-encoding <NAME>", "as ROS 2's bridge or ROS 1's", ["cdr", "ros1"]).default("cdr"),
    )
    .option("--ros-master <URL>", "also publish as a ROS 1 node of this master")
    .addOption(
      choice("--odometry-frame <NAME>", "of PX4's ODOMETRY velocity", ["ned", "body"]).default("ned"),
    )
    .option(
      "--origin <LAT,LON,ALT>",
      "where on Earth the world's 0,0,0 is (default: as in the autopilot's SITL)",
    )
    .option("--boot-time <SECONDS>", "until the autopilot has a position and can arm", seconds, 2)
    .option(
      "--hand-over <SECONDS>",
      "hover at --start, and switch to OFFBOARD or GUIDED at this time",
      seconds,
    )
    .option(
      "--real-time-factor <N>",
      "run at N times real time, with stamps in simulated time and /clock",
      factor,
    )
    .addOption(follow.conflicts(played))
    .option("--system-id <N>", "of the autopilot to follow", wholeUpTo(255), 1)
    .option("--out <DIR>", "where the results go (default: none are written)");
}

/** What was asked for, or else what the sensor's own driver sends. */
export function cameraFormatOf(
  { cameraFormat }: RigFlags,
  { camera, simulator }: Config,
): CameraOptions["format"] {
  if (camera.lidar === undefined)
    return cameraFormat ?? (simulator.depthModel === "stereo" ? "16UC1" : "32FC1");
  if (cameraFormat === undefined || cameraFormat === "cloud") return "livox";
  throw new InputError(`--camera-format ${cameraFormat} is for depth images, and a lidar sends clouds`);
}

export function parametersOf({ autopilot, param, parameterNames }: RigFlags, isTuned: boolean): Parameters {
  if (parameterNames !== undefined && autopilot !== "ardupilot")
    throw new InputError("--parameter-names is for --autopilot ardupilot");
  return new Parameters(autopilot, param, { isTuned, isRenamed: parameterNames === "4.7" });
}

function factor(text: string): number {
  if (/^\d*\.?\d+$/.test(text) && Number(text) >= 0.1 && Number(text) <= 10) return Number(text);
  throw new InvalidArgumentError("Expected a number from 0.1 to 10.");
}

function choice(flags: string, description: string, choices: string[]): Option {
  return new Option(flags, description).choices(choices);
}

function wholeUpTo(most: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`Expected a whole number from 0 to ${most}.`);
  };
}

function seconds(text: string): number {
  if (/^\d+(\.\d+)?$/.test(text)) return Number(text);
  throw new InvalidArgumentError("Expected a number of seconds.");
}
