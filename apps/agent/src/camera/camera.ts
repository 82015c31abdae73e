import { mountPose, type Config } from "@goshawk/config";
import type { Goal, Reading, SourceOptions, Topic } from "@goshawk/ros";
import type { Worker } from "node:worker_threads";
import { now, until, wallOffset } from "../clock/clock.ts";
import { startThread } from "../threads/thread.ts";
import { FrameDating } from "./frame-dating.ts";
import { giveBack } from "./frame-pool.ts";
import type { Screen } from "./screen.ts";
import { SimulatedTime, type AutopilotClock } from "./simulated-time.ts";

export type CameraRequest = "topics" | "close" | Screen | { readonly mostRate: number };

export type CameraMessage =
  | { readonly kind: "reading"; readonly reading: Reading }
  | { readonly kind: "goal"; readonly goal: Goal }
  | { readonly kind: "clock"; readonly time: number }
  | { readonly kind: "link"; readonly up: boolean; readonly cause: string }
  | { readonly kind: "problem"; readonly problem: string }
  | { readonly kind: "topics"; readonly topics: Topic[] | string };

export interface CameraListener {
  onNews(level: "info" | "warning", message: string): void;
  onDeath(cause: string): void;
}

/** The ROS side, which receives and decodes on a thread of its own. */
export class Camera {
  /** Gets each frame, dated on our clock, and must `giveBack` its memory. */
  onReading: (reading: Reading) => void = giveBack;
  /** The newest goal that nobody has taken yet. */
  goal: Goal | undefined;
  /** Why the last refused message was refused. */
  problem: string | undefined;
  private readonly worker: Worker;
  private readonly simulatedTime: SimulatedTime;
  private readonly dating: FrameDating;
  private topicList: Topic[] | string | undefined;
  private lastGoal = "";
  private isRunning = true;
  private isClosing = false;

  constructor(
    config: Config,
    private readonly listener: CameraListener,
    autopilot: AutopilotClock,
  ) {
    this.simulatedTime = new SimulatedTime(autopilot);
    this.dating = new FrameDating(config.agent.ros, this.simulatedTime);
    const { url, topic, infoTopic, goalTopic, odometryTopic, bodyFrame, nan, cloudAxes } = config.agent.ros;
    const topics = { topic, infoTopic, goalTopic, odometryTopic };
    const options: SourceOptions = { url, ...topics, bodyFrame, nan, cloudAxes, mount: mountPose(config) };
    this.worker = startThread("camera", options, (cause) => {
      this.isRunning = false;
      this.problem = cause;
      if (!this.isClosing) listener.onDeath(cause);
    });
    this.worker.on("message", (message: CameraMessage) => this.receive(message));
  }

  /** The topics there are, or why they cannot be listed. */
  async topics(signal?: AbortSignal): Promise<Topic[] | string> {
    this.topicList = undefined;
    this.worker.postMessage("topics");
    await until(() => this.topicList !== undefined || !this.isRunning, 5, signal);
    return this.topicList ?? this.problem ?? "it does not answer";
  }

  /** Applies to every later frame. Until then they come as the driver sent them. */
  screen(screen: Screen): void {
    this.worker.postMessage(screen);
  }

  /** Drops the frames beyond so many a second, before they cost the other threads anything. */
  limitRate(mostRate: number): void {
    this.worker.postMessage({ mostRate });
  }

  /** Gives a ROS 1 node a moment to sign off from its master. */
  async close(): Promise<void> {
    this.isClosing = true;
    this.worker.postMessage("close");
    await until(() => !this.isRunning, 1);
    void this.worker.terminate();
  }

  private receive(message: CameraMessage): void {
    switch (message.kind) {
      case "reading":
        return this.onReading({
          ...message.reading,
          time: this.dating.date(message.reading, now(), wallOffset()),
        });
      case "clock":
        return this.simulatedTime.tick(message.time, now());
      case "goal": {
        // A latched goal comes again after each reconnection, and must not undo a later one.
        const identity = JSON.stringify(message.goal);
        if (identity !== this.lastGoal) this.goal = message.goal;
        this.lastGoal = identity;
        return;
      }
      case "link":
        return this.listener.onNews(message.up ? "info" : "warning", `camera link: ${message.cause}`);
      case "problem":
        this.problem = message.problem;
        return this.listener.onNews("warning", message.problem);
      case "topics":
        this.topicList = message.topics;
    }
  }
}
