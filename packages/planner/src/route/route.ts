import type { Path } from "@goshawk/geometry";

export interface Route {
  /** From the vehicle to as far as the search went. */
  readonly path: Path;
  /** From there on to the goal; just one point if the flight ends where the path does. */
  readonly beyond: Path;
}

export type DeadEnd = "start enclosed" | "goal enclosed" | "search budget";
