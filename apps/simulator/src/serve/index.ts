import type { Command } from "commander";
import { addServeFlags, type ServeFlags } from "./flags.ts";

// The protocol libraries are slow to load, and no other command needs them.

export function registerServe(program: Command): void {
  const description = "play autopilot and camera in real time, over MAVLink and ROS on loopback";
  addServeFlags(program.command("serve").description(description)).action(async (flags: ServeFlags) => {
    await (await import("./serve.ts")).serve(flags);
  });
}
