import { yawOf } from "@goshawk/geometry";
import { writing } from "@goshawk/input";
import { appendFileSync } from "node:fs";
import { join } from "node:path";
import type { FlightObserver, Sample } from "../flight/observer.ts";

type Flown = Omit<Sample["state"], "angularVelocity">;
type Asked = Pick<Sample["setpoint"], "position" | "velocity" | "acceleration" | "yaw">;

const ROWS_PER_WRITE = 200;

/** Writes trajectory.csv and reference.csv into an empty folder as the flight goes. */
export class FlightTables implements FlightObserver {
  private readonly trajectory: string[] = ["t,x,y,z,vx,vy,vz,yaw\n"];
  private readonly reference: string[] = ["t,x,y,z,vx,vy,vz,ax,ay,az,yaw\n"];

  constructor(private readonly folder: string) {}

  onSample({ time, state, setpoint }: Sample): void {
    this.addRow(String(time), state, setpoint);
  }

  /** A moment without a setpoint has no row in reference.csv. */
  addRow(time: string, state: Flown, setpoint: Asked | undefined): void {
    const flown = [...state.position, ...state.velocity, yawOf(state.orientation)];
    this.trajectory.push(`${time},${flown.map((value) => value.toFixed(6)).join(",")}\n`);
    if (setpoint) {
      const asked = [...setpoint.position, ...setpoint.velocity, ...setpoint.acceleration, setpoint.yaw];
      // The shortest text that reads back as the same double: jerk is judged from third differences of these.
      this.reference.push(`${time},${asked.join(",")}\n`);
    }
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
