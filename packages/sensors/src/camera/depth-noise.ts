import type { Random } from "../random.ts";

const TABLE_BITS = 14;
const TABLE_SIZE = 2 ** TABLE_BITS;
const DROPOUT_LEVELS = 2 ** (32 - TABLE_BITS);

interface DepthFlaws {
  /** Standard deviation ÷ depth², 1/m. */
  readonly noise: number;
  readonly minRange: number;
  /** Share of pixels. */
  readonly dropouts: number;
}

/** Spoils true depth images. One xorshift step per pixel picks a normal deviate from a table and decides a dropout. */
export class DepthNoise {
  private readonly deviates = new Float32Array(TABLE_SIZE);

  constructor(
    private readonly flaws: DepthFlaws,
    private readonly random: Random,
  ) {
    // Opposite pairs make the mean exactly zero.
    for (let i = 0; i < TABLE_SIZE; i += 2) {
      this.deviates[i] = flaws.noise * random.normal();
      this.deviates[i + 1] = -this.deviates[i];
    }
  }

  apply(depth: Float32Array): void {
    const { noise, minRange, dropouts } = this.flaws;
    if (noise === 0 && minRange === 0 && dropouts === 0) return;
    const { deviates } = this;
    const dropoutLevel = Math.round(dropouts * DROPOUT_LEVELS);
    let bits = this.random.bits() | 1;
    for (let pixel = 0; pixel < depth.length; pixel++) {
      bits ^= bits << 13;
      bits ^= bits >>> 17;
      bits ^= bits << 5;
      const z = depth[pixel];
      if (z < minRange || bits >>> TABLE_BITS < dropoutLevel) depth[pixel] = NaN;
      else if (z !== Infinity) depth[pixel] = z + z * z * deviates[bits & (TABLE_SIZE - 1)];
    }
  }
}
