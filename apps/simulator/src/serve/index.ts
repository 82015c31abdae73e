import { InputError } from "@goshawk/input";
import type { Command } from "commander";
import { addDemoFlags, addServeFlags, type DemoFlags, type ServeFlags } from "./flags.ts";

type Bundle = typeof import("./serve.worker.ts");

/** Adds `serve` and `demo`. */
export function registerServe(program: Command): void {
  addServeFlags(program.command("serve"))
    .description("play autopilot and camera in real time, over MAVLink and ROS on loopback")
    .action((flags: ServeFlags) => withBundle(({ serve }) => serve(flags)));
  addDemoFlags(program.command("demo"))
    .description("let goshawk-agent fly one mission against the played autopilot and camera")
    .action((flags: DemoFlags) => withBundle(({ demo }) => demo(flags)));
}

async function withBundle(run: (bundle: Bundle) => Promise<void>): Promise<void> {
  try {
    await run((await import(new URL("serve.worker.js", import.meta.url).href)) as Bundle);
  } catch (error) {
    // The bundle has its own copy of the class.
    throw error instanceof Error && error.name === "InputError" ? new InputError(error.message) : error;
  }
}
