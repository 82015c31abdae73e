import { addConfigFlags, type ConfigFlags } from "@goshawk/config";
import type { Command } from "commander";

export interface ReplayFlags extends ConfigFlags {
  readonly topic?: string;
  readonly infoTopic?: string;
  readonly poseTopic?: string;
  readonly still?: boolean;
  readonly start?: string;
  readonly goal?: string;
  readonly out?: string;
  readonly json?: boolean;
}

export function registerReplay(program: Command): void {
  const command = program
    .command("replay")
    .description("run mapping and planning over a ROS 1 or ROS 2 bag, or a flight log")
    .argument("<FILE>", "a .bag, .mcap or .db3 file, or a ROS 2 bag's folder or metadata.yaml")
    .option("--topic <NAME>", "depth images or clouds (default: the only such topic)")
    .option("--info-topic <NAME>", "CameraInfo (default: camera_info beside the images)")
    .option("--pose-topic <NAME>", "Odometry, PoseStamped or /tf (default: the first of those there is)")
    .option("--still", "the sensor stood still, as on a bench; no poses are needed")
    .option(
      "--start <X,Y,Z>",
      "where to start in a map (default: in front of it), or where --still stood (default: 0,0,1)",
    )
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
