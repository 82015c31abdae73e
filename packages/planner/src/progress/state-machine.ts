import type { Vec3 } from "@goshawk/geometry";
import type { Viewpoint } from "../gaze/viewpoint.ts";

/** The rules of "Progress" in specs/planner.md: no map, no clock, and few enough states to try them all. */
export type Progress =
  /** Along the route to the goal. */
  | { readonly phase: "flying" }
  /** At rest, turning to see the way to the goal, or to a viewpoint if there is one. */
  | { readonly phase: "looking"; readonly viewpoint?: Viewpoint }
  | { readonly phase: "backingOff"; readonly viewpoint: Viewpoint }
  /** A short move toward the subject and a sharp stop, which tips the sensor up. */
  | { readonly phase: "nodding"; readonly viewpoint: Viewpoint }
  /** No route leads to the goal itself, and none has since that time. */
  | { readonly phase: "deadEnd"; readonly since: number };

export type ProgressEvent =
  | { readonly kind: "newGoal"; readonly isAtRest: boolean }
  /** A route leads on; `isFacing` if a frame that shows its way has been fused. */
  | { readonly kind: "route"; readonly isFacing: boolean }
  /** No route leads on, or the vehicle rests at the end of one that stops short of the goal. */
  | { readonly kind: "noRoute"; readonly time: number }
  | { readonly kind: "atViewpoint" }
  | { readonly kind: "heldUp"; readonly viewpoint?: Viewpoint };

export const FLYING: Progress = { phase: "flying" };
const LOOKING: Progress = { phase: "looking" };

export function nextProgress(state: Progress, event: ProgressEvent): Progress {
  const viewpoint = viewpointOf(state);
  switch (event.kind) {
    case "newGoal":
      return event.isAtRest ? LOOKING : FLYING;
    case "route":
      if (state.phase === "deadEnd") return event.isFacing ? FLYING : LOOKING;
      if (state.phase !== "looking" || !event.isFacing) return state;
      return viewpoint === undefined ? FLYING : { phase: "backingOff", viewpoint };
    case "noRoute":
      if (viewpoint !== undefined) return LOOKING;
      return state.phase === "deadEnd" ? state : { phase: "deadEnd", since: event.time };
    case "atViewpoint":
      if (state.phase !== "backingOff") return state;
      return state.viewpoint.nod === undefined ? LOOKING : { ...state, phase: "nodding" };
    case "heldUp":
      if (state.phase === "backingOff" || state.phase === "nodding") return LOOKING;
      if (state.phase !== "flying" || event.viewpoint === undefined) return state;
      return { phase: event.viewpoint.isWaySeen ? "backingOff" : "looking", viewpoint: event.viewpoint };
  }
}

export function viewpointOf(state: Progress): Viewpoint | undefined {
  return "viewpoint" in state ? state.viewpoint : undefined;
}

/** Where the vehicle is to go for now. */
export function targetOf(state: Progress, goal: Vec3): Vec3 {
  return (state.phase === "nodding" ? state.viewpoint.nod : viewpointOf(state)?.position) ?? goal;
}
