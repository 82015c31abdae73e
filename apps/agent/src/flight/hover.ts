import { distance, type Vec3 } from "@goshawk/geometry";

/** A wobble is quick but goes nowhere, so the speed that counts is the mean over this time, s. */
const WINDOW = 0.6;
const HOVER_SPEED = 0.3;

/** Tells a hover, however restless, from a vehicle that is still on its way. */
export class HoverDetector {
  private readonly track: { readonly time: number; readonly position: Vec3 }[] = [];

  add(sample: { readonly time: number; readonly position: Vec3 }): void {
    const { track } = this;
    track.push(sample);
    while (track.length > 2 && track[1].time <= sample.time - WINDOW) track.shift();
  }

  /** After a jump of the estimate. */
  forget(): void {
    this.track.length = 0;
  }

  get isHovering(): boolean {
    const [first, last] = [this.track.at(0), this.track.at(-1)];
    if (!first || !last || last.time - first.time < WINDOW) return false;
    const reach = HOVER_SPEED * (last.time - first.time);
    return this.track.every(({ position }) => distance(position, last.position) < reach);
  }
}
