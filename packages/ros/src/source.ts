import type { Intrinsics } from "@goshawk/geometry";
import { InputError } from "@goshawk/input";
import { connectBridge } from "./bridge-client.ts";
import { decodeCameraInfo } from "./camera-info.ts";
import { CLOCK_TOPIC, decodeClock } from "./clock.ts";
import { FrameTree } from "./frame-tree.ts";
import { staticMount } from "./mounting.ts";
import { Newest } from "./newest.ts";
import {
  infoTopicBeside,
  parseOptions,
  sourceOptionsSchema,
  type Decoding,
  type SourceOptions,
} from "./options.ts";
import { decodeBodyPose, decodeGoal, decodeTransforms, type Goal } from "./poses.ts";
import { attempt, decodeReading, type Reading } from "./reading.ts";
import { Unregisterer } from "./registration.ts";
import { Ros1Client } from "./ros1-client.ts";
import { isImageType } from "./sensor-topics.ts";
import type { Transport, TransportListener } from "./transport.ts";
import { absolute, type RawMessage, type Topic } from "./wire.ts";

export interface SourceListener {
  /** Of the frames that queued up, only the newest. Its buffer is the listener's to keep. */
  onReading(reading: Reading): void;
  onGoal?(goal: Goal): void;
  /** Each time on `/clock`, which only a simulator publishes. */
  onClock?(time: number): void;
  /** Called on each change. */
  onLink?(up: boolean, cause: string): void;
  /** Why a message was refused, or what the other side complains of. Repeats are held back. */
  onProblem?(problem: string): void;
}

export interface Source {
  /** Waits for the first attempt to connect; rejects with the cause while the link is down. */
  topics(): Promise<Topic[]>;
  readonly infoTopic: string;
  /** Frames that arrived, those overtaken by newer ones, and those that could not be used. */
  readonly counts: { readonly received: number; readonly dropped: number; readonly refused: number };
  close(): Promise<void>;
}

const STATIC_TF_TOPIC = "/tf_static";
const REPEAT_MS = 5000;
const MOST_PROBLEMS = 16;
/** CameraInfo comes over its own subscription, so the first images may outrun it. */
const INFO_GRACE_FRAMES = 10;

/** Connects, and keeps reconnecting until it is closed. */
export function openSource(options: SourceOptions, listener: SourceListener): Source {
  return new LiveSource(options, listener);
}

class LiveSource implements Source {
  readonly infoTopic: string;
  readonly counts = { received: 0, dropped: 0, refused: 0 };
  private readonly topic: string;
  private readonly decoding: Required<Decoding>;
  private readonly bodyFrame: string;
  private readonly odometryTopic: string;
  private readonly transport: Transport;
  private readonly tf = new FrameTree();
  private readonly unregisterer: Unregisterer;
  private readonly newest = new Newest<RawMessage>((message) => this.deliver(message));
  private readonly reported = new Map<string, number>();
  private readonly awaitingLink: (() => void)[] = [];
  private link?: Topic[] | string;
  private intrinsics?: Intrinsics;
  private closed = false;

  constructor(
    options: SourceOptions,
    private readonly listener: SourceListener,
  ) {
    const parsed = parseOptions(sourceOptionsSchema, options);
    const { url, topic, infoTopic, goalTopic, nan, cloudAxes } = parsed;
    this.bodyFrame = parsed.bodyFrame;
    this.odometryTopic = parsed.odometryTopic;
    this.unregisterer = new Unregisterer(parsed, {
      onReading: (reading) => this.handOn(reading),
      onRefusal: (problem) => {
        this.counts.refused++;
        this.report(`${this.topic}: ${problem}`);
      },
    });
    this.topic = absolute(topic);
    this.infoTopic = absolute(infoTopic ?? infoTopicBeside(topic));

    this.decoding = { nan, cloudAxes, infoTopic: this.infoTopic };
    const wanted = [this.topic, this.infoTopic, STATIC_TF_TOPIC, this.odometryTopic];
    if (goalTopic) wanted.push(absolute(goalTopic));
    if (listener.onClock) wanted.push(CLOCK_TOPIC);
    const events: TransportListener = {
      onMessage: (message) => this.receive(message),
      onTopics: (topics) => this.setLink(topics),
      onDown: (cause) => this.setLink(cause),
      onProblem: (problem) => this.report(problem),
    };
    this.transport =
      url.protocol === "http:"
        ? new Ros1Client(url.href, wanted, events)
        : connectBridge(url.href, wanted, events);
  }

  async topics(): Promise<Topic[]> {
    if (this.link === undefined) await new Promise<void>((resolve) => this.awaitingLink.push(resolve));
    if (!Array.isArray(this.link)) throw new InputError(this.link);
    return this.link.toSorted((a, b) => a.name.localeCompare(b.name));
  }

  async close(): Promise<void> {
    this.closed = true;
    this.newest.clear();
    this.setLink("the source is closed");
    await this.transport.close();
  }

  private setLink(link: Topic[] | string): void {
    const changed = typeof link !== typeof this.link;
    this.link = link;
    for (const resolve of this.awaitingLink.splice(0)) resolve();
    if (!changed || this.closed) return;
    if (typeof link === "string") this.listener.onLink?.(false, link);
    else this.listener.onLink?.(true, "connected");
  }

  private receive(message: RawMessage): void {
    if (this.closed) return;
    const report = (problem: string): void => this.report(problem);
    if (message.topic.name === this.topic) {
      this.counts.received++;
      if (this.newest.offer(message)) this.counts.dropped++;
    } else if (message.topic.name === this.infoTopic) {
      this.intrinsics = attempt(message, decodeCameraInfo, report);
    } else if (message.topic.name === CLOCK_TOPIC) {
      const time = attempt(message, decodeClock, report);
      if (time !== undefined) this.listener.onClock?.(time);
    } else if (message.topic.name === STATIC_TF_TOPIC) {
      for (const transform of attempt(message, decodeTransforms, report) ?? []) this.tf.add(transform, true);
    } else if (message.topic.name === this.odometryTopic) {
      const pose = attempt(message, decodeBodyPose, report);
      if (pose) this.unregisterer.addOdometry(pose);
    } else {
      const goal = attempt(message, decodeGoal, report);
      if (goal) this.listener.onGoal?.(goal);
    }
  }

  private deliver(message: RawMessage): void {
    const early =
      isImageType(message.topic.type) && !this.intrinsics && this.counts.received <= INFO_GRACE_FRAMES;
    const reading = attempt(
      message,
      (frame) => decodeReading(frame, this.intrinsics, this.decoding),
      (problem) => early || this.report(problem),
    );
    if (reading) this.unregisterer.add({ ...reading, receivedAt: message.receivedAt });
    else this.counts.refused++;
  }

  private handOn(reading: Reading): void {
    if (reading.kind === "cloud" && reading.timeFault) this.report(`${this.topic}: ${reading.timeFault}`);
    this.listener.onReading({ ...reading, mount: staticMount(this.tf, this.bodyFrame, reading) });
  }

  private report(problem: string): void {
    const now = performance.now();
    for (const [earlier, time] of this.reported) if (now - time > REPEAT_MS) this.reported.delete(earlier);
    if (this.closed || this.reported.has(problem) || this.reported.size >= MOST_PROBLEMS) return;
    this.reported.set(problem, now);
    this.listener.onProblem?.(problem);
  }
}
