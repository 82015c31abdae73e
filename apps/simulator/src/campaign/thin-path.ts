import type { Vec3 } from "@goshawk/geometry";
import type { FlightObserver, Sample } from "../flight/observer.ts";

const MAX_POINTS = 500;

/** The flown path at 5 Hz, or less often for a long flight, to the centimetre and with both ends. */
export class ThinPath implements FlightObserver {
  private kept: Vec3[] = [];
  private last: Vec3[] = [];
  private stride = 20;
  private samples = 0;

  get points(): Vec3[] {
    const round = (value: number): number => Math.round(value * 100) / 100;
    return [...this.kept, ...this.last].map(([x, y, z]) => [round(x), round(y), round(z)]);
  }

  onSample({ state: { position } }: Sample): void {
    const due = this.samples++ % this.stride === 0;
    this.last = due ? [] : [position];
    if (due) this.kept.push(position);
    if (this.kept.length <= MAX_POINTS) return;
    this.kept = this.kept.filter((_, index) => index % 2 === 0);
    this.stride *= 2;
  }
}
