import type { Vec3 } from "@goshawk/geometry";
import type { Random } from "@goshawk/sensors";

/** Three independent Gauss-Markov processes that start at zero. */
export class Wander {
  private value: Vec3 = [0, 0, 0];
  private readonly kept: number;
  private readonly kick: number;

  /** `deviation` is the standard deviation in the long run, and `memory` the correlation time. */
  constructor(
    private readonly random: Random,
    deviation: number,
    memory: number,
    step: number,
  ) {
    this.kept = Math.exp(-step / memory);
    this.kick = deviation * Math.sqrt(1 - this.kept ** 2);
  }

  next(): Vec3 {
    if (this.kick === 0) return this.value;
    const move = (last: number): number => this.kept * last + this.kick * this.random.normal();
    this.value = [move(this.value[0]), move(this.value[1]), move(this.value[2])];
    return this.value;
  }
}
