import type { Config } from "@goshawk/config";
import type { Reading, Topic } from "@goshawk/ros";
import type { Camera } from "../camera/camera.ts";
import { withIntrinsics } from "../camera/field-of-view.ts";
import { giveBack, valuesOf, withValues } from "../camera/frame-pool.ts";
import { isMountConfigured, withMount } from "../camera/mount.ts";
import { now, pause, until } from "../clock/clock.ts";
import { about, median, type Finding } from "./finding.ts";
import { howToChoose, likelySensorTopic } from "./likely-topic.ts";

/** About a second of the camera's stream. */
export interface Footage {
  /** A dozen or so, spread over that time. */
  readonly frames: readonly Reading[];
  readonly last: Reading;
  readonly rate: number;
  /** From stamp to arrival, s. */
  readonly age: number;
  readonly stampsAdvance: boolean;
}

interface Arrival {
  readonly time: number;
  readonly arrivedAt: number;
}

const KEEP_EVERY = 0.07;
const GOOD_RATE = 10;
const MOST_AHEAD = 0.02;
const MOST_LISTED = 40;

const finding = about("camera");

/** Undefined if fewer than two frames come. */
export async function film(camera: Camera, wait: number, signal?: AbortSignal): Promise<Footage | undefined> {
  const arrivals: Arrival[] = [];
  const frames: Reading[] = [];
  let keptAt = -Infinity;
  camera.onReading = (reading) => {
    const arrivedAt = now();
    arrivals.push({ time: reading.time, arrivedAt });
    if (arrivedAt > keptAt + KEEP_EVERY) {
      keptAt = arrivedAt;
      frames.push(copyOf(reading));
    }
    giveBack(reading);
  };
  if (await until(() => arrivals.length >= 2, wait, signal)) await pause(1, signal);
  camera.onReading = giveBack;
  if (arrivals.length < 2) return undefined;
  const last = frames[frames.length - 1];
  return {
    // Clouds that came before their odometry are still in its frame.
    frames: frames.filter(({ frameId }) => frameId === last.frameId),
    last,
    rate: rateOf(arrivals),
    age: median(arrivals.map(({ time, arrivedAt }) => arrivedAt - time)),
    stampsAdvance: arrivals[arrivals.length - 1].time > arrivals[0].time + 0.1,
  };
}

function copyOf(reading: Reading): Reading {
  const copy = withValues(reading, valuesOf(reading).slice());
  return copy.kind === "cloud" ? { ...copy, offsets: copy.offsets?.slice() } : copy;
}

/** One lost frame is made up for, as at 10 Hz it would be a tenth of the footage. */
export function rateOf(arrivals: readonly Arrival[]): number {
  const gaps = arrivals.slice(1).map(({ time }, index) => time - arrivals[index].time);
  const lost = gaps.length >= 5 && Math.max(...gaps) > 1.75 * median(gaps) ? 1 : 0;
  return (gaps.length + lost) / (arrivals[arrivals.length - 1].arrivedAt - arrivals[0].arrivedAt);
}

/** Why no frames come. */
export function explainSilence(
  config: Config,
  topics: readonly Topic[] | string,
  problem: string | undefined,
): Finding {
  const { ros, preflight } = config.agent;
  if (typeof topics === "string") {
    return finding.error(`cannot reach ${topics}`, "Start it, or correct --camera-url.");
  }
  const wanted = ros.topic.replace(/^\/?/, "/");
  const listed = topics.slice(0, MOST_LISTED).map(({ name, type }) => `${name} (${type})`);
  const rest = topics.length > MOST_LISTED ? ` and ${topics.length - MOST_LISTED} more` : "";
  const choice =
    topics.length === 0 ? "There are no topics." : `The topics are: ${listed.join(", ")}${rest}.`;
  if (!topics.some(({ name }) => name === wanted)) {
    const likely = likelySensorTopic(config, topics);
    const advice = likely ? howToChoose(config, likely) : "Start the camera's driver, or set --topic.";
    return finding.error(`no such topic: ${wanted}`, `${advice} ${choice}`);
  }
  return problem === undefined
    ? finding.error(
        `no stream of frames on ${wanted} in ${preflight.wait} s`,
        "Check the camera's cable and driver.",
      )
    : finding.error(problem, `Correct agent.ros.topic or agent.ros.infoTopic. ${choice}`);
}

export function checkRate({ agent }: Config, { last, rate }: Footage): Finding {
  const size =
    last.kind === "depth"
      ? `${last.intrinsics.width}×${last.intrinsics.height} depth`
      : `${last.points.length / 3} points`;
  const message = `${size} at ${rate.toFixed(1)} Hz on ${agent.ros.topic}`;
  const needed = 2 / agent.safety.depthTimeout;
  const remedy = "Raise the camera's frame rate, or lower its resolution.";
  if (rate < needed)
    return finding.error(`${message}; agent.safety.depthTimeout needs ${needed.toFixed(1)} Hz`, remedy);
  return rate < 0.9 * GOOD_RATE
    ? finding.warning(`${message}; ${GOOD_RATE} Hz or more is advised`, remedy)
    : finding.ok(message);
}

export function checkStamps({ agent }: Config, { age, stampsAdvance }: Footage): Finding {
  const clock = about("camera clock");
  const remedy =
    "Synchronise the camera's computer with this one (chrony), have a simulator publish /clock, or set agent.ros.stamps to arrival and agent.ros.latency to the camera's delay.";
  const most = agent.safety.depthTimeout / 2;
  if (!stampsAdvance) return clock.error("the frames' stamps do not advance", remedy);
  if (age < -MOST_AHEAD)
    return clock.error(`offset: frames are stamped ${(-age).toFixed(3)} s in the future`, remedy);
  if (age > most && agent.ros.stamps === "arrival")
    return clock.error(
      `frames queue up on their way, and are ${age.toFixed(3)} s old; at most ${most} s will do`,
      "Lower the camera's resolution or rate, or take compressedDepth.",
    );
  if (age > most)
    return clock.error(
      `offset: frames arrive ${age.toFixed(3)} s after their stamps; at most ${most} s will do`,
      remedy,
    );
  return clock.ok(`frames arrive ${Math.round(age * 1e3)} ms after their stamps`);
}

/** The planner is told the camera that is really there. A cloud does not say how much sky its sensor sees. */
export function withRealCamera(config: Config, { last }: Pick<Footage, "last">): Config {
  const mounted = last.mount && !isMountConfigured(config) ? withMount(config, last.mount) : config;
  return last.kind === "depth" ? withIntrinsics(mounted, last.intrinsics) : mounted;
}
