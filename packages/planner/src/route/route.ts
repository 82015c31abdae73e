import { pathLength, type Path, type Vec3 } from "@goshawk/geometry";
import type { SearchSpace } from "./jps/search-space.ts";

/** A way to the terminal goal, cut where it leaves the map. */
export interface Way {
  /** From A to G. */
  readonly path: Path;
  /** From G on to the terminal goal; just one point if the flight ends at G. */
  readonly beyond: Path;
}

/** A way whose path is JPS₁. */
export interface Route extends Way {
  /** Every point that G could have been. Empty if the way beyond the map is new, so that earlier paths lead elsewhere. */
  readonly exits: readonly Vec3[];
  /** Where the path was found. */
  readonly space: SearchSpace;
}

export type DeadEnd = "start enclosed" | "goal enclosed" | "search budget";

export function lengthOf({ path, beyond }: Way): number {
  return pathLength([...path, ...beyond.slice(1)]);
}
