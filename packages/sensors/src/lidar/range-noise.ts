import type { Random } from "../random.ts";

export interface RangeFlaws {
  /** Standard deviation, m. */
  readonly rangeNoise: number;
  readonly minRange: number;
  /** Shares of the beams. */
  readonly dropouts: number;
  readonly dust: number;
}

/** Metres beyond which a grain of dust sends back too little light. */
const DUST_REACH = 4;

/** Spoils the true range of each beam. A beam without a return is +Infinity, before and after. */
export function spoilRanges(ranges: Float32Array, flaws: RangeFlaws, random: Random): void {
  const { rangeNoise, minRange, dropouts, dust } = flaws;
  for (let beam = random.failuresBefore(dust); beam < ranges.length; beam += 1 + random.failuresBefore(dust))
    ranges[beam] = Math.min(ranges[beam], minRange + random.uniform() * (DUST_REACH - minRange));
  for (let beam = 0; beam < ranges.length; beam++) {
    if (ranges[beam] === Infinity) continue;
    const range = ranges[beam] + rangeNoise * random.normal();
    ranges[beam] = range > minRange && random.uniform() >= dropouts ? range : Infinity;
  }
}
