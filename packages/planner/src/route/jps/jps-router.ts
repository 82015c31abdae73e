import type { Vec3 } from "@goshawk/geometry";
import type { StageTimer } from "../../report/stage-timer.ts";
import type { OpenSpace } from "../open-space.ts";
import type { DeadEnd, Route } from "../route.ts";
import { projectGoal } from "./projection.ts";
import { UNAMENDED, type Amendments, type SearchSpace } from "./search-space.ts";
import { Trail } from "../trail.ts";

/** The first two steps of Algorithm 1: G, and JPS₁. */
export class JpsRouter {
  private readonly trail: Trail;
  private amendments: Amendments = UNAMENDED;

  constructor(
    private readonly open: OpenSpace,
    private readonly space: SearchSpace,
    private readonly timer: StageTimer,
  ) {
    this.trail = new Trail(open.map.voxel);
  }

  route(start: Vec3, goal: Vec3, suspects: readonly Vec3[]): Route | DeadEnd {
    const { open, timer } = this;
    this.trail.extendTo(start);
    if (suspects !== this.amendments.suspects) this.amendments = { ...this.amendments, suspects };
    const box = open.around(open.map.window);
    const beyond = timer.measure("goal", () => projectGoal(open, box, start, goal));
    if (beyond === undefined) return "goal enclosed";
    return timer.measure("search", () => {
      const space = this.space.load(box, this.amendments);
      const { status, path } = space.connect(start, beyond[0]);
      if (path !== undefined) return { path, beyond };
      const isWalledIn =
        status === "start-blocked" ||
        (status === "unreachable" && space.connect(start, space.corner).status === status);
      // A primitive can slip through a gap that is closed on the grid. The way back through it is still open.
      if (isWalledIn) this.amendments = { suspects, opened: this.trail.points };
      return isWalledIn ? "start enclosed" : "goal enclosed";
    });
  }
}
