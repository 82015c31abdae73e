import type { Vec3 } from "@goshawk/geometry";

const STREAMS = ["wind", "estimate", "camera"] as const;

function mix(value: number): number {
  const first = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  const second = Math.imul(first ^ (first >>> 13), 0xc2b2ae35);
  return (second ^ (second >>> 16)) >>> 0;
}

/** Seeded numbers. Each flaw has its own stream, so switching one on leaves the others as they were. */
export class Random {
  private counter: number;

  constructor(seed: number, stream: (typeof STREAMS)[number]) {
    this.counter = mix(mix(seed) + STREAMS.indexOf(stream) + 1);
  }

  /** 32 random bits. */
  bits(): number {
    this.counter = (this.counter + 0x9e3779b9) | 0;
    return mix(this.counter);
  }

  /** In (0, 1). */
  uniform(): number {
    return (this.bits() + 0.5) / 2 ** 32;
  }

  normal(): number {
    return Math.sqrt(-2 * Math.log(this.uniform())) * Math.cos(2 * Math.PI * this.uniform());
  }
}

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
