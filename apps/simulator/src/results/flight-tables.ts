import { yawOf } from "@goshawk/geometry";
import { appendFileSync } from "node:fs";
import { join } from "node:path";
import type { FlightObserver, Sample } from "../flight/observer.ts";
import { writing } from "./result-folder.ts";

const ROWS_PER_WRITE = 1000;

/** Writes trajectory.csv and reference.csv into an empty folder as the flight goes. */
export class FlightTables implements FlightObserver {
  private readonly trajectory: string[] = ["t,x,y,z,vx,vy,vz,yaw\n"];
  private readonly reference: string[] = ["t,x,y,z,vx,vy,vz,ax,ay,az,yaw\n"];

  constructor(private readonly folder: string) {}

  onSample({ time, state, setpoint }: Sample): void {
    const flown = [...state.position, ...state.velocity, yawOf(state.orientation)];
    const asked = [...setpoint.position, ...setpoint.velocity, ...setpoint.acceleration, setpoint.yaw];
    this.trajectory.push(`${time},${flown.map((value) => value.toFixed(6)).join(",")}\n`);
    // The shortest text that reads back as the same double: jerk is judged from third differences of these.
    this.reference.push(`${time},${asked.join(",")}\n`);
    if (this.trajectory.length >= ROWS_PER_WRITE) this.flush();
  }

  /** Call once more after the last sample. */
  flush(): void {
    writing(this.folder, () => {
      appendFileSync(join(this.folder, "trajectory.csv"), this.trajectory.splice(0).join(""));
      appendFileSync(join(this.folder, "reference.csv"), this.reference.splice(0).join(""));
    });
  }
}
