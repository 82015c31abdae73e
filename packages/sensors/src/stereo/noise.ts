import { angleBetween, distance, rotate, type Intrinsics, type Pose } from "@goshawk/geometry";
import type { Random } from "../random.ts";
import { addFlyingPixels, addSpecks } from "./false-matches.ts";
import { RandomField } from "./random-field.ts";

export interface StereoFlaws {
  /** Standard deviation ÷ depth² nearby, 1/m. */
  readonly noise: number;
  readonly minRange: number;
  readonly reach: number;
  /** Shares: of the pixels, of those on edges, and of the frames. */
  readonly dropouts: number;
  readonly flyingPixels: number;
  readonly specks: number;
}

/** Pixels over which errors, and invalid pixels, hang together. */
const NOISE_SPACING = 14;
const HOLE_SPACING = 12;
/** Between these depths in metres the noise grows by this share, beyond its growth with depth². */
const NEAR = 2;
const FAR = 3;
const FAR_EXCESS = 0.4;
/** Correlation of the noise with the last frame's. It passes from one to the other as the image shifts by a few pixels. */
const STILL_CORRELATION = 0.9;
const MOVING_CORRELATION = 0.25;
const DECORRELATING_SHIFT = 2;
/** The depth at which the image's shift is judged, m. */
const TYPICAL_DEPTH = 3;
/** This keeps about three quarters of the invalid pixels invalid in the next frame. */
const HOLE_CORRELATION = 0.97;
const SHARE_IN_BLOBS = 0.9;

/** What goes wrong in matching: errors of disparity, holes, flying pixels and specks. */
export class StereoNoise {
  private readonly errors: RandomField;
  private readonly holes: RandomField;
  private lastPose: Pose | undefined;

  constructor(
    private readonly intrinsics: Intrinsics,
    private readonly flaws: StereoFlaws,
    private readonly random: Random,
  ) {
    this.errors = new RandomField(intrinsics.width, intrinsics.height, NOISE_SPACING, random);
    this.holes = new RandomField(intrinsics.width, intrinsics.height, HOLE_SPACING, random);
  }

  /** `depth` holds the true depth of each matched pixel, and 0 elsewhere. */
  apply(pose: Pose, truth: Float32Array, depth: Float32Array): void {
    const { flaws, intrinsics, random } = this;
    this.errors.advance(this.correlationAt(pose));
    this.holes.advance(HOLE_CORRELATION);
    this.lastPose = pose;
    addFlyingPixels(truth, depth, intrinsics.width, flaws.flyingPixels, random);
    const inBlobs = SHARE_IN_BLOBS * flaws.dropouts;
    for (let v = 0; v < intrinsics.height; v++) this.spoilRow(depth, v, normalQuantile(inBlobs));
    const alone = (flaws.dropouts - inBlobs) / (1 - inBlobs);
    for (let at = random.failuresBefore(alone); at < depth.length; at += 1 + random.failuresBefore(alone))
      depth[at] = 0;
    addSpecks(depth, intrinsics, flaws.specks, flaws.minRange, random);
  }

  private correlationAt({ position, orientation }: Pose): number {
    const last = this.lastPose ?? { position, orientation };
    const turn = angleBetween(rotate(last.orientation, [1, 0, 0]), rotate(orientation, [1, 0, 0]));
    const shift = this.intrinsics.fx * (turn + distance(last.position, position) / TYPICAL_DEPTH);
    return (
      MOVING_CORRELATION + (STILL_CORRELATION - MOVING_CORRELATION) * Math.exp(-shift / DECORRELATING_SHIFT)
    );
  }

  /** The error is one of disparity, which is why it grows with depth² and reaches further back than forward. */
  private spoilRow(depth: Float32Array, v: number, holeLevel: number): void {
    const { width } = this.intrinsics;
    const { noise, reach } = this.flaws;
    const errors = this.errors.row(v);
    const holes = this.holes.row(v);
    for (let u = 0, at = v * width; u < width; u++, at++) {
      const z = depth[at];
      if (z === 0) continue;
      const excess = z >= FAR ? FAR_EXCESS : z <= NEAR ? 0 : (FAR_EXCESS * (z - NEAR)) / (FAR - NEAR);
      const measured = z / (1 + z * noise * (1 + excess) * errors[u]);
      depth[at] = holes[u] >= holeLevel && measured > 0 && measured <= reach ? measured : 0;
    }
  }
}

/** Tukey's lambda approximation: the share below it is right to within 0.002. */
function normalQuantile(share: number): number {
  return share === 0 ? -Infinity : 4.91 * (share ** 0.14 - (1 - share) ** 0.14);
}
