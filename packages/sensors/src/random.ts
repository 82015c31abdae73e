const STREAMS = ["wind", "estimate", "camera", "autopilot"] as const;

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

  /** How many trials fail before the next succeeds, so that a rare event costs nothing where it does not happen. */
  failuresBefore(chance: number): number {
    return chance > 0 ? Math.floor(Math.log(this.uniform()) / Math.log1p(-chance)) : Infinity;
  }
}
