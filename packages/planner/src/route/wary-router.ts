import { add, quaternionFromEuler, rotate, subtract, type Vec3 } from "@goshawk/geometry";
import type { Box, VoxelMap } from "@goshawk/voxel-map";
import { connect } from "./connect.ts";
import { crossesMemory, findExit } from "./jps/projection.ts";
import { lengthOf, type DeadEnd, type Route, type Way } from "./route.ts";
import { slab } from "./jps/search-boxes.ts";
import type { Amendments, SearchSpace } from "./jps/search-space.ts";
import { Shadows } from "./shadows.ts";

/** Metres that keeping out of the shadows may add without a second thought, and at most. */
const CHEAP = 1;
const DEAR = 3;
/** Radians to either side of the straight line at which G is also tried. */
const FAN = 0.25;

/** The agile profile's first try: only the heights from A to G, which is far quicker, and out of the obstacles' shadows. */
export class WaryRouter {
  private readonly shadows: Shadows;
  private wasWary: boolean = true;

  constructor(
    private readonly map: VoxelMap,
    private readonly space: SearchSpace,
  ) {
    this.shadows = new Shadows(map);
  }

  /** Its own route or that of `fallback`. Once given up, wariness must be cheap to be taken up again, or the vehicle would dither. */
  choose(guided: Way, wary: Route | undefined, fallback: () => Route | DeadEnd): Route | DeadEnd {
    const plain = wary !== undefined && lengthOf(wary) <= lengthOf(guided) + CHEAP ? wary : fallback();
    const allowance = this.wasWary ? DEAR : CHEAP;
    const isWorthIt =
      wary !== undefined && (typeof plain === "string" || lengthOf(wary) <= lengthOf(plain) + allowance);
    this.wasWary = isWorthIt;
    return isWorthIt ? wary : plain;
  }

  route(
    box: Box,
    { path: [start], beyond }: Way,
    isStraight: boolean,
    amendments: Amendments,
  ): Route | undefined {
    const [exit, ...onward] = beyond;
    const [layer, exitLayer] = [start, exit].map((point) => this.map.cellAt(point)[2]);
    const space = this.space.load(slab(box, layer, exitLayer), amendments, () =>
      this.shadows.cast(box, layer),
    );
    if (onward.length === 0 && !space.isOpen(exit)) return undefined;
    const exits = isStraight && onward.length === 1 ? [exit, ...this.fan(box, start, onward[0])] : [exit];
    let best: Route | undefined;
    const isShorter = (way: Way): boolean => best === undefined || lengthOf(way) < lengthOf(best);
    for (const end of exits) {
      const direct: Way = { path: [start, end], beyond: [end, ...onward] };
      if (!isShorter(direct)) continue;
      const { status, path } = connect(space, start, end, true);
      if (status === "found" && path !== undefined && isShorter({ ...direct, path }))
        best = { ...direct, path, exits, space };
    }
    return best;
  }

  /** One G draws every path back to the straight line, although the goal is far and it could as well pass beside. */
  private fan(box: Box, start: Vec3, goal: Vec3): Vec3[] {
    return [-FAN, FAN]
      .map((angle) => add(start, rotate(quaternionFromEuler(0, 0, angle), subtract(goal, start))))
      .flatMap((aside) => findExit(this.map, box, [start, aside]) ?? [])
      .map(({ point }) => point)
      .filter((exit) => !crossesMemory(this.map, [exit, goal]));
  }
}
