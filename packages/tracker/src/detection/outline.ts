import { dot, type Vec3 } from "@goshawk/geometry";
import type { Face } from "../filter/kalman.ts";
import type { Extent } from "./extent.ts";
import { BLANK, BLOCKED, GROUND, SOLID, type Samples } from "./samples.ts";

/** A side of what was seen of a body. If it is not open, the body may go on: behind or into something, or out of view. */
export interface Edge extends Face {
  readonly isOpen: boolean;
}

/** What one frame shows of a body. */
export interface Outline {
  readonly extent: Extent;
  readonly left: Edge;
  readonly right: Edge;
  readonly top: Edge;
  readonly bottom: Edge;
  readonly front: Edge;
  readonly isGrounded: boolean;
}

/** What no sensor measures better, as bodies are not boxes and poses not exact, m. */
const LEAST_DEVIATION = 0.025;
/** Distances beyond an edge, in samples, at which its surroundings are looked at. */
const PROBES = [1.2, 2.2, 3.2];
/** A round body's visible surface lies on average this share of its radius behind its nearest point. */
const BULGE = 0.22;
/** A camera's errors hang together over many samples, so averaging leaves this share of them. */
const SHARED_NOISE = 0.7;
/** A body that ends within this of the ground stands on it, m. */
const FOOT = 0.3;

/** `isOwn` tells the body's cells, and `halfWidth` is what is known of it so far. */
export function outlineOf(
  samples: Samples,
  extent: Extent,
  isOwn: (cell: number) => boolean,
  halfWidth: number,
  groundHeight: number,
): Outline {
  const { eye } = samples.view;
  const { cos, sin, depth, away } = extent;
  const spacing = samples.pitch * depth;
  const noise = samples.view.deviationAt(depth);
  const edge = (side: number, normal: Vec3, reach: number, scatter: number): Edge => ({
    normal,
    offset: dot(normal, eye) + reach + spacing / 2,
    deviation: LEAST_DEVIATION + 0.3 * spacing + (noise * scatter) / depth,
    isOpen: isOpenBeyond(samples, extent.ends[side], normal, isOwn),
  });
  const left = edge(0, [-sin, cos, 0], extent.left, halfWidth);
  const right = edge(1, [sin, -cos, 0], -extent.right, halfWidth);
  const top = edge(2, [0, 0, 1], extent.top, Math.abs(extent.top));
  const lowest = edge(3, [0, 0, -1], -extent.bottom, Math.abs(extent.bottom));
  const isGrounded = Math.abs(-lowest.offset - groundHeight) < FOOT;
  // The nearest point is as far from the centre as the sides are, for round and square bodies; but noise biases it.
  const trust = 1 / (1 + (noise / LEAST_DEVIATION) ** 2);
  const nearest = trust * extent.near + (1 - trust) * Math.max(away - BULGE * halfWidth, extent.near);
  const normal: Vec3 = [-cos, -sin, 0];
  const hidden = left.isOpen && right.isOpen ? 0 : 0.2 * halfWidth;
  return {
    extent,
    left,
    right,
    top,
    bottom: isGrounded ? { ...lowest, offset: -groundHeight, isOpen: true } : lowest,
    front: {
      normal,
      offset: dot(normal, eye) - nearest,
      deviation: LEAST_DEVIATION + SHARED_NOISE * noise + hidden,
      isOpen: trust < 0.5 || !touchesOther(samples, extent.ends[4], isOwn),
    },
    isGrounded,
  };
}

/** Whether a cell's surface goes on in a neighbour that is not the body's. */
function touchesOther(samples: Samples, cell: number, isOwn: (cell: number) => boolean): boolean {
  const { kind, depth, columns } = samples;
  const step = samples.stepAt(depth[cell]);
  return [cell - 1, cell + 1, cell - columns, cell + columns].some(
    (other) => kind[other] === SOLID && !isOwn(other) && Math.abs(depth[other] - depth[cell]) < step,
  );
}

function isOpenBeyond(
  samples: Samples,
  cell: number,
  normal: Vec3,
  isOwn: (cell: number) => boolean,
): boolean {
  const { x, y, z, depth, kind } = samples;
  for (const probe of PROBES) {
    const by = probe * samples.pitch * Math.hypot(x[cell], y[cell], z[cell]);
    const other = samples.cellOf(
      x[cell] + by * normal[0],
      y[cell] + by * normal[1],
      z[cell] + by * normal[2],
    );
    if (other < 0 || kind[other] === BLOCKED) return false;
    if (kind[other] === BLANK || (kind[other] === SOLID && isOwn(other))) continue;
    return kind[other] === GROUND || depth[other] > depth[cell] + samples.stepAt(depth[cell]);
  }
  return true;
}
