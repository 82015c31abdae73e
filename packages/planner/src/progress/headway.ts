import type { Vec3 } from "@goshawk/geometry";

/** Edges of the boxes in which new ground is counted, m. Height is gained in small steps by a sensor that sees little overhead. */
const PLACE: Vec3 = [1, 1, 0.3];
/** And of those in which viewpoints are. */
const VIEWPOINT = 0.5;
/** Bounds the memory of a long flight. */
const MOST_PLACES = 20_000;
/** Metres by which the way left must shrink. */
const GAIN = 0.05;

/** Tells exploring and backtracking from going round in circles. */
export class Headway {
  private readonly visited: Set<string> = new Set();
  private leastLeft: number = Infinity;
  private lastMade?: number;
  private countedTo: number = 0;

  /** Seconds since the vehicle entered a new place, or got nearer to the goal than at any time since it last did. */
  secondsWithout(time: number, position: Vec3, wayLeft: number): number {
    const place = position.map((value, axis) => Math.floor(value / PLACE[axis])).join();
    if (this.lastMade === undefined || !this.visited.has(place) || wayLeft < this.leastLeft - GAIN) {
      if (this.visited.size >= MOST_PLACES) this.visited.clear();
      this.visited.add(place);
      this.leastLeft = wayLeft;
      this.lastMade = time;
    }
    this.countedTo = time;
    return time - this.lastMade;
  }

  /** A look from a new place is headway too: what it shows stays in the map. */
  lookedFrom(time: number, position: Vec3): void {
    const place = `look ${position.map((value) => Math.floor(value / VIEWPOINT)).join()}`;
    if (!this.visited.has(place)) this.lastMade = this.countedTo = time;
    this.visited.add(place);
  }

  /** Leaves the time since the last call out of the count. Starting it anew would let passers-by hide a stall for ever. */
  excuse(time: number): void {
    if (this.lastMade !== undefined) this.lastMade += time - this.countedTo;
    this.countedTo = time;
  }
}
