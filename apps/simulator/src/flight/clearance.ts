import { distance, type Vec3 } from "@goshawk/geometry";
import type { World } from "@goshawk/world";

/** Clearances above this are reported as this, or as twice the radius if that is more, m. */
const REACH = 10;

export function clearanceOf(world: World, position: Vec3, radius: number = 0, time: number = 0): number {
  return world.distance(position, Math.max(REACH, 2 * radius), time);
}

/** The height of the floor under a point: 0 if the world has a surface there, or else -Infinity. */
export function floorBelow([x, y, z]: Vec3, world: World): number {
  return z > 0 && world.distance([x, y, 0], 1) < 0.01 ? 0 : -Infinity;
}

/** Measures the distance to the true world at each sample, and misses no contact between two of them. */
export class ClearanceGauge {
  private contact = Infinity;
  /** A ball in which the vehicle's centre touched nothing at that time. */
  private safe: { centre: Vec3; radius: number; time: number } = { centre: [0, 0, 0], radius: 0, time: 0 };

  constructor(
    private readonly world: World,
    private readonly radius: number,
  ) {}

  /** The clearance here, or that of an earlier contact. */
  measure(position: Vec3, time: number = 0): number {
    const clearance = clearanceOf(this.world, position, this.radius, time);
    this.safe = { centre: position, radius: clearance - this.radius, time };
    if (clearance < this.radius) this.contact = Math.min(this.contact, clearance);
    return Math.min(clearance, this.contact);
  }

  /** For the positions between samples. Nearly free away from obstacles. */
  pass(position: Vec3, time: number = 0): void {
    const { safe, world } = this;
    if (distance(position, safe.centre) + world.topSpeed * (time - safe.time) >= safe.radius)
      this.measure(position, time);
  }
}
