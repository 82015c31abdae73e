import { addConfigFlags, type ConfigFlags } from "@goshawk/config";
import type { Command } from "commander";

export interface ReplayFlags extends ConfigFlags {
  readonly topic?: string;
  readonly infoTopic?: string;
  readonly poseTopic?: string;
  readonly start?: string;
  readonly goal?: string;
  readonly out?: string;
  readonly json?: boolean;
}

export function registerReplay(program: Command): void {
  const command = program
    .command("replay")
    .description("run mapping and planning over a ROS 1 bag or an MCAP recording")
    .argument("<FILE>", "the recording")
    .option("--topic <NAME>", "depth images, or PointCloud2 (default: the only such topic)")
    .option("--info-topic <NAME>", "CameraInfo (default: camera_info beside the images)")
    .option("--pose-topic <NAME>", "Odometry, PoseStamped or /tf (default: the first of those there is)")
    .option("--start <X,Y,Z>", "where to start in a map without poses (default: in front of it)")
    .option("--goal <X,Y,Z>", "where to plan to (default: the far end of the flight or of the map)")
    .option("--out <DIR>", "where flight.mcap and summary.json go (default: out/replay-NAME)")
    .option("--json", "print the summary as JSON");
  // The readers and the renderer are slow to load, and a flight needs neither.
  addConfigFlags(command).action(async (file: string, flags: ReplayFlags) => {
    const bundle = new URL("replay.worker.js", import.meta.url).href;
    const { replay } = (await import(bundle)) as typeof import("./replay.ts");
    await replay(file, flags);
  });
}
