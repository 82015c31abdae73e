import type { Config } from "@goshawk/config";
import type { Pose } from "@goshawk/geometry";
import { InputError } from "@goshawk/input";
import { once } from "node:events";
import { Worker } from "node:worker_threads";
import type { WorldSource } from "../scenario/scenario.ts";

export interface CameraOptions {
  readonly port: number;
  readonly topic: string;
  readonly format: "32FC1" | "16UC1" | "cloud" | "livox";
  readonly encoding: "cdr" | "ros1";
  readonly master?: string;
}

export interface CameraSetup extends CameraOptions {
  readonly source: WorldSource;
  readonly seed: number;
  readonly config: Config;
  /** Whether simulated time is published on /clock. */
  readonly hasClock: boolean;
}

type TimedPose = Pose & { readonly time: number };

export interface Capture {
  readonly kind: "capture";
  /** The time of the trail's last pose, on the clock that messages are stamped with. */
  readonly stamp: number;
  /** The body's poses since the last capture. */
  readonly trail: readonly TimedPose[];
  /** When the world's actors set off, on the trail's clock. */
  readonly actorsStart: number;
}

export interface Tick {
  readonly kind: "tick";
  readonly time: number;
}

/** Each is answered once it is done. */
export type CameraOrder = Capture | { readonly kind: "link"; readonly isUp: boolean };

export interface CameraAnswer {
  /** Of the bridge. */
  readonly url: string;
  readonly problem?: string;
}

/** Poses; more than the longest sweep takes. */
const LONGEST_TRAIL = 200;

/** Renders and publishes on a thread of its own, so that the autopilot is never late because of it. */
export class CameraThread {
  private unanswered = 0;
  private isUp = true;
  private readonly trail: TimedPose[] = [];

  private constructor(
    private readonly worker: Worker,
    readonly url: string,
    onProblem: (problem: string) => void,
  ) {
    worker.on("message", ({ problem }: CameraAnswer) => {
      this.unanswered--;
      if (problem !== undefined) onProblem(problem);
    });
  }

  static async start(setup: CameraSetup, onProblem: (problem: string) => void): Promise<CameraThread> {
    const worker = new Worker(new URL("serve-camera.worker.js", import.meta.url), { workerData: setup });
    const [{ url, problem }] = (await once(worker, "message")) as [CameraAnswer];
    if (problem === undefined) return new CameraThread(worker, url, onProblem);
    await worker.terminate();
    throw new InputError(problem);
  }

  track({ time, position, orientation }: TimedPose): void {
    if (this.trail.push({ time, position, orientation }) > LONGEST_TRAIL) this.trail.shift();
  }

  /** Measures up to the pose last tracked. Returns false, and takes no picture, while the last one is being made. */
  capture(stamp: number, actorsStart: number): boolean {
    if (this.unanswered > 0) return false;
    this.order({ kind: "capture", stamp, actorsStart, trail: this.trail.splice(0) });
    return true;
  }

  /** Needs no answer, so that it never holds a picture back. */
  tick(time: number): void {
    this.worker.postMessage({ kind: "tick", time } satisfies Tick);
  }

  setLink(isUp: boolean): void {
    if (isUp !== this.isUp) this.order({ kind: "link", isUp });
    this.isUp = isUp;
  }

  async close(): Promise<void> {
    this.setLink(false);
    while (this.unanswered > 0) await once(this.worker, "message");
    await this.worker.terminate();
  }

  private order(order: CameraOrder): void {
    this.unanswered++;
    this.worker.postMessage(order);
  }
}
