import { layersFromFlags, mountPose, parsePoint, resolveConfig, type Config } from "@goshawk/config";
import { FlightLogWriter } from "@goshawk/flight-log";
import { add, radians, scale, type Vec3 } from "@goshawk/geometry";
import { InputError, isFolder, replaceFile } from "@goshawk/input";
import { withAltitudeBand } from "@goshawk/navigator";
import { openRecording, type Recording, type RecordingOptions } from "@goshawk/ros";
import { existsSync, realpathSync } from "node:fs";
import { basename, dirname, join, parse, resolve } from "node:path";
import { isMountConfigured } from "../camera/mount.ts";
import { hasNoise, showsNoise, UNSET_NOISE } from "../preflight/noise.ts";
import { prepareFolder } from "../record/output.ts";
import { Bench, type Result } from "./bench.ts";
import { airframeIn } from "./frames.ts";
import type { ReplayFlags } from "./index.ts";
import { farEndOf, overviewOf, type Overview } from "./overview.ts";
import { crossingOf, type PointMap } from "./point-map.ts";
import { flyTrial } from "./trial-flight.ts";
import { shadow } from "./shadow.ts";
import { describeSummary, type Summary } from "./summary.ts";
import { describeRecordedMount, describeView, withRecordedMount, withRecordedView } from "./view.ts";

/** One way to use a recording. */
interface Exercise {
  readonly start: Vec3;
  readonly goal: Vec3;
  readonly poses: string;
  readonly masked: number;
  run(bench: Bench): Promise<Result>;
}

const MOST_PROBLEMS = 10;
const BENCH: Vec3 = [0, 0, 1];

export async function replay(file: string, flags: ReplayFlags): Promise<void> {
  const asked = resolveConfig(layersFromFlags(flags));
  if (flags.still && flags.poseTopic !== undefined)
    throw new InputError("give --still or --pose-topic, not both");
  const start = flags.start === undefined ? undefined : parsePoint("--start", flags.start);
  const goal = flags.goal === undefined ? undefined : parsePoint("--goal", flags.goal);
  const problems = new Set<string>();
  const onProblem = (problem: string): void => void (problems.size < MOST_PROBLEMS && problems.add(problem));
  const still = flags.still ? ({ position: start ?? BENCH, orientation: [0, 0, 0, 1] } as const) : undefined;
  const recording = await openRecording(file, { ...recordingOptions(flags, asked), still }, onProblem);
  const overview = await overviewOf(recording, asked.planner.voxel);
  const config = withRecordedMount(withRecordedView(asked, overview), overview, onProblem);
  const { map, track, frames, points, duration } = overview;
  if (map === undefined && track.length === 0) {
    const lines = [`${file}: no frame on ${recording.topic} can be used`, ...problems];
    if (!recording.hasPoses && !still) lines.push("If the sensor stood still, as on a bench, add --still.");
    throw new InputError(lines.join("\n  "));
  }
  if (map === undefined && start && !still)
    throw new InputError("--start is for a map or for --still; this recording has its own poses");
  const exercise = map
    ? throughMap(map, config, start, goal)
    : alongTrack(recording, overview, config, goal ?? (still && aheadOf(still.position, config)), onProblem);
  const settings = withAltitudeBand(config, [exercise.start, exercise.goal, ...extremeHeights(track)]);
  checkBand(map ? [exercise.start, exercise.goal] : [exercise.goal], settings.planner.altitude);

  const out = flags.out ?? join("out", `replay-${nameOf(file)}`);
  const header = { source: "replay", title: basename(placeOf(file)), settings, epoch: overview.firstStamp };
  const bench = new Bench(
    settings,
    new FlightLogWriter(logPath(out, recording.files), header, { onProblem }),
  );
  bench.log.write({ kind: "goal", time: 0, position: exercise.goal });
  const result = await exercise.run(bench);
  bench.log.write({
    kind: "outcome",
    time: result.flightTime,
    outcome: result.outcome,
    reason: result.reason,
  });
  await bench.log.close();

  const summary: Summary = {
    formatVersion: 1,
    ...result,
    ...{
      recording: file,
      topic: recording.topic,
      poses: still ? "still" : exercise.poses,
      frames,
      points,
      duration,
    },
    ...{ start: exercise.start, goal: exercise.goal, problems: [...problems] },
    ...{ view: describeView(config), mount: describeRecordedMount(asked, overview), masked: exercise.masked },
    ...bench.figures,
  };
  const json = JSON.stringify(summary, null, 2);
  replaceFile(join(out, "summary.json"), `${json}\n`);
  console.log(flags.json ? json : describeSummary(summary, out));
}

/** The agent's own camera settings apply, so that a flight's configuration replays its recording. */
function recordingOptions(flags: ReplayFlags, config: Config): RecordingOptions {
  const { topic, infoTopic, odometryTopic, bodyFrame, nan, cloudAxes } = config.agent.ros;
  const configured = topic === resolveConfig([]).agent.ros.topic ? undefined : topic;
  const topics = { topic: flags.topic ?? configured, infoTopic: flags.infoTopic ?? infoTopic };
  const mounting = { bodyFrame, mount: mountPose(config), preferMount: isMountConfigured(config) };
  return { ...topics, poseTopic: flags.poseTopic, odometryTopic, nan, cloudAxes, ...mounting };
}

/** Where a sensor that stands still looks, at half its range. */
function aheadOf(position: Vec3, { camera }: Config): Vec3 {
  const yaw = radians(camera.mount.rotation[2]);
  return add(position, scale([Math.cos(yaw), Math.sin(yaw), 0], camera.range / 2));
}

/** A ROS 2 bag goes by its folder. */
function placeOf(file: string): string {
  return /\.ya?ml$/i.test(file) ? dirname(resolve(file)) : resolve(file);
}

function nameOf(file: string): string {
  const place = placeOf(file);
  return isFolder(place) ? basename(place) : parse(place.replace(/\.zstd$/i, "")).name;
}

function throughMap(map: PointMap, config: Config, from: Vec3 | undefined, to: Vec3 | undefined): Exercise {
  const world = map.toWorld();
  const crossing = crossingOf(world.bounds ?? { min: [0, 0, 0], max: [0, 0, 0] });
  const [start, goal] = [from ?? crossing.start, to ?? crossing.goal];
  const { radius } = config.vehicle;
  if (world.distance(start, 2 * radius) < radius) {
    throw new InputError(`the start ${start.join(",")} is within vehicle.radius (${radius} m) of the map`);
  }
  const pose = { position: [0, 0, 0], orientation: [0, 0, 0, 1] } as const;
  const size = [map.cellSize, map.cellSize, map.cellSize] as const;
  return {
    start,
    goal,
    poses: "none",
    masked: 0,
    run(bench) {
      const shape = { name: "map", kind: "points", pose, size, vertices: map.centres() } as const;
      bench.log.write({ kind: "world", time: 0, shapes: [shape] });
      return flyTrial(world, start, goal, config, bench);
    },
  };
}

function alongTrack(
  recording: Recording,
  { track, opening }: Overview,
  config: Config,
  to: Vec3 | undefined,
  onProblem: (problem: string) => void,
): Exercise {
  const goal = to ?? farEndOf(track);
  const poses = recording.poseTopic ?? "tf";
  if (
    !hasNoise(config) &&
    showsNoise(
      config,
      opening.map(({ frame }) => frame),
    )
  )
    onProblem(UNSET_NOISE.message);
  const { mask, parts, stuck } = airframeIn(opening, config);
  return {
    start: track[0],
    goal,
    poses,
    masked: parts + stuck,
    run: (bench) => shadow(recording, goal, mask, bench, onProblem),
  };
}

function extremeHeights(track: readonly Vec3[]): Vec3[] {
  const sorted = track.toSorted((a, b) => a[2] - b[2]);
  return [...sorted.slice(0, 1), ...sorted.slice(-1)];
}

function checkBand(points: readonly Vec3[], [low, high]: readonly [number, number]): void {
  const outside = points.find((point) => point[2] < low || point[2] > high);
  if (outside === undefined) return;
  throw new InputError(
    `${outside.join(",")} is outside the altitude band of ${low} to ${high} m; look at --start, --goal and --altitude`,
  );
}

function logPath(out: string, files: readonly string[]): string {
  const path = join(out, "flight.mcap");
  if (existsSync(path) && files.some((file) => realpathSync(file) === realpathSync(path))) {
    throw new InputError(`${path} is the recording itself and would be replaced; choose another --out`);
  }
  prepareFolder(out);
  return path;
}
