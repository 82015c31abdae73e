import type { Command } from "commander";
import { addDemoFlags, addServeFlags, type DemoFlags, type ServeFlags } from "./flags.ts";

/** Adds `serve` and `demo`. Their protocol libraries are slow to load, so that waits until one is run. */
export function registerServe(program: Command): void {
  addServeFlags(program.command("serve"))
    .description("play autopilot and camera in real time, over MAVLink and ROS on loopback")
    .action(async (flags: ServeFlags) => (await import("./serve.ts")).serve(flags));
  addDemoFlags(program.command("demo"))
    .description("let goshawk-agent fly one mission against the played autopilot and camera")
    .action(async (flags: DemoFlags) => (await import("./demo/demo.ts")).demo(flags));
}
