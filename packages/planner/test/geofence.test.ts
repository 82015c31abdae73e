import { distance, lerp, pathLength } from "@goshawk/geometry";
import { checkProperty, real, vector } from "@goshawk/testing";
import fc from "fast-check";
import { fenceClearance } from "../src/index.ts";
import { Router } from "../src/route/router.ts";
import { AT_REST, KnownWorld } from "./known-world.ts";

const star = (east, radii) =>
  radii.map((radius, n) => {
    const angle = (2 * Math.PI * n) / radii.length;
    return [east + radius * Math.cos(angle), radius * Math.sin(angle)];
  });
const radii = (least, most) => fc.array(real(least, most), { minLength: 5, maxLength: 10 });
const along = (from, to, count) => Array.from({ length: count + 1 }, (_, n) => lerp(from, to, n / count));

/** By the winding number, and by points along the edges. */
function signedGap(polygon, [x, y]) {
  let [winding, least] = [0, Infinity];
  polygon.forEach((a, n) => {
    const b = polygon[(n + 1) % polygon.length];
    const [u, v] = [a, b].map((corner) => [corner[0] - x, corner[1] - y, 0]);
    winding += Math.atan2(u[0] * v[1] - u[1] * v[0], u[0] * v[0] + u[1] * v[1]);
    for (const point of along(u, v, 1000)) least = Math.min(least, Math.hypot(point[0], point[1]));
  });
  return Math.abs(winding) > Math.PI ? least : -least;
}

test("PLAN-12: the clearance from the fences is that of their outlines, and a route to any allowed goal stays allowed", () => {
  checkProperty(
    fc.tuple(radii(14, 45), radii(1, 5), vector(-28, 28)),
    ([outer, inner, [x, y]], reach) => {
      const fences = { geofence: star(0, outer), noFlyZones: [star(7, inner)] };
      const goal = [14 + x / 2, y / 3, 1.1];
      const clearance = Math.min(signedGap(fences.geofence, goal), -signedGap(fences.noFlyZones[0], goal));
      expect(Math.abs(fenceClearance(fences, goal) - clearance)).toBeLessThan(0.05);
      reach("outside", clearance < 0);
      if (clearance < 0.6) return;
      const world = new KnownWorld(fences);
      const [{ path }] = new Router(world.settings, world.open).route(AT_REST, goal);
      reach("bent", pathLength(path) > distance(path[0], goal) + 0.1);
      expect(path.at(-1)).toEqual(goal);
      const points = path.slice(1).flatMap((to, n) => along(path[n], to, 100));
      expect(Math.min(...points.map((point) => fenceClearance(fences, point)))).toBeGreaterThan(0);
    },
    { runs: 50, reach: { outside: 0.05, bent: 0.1 } },
  );
});
