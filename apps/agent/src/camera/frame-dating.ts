import type { Config } from "@goshawk/config";
import type { Reading } from "@goshawk/ros";
import { QueueingDelay } from "./queueing-delay.ts";
import type { SimulatedTime } from "./simulated-time.ts";

/** Says when each frame was taken, on our clock. */
export class FrameDating {
  /** By the driver's stamps and by the bridge's, as either may be of no use. */
  private readonly delays = [new QueueingDelay(), new QueueingDelay()];

  constructor(
    private readonly settings: Pick<Config["agent"]["ros"], "stamps" | "latency">,
    private readonly simulatedTime: SimulatedTime,
  ) {}

  /** `wallOffset` is the wall clock minus ours. */
  date(
    { time: stamp, receivedAt = NaN }: Pick<Reading, "time" | "receivedAt">,
    arrivedAt: number,
    wallOffset: number,
  ): number {
    const { simulatedTime } = this;
    const { stamps, latency } = this.settings;
    const wallTime = arrivedAt + wallOffset;
    if (stamps === "system") return (simulatedTime.date(stamp, wallTime) ?? stamp - wallOffset) - latency;
    const delays = [stamp, receivedAt].map((time, index) =>
      this.delays[index].of(time, simulatedTime.inStepWith(time, arrivedAt, wallTime)),
    );
    return arrivedAt - Math.max(...delays) - latency;
  }
}
